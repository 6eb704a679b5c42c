"""Which markets cannot be served, whatever the cost, and what holds them back."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, Floats, Mask
from sscwlp.data.instance import Instance
from sscwlp.infeasibility.cuts import SINK, SOURCE, MaxFlow, members
from sscwlp.problem.general import GeneralProblem
from sscwlp.problem.general_arrays import general_problem
from sscwlp.search.polling import Poll, never

ROUNDING = 1e-12
"""A shortage below this fraction of demand comes from writing decimals in binary, as in 0.1 + 0.2 > 0.3."""

_PRUNING_WORK = 1_000_000
"""Trying to do without each warehouse in turn costs a flow each, so large networks go without."""


class Bottleneck(NamedTuple):
    """Every route to `markets` passes one of `warehouses` or starts at one of `plants`, which fall short."""

    markets: list[int]
    warehouses: list[int]
    plants: list[int]


@dataclass(frozen=True)
class RouteNetwork:
    """An instance without its costs: one `product` in its own units, or else all together, in volume.

    `demand` is what must be met: none where a penalty may be paid. A warehouse has its largest size.
    """

    supply: Floats
    capacity: Floats
    demand: Floats
    inbound: Mask
    outbound: Mask
    direct: Mask
    transfer: Mask
    plant_allowed: Mask
    product: int | None = None
    poll: Poll = never

    @classmethod
    def of(cls, instance: Instance, product: int | None = None, poll: Poll = never) -> "RouteNetwork":
        """The lanes and limits of an instance."""
        return cls.within(
            general_problem(instance),
            product,
            1.0 if product is None else instance.goods[product].volume,
            poll,
        )

    @classmethod
    def within(cls, problem: GeneralProblem, product: int | None, unit: float, poll: Poll) -> "RouteNetwork":
        """The same from its arrays, with quantities in this `unit` of volume."""
        chosen, first_plant = (
            list(range(len(problem.demand))) if product is None else [product],
            problem.warehouses,
        )
        inward, outward = (
            np.zeros(table.shape[1:], np.bool_) for table in (problem.to_warehouse, problem.to_market)
        )
        for p in chosen:
            to_warehouse, to_market = problem.lane_costs(p)
            inward |= to_warehouse < np.inf
            outward |= (to_market < np.inf) & (problem.demand[p] > 0)
        by_product = np.where(problem.handles[problem.level_site], problem.product_capacity, 0.0)[:, chosen]
        limit = np.zeros(problem.sites)
        np.maximum.at(limit, problem.level_site, np.minimum(problem.capacity, by_product.sum(axis=1)) / unit)
        return cls(
            supply=limit[first_plant:],
            capacity=limit[:first_plant],
            demand=np.where(problem.penalty == np.inf, problem.demand, 0.0)[chosen].sum(axis=0) / unit,
            inbound=inward[first_plant:],
            outbound=outward[:first_plant],
            direct=outward[first_plant:],
            transfer=inward[:first_plant],
            plant_allowed=problem.forced[first_plant : problem.sites] != CLOSED,
            product=product,
            poll=poll,
        )

    def supplied(self, usable: Mask | None = None) -> Mask:
        """The warehouses that goods can get to, from the plants allowed and through those `usable`."""
        reached = np.asarray(self.inbound[self.plant_allowed].any(axis=0) | (len(self.supply) == 0))
        while (
            further := self.transfer[reached if usable is None else reached & usable].any(axis=0) & ~reached
        ).any():
            reached = reached | further
        return reached

    def missing(self, found: Bottleneck) -> float:
        """By how much a bottleneck falls short."""
        terms = np.r_[
            self.demand[found.markets], -self.capacity[found.warehouses], -self.supply[found.plants]
        ]
        # The difference is no more precise than the largest figure in it.
        return round(math.fsum(terms), 13 - math.ceil(math.log10(terms.max())))

    def bottlenecks(self, usable: Mask) -> list[Bottleneck]:
        """The separate shortages when only the `usable` warehouses are open; none if demand can be met."""
        # Demand flows backwards: source, markets, warehouse exits, warehouse entrances, plants, sink.
        sizes = [2, len(self.demand), len(self.capacity), len(self.capacity)]
        market, exit_, entrance, plant = np.cumsum(sizes).tolist()
        graph = MaxFlow(plant + len(self.supply))
        demand, capacity, supply = _whole_numbers(self.demand * (1 - ROUNDING), self.capacity, self.supply)
        passable, making = (usable & self.supplied(usable))[:, None], self.plant_allowed[:, None]
        from_warehouses, from_plants = (
            _sets(self.outbound & passable, exit_),
            _sets(self.direct & making, plant),
        )
        for k, (warehouses, plants) in enumerate(zip(from_warehouses, from_plants, strict=True)):
            graph.limit(SOURCE, market + k, demand[k])
            graph.link(market + k, warehouses | plants)
        from_warehouses, from_plants = (
            _sets(self.transfer & passable, exit_),
            _sets(self.inbound & making, plant),
        )
        for j, (warehouses, plants) in enumerate(zip(from_warehouses, from_plants, strict=True)):
            graph.limit(exit_ + j, entrance + j, capacity[j])
            graph.link(entrance + j, warehouses | plants if supply else 1 << SINK)
        for i, limit in enumerate(supply):
            graph.limit(plant + i, SINK, limit)
        return [
            Bottleneck(
                _indices(part >> market, len(demand)),
                _indices(part >> exit_ & ~(part >> entrance), len(capacity)),
                _indices(part >> plant, len(supply)),
            )
            for part in graph.cut(self.poll)
        ]

    def enough(self, opened: Mask, order: list[int]) -> list[int] | None:
        """Warehouses from `order` that meet demand together with those `opened`; `None` if none do."""

        def suffices(chosen: list[int]) -> bool:
            usable = opened.copy()
            usable[chosen] = True
            return not self.bottlenecks(usable)

        if not suffices(order):
            return None
        chosen = order[: bisect_left(range(len(order)), True, key=lambda count: suffices(order[:count]))]
        if len(chosen) * self.outbound.size <= _PRUNING_WORK:
            for j in chosen[::-1]:
                if suffices(fewer := [other for other in chosen if other != j]):
                    chosen = fewer
        return chosen

    def greedy_order(self, candidates: Mask) -> list[int]:
        """The candidates, each time the one that can take on most of the demand still unmet."""
        unmet, order = self.demand.copy(), []
        # What a warehouse can take on only ever falls, so only the leader's figure needs renewing.
        ranking = sorted(
            (-self.capacity[j], j) for j in np.flatnonzero(candidates & self.supplied()).tolist()
        )
        while ranking:
            _, j = heappop(ranking)
            within = unmet[self.outbound[j]].sum()
            taken = min(self.capacity[j], within)
            if ranking and taken < -ranking[0][0]:
                heappush(ranking, (-taken, j))
                continue
            order.append(j)
            unmet[self.outbound[j]] *= 1 - taken / within if taken else 1
        return order


def _whole_numbers(*columns: Floats) -> list[list[int | None]]:
    """The same quantities, exactly, in a unit that makes all of them whole; `None` is unlimited."""
    ratios = [[x.as_integer_ratio() if x < math.inf else None for x in column.tolist()] for column in columns]
    unit = max(ratio[1] for column in ratios for ratio in column if ratio)
    return [[ratio[0] * (unit // ratio[1]) if ratio else None for ratio in column] for column in ratios]


def _sets(lanes: Mask, first_node: int) -> list[int]:
    """For each column, its rows as a set of nodes."""
    packed = np.packbits(lanes.T, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") << first_node for row in packed]


def _indices(nodes: int, count: int) -> list[int]:
    return list(members(nodes & ((1 << count) - 1)))
