"""What a solve returns."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

OPTIMAL_GAP = 1e-6
"""A plan is called optimal when it is proved within this fraction of the best possible."""


class Status(StrEnum):
    """Why the search ended. Whether there is a plan is a separate matter: see `Result.objective`."""

    OPTIMAL = "optimal"
    GAP_LIMIT = "gap_limit"
    INFEASIBLE = "infeasible"
    TIME_LIMIT = "time_limit"
    NODE_LIMIT = "node_limit"
    INTERRUPTED = "interrupted"


class Flow(NamedTuple):
    """A quantity sent along one lane."""

    source: str
    target: str
    quantity: float


@dataclass(frozen=True)
class Flows:
    """The lanes in use on each leg."""

    inbound: list[Flow] = field(default_factory=list)
    outbound: list[Flow] = field(default_factory=list)
    direct: list[Flow] = field(default_factory=list)


@dataclass(frozen=True)
class Plan:
    """The warehouses to open, the goods to move, and the demand left unserved in each market."""

    open: list[str]
    flows: Flows = field(default_factory=Flows)
    unserved: dict[str, float] = field(default_factory=dict)

    def throughput(self) -> dict[str, float]:
        """What each open warehouse ships."""
        shipped = dict.fromkeys(self.open, 0.0)
        for flow in self.flows.outbound:
            shipped[flow.source] = shipped.get(flow.source, 0.0) + flow.quantity
        return shipped


@dataclass(frozen=True)
class ShadowPrices:
    """The change in total cost for one more unit, with the open warehouses kept as they are.

    More supply or capacity never costs more, so those prices are zero or negative.
    """

    supply: dict[str, float]
    capacity: dict[str, float]
    demand: dict[str, float]


@dataclass(frozen=True)
class Alternative:
    """One of the cheapest sets of warehouses, and what it costs over the best."""

    open: list[str]
    objective: float
    extra_cost: float


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of a solve. Every attribute always exists; without a plan they are `None` or empty.

    `costs` sums to `objective`. It has `fixed`, `inbound` and `outbound`, and also `production`,
    `handling`, `direct` and `penalty` where the instance has them. `alternatives` starts with the best
    plan itself. `reversals` gives, for each warehouse, the extra cost of the opposite decision, or
    `None` where no plan allows it.
    """

    instance: str
    method: str
    status: Status
    objective: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    nodes: int = 0
    seconds: float = 0.0
    open: list[str] = field(default_factory=list)
    costs: dict[str, float] = field(default_factory=dict)
    flows: Flows = field(default_factory=Flows, repr=False)
    unserved: dict[str, float] = field(default_factory=dict)
    confirmed_by: str | None = None
    shadow_prices: ShadowPrices | None = field(default=None, repr=False)
    reason: str | None = None
    alternatives: list[Alternative] = field(default_factory=list)
    reversals: dict[str, float | None] = field(default_factory=dict)

    @property
    def plan(self) -> Plan | None:
        """The best plan found, if there is one."""
        return None if self.objective is None else Plan(self.open, self.flows, self.unserved)


def relative_gap(objective: float, bound: float) -> float | None:
    """How far a cost may be from the optimum, as a fraction; `None` until both are known."""
    if not (math.isfinite(objective) and math.isfinite(bound)):
        return None
    return 0.0 if bound >= objective else (objective - bound) / max(abs(objective), abs(bound))
