"""A plan, indexed for the views."""

from collections import defaultdict
from functools import cached_property

from sscwlp import Flow, Instance, Plan
from sscwlp.data.lanes import LEGS


class BestPlan:
    """Each index is built when a view first asks, so a plan that is soon beaten costs nothing."""

    def __init__(
        self, instance: Instance, plan: Plan | None = None, costs: dict[str, float] | None = None
    ) -> None:
        self._instance = instance
        self.exists = plan is not None
        self.plan = plan or Plan([])
        self.costs = costs or {}

    @cached_property
    def throughput(self) -> dict[str, float]:
        """What each open warehouse ships."""
        return self.plan.throughput()

    @cached_property
    def deliveries(self) -> dict[str, list[tuple[Flow, str]]]:
        """The flows into each market, the largest first, each with its leg."""
        found = defaultdict(list)
        marked = [(flow, leg) for leg in ("outbound", "direct") for flow in getattr(self.plan.flows, leg)]
        for flow, leg in sorted(marked, key=lambda pair: -pair[0].quantity):
            found[flow.target].append((flow, leg))
        return dict(found)

    def transport_cost(self, leg: str, flow: Flow) -> float:
        """What it costs to move one flow."""
        rows, columns = self._positions[leg]
        unit_cost = getattr(self._instance.lanes, leg).item(rows[flow.source], columns[flow.target])
        return float(unit_cost * flow.quantity)

    @cached_property
    def _positions(self) -> dict[str, list[dict[str, int]]]:
        return {
            leg: [{site.name: at for at, site in enumerate(tier)} for tier in self._instance.ends(leg)]
            for leg in LEGS
        }
