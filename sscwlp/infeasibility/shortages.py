"""Bottlenecks in words, with the changes that would relieve them."""

import math
from bisect import bisect_left
from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import Floats, Mask
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import distances
from sscwlp.infeasibility.bottleneck import Bottleneck, Routes
from sscwlp.infeasibility.phrases import agreeing, figure, joined, listed

BOTTLENECKS_SHOWN = 3


def shortage(instance: Instance, routes: Routes, allowed: Mask) -> str | None:
    """Why demand cannot be met even with every allowed warehouse open; `None` if it can."""
    found = routes.bottlenecks(allowed)
    if not found:
        return None
    limited = sorted((b for b in found if b.warehouses or b.plants), key=lambda b: -_missing(routes, b))
    cut_off = [k for b in found if not (b.warehouses or b.plants) for k in b.markets]
    sentences = [_cut_off(instance, routes, cut_off)] if cut_off else []
    sentences += [_limited(instance, routes, b) for b in limited[:BOTTLENECKS_SHOWN]]
    if others := [k for b in limited[BOTTLENECKS_SHOWN:] for k in b.markets]:
        sentences.append(f"There is a further shortage at {_markets(instance, routes, others)}.")

    short = [k for b in found for k in b.markets]
    remedies = [
        _reopening(instance, routes, allowed, short),
        _reaching_further(instance, allowed),
        _adding(routes, limited, cut_off),
        f"give {agreeing(len(short), 'that market', 'those markets')} a penalty for unserved demand",
    ]
    return f"{' '.join(sentences)} To cover the shortage, {'; or '.join(filter(None, remedies))}."


def _missing(routes: Routes, found: Bottleneck) -> float:
    terms = np.r_[
        routes.demand[found.markets], -routes.capacity[found.warehouses], -routes.supply[found.plants]
    ]
    # The difference is no more precise than the largest figure in it.
    return round(math.fsum(terms), 13 - math.ceil(math.log10(terms.max())))


def _markets(instance: Instance, routes: Routes, markets: list[int]) -> str:
    return listed([instance.markets[k].name for k in sorted(markets, key=lambda k: -routes.demand[k])])


def _needs(instance: Instance, routes: Routes, markets: list[int]) -> str:
    everyone = len(markets) == len(instance.markets) > 3
    who = f"The {len(markets):,} markets" if everyone else _markets(instance, routes, markets)
    return f"{who} {agreeing(len(markets), 'needs', 'need')} {figure(math.fsum(routes.demand[markets]))}"


def _cut_off(instance: Instance, routes: Routes, markets: list[int]) -> str:
    them = agreeing(len(markets), "it", "them")
    near = routes.outbound[:, markets].any(axis=1)
    if not near.any():
        within = (
            "" if instance.max_distance is None else f" within max_distance ({figure(instance.max_distance)})"
        )
        return f"{_needs(instance, routes, markets)}, but no lane{within} reaches {them}."
    names = [instance.warehouses[j].name for j in np.flatnonzero(near).tolist()]
    causes = {"forced closed" if fed else "without a lane from any plant" for fed in routes.supplied()[near]}
    have = agreeing(len(names), "has a lane", "have lanes")
    they_are = agreeing(len(names), "that warehouse is", "those warehouses are")
    return (
        f"{_needs(instance, routes, markets)}, but only {listed(names)} {have} to {them}, "
        f"and {they_are} {joined(sorted(causes), 'or')}."
    )


def _limited(instance: Instance, routes: Routes, found: Bottleneck) -> str:
    them = agreeing(len(found.markets), "it", "them")
    stores = [instance.warehouses[j].name for j in found.warehouses]
    makers = [instance.plants[i].name for i in found.plants]
    hold = f"{agreeing(len(stores), 'holds', 'hold')} {figure(math.fsum(routes.capacity[found.warehouses]))}"
    make = f"{agreeing(len(makers), 'supplies', 'supply')} {figure(math.fsum(routes.supply[found.plants]))}"
    warehouse, plant = (
        agreeing(len(stores), "warehouse", "warehouses"),
        agreeing(len(makers), "plant", "plants"),
    )
    if not makers:
        limit = f"the {warehouse} that can serve {them} ({listed(stores)}) {hold}"
    elif not stores:
        limit = f"the {plant} that can serve {them} ({listed(makers)}) {make}"
    else:
        limit = (
            f"every route to {them} passes the {warehouse} {listed(stores)}, which {hold}, "
            f"or starts at the {plant} {listed(makers)}, which {make}"
        )
    return f"{_needs(instance, routes, found.markets)}; {limit}."


def _adding(routes: Routes, limited: list[Bottleneck], cut_off: list[int]) -> str:
    kinds = ["capacity"] * any(b.warehouses for b in limited) + ["supply"] * any(b.plants for b in limited)
    wanted = ["the missing lanes"] * bool(cut_off)
    if limited:
        missing = math.fsum(_missing(routes, b) for b in limited)
        wanted.append(f"at least {figure(missing)} of {joined(kinds, 'or')} there")
    return f"add {joined(wanted)}"


def _reopening(instance: Instance, routes: Routes, allowed: Mask, short: list[int]) -> str | None:
    """Closed warehouses that are enough to cover the shortage, the largest first."""
    near = np.flatnonzero(~allowed & routes.supplied() & routes.outbound[:, short].any(axis=1))
    order = near[np.argsort(-routes.capacity[near], kind="stable")].tolist()
    enough = routes.enough(allowed, order)
    if enough is None:
        return None
    names = [instance.warehouses[j].name for j in enough]
    return f"allow {listed(names)}, now forced closed, to open"


def _reaching_further(instance: Instance, allowed: Mask) -> str | None:
    """The shortest `max_distance` that is enough, to three digits."""
    if instance.max_distance is None:
        return None
    unbounded = Routes.of(replace(instance, max_distance=None))
    if unbounded.bottlenecks(allowed):
        return None
    outbound, direct = (_road(instance, leg, getattr(unbounded, leg)) for leg in ("outbound", "direct"))
    lengths = np.r_[outbound[unbounded.outbound], direct[unbounded.direct]]
    lengths = lengths[lengths > instance.max_distance]
    step = 10.0 ** (np.floor(np.log10(lengths)) - 2)
    limits = np.unique(np.maximum(np.ceil(lengths / step) * step, lengths)).tolist()

    def suffices(limit: float) -> bool:
        return not replace(unbounded, outbound=outbound <= limit, direct=direct <= limit).bottlenecks(allowed)

    return f"raise max_distance to {figure(limits[bisect_left(limits, True, key=suffices)])}"


def _road(instance: Instance, leg: str, exists: Mask) -> Floats:
    """The length of each lane, and `inf` where there is none."""
    if not exists.any():
        return np.full(exists.shape, np.inf)
    straight = distances(*instance.ends(leg), "max_distance needs coordinates")
    return np.where(exists, (instance.road_factor or 1.0) * straight, np.inf)
