"""What one site could sell at given multipliers, and what it would gain on each unit of volume."""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints
from sscwlp.vd.kernels.general.network import NONE, GeneralNetwork, Rows
from sscwlp.vd.kernels.general.routes import Routes, cheapest_route
from sscwlp.vd.kernels.jit import inner

_NUDGE = 1e-13
"""At a price of 0 a feeder lets all it can through, or its price would be pushed up for no reason."""


class Offers(NamedTuple):
    """One site's offers, product by product: those of product `p` end at `end[p]`.

    An offer with no market is to let a product through to other sites. One with no product is the whole of
    a single-sourced market; these come last. `far_charge[n]` is the price of missing `n` service levels.
    """

    product: Ints
    market: Ints
    gain: Floats
    amount: Floats
    end: Ints
    far_charge: Floats
    charged: Floats  # scratch: one site's lane costs, with their charges
    whole: Floats  # scratch: the gain on each whole market


def new_offers(net: GeneralNetwork) -> Offers:
    """Scratch space for one thread."""
    products, markets = net.markets.demand.shape
    room = products * (markets + 1) + 2
    product, market = np.zeros((2, room), np.int64)
    gain, amount = np.zeros((2, room))
    charged, whole = np.zeros((2, markets))
    far_charge = np.zeros(len(net.markets.far_limit) + 1)
    return Offers(product, market, gain, amount, np.zeros(products, np.int64), far_charge, charged, whole)


@inner
def _list_whole_markets(
    net: GeneralNetwork, prices: Rows, routes: Routes, offers: Offers, site: int, floor: float, n: int
) -> int:
    """List the single-sourced markets. `offers.whole` has their gains, but for what links add."""
    markets, first, last = net.markets, net.feeders.lane_start[site], net.feeders.lane_start[site + 1]
    listed = np.uint64(n)
    for k in range(len(markets.volume)):
        offers.market[listed] = k
        listed += np.uint64((offers.whole[k] > floor * markets.volume[k]) & markets.single[k])
    for entry in range(n, np.int64(listed)):
        k = offers.market[entry]
        gain = offers.whole[k]
        for p in range(len(markets.demand) if len(prices.link) and last > first else 0):
            if markets.demand[p, k] > 0:
                arriving, _ = cheapest_route(
                    routes.feeder[p], routes.price[p], routes.surcharge[p], first, last, k, np.inf
                )
                gain -= markets.demand[p, k] * (arriving - routes.inside[site, p])
        offers.product[n], offers.market[n] = NONE, k
        offers.gain[n], offers.amount[n] = gain / markets.volume[k], markets.volume[k]
        n += gain > floor * markets.volume[k]
    return n


@inner
def list_offers(
    net: GeneralNetwork, prices: Rows, routes: Routes, offers: Offers, site: int, floor: float
) -> int:
    """List every offer whose gain is above `floor`, and return their number.

    A site that tells products apart takes single-sourced markets in parts, which is a relaxation.
    """
    markets, feeder = net.markets, net.feeders.of_site[site]
    first, last = net.feeders.lane_start[site], net.feeders.lane_start[site + 1]
    delivers, linked = net.sites.delivers[site], len(prices.link) > 0 and last > first
    keeps_whole = delivers and markets.some_single and not net.sites.by_product[site]
    product, market, gain, amount, n = offers.product, offers.market, offers.gain, offers.amount, 0
    for p in range(len(markets.demand)):
        inside, pays, demand = routes.inside[site, p], prices.demand[p], markets.demand[p]
        costs = markets.lane_cost[p % len(markets.lane_cost), site]
        if delivers and len(markets.far_limit):
            for k in range(len(costs) if p < len(markets.lane_cost) else 0):
                offers.charged[k] = costs[k] + offers.far_charge[markets.misses[site, k]]
            costs = offers.charged
        if keeps_whole:
            for k in range(len(costs)):
                earned = demand[k] * (pays[k] - costs[k] - inside) if demand[k] > 0 else 0.0
                offers.whole[k] = earned + (offers.whole[k] if p else 0.0)
        if delivers and inside < np.inf and not (keeps_whole and markets.all_single):
            listed, least = np.uint64(n), inside + floor
            for k in range(len(costs)):
                market[listed] = k
                listed += np.uint64(pays[k] - costs[k] > least)
            sellers, price, surcharge = routes.feeder[p], routes.price[p], routes.surcharge[p]
            for entry in range(np.uint64(n), listed):
                k, at = np.uint64(market[entry]), np.uint64(n)
                margin, bought = pays[k] - costs[k], inside
                if linked:
                    bought, _ = cheapest_route(sellers, price, surcharge, first, last, k, margin - floor)
                product[at], market[at], gain[at], amount[at] = p, k, margin - bought, demand[k]
                n += (bought < margin - floor) & (demand[k] > 0) & ~(keeps_whole & markets.single[k])
        if feeder != NONE and inside < np.inf:
            product[n], market[n], amount[n] = p, NONE, net.feeders.most[feeder, p]
            gain[n] = prices.feeder[feeder] + prices.feeder_product[feeder, p] + _NUDGE * net.unit_price
            n += 1
        offers.end[p] = n
    return _list_whole_markets(net, prices, routes, offers, site, floor, n) if keeps_whole else n
