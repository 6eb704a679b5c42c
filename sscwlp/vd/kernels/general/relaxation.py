"""The value of every capacity level at given multipliers, and the subgradient of a choice among them."""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, OPEN, Fixing, Floats, Mask
from sscwlp.vd.kernels.general.moves import Moves, new_moves
from sscwlp.vd.kernels.general.network import NONE, Feeders, GeneralNetwork, Rows
from sscwlp.vd.kernels.general.offers import Offers, list_offers, new_offers
from sscwlp.vd.kernels.general.routes import Routes, cheapest_route, new_routes
from sscwlp.vd.kernels.general.sales import Sales, best_sales, new_sales
from sscwlp.vd.kernels.jit import inner


class SiteValues(NamedTuple):
    """`value` is each level's fixed cost less its profit, and `worth` the price of goods leaving each site.

    A site with a minimum throughput lists its offers down to a `floor` under 0.
    """

    value: Floats
    worth: Floats
    floor: Floats
    routes: Routes
    offers: Offers
    sales: Sales
    moves: Moves


def new_site_values(net: GeneralNetwork) -> SiteValues:
    """Scratch space for one thread."""
    levels, offers = len(net.sites.decision), new_offers(net)
    return SiteValues(
        value=np.zeros(levels),
        worth=np.zeros(net.sites.unit_cost.shape),
        floor=np.zeros(len(net.sites.unit_cost)),
        routes=new_routes(net),
        offers=offers,
        sales=new_sales(offers),
        moves=new_moves(max(levels, len(net.markets.volume))),
    )


@inner
def _constant(net: GeneralNetwork, prices: Rows, offers: Offers) -> tuple[float, float]:
    """The part of the bound that no choice changes, and the size of its terms.

    A market's price is first lowered to the cost of leaving it unserved, above which it would gain nothing.
    """
    markets, far_charge = net.markets, offers.far_charge
    charged = prices.counts[1] * net.count_limits[1]
    for level in range(len(markets.far_limit)):
        far_charge[level + 1] = far_charge[level] + prices.service[level]
        charged += prices.service[level] * markets.far_limit[level]
    paid = size = prices.counts[0] * net.count_limits[0] + _income(net.covers.need, prices.cover)
    for p in range(len(markets.demand)):
        price, penalty, demand = prices.demand[p], markets.penalty[p], markets.demand[p]
        for k in range(len(price)):
            price[k] = min(price[k], penalty[k] + far_charge[-1])
            paid, size = paid + price[k] * demand[k], size + abs(price[k]) * demand[k]
        highest = offers.highest[p]
        highest.fill(-np.inf)
        for k in range(len(price)):
            highest[markets.zone_of[k]] = max(
                highest[markets.zone_of[k]], price[k] if demand[k] > 0 else -np.inf
            )
    return paid - charged, size + charged


@inner
def _income(amount: Floats, price: Floats) -> float:
    income = 0.0
    for row in range(len(amount)):
        for column in range(amount.shape[1]):
            income += price[row, column] * amount[row, column]
    return income


@inner
def _book_routes(feeders: Feeders, routes: Routes, slope: Rows, site: int, p: int, by_zone: Floats) -> None:
    """Enter what a site buys for each zone at every feeder on its way."""
    sellers, price, surcharge = routes.feeder[p], routes.price[p], routes.surcharge[p]
    for zone in range(len(by_zone)):
        at = site
        for _ in range(len(feeders.site) if by_zone[zone] > 0 else 0):
            first, last = feeders.lane_start[at], feeders.lane_start[at + 1]
            if first == last:
                break
            f = sellers[first]
            if len(slope.link):
                _, f = cheapest_route(sellers, price, surcharge, first, last, zone, np.inf)
            if slope.link_of[f] != NONE:
                slope.link[slope.link_of[f], p, zone] += by_zone[zone]
            slope.feeder_product[f, p] += by_zone[zone]
            at = feeders.site[f]


@inner
def _book_sales(net: GeneralNetwork, values: SiteValues, slope: Rows, site: int, n: int) -> None:
    """Enter the sales just found in each row's violation. Without links, all zones count as the first."""
    markets, offers, linked, first = net.markets, values.offers, len(slope.link) > 0, 0
    by_zone = offers.bought[0, : offers.bought.shape[1] if linked else 1]
    for p in range(len(markets.demand)):
        by_zone.fill(0.0)
        for start, end, whole in ((first, offers.end[p], False), (offers.end[-1], n, True)):
            for entry in range(start, end):
                k, sold = offers.market[entry], values.sales.sold[entry]
                if k == NONE:
                    slope.feeder_product[net.feeders.of_site[site], p] -= sold
                    continue
                sold *= markets.demand[p, k] / markets.volume[k] if whole else 1.0
                slope.demand[p, k] -= sold
                by_zone[markets.zone_of[k] * linked] += sold
                for level in range(markets.misses[site, k] if len(markets.far_limit) else 0):
                    slope.service[level] += sold
        _book_routes(net.feeders, values.routes, slope, site, p, by_zone)
        first = offers.end[p]


