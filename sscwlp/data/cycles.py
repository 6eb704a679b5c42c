"""Cycles of transfers that the model cannot allow: goods sent round one would pay, or count as throughput."""

from collections.abc import Sequence

import numpy as np

from sscwlp.data.arrays import Floats, Mask
from sscwlp.data.errors import InputError
from sscwlp.data.lane_tables import CostTable
from sscwlp.data.products import GOODS, Product, per_volume
from sscwlp.data.sites import Warehouse


def refuse_cycles(transfer: CostTable, warehouses: Sequence[Warehouse], products: Sequence[Product]) -> None:
    """Raise an InputError that names a forbidden cycle, if there is one."""
    has_minimum = [site.min_throughput or any(s.min_throughput for s in site.sizes) for site in warehouses]
    for product in products:
        handled = np.array([site.handles(product) for site in warehouses])
        handling = np.array([_least_handling(site, product) for site in warehouses])
        costs = per_volume(transfer, product, np.inf) + handling[:, None]
        costs = np.where(handled[:, None] & handled, costs, np.inf)
        if not (any(has_minimum) or (costs < 0).any()):
            continue
        inside = np.flatnonzero(_between_cycles(np.isfinite(costs)))
        costs, sites = costs[np.ix_(inside, inside)], [warehouses[j] for j in inside.tolist()]
        lanes = "transfer lanes" if product is GOODS else f"transfer lanes of {product.name!r}"
        for start, j in enumerate(inside.tolist()):
            if has_minimum[j] and (cycle := _cycle_through(np.isfinite(costs), start)):
                raise InputError(
                    f"the {lanes} {_named(cycle, sites)} form a cycle through warehouse "
                    f"{sites[start].name!r}, whose min_throughput could be met by goods going round it; "
                    "remove one of these lanes, or the minimum"
                )
        if cycle := _negative_cycle(costs):
            raise InputError(
                f"the {lanes} {_named(cycle, sites)} form a cycle whose costs, with handling, sum to less "
                "than 0, so goods going round it would earn money; remove a lane, or raise its cost"
            )


def _least_handling(site: Warehouse, product: Product) -> float:
    by_size = min((per_volume(size.unit_cost, product) for size in site.sizes), default=0.0)
    return per_volume(site.unit_cost, product) + by_size


def _named(cycle: list[int], sites: Sequence[Warehouse]) -> str:
    return " -> ".join(repr(sites[j].name) for j in [*cycle, cycle[0]])


def _between_cycles(lanes: Mask) -> Mask:
    """What is left after dropping, again and again, the sites with no way in or no way out."""
    left = np.ones(len(lanes), np.bool_)
    while True:
        kept = left & lanes[left].any(axis=0) & lanes[:, left].any(axis=1)
        if (kept == left).all():
            return left
        left = kept


def _cycle_through(lanes: Mask, start: int) -> list[int]:
    """A shortest cycle through `start`, by breadth-first search; empty if there is none."""
    before, waiting = {start: start}, [start]
    for site in waiting:
        if lanes[site, start]:
            cycle = [site]
            while cycle[-1] != start:
                cycle.append(before[cycle[-1]])
            return cycle[::-1]
        for following in np.flatnonzero(lanes[site]).tolist():
            if following not in before:
                before[following] = site
                waiting.append(following)
    return []


def _negative_cycle(costs: Floats) -> list[int]:
    """Bellman and Ford. Each cost is raised by its rounding, so that a cycle that sums to 0 is allowed."""
    count = len(costs)
    costs = costs + 1e-12 * np.abs(costs)
    reach, before, site = np.zeros(count), np.full(count, -1), -1
    for _ in range(count + 1 if (costs < 0).any() else 0):
        through = reach[:, None] + costs
        better = through.min(axis=0) < reach
        if not better.any():
            return []
        before[better], reach[better] = through.argmin(axis=0)[better], through.min(axis=0)[better]
        site = int(better.argmax())
    walk: list[int] = []
    while site >= 0 and site not in walk:
        walk.append(site)
        site = int(before[site])
    return walk[walk.index(site) :][::-1] if site >= 0 else []
