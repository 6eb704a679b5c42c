"""Rules of the general model that can be seen to fail without a search."""

import math
from dataclasses import replace
from itertools import compress

import numpy as np

from sscwlp.data.arrays import CLOSED, OPEN, Floats, Mask
from sscwlp.data.instance import Instance
from sscwlp.infeasibility.bottleneck import RouteNetwork
from sscwlp.infeasibility.phrases import agreeing, figure, listed, percent, share_below
from sscwlp.problem.general import GeneralProblem

_SLACK = 1 + 1e-9
"""A limit that is missed by less is left for the search to judge."""


def unmade_product(instance: Instance, problem: GeneralProblem) -> str | None:
    """A product that must be delivered, and that no site where goods start may have."""
    allowed, names = problem.forced[: problem.sites] != CLOSED, problem.warehouse_names + problem.plant_names
    kind, verb = ("plant", "make") if instance.plants else ("warehouse", "handle")
    for p, product in enumerate(instance.products):
        needy = list(compress(problem.market_names, (problem.demand[p] > 0) & (problem.penalty[p] == np.inf)))
        makers = problem.is_source & problem.handles[:, p]
        if not needy or (makers & allowed).any():
            continue
        cause, remedy = f"no {kind} {verb}s it", f"add {product.name} to the products of a {kind}"
        if closed := list(compress(names, makers)):
            cause = f"every {kind} that {verb}s it ({listed(closed)}) is forced closed"
            remedy = f"allow {agreeing(len(closed), f'that {kind}', 'one of them')} to open"
        return (
            f"{listed(needy)} {agreeing(len(needy), 'needs', 'need')} {product.name}, but {cause}. To "
            "mend it, "
            f"{remedy}; or give {agreeing(len(needy), 'that market', 'those markets')} a penalty for "
            "unserved demand."
        )
    return None


def no_single_source(instance: Instance, problem: GeneralProblem) -> str | None:
    """Single-sourced markets that no one site can serve, for its lanes, its products or its size."""
    markets = np.flatnonzero(
        problem.single & ((problem.penalty == np.inf) & (problem.demand > 0)).any(axis=0)
    )
    if not len(markets):
        return None
    needs = problem.demand[:, markets]
    able = np.repeat(problem.forced[: problem.sites, None] != CLOSED, len(markets), axis=1)
    fits = needs.sum(axis=0) <= problem.capacity[:, None] * _SLACK
    for p, need in enumerate(needs):
        able &= (problem.lane_costs(p)[1][:, markets] < np.inf) | (need == 0)
        fits &= need <= problem.product_capacity[:, p, None] * _SLACK
    stuck = np.flatnonzero(~(able[problem.level_site] & fits).any(axis=0))
    if not len(stuck):
        return None
    worst = stuck[needs[:, stuck].sum(axis=0).argmax()]
    name, others = (
        problem.market_names[markets[worst]],
        [problem.market_names[k] for k in markets[stuck[stuck != worst]]],
    )
    cause = _too_big(instance, problem, needs[:, worst], able[problem.level_site, worst])
    also = f" No one site can serve {listed(others)} either." if others else ""
    return (
        f"Under single sourcing {name} must be served by one site, but {cause}.{also} To mend it, set "
        "single_source "
        f"to false for {agreeing(len(stuck), 'that market', 'those markets')}; or add or enlarge a site."
    )


def _too_big(instance: Instance, problem: GeneralProblem, needs: Floats, able: Mask) -> str:
    """Why the roomiest of the levels that have the lanes cannot take these needs."""
    if not able.any():
        return "none that may open has a lane to it for every product that it needs"
    levels = np.flatnonzero(able)
    by_product = problem.product_capacity[levels] / np.where(needs > 0, needs, np.nan)
    shares = np.column_stack([problem.capacity[levels] / needs.sum(), by_product])
    best = np.nanmin(shares, axis=1).argmax()
    level, p = levels[best], int(np.nanargmin(shares[best])) - 1
    need, room, of = needs.sum(), problem.capacity[level], " in volume" * bool(instance.products)
    if p >= 0:
        product = instance.goods[p]
        need, room, of = (
            needs[p] / product.volume,
            problem.product_capacity[level, p] / product.volume,
            f" of {product.name}",
        )
    site = problem.level_site[level]
    kind = "warehouse" if (problem.level_site[levels] < problem.warehouses).all() else "site"
    name = (problem.warehouse_names + problem.plant_names)[site]
    return (
        f"it needs {figure(need)}{of}, and the largest {kind} that can serve it ({name}) holds {figure(room)}"
    )


def minimum_out_of_reach(instance: Instance, problem: GeneralProblem, routes: RouteNetwork) -> str | None:
    """Warehouses that must open, and cannot ship their minimum."""
    least = np.full(problem.sites, np.inf)
    np.minimum.at(least, problem.level_site, problem.min_throughput)
    least, opened = least[: problem.warehouses], problem.forced[: problem.warehouses] == OPEN
    demand = problem.demand.sum(axis=0)
    for j in np.flatnonzero(opened & (least > 0)).tolist():
        reached = np.arange(problem.warehouses) == j
        while (further := routes.transfer[reached].any(axis=0) & ~reached).any():
            reached |= further
        within_reach = math.fsum(demand[routes.outbound[reached].any(axis=0)])
        for most, cause in (
            (routes.capacity[j], f"it holds only {figure(routes.capacity[j])}"),
            (within_reach, f"the markets that it can reach need only {figure(within_reach)}"),
            (np.inf if routes.supplied()[j] else 0.0, "no goods can get to it"),
        ):
            if least[j] > most * _SLACK:
                return (
                    f"{problem.warehouse_names[j]} is forced open with a min_throughput of "
                    f"{figure(least[j])}, but "
                    f"{cause}. To mend it, lower that minimum; or stop forcing the warehouse open."
                )
    owed = math.fsum(least[last := opened & (least > 0) & ~routes.transfer.any(axis=1)])
    if owed <= demand.sum() * _SLACK:
        return None
    return (
        f"{listed(list(compress(problem.warehouse_names, last)))} are forced open, and their "
        "min_throughput comes to "
        f"{figure(owed)}, but all the markets need only {figure(demand.sum())}. "
        "To mend it, lower those minimums; or force fewer warehouses open."
    )


def service_out_of_reach(instance: Instance, problem: GeneralProblem, routes: RouteNetwork) -> str | None:
    """A service level that asks for more than the short lanes could carry, with every site open."""
    demand, allowed = problem.demand.sum(axis=0), problem.forced[: problem.warehouses] != CLOSED
    for level, near, need in zip(instance.service, problem.service_lanes, problem.service_need, strict=True):
        from_warehouses, from_plants = np.split(near, [problem.warehouses])
        short = replace(
            routes,
            demand=demand,
            outbound=routes.outbound & from_warehouses,
            direct=routes.direct & from_plants,
        )
        reached = max(demand.sum() - math.fsum(map(short.missing, short.bottlenecks(allowed))), 0.0)
        if need > reached + (_SLACK - 1) * demand.sum():
            return (
                f"The service level asks for {percent(level.share)} of demand within "
                f"{figure(level.within)}, but even with "
                f"every site open that may be, at most {percent(share_below(reached / demand.sum()))} "
                "can be reached. "
                "To mend it, lower the share; or allow a longer distance."
            )
    return None