@inner
def value_sites(net: GeneralNetwork, fixing: Fixing, prices: Rows, values: SiteValues, slope: Rows) -> float:
    """Value every level that may be taken, from priced routes, and book those that must be.

    Return the rest of the bound.
    """
    sites, offers, sales = net.sites, values.offers, values.sales
    constant, size = _constant(net, prices, offers)
    for site in range(len(sites.is_source)):
        if fixing[site] == CLOSED:
            continue
        feeder = net.feeders.of_site[site]
        rebate = prices.counts[0] - prices.counts[1] if site < sites.warehouses else 0.0
        if feeder != NONE and prices.link_of[feeder] != NONE:
            rebate += _income(net.markets.zone_demand, prices.link[prices.link_of[feeder]])
        floor, lowest_rent, largest = values.floor[site], 0.0, 0.0
        n = list_offers(net, prices, values.routes, offers, site, floor)
        values.moves.work[0] += 100 + net.markets.zone_demand.size * sites.delivers[site]
        for level in range(sites.level_start[site], sites.level_start[site + 1]):
            if fixing[sites.decision[level]] == CLOSED:
                continue
            profit = best_sales(sites, offers, sales, values.moves, site, level, n, floor)
            for _ in range(3):  # the list is too short for the minimum throughput
                if sales.sold[n] > 0 and floor > -1e6 * net.unit_price:
                    floor *= 4
                    n = list_offers(net, prices, values.routes, offers, site, floor)
                    profit = best_sales(sites, offers, sales, values.moves, site, level, n, floor)
            for p in range(len(sales.rent)):
                profit += prices.cover[net.covers.tier[site], p] * net.covers.weight[level, p]
            values.value[level] = sites.fixed_cost[level] - rebate - profit
            largest, values.moves.work[0] = max(largest, abs(profit)), values.moves.work[0] + 8 * n
            for p in range(len(sales.rent)):
                lowest_rent = min(lowest_rent, sales.rent[p] + sites.size_cost[level, p])
                values.worth[site, p] = (
                    values.routes.inside[site, p] + sites.size_cost[level, p] + sales.rent[p]
                )
            if fixing[sites.decision[level]] == OPEN:
                _book_sales(net, values, slope, site, n)
        size += largest + abs(rebate)
        if floor < 0:
            values.floor[site] = max(1.2 * lowest_rent, -1e6 * net.unit_price) - 0.03 * net.unit_price
    # Large prices cancel in the bound. What rounding could add to it is taken off.
    return constant - 1e-13 * size


@inner
def book_choice(
    net: GeneralNetwork, fixing: Fixing, prices: Rows, values: SiteValues, chosen: Mask, slope: Rows
) -> None:
    """Book the chosen levels that `value_sites` has not, and complete the violation of every row."""
    sites, markets, count = net.sites, net.markets, 0
    for site in range(len(sites.is_source)):
        count += chosen[site] and site < sites.warehouses
        for level in range(sites.level_start[site], sites.level_start[site + 1]):
            for p in range(len(markets.demand) * chosen[sites.decision[level]]):
                slope.cover[net.covers.tier[site], p] -= net.covers.weight[level, p]
            if chosen[sites.decision[level]] and fixing[sites.decision[level]] != OPEN:
                floor = values.floor[site]
                n = list_offers(net, prices, values.routes, values.offers, site, floor)
                best_sales(sites, values.offers, values.sales, values.moves, site, level, n, floor)
                _book_sales(net, values, slope, site, n)
    unserved = 0.0
    for p in range(len(markets.demand)):
        for t in range(len(slope.cover)):
            slope.cover[t, p] += net.covers.need[t, p]
        for k in range(len(markets.volume)):
            short = slope.demand[p, k] + markets.demand[p, k]
            given_up = (
                short > 0 and prices.demand[p, k] >= markets.penalty[p, k] + values.offers.far_charge[-1]
            )
            slope.demand[p, k], unserved = (0.0, unserved + short) if given_up else (short, unserved)
    for level in range(len(markets.far_limit)):
        slope.service[level] += unserved - markets.far_limit[level]
    slope.counts[0], slope.counts[1] = net.count_limits[0] - count, count - net.count_limits[1]
    for f in range(len(net.feeders.site)):
        link = slope.link_of[f] if chosen[net.feeders.site[f]] else NONE
        for p in range(len(markets.demand)):
            slope.feeder[f] += slope.feeder_product[f, p]
            for zone in range(markets.zone_demand.shape[1] if link != NONE else 0):
                slope.link[link, p, zone] -= markets.zone_demand[p, zone]
