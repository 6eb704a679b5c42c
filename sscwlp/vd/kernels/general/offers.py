"""What one site could sell at given multipliers, and what it would gain on each unit of volume.

Most zones are passed over at once: even their highest price does not pay for their cheapest lane.
Indices in the inner loops are unsigned, which spares Numba a test for negative ones.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints
from sscwlp.vd.kernels.general.network import NONE, GeneralNetwork, Markets, Rows
from sscwlp.vd.kernels.general.routes import Routes, cheapest_route
from sscwlp.vd.kernels.jit import inner

_NUDGE = 1e-13
"""At a price of 0 a feeder lets all it can through, or its price would be pushed up for no reason."""


class Offers(NamedTuple):
    """One site's offers, product by product: those of product `p` end at `end[p]`.

    An offer with no market is to let a product through to other sites. Each offer after the last product's
    is the whole of a single-sourced market. `far_charge[n]` is the price of missing `n` service levels,
    and `highest` the highest price of each product in each zone.
    """

    market: Ints
    gain: Floats
    amount: Floats
    end: Ints
    far_charge: Floats
    highest: Floats
    bought: Floats  # scratch: the price at this site of each product bound for each zone
    zone: Ints  # scratch: the zones worth a look


def new_offers(net: GeneralNetwork) -> Offers:
    """Scratch space for one thread."""
    products, markets = net.markets.demand.shape
    room, zones = products * (markets + 1) + 2, net.markets.zone_demand.shape[1]
    (gain, amount), (highest, bought) = np.zeros((2, room)), np.zeros((2, products, zones))
    market, end, zone = (np.zeros(length, np.int64) for length in (room, products, zones + 1))
    return Offers(market, gain, amount, end, np.zeros(len(net.markets.far_limit) + 1), highest, bought, zone)


@inner
def _list_whole_markets(
    markets: Markets, pays: Floats, offers: Offers, site: int, floor: float, zones: int, n: int
) -> int:
    """List the single-sourced markets of the zones that are worth a look."""
    table, charge = markets.lane_cost, offers.far_charge
    for zone in offers.zone[:zones]:
        for k in range(np.uint64(markets.zone_start[zone]), np.uint64(markets.zone_start[zone + 1])):
            gain = -markets.volume[k] * charge[markets.misses[site, k]] if len(charge) > 1 else 0.0
            for p in range(len(pays)):
                margin = pays[p, k] - table[p if len(table) > 1 else 0, site, k] - offers.bought[p, zone]
                gain += markets.demand[p, k] * margin if markets.demand[p, k] > 0 else 0.0
            at = np.uint64(n)
            offers.market[at], offers.gain[at], offers.amount[at] = (
                k,
                gain / markets.volume[k],
                markets.volume[k],
            )
            n += (gain > floor * markets.volume[k]) & markets.single[k]
    return n


@inner
def list_offers(
    net: GeneralNetwork, prices: Rows, routes: Routes, offers: Offers, site: int, floor: float
) -> int:
    """List every offer whose gain is above `floor`, and return their number.

    A site that tells products apart takes single-sourced markets in parts, which is a relaxation.
    """
    markets, feeder, charge = net.markets, net.feeders.of_site[site], offers.far_charge
    first, last = net.feeders.lane_start[site], net.feeders.lane_start[site + 1]
    delivers, linked = net.sites.delivers[site], len(prices.link) > 0 and last > first
    keeps_whole = delivers and markets.some_single and not net.sites.by_product[site]
    market, gain, amount, start, n = (
        offers.market,
        offers.gain,
        offers.amount,
        markets.zone_start,
        np.uint64(0),
    )
    for p in range(len(markets.demand)):
        inside, layer = routes.inside[site, p], p % len(markets.lane_cost)
        if delivers and not (keeps_whole and markets.all_single):
            pays, demand, costs = prices.demand[p], markets.demand[p], markets.lane_cost[layer, site]
            highest, nearest, zones = offers.highest[p], markets.zone_cost[layer, site], np.uint64(0)
            for zone in range(len(nearest)):
                offers.zone[zones] = zone
                zones += np.uint64(highest[zone] - nearest[zone] > inside + floor)
            sellers, price, surcharge = routes.feeder[p], routes.price[p], routes.surcharge[p]
            for entry in range(zones):
                z, bought = np.uint64(offers.zone[entry]), inside
                if linked:
                    most = highest[z] - nearest[z] - floor
                    bought, seller = cheapest_route(
                        sellers, price, surcharge, first, last, int(np.int64(z)), most
                    )
                    if seller == NONE:
                        continue
                for k in range(np.uint64(start[z]), np.uint64(start[z + np.uint64(1)])):
                    margin = (
                        pays[k]
                        - costs[k]
                        - bought
                        - (charge[markets.misses[site, k]] if len(charge) > 1 else 0.0)
                    )
                    market[n], gain[n], amount[n] = k, margin, demand[k]
                    n += np.uint64((margin > floor) & (demand[k] > 0) & ~(keeps_whole & markets.single[k]))
        if feeder != NONE and inside < np.inf:
            market[n], amount[n] = NONE, net.feeders.most[feeder, p]
            gain[n] = prices.feeder[feeder] + prices.feeder_product[feeder, p] + _NUDGE * net.unit_price
            n += np.uint64(1)
        offers.end[p] = n
    if not keeps_whole:
        return int(np.int64(n))
    worth_a_look = 0
    for zone in range(len(start) - 1):
        promising = False
        for p in range(len(markets.demand)):
            nearest_cost = markets.zone_cost[p if len(markets.zone_cost) > 1 else 0, site, zone]
            offers.bought[p, zone] = routes.inside[site, p]
            promising |= offers.highest[p, zone] - nearest_cost > routes.inside[site, p] + floor
        for p in range(len(markets.demand) if promising and linked else 0):
            offers.bought[p, zone], _ = cheapest_route(
                routes.feeder[p], routes.price[p], routes.surcharge[p], first, last, zone, np.inf
            )
        offers.zone[worth_a_look] = zone
        worth_a_look += promising
    return _list_whole_markets(markets, prices.demand, offers, site, floor, worth_a_look, int(np.int64(n)))
