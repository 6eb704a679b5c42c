"""From a planner's instance to the general model, and back."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Floats, Mask
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.plan import Flow, Flows, Plan
from sscwlp.data.result import ShadowPrices
from sscwlp.data.sites import Plant, Warehouse
from sscwlp.problem.general import UNSERVED, GeneralDuals, GeneralSolution, ProductFlows, Start
from sscwlp.problem.general_arrays import general_problem


class GeneralReduction:
    """The general `problem` of an instance, and the way back to the user's terms."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.problem = general_problem(instance)

    def names(self, chosen: Mask) -> list[str]:
        """The names of the warehouses among the chosen decisions."""
        return [name for name, taken in zip(self.problem.warehouse_names, chosen, strict=False) if taken]

    def magnitude(self, solution: GeneralSolution) -> float:
        """The sum of the sizes of a solution's costs, by which to judge their rounding."""
        return self.problem.magnitude(solution)

    def plan(self, solution: GeneralSolution) -> Plan:
        """A solution as a plan for the instance."""
        problem, flows = self.problem, Flows()
        for from_plant, flow in self._flows(solution.to_warehouse, problem.warehouse_names):
            (flows.inbound if from_plant else flows.transfer).append(flow)
        for from_plant, flow in self._flows(solution.to_market, problem.market_names):
            (flows.direct if from_plant else flows.outbound).append(flow)
        sizes = zip(
            problem.size_names, problem.site_of[problem.sites :], solution.open[problem.sites :], strict=True
        )
        return Plan(
            self.names(solution.open),
            flows,
            self._unserved(solution.unserved),
            self._open_plants(solution),
            {problem.warehouse_names[site]: name for name, site, taken in sizes if taken},
        )

    def start(self, known: Plan | Iterable[str]) -> Start:
        """The decisions of a known plan, or of the names of its warehouses, as far as they are allowed."""
        problem = self.problem
        plan = known if isinstance(known, Plan) else Plan(list(known))
        warehouses = {name: j for j, name in enumerate(problem.warehouse_names)}
        plants = {name: problem.warehouses + i for i, name in enumerate(problem.plant_names)}
        decisions = np.full(len(problem.forced), FREE, np.int8)
        decisions[: problem.sites if plan.open_plants else problem.warehouses] = CLOSED
        decisions[[_place(name, warehouses, "warehouse") for name in plan.open]] = OPEN
        decisions[[_place(name, plants, "plant") for name in plan.open_plants]] = OPEN
        decisions = np.where(problem.forced == FREE, decisions, problem.forced)
        for decision, name in enumerate(problem.size_names, problem.sites):
            site = self.instance.warehouses[j := problem.site_of[decision]]
            if decisions[j] == CLOSED:
                decisions[decision] = CLOSED
            elif any(size.name == plan.sizes.get(site.name) for size in site.sizes):
                decisions[decision] = OPEN if name == plan.sizes[site.name] else CLOSED
        if not (plan.flows.outbound or plan.flows.direct or plan.unserved):
            return Start(decisions)
        server = {flow.target: warehouses.get(flow.source, UNSERVED) for flow in plan.flows.outbound}
        server |= {flow.target: plants.get(flow.source, UNSERVED) for flow in plan.flows.direct}
        return Start(decisions, np.array([server.get(name, UNSERVED) for name in problem.market_names]))

    def shadow_prices(self, duals: GeneralDuals, opened: Mask) -> ShadowPrices:
        """Duals by name, each for one more unit of the figure as it is stated. Closed sites have none."""
        instance, problem = self.instance, self.problem
        sites: list[Plant | Warehouse] = [*instance.warehouses, *instance.plants]
        prices = ShadowPrices({}, {}, {})
        for level in np.flatnonzero(opened[problem.level_decision]).tolist():
            site = sites[s := problem.level_site[level]]
            if isinstance(site, Plant):
                limit, listed = site.supply, prices.supply
            else:
                built = (
                    site.sizes[level - int(np.searchsorted(problem.level_site, s))] if site.sizes else site
                )
                limit, listed = built.capacity, prices.capacity
            if isinstance(limit, Mapping):
                listed[site.name] = self._per_unit(
                    np.where(problem.handles[s], duals.product_capacity[s], np.nan)
                )
            elif np.isfinite(duals.capacity[s]):
                listed[site.name] = duals.capacity.item(s) + 0.0
        for market, by_product in zip(instance.markets, duals.demand.T, strict=True):
            if known := self._per_unit(by_product):
                prices.demand[market.name] = known if instance.products else known.popitem()[1]
        return prices

    def _per_unit(self, prices: Floats) -> dict[str, float]:
        pairs = zip(self.instance.goods, prices.tolist(), strict=True)
        return {product.name: price * product.volume + 0.0 for product, price in pairs if np.isfinite(price)}

    def _flows(self, flows: ProductFlows, targets: tuple[str, ...]) -> Iterator[tuple[bool, Flow]]:
        """Each flow in units, and whether it leaves a plant."""
        problem, goods, named = self.problem, self.instance.goods, bool(self.instance.products)
        sources = problem.warehouse_names + problem.plant_names
        order = np.lexsort((flows.product, flows.target, flows.source))
        for p, source, target, volume in zip(*(column[order].tolist() for column in flows), strict=True):
            flow = Flow(
                sources[source], targets[target], volume / goods[p].volume, goods[p].name if named else None
            )
            yield source >= problem.warehouses, flow

    def _unserved(self, volumes: Floats) -> dict[str, Any]:
        goods, unserved = self.instance.goods, dict[str, Any]()
        for k in np.flatnonzero((volumes > 0).any(axis=0)).tolist():
            pairs = zip(goods, volumes[:, k].tolist(), strict=True)
            units = {product.name: volume / product.volume for product, volume in pairs if volume > 0}
            unserved[self.problem.market_names[k]] = units if self.instance.products else units.popitem()[1]
        return unserved

    def _open_plants(self, solution: GeneralSolution) -> list[str]:
        """A plant that costs nothing to open counts as open only if it ships."""
        if not self.instance.chooses_plants:
            return []
        first = self.problem.warehouses
        ships = self.problem.throughput(solution).sum(axis=1) > 0
        return [
            plant.name
            for site, plant in enumerate(self.instance.plants, first)
            if solution.open[site] and (ships[site] or plant.fixed_cost or plant.status)
        ]


def _place(name: str, places: dict[str, int], kind: str) -> int:
    if name not in places:
        raise InputError(f"the starting plan opens the unknown {kind} {name!r}{suggestion(name, places)}")
    return places[name]
