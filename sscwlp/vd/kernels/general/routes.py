"""What goods cost at each site: the cheapest route from a plant, with every feeder charging its multipliers.

This is the best value of the paper's λ, through any number of tiers. Links make the price depend on the
zone that the goods are bound for. They only ever add to it, so the lanes into a site are sorted by their
price without links, and the search for a zone's route ends at the first that cannot be cheaper.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, Fixing, Floats, Ints
from sscwlp.vd.kernels.general.network import NONE, Feeders, GeneralNetwork, Rows, Sites
from sscwlp.vd.kernels.jit import inlined, inner


class Routes(NamedTuple):
    """Prices without links, and what links add to them.

    `inside` includes the site's own unit cost, and `leaving` a feeder's multipliers too. `lane`, `feeder`
    and `price` list the lanes into each site, cheapest first; without links, only the first is in its place.
    """

    inside: Floats  # site × product
    leaving: Floats  # feeder × product
    lane: Ints  # product × lane
    feeder: Ints
    price: Floats
    surcharge: Floats  # product × feeder × zone


def new_routes(net: GeneralNetwork) -> Routes:
    """Scratch space for one thread."""
    (products, zones), feeders = net.markets.zone_demand.shape, len(net.feeders.site)
    lane = np.tile(np.arange(len(net.feeders.lane_feeder)), (products, 1))
    return Routes(
        inside=np.zeros(net.sites.unit_cost.shape),
        leaving=np.zeros((feeders, products)),
        lane=lane,
        feeder=lane.copy(),
        price=np.zeros(lane.shape),
        surcharge=np.zeros((products, feeders, zones)),
    )


@inner
def _price_lanes(feeders: Feeders, sites: Sites, routes: Routes, site: int, p: int, in_order: bool) -> None:
    """Price the lanes into a site. Ties go by their numbers, so that the earlier order leaves no trace."""
    lane, price, costs = routes.lane[p], routes.price[p], feeders.lane_cost[p % len(feeders.lane_cost)]
    first, last, handling = feeders.lane_start[site], feeders.lane_start[site + 1], sites.unit_cost[site, p]
    for t in range(first, last):
        this, at = lane[t], t
        offer = routes.leaving[feeders.lane_feeder[this], p] + costs[this] + handling
        while at > first:
            before = at - 1 if in_order else first
            if price[before] < offer or (price[before] == offer and lane[before] < this):
                break
            lane[at], price[at], at = lane[before], price[before], before
        lane[at], price[at] = this, offer
    for t in range(first, last if in_order else min(first + 1, last)):
        routes.feeder[p, t] = feeders.lane_feeder[lane[t]]
    arriving = price[first] if last > first else np.inf
    routes.inside[site, p] = handling if sites.is_source[site] else arriving


@inlined
def cheapest_route(
    feeder: Ints, price: Floats, surcharge: Floats, first: int, last: int, zone: int, limit: float
) -> tuple[float, int]:
    """The least price, with links, of one product bound for a zone, and its feeder; at most `limit`."""
    best = NONE
    for t in range(np.uint64(first), np.uint64(last)):
        if price[t] >= limit:
            break
        offer = price[t] + surcharge[np.uint64(feeder[t]), np.uint64(zone)]
        best, limit = (feeder[t], offer) if offer < limit else (best, limit)
    return limit, best


@inner
def _add_links(feeders: Feeders, sites: Sites, prices: Rows, routes: Routes, p: int) -> None:
    """Surcharges start too low and rise, so they are safe to use even where a cycle keeps them so."""
    surcharge, feeder, price = routes.surcharge[p], routes.feeder[p], routes.price[p]
    for sweep in range(3 if feeders.cyclic else 2):
        for f in range(len(feeders.site)):
            site, link, added = feeders.site[f], prices.link_of[f], surcharge[f]
            if routes.leaving[f, p] == np.inf or (sweep > 0 and sites.is_source[site]):
                continue
            for zone in range(len(added)):
                added[zone] = 0.0 if link == NONE else prices.link[link, p, zone]
            first, last = feeders.lane_start[site], feeders.lane_start[site + 1]
            for zone in range(len(added) if sweep > 0 else 0):
                arriving, _ = cheapest_route(feeder, price, surcharge, first, last, zone, np.inf)
                added[zone] += arriving - routes.inside[site, p]


@inner
def price_routes(feeders: Feeders, sites: Sites, fixing: Fixing, prices: Rows, routes: Routes) -> None:
    """Bellman and Ford's method; without cycles, one sweep from upstream is enough."""
    linked = len(prices.link) > 0
    routes.leaving.fill(np.inf)
    routes.inside.fill(np.inf)
    for p in range(routes.inside.shape[1]):
        for _ in range(len(feeders.site) + 1 if feeders.cyclic else 1):
            settled = True
            for f in range(len(feeders.site)):
                site = feeders.site[f]
                if fixing[site] != CLOSED:
                    _price_lanes(feeders, sites, routes, site, p, linked)
                    leaving = routes.inside[site, p] + prices.feeder[f] + prices.feeder_product[f, p]
                    settled = settled and leaving >= routes.leaving[f, p]
                    routes.leaving[f, p] = min(routes.leaving[f, p], leaving)
            if settled:
                break
        for site in range(len(routes.inside)):
            if fixing[site] != CLOSED and feeders.of_site[site] == NONE:
                _price_lanes(feeders, sites, routes, site, p, linked)
        if linked:
            _add_links(feeders, sites, prices, routes, p)
