"""Bottlenecks in words, with the changes that would relieve them."""

import math
from bisect import bisect_left
from dataclasses import replace
from itertools import compress

import numpy as np

from sscwlp.data.arrays import Floats, Mask
from sscwlp.data.instance import Instance
from sscwlp.infeasibility.bottleneck import Bottleneck, RouteNetwork
from sscwlp.infeasibility.phrases import agreeing, figure, joined, listed

BOTTLENECKS_SHOWN = 3


def shortage(instance: Instance, routes: RouteNetwork, allowed: Mask) -> str | None:
    """Why demand cannot be met even with every allowed warehouse open; `None` if it can."""
    found = routes.bottlenecks(allowed)
    if not found:
        return None
    limited = sorted((b for b in found if b.warehouses or b.plants), key=lambda b: -routes.missing(b))
    cut_off = [k for b in found if not (b.warehouses or b.plants) for k in b.markets]
    sentences = [_cut_off(instance, routes, allowed, cut_off)] if cut_off else []
    sentences += [_limited(instance, routes, b) for b in limited[:BOTTLENECKS_SHOWN]]
    if others := [k for b in limited[BOTTLENECKS_SHOWN:] for k in b.markets]:
        sentences.append(f"There is a further shortage at {_markets(instance, routes, others)}.")

    short = [k for b in found for k in b.markets]
    remedies = [
        _reopening(instance, routes, allowed, short),
        _reopening_plants(instance, routes, allowed),
        _reaching_further(instance, routes, allowed),
        _adding(routes, limited, cut_off),
        f"give {agreeing(len(short), 'that market', 'those markets')} a penalty for unserved demand",
    ]
    return f"{' '.join(sentences)} To cover the shortage, {'; or '.join(filter(None, remedies))}."


def _markets(instance: Instance, routes: RouteNetwork, markets: list[int]) -> str:
    return listed([instance.markets[k].name for k in sorted(markets, key=lambda k: -routes.demand[k])])


def _needs(instance: Instance, routes: RouteNetwork, markets: list[int]) -> str:
    everyone = len(markets) == len(instance.markets) > 3
    who = f"The {len(markets):,} markets" if everyone else _markets(instance, routes, markets)
    of = (
        " in volume" * bool(instance.products)
        if routes.product is None
        else f" of {instance.goods[routes.product].name}"
    )
    return f"{who} {agreeing(len(markets), 'needs', 'need')} {figure(math.fsum(routes.demand[markets]))}{of}"


def _cut_off(instance: Instance, routes: RouteNetwork, allowed: Mask, markets: list[int]) -> str:
    them, needs = agreeing(len(markets), "it", "them"), _needs(instance, routes, markets)
    near, makers = (np.asarray(lanes[:, markets].any(axis=1)) for lanes in (routes.outbound, routes.direct))
    names = [site.name for site in (*compress(instance.warehouses, near), *compress(instance.plants, makers))]
    if not names:
        within = (
            "" if instance.max_distance is None else f" within max_distance ({figure(instance.max_distance)})"
        )
        able = "" if routes.product is None else " from a site that handles this product"
        return f"{needs}, but no lane{within} reaches {them}{able}."
    unfed = f"without a {'chain of lanes and transfers' if routes.transfer.any() else 'lane'} from any plant"
    unfed += "" if routes.product is None else " that makes it"
    causes = np.select(
        [routes.supplied(allowed), routes.supplied(), _with_every_plant(routes).supplied()],
        [
            "forced closed",
            "fed only by transfers from warehouses that are forced closed",
            "fed only by plants that are forced closed",
        ],
        unfed,
    )
    kind = "site" if makers.any() else "warehouse"
    have = agreeing(len(names), "has a lane", "have lanes")
    they_are = agreeing(len(names), f"that {kind} is", f"those {kind}s are")
    found = sorted({*causes[near].tolist(), *["forced closed"] * bool(makers.any())})
    return f"{needs}, but only {listed(names)} {have} to {them}, and {they_are} {joined(found, 'or')}."


def _with_every_plant(routes: RouteNetwork) -> RouteNetwork:
    return replace(routes, plant_allowed=np.ones_like(routes.plant_allowed))


def _limited(instance: Instance, routes: RouteNetwork, found: Bottleneck) -> str:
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
    sized = any(instance.warehouses[j].sizes for j in found.warehouses)
    if stores and routes.transfer[found.warehouses].any() and not makers:
        limit = f"all routes to {them}, transfers too, pass the {warehouse} {listed(stores)}, which {hold}"
    return f"{_needs(instance, routes, found.markets)}; {limit}{' (in the largest sizes)' * sized}."


def _adding(routes: RouteNetwork, limited: list[Bottleneck], cut_off: list[int]) -> str:
    kinds = ["capacity"] * any(b.warehouses for b in limited) + ["supply"] * any(b.plants for b in limited)
    wanted = ["the missing lanes"] * bool(cut_off)
    if limited:
        missing = math.fsum(routes.missing(b) for b in limited)
        wanted.append(f"at least {figure(missing)} of {joined(kinds, 'or')} there")
    return f"add {joined(wanted)}"


def _reopening(instance: Instance, routes: RouteNetwork, allowed: Mask, short: list[int]) -> str | None:
    """Closed warehouses that are enough to cover the shortage, the largest first."""
    leads_there = routes.outbound[:, short].any(axis=1) | routes.transfer.any()
    near = np.flatnonzero(~allowed & routes.supplied() & leads_there)
    order = near[np.argsort(-routes.capacity[near], kind="stable")].tolist()
    enough = routes.enough(allowed, order)
    if enough is None:
        return None
    names = [instance.warehouses[j].name for j in enough]
    return f"allow {listed(names)}, now forced closed, to open"


def _reopening_plants(instance: Instance, routes: RouteNetwork, allowed: Mask) -> str | None:
    """Closed plants that are enough to cover the shortage, and none to spare."""
    opened = np.ones_like(routes.plant_allowed)
    if routes.plant_allowed.all() or _with_every_plant(routes).bottlenecks(allowed):
        return None
    for i in np.flatnonzero(~routes.plant_allowed).tolist():
        opened[i] = False
        opened[i] = bool(replace(routes, plant_allowed=opened).bottlenecks(allowed))
    names = [plant.name for plant in compress(instance.plants, opened & ~routes.plant_allowed)]
    return f"allow the {agreeing(len(names), 'plant', 'plants')} {listed(names)}, now forced closed, to open"


def _reaching_further(instance: Instance, routes: RouteNetwork, allowed: Mask) -> str | None:
    """The shortest `max_distance` that is enough, to three digits."""
    if instance.max_distance is None:
        return None
    unbounded = RouteNetwork.of(replace(instance, max_distance=None), routes.product, routes.poll)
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
    return (
        np.where(exists, getattr(instance.distances, leg), np.inf)
        if exists.any()
        else np.full(exists.shape, np.inf)
    )
