"""From a planner's instance to the plain model, and back.

Production and handling costs are added to the lanes that leave the site. The direct lanes of a plant
leave from a free, always-open warehouse that only this plant can supply. Unserved demand comes from
one more such warehouse, fed by an unlimited plant, over lanes that cost the penalty. The added sites
stand after the user's, so an index means the same on both sides.
"""

from collections.abc import Iterable
from typing import cast

import numpy as np

from sscwlp.data import rules
from sscwlp.data.arrays import CLOSED, FREE, OPEN, Floats, Mask
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.plan import Flow, Flows, Plan
from sscwlp.data.result import ShadowPrices
from sscwlp.problem.two_stage import Duals, Routing, Shipments, TwoStageProblem

_FORCED = {None: FREE, "open": OPEN, "closed": CLOSED}


class TwoStageReduction:
    """The plain `problem` of an instance, and the way back to the user's terms."""

    def __init__(self, instance: Instance) -> None:
        if lacking := self.lacks(instance):
            raise InputError(f"the two-stage model cannot state {', '.join(lacking)}")
        self.instance = instance
        direct = cast("Floats | None", instance.lanes.direct)
        self._direct_plants = (
            [] if direct is None else np.flatnonzero(np.isfinite(direct).any(axis=1)).tolist()
        )
        self._has_penalty = any(market.penalty is not None for market in instance.markets)
        self.problem = self._problem()

    @staticmethod
    def lacks(instance: Instance) -> list[str]:
        """The rules of an instance that the plain model cannot state."""
        idle = {rules.ROAD_DISTANCES}
        if not any(map(instance.is_single_sourced, instance.markets)):
            idle.add(rules.SINGLE_SOURCING)
        return [rule for rule in instance.rules if rule not in idle]

    def start(self, known: Plan | Iterable[str]) -> Mask:
        """The warehouses of a known plan, or those named."""
        index = {site.name: j for j, site in enumerate(self.instance.warehouses)}
        chosen = np.zeros(len(self.problem.capacity), dtype=bool)
        for name in known.open if isinstance(known, Plan) else known:
            if name not in index:
                raise InputError(
                    f"the starting plan opens the unknown warehouse {name!r}{suggestion(name, index)}"
                )
            chosen[index[name]] = True
        return chosen

    def magnitude(self, routing: Routing) -> float:
        """The sum of the sizes of a solution's costs, by which to judge their rounding."""
        problem, left, right = self.problem, routing.inbound, routing.outbound
        return float(
            problem.fixed_cost[routing.open].sum()
            + abs(problem.inbound[left.source, left.target]) @ left.quantity
            + abs(problem.outbound[right.source, right.target]) @ right.quantity
        )

    def names(self, chosen: Mask) -> list[str]:
        """The names of the user's warehouses among those chosen."""
        warehouses = self.instance.warehouses
        return [warehouses[j].name for j in np.flatnonzero(chosen[: len(warehouses)]).tolist()]

    def plan(self, routing: Routing) -> Plan:
        """A solution of the plain model as a plan for the instance."""
        plants, warehouses, markets = self.instance.plants, self.instance.warehouses, self.instance.markets
        plan = Plan(self.names(routing.open), Flows())
        for i, j, quantity in _rows(routing.inbound):
            if j < len(warehouses):
                plan.flows.inbound.append(Flow(plants[i].name, warehouses[j].name, quantity))
        for j, k, quantity in _rows(routing.outbound):
            added = j - len(warehouses)
            if added < 0:
                plan.flows.outbound.append(Flow(warehouses[j].name, markets[k].name, quantity))
            elif added < len(self._direct_plants):
                plan.flows.direct.append(
                    Flow(plants[self._direct_plants[added]].name, markets[k].name, quantity)
                )
            else:
                plan.unserved[markets[k].name] = quantity
        return plan

    def shadow_prices(self, duals: Duals, opened: Mask) -> ShadowPrices:
        """Duals by name. Closed warehouses, and markets that nothing can reach, have no price."""
        instance = self.instance
        supply = zip(instance.plants, duals.supply.tolist(), strict=False)
        capacity = zip(instance.warehouses, duals.capacity.tolist(), opened, strict=False)
        demand = zip(instance.markets, duals.demand.tolist(), strict=True)
        return ShadowPrices(
            supply={site.name: price + 0.0 for site, price in supply},
            capacity={site.name: price + 0.0 for site, price, is_open in capacity if is_open},
            demand={site.name: price + 0.0 for site, price in demand if np.isfinite(price)},
        )

    def _problem(self) -> TwoStageProblem:
        instance = self.instance
        plants, warehouses = instance.plants, instance.warehouses
        added = [f"direct from {plants[i].name}" for i in self._direct_plants] + [
            "unserved"
        ] * self._has_penalty
        added_plants = ["unserved"] * (self._has_penalty and bool(plants))
        most = len(warehouses) if instance.max_open is None else min(instance.max_open, len(warehouses))
        least = min(instance.min_open or 0, len(warehouses) + 1)
        return TwoStageProblem(
            plant_names=(*(plant.name for plant in plants), *added_plants),
            warehouse_names=(*(warehouse.name for warehouse in warehouses), *added),
            market_names=tuple(market.name for market in instance.markets),
            supply=np.array([plant.supply for plant in plants] + [np.inf] * len(added_plants)),
            capacity=np.array([warehouse.capacity for warehouse in warehouses] + [np.inf] * len(added)),
            fixed_cost=np.array([warehouse.fixed_cost for warehouse in warehouses] + [0.0] * len(added)),
            demand=np.array([market.demand for market in instance.markets]),
            inbound=self._inbound(len(plants) + len(added_plants), len(warehouses) + len(added)),
            outbound=self._outbound(),
            forced=np.array(
                [_FORCED[site.status] for site in warehouses] + [OPEN] * len(added), dtype=np.int8
            ),
            min_open=least + len(added),
            max_open=most + len(added),
        )

    def _inbound(self, rows: int, columns: int) -> Floats:
        plants, real = self.instance.plants, len(self.instance.warehouses)
        costs = np.full((rows, columns), np.inf)
        if plants:
            production = np.array([plant.unit_cost for plant in plants])
            costs[: len(plants), :real] = cast(Floats, self.instance.lanes.inbound) + production[:, None]
            for offset, i in enumerate(self._direct_plants):
                costs[i, real + offset] = production[i]
            if self._has_penalty:
                costs[-1, -1] = 0.0
        return costs

    def _outbound(self) -> Floats:
        instance = self.instance
        costs, direct = cast(Floats, instance.lanes.outbound), cast("Floats | None", instance.lanes.direct)
        handling = np.array([warehouse.unit_cost for warehouse in instance.warehouses])
        blocks = [costs + handling[:, None] if handling.any() else costs]
        if direct is not None and self._direct_plants:
            blocks.append(direct[self._direct_plants])
        if self._has_penalty:
            blocks.append(np.array([[np.inf if m.penalty is None else m.penalty for m in instance.markets]]))
        return np.vstack(blocks) if len(blocks) > 1 else blocks[0]


def _rows(shipments: Shipments) -> list[tuple[int, int, float]]:
    return sorted(zip(*(column.tolist() for column in shipments), strict=True))
