"""The general model as arrays, and its solutions. Not public."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import OPEN, Fixing, Floats, Ints, Mask

UNSERVED = -1
"""In an assignment, a market that no one site serves."""


class ProductFlows(NamedTuple):
    """Positive flows in volume, as parallel arrays. Each starts at a site."""

    product: Ints
    source: Ints
    target: Ints
    quantity: Floats

    @classmethod
    def none(cls) -> "ProductFlows":
        """No flows."""
        return cls(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))


class GeneralSolution(NamedTuple):
    """`open` has an entry for each decision, and `unserved` a volume for each product and market."""

    open: Mask
    to_warehouse: ProductFlows
    to_market: ProductFlows
    unserved: Floats

    def assignment(self) -> Ints:
        """A site that serves each market, or UNSERVED. For a single-sourced market it is the only one."""
        site = np.full(self.unserved.shape[1], UNSERVED)
        site[self.to_market.target] = self.to_market.source
        return site


class GeneralDuals(NamedTuple):
    """The change in cost for one more unit of volume: by site, by site and product, by product and market.

    A price that is not finite is not reported.
    """

    capacity: Floats
    product_capacity: Floats
    demand: Floats


class Start(NamedTuple):
    """A known plan. Decisions that it does not state are FREE; it may say who serves each market."""

    decisions: Fixing
    assignment: Ints | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class GeneralProblem:
    """A network with one kind of site, and every quantity and unit cost in volume.

    The *sites* are the warehouses and then the plants. Goods start at the plants or, if there are none, at
    the warehouses. A site has one capacity *level*, or one for each of its sizes, and an open site takes
    exactly one. The *decisions* are one for each site and then one for each size; `level_decision` is the
    one that takes each level. Between `min_open` and `max_open` warehouses open.

    `inf` is no limit, no lane, or a demand that must be met. The two lane tables hold transport alone, and
    have one layer for all products or one for each: `lane_costs` gives what a product really pays.
    """

    warehouse_names: tuple[str, ...]
    plant_names: tuple[str, ...]
    market_names: tuple[str, ...]
    product_names: tuple[str, ...]
    size_names: tuple[str, ...]

    handles: Mask  # site × product
    unit_cost: Floats  # site × product: making or handling

    level_site: Ints  # rising
    level_decision: Ints
    fixed_cost: Floats  # level
    capacity: Floats  # level: of all products together
    product_capacity: Floats  # level × product
    min_throughput: Floats  # level
    size_cost: Floats  # level × product: added to the site's unit cost

    demand: Floats  # product × market
    penalty: Floats  # product × market
    single: Mask  # market: all of its demand comes from one site, or none of it

    to_warehouse: Floats  # layer × site × warehouse
    to_market: Floats  # layer × site × market

    service_lanes: Mask  # service level × site × market: the lanes that are short enough
    service_need: Floats  # service level: the volume that they must carry

    forced: Fixing  # decision
    min_open: int
    max_open: int

    @property
    def warehouses(self) -> int:
        """The number of warehouses."""
        return len(self.warehouse_names)

    @property
    def sites(self) -> int:
        """The number of warehouses and plants."""
        return len(self.handles)

    @cached_property
    def is_source(self) -> Mask:
        """The sites where goods start."""
        return np.arange(self.sites) >= (self.warehouses if self.plant_names else 0)

    @cached_property
    def site_of(self) -> Ints:
        """The site that each decision is about."""
        return np.concatenate([np.arange(self.sites), self.level_site[self.level_decision >= self.sites]])

    def lane_costs(self, product: int) -> tuple[Floats, Floats]:
        """What a product pays from each site to each warehouse and market, with the site's unit cost."""
        leaving = np.where(self.handles[:, product], self.unit_cost[:, product], np.inf)[:, None]
        entering = np.where(self.handles[: self.warehouses, product], 0.0, np.inf)
        return (
            self.to_warehouse[product % len(self.to_warehouse)] + leaving + entering,
            self.to_market[product % len(self.to_market)] + leaving,
        )

    def throughput(self, solution: GeneralSolution) -> Floats:
        """What leaves each site, by product."""
        shipped = np.zeros(self.handles.shape)
        for flows in (solution.to_warehouse, solution.to_market):
            np.add.at(shipped, (flows.source, flows.product), flows.quantity)
        return shipped

    def cost(self, solution: GeneralSolution) -> float:
        """The objective value of a solution."""
        return float(self._terms(solution).sum())

    def magnitude(self, solution: GeneralSolution) -> float:
        """The sum of the sizes of a solution's costs, by which to judge their rounding."""
        return float(np.abs(self._terms(solution)).sum())

    def without_idle(self, solution: GeneralSolution) -> GeneralSolution:
        """Close the sites that ship nothing, the dearest first, as far as the rules allow."""
        opened = solution.open.copy()
        idle = (
            opened[: self.sites]
            & (self.forced[: self.sites] != OPEN)
            & ~self.throughput(solution).any(axis=1)
        )
        paid = np.bincount(self.level_site, self.fixed_cost * opened[self.level_decision], self.sites)
        spare = max(int(opened[: self.warehouses].sum()) - self.min_open, 0)
        dearest_first = sorted(np.flatnonzero(idle[: self.warehouses]), key=lambda site: -paid[site])
        idle[dearest_first[spare:]] = False
        return solution._replace(open=opened & ~idle[self.site_of])

    def _terms(self, solution: GeneralSolution) -> Floats:
        taken, shipped, short = (
            solution.open[self.level_decision],
            self.throughput(solution),
            solution.unserved,
        )
        terms = [
            self.fixed_cost[taken],
            (self.unit_cost * shipped).ravel(),
            (self.size_cost[taken] * shipped[self.level_site[taken]]).ravel(),
            self.penalty[short > 0] * short[short > 0],
        ]
        for table, flows in (
            (self.to_warehouse, solution.to_warehouse),
            (self.to_market, solution.to_market),
        ):
            terms.append(table[flows.product % len(table), flows.source, flows.target] * flows.quantity)
        return np.concatenate(terms)
