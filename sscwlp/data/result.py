"""What a solve returns."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from sscwlp.data.plan import Flows, Plan
from sscwlp.display.notebook import result_html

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


@dataclass(frozen=True)
class ShadowPrices:
    """The change in total cost for one more unit, with the open warehouses kept as they are.

    More supply or capacity never costs more, so those prices are zero or negative. A price is for
    one more unit of the figure as it is stated, so a figure by product has a dict of prices by product.
    """

    supply: dict[str, Any]
    capacity: dict[str, Any]
    demand: dict[str, Any]


@dataclass(frozen=True)
class Alternative:
    """One of the cheapest choices of warehouses, plants and sizes, and what it costs over the best."""

    open: list[str]
    objective: float
    extra_cost: float
    open_plants: list[str] = field(default_factory=list)
    sizes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of a solve. Every attribute always exists; without a plan they are `None` or empty.

    `costs` sums to `objective`. It has `fixed`, `inbound` and `outbound`, and also `plant_fixed`,
    `production`, `handling`, `transfer`, `direct` and `penalty` where the instance has them. `alternatives`
    starts with the best plan itself. `reversals` gives, for each warehouse, the extra cost of the opposite
    decision, or `None` where no plan allows it; `plant_reversals` does so for plants that are to be chosen.
    `notes` are the warnings given when the instance was read. `Plan` describes the rest.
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
    unserved: dict[str, Any] = field(default_factory=dict)
    confirmed_by: str | None = None
    shadow_prices: ShadowPrices | None = field(default=None, repr=False)
    reason: str | None = None
    alternatives: list[Alternative] = field(default_factory=list)
    reversals: dict[str, float | None] = field(default_factory=dict)
    open_plants: list[str] = field(default_factory=list)
    sizes: dict[str, str] = field(default_factory=dict)
    plant_reversals: dict[str, float | None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def _repr_html_(self) -> str:
        """How a notebook shows the result."""
        return result_html(self)

    @property
    def plan(self) -> Plan | None:
        """The best plan found, if there is one."""
        if self.objective is None:
            return None
        return Plan(self.open, self.flows, self.unserved, self.open_plants, self.sizes)


def relative_gap(objective: float, bound: float) -> float | None:
    """How far a cost may be from the optimum, as a fraction; `None` until both are known."""
    if not (math.isfinite(objective) and math.isfinite(bound)):
        return None
    return 0.0 if bound >= objective else (objective - bound) / max(abs(objective), abs(bound))
