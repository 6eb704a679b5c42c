"""The value of every capacity level at given multipliers, and the subgradient of a choice among them."""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, OPEN, Fixing, Floats, Mask
from sscwlp.vd.kernels.general.moves import Moves, new_moves
from sscwlp.vd.kernels.general.network import NONE, GeneralNetwork, Rows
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


def new_site_values(net: GeneralNetwork, linked: bool) -> SiteValues:
    """Scratch space for one thread."""
    levels, offers = len(net.sites.decision), new_offers(net)
    return SiteValues(
        value=np.zeros(levels),
        worth=np.zeros(net.sites.unit_cost.shape),
        floor=np.zeros(len(net.sites.unit_cost)),
        routes=new_routes(net, linked),
        offers=offers,
        sales=new_sales(offers),
        moves=new_moves(max(levels, len(net.markets.volume))),
    )


@inner
def _constant(net: GeneralNetwork, prices: Rows, far_charge: Floats) -> tuple[float, float]:
    """The part of the bound that no choice changes, and the size of its terms.

    A market's price is first lowered to the cost of leaving it unserved, above which it would gain nothing.
    """
    markets = net.markets
    charged = prices.count[1] * net.count_limits[1]
    for level in range(len(markets.far_limit)):
        far_charge[level + 1] = far_charge[level] + prices.service[level]
        charged += prices.service[level] * markets.far_limit[level]
    paid = size = prices.count[0] * net.count_limits[0]
    for p in range(len(markets.demand)):
        price, penalty, demand = prices.demand[p], markets.penalty[p], markets.demand[p]
        for k in range(len(price)):
            price[k] = min(price[k], penalty[k] + far_charge[-1])
            paid, size = paid + price[k] * demand[k], size + abs(price[k]) * demand[k]
    return paid - charged, size + charged


@inner
def _link_income(demand: Floats, link: Floats) -> float:
    income = 0.0
    for p in range(len(demand)):
        for k in range(demand.shape[1]):
            income += link[p, k] * demand[p, k]
    return income


@inner
def _book_route(
    net: GeneralNetwork, routes: Routes, slope: Rows, site: int, p: int, k: int, sold: float
) -> None:
    """Enter a quantity at each feeder on its way to `site`. Without a market, links are passed over."""
    feeders = net.feeders
    for _ in range(len(feeders.site)):
        first, last = feeders.lane_start[site], feeders.lane_start[site + 1]
        if first == last:
            return
        f = routes.feeder[p, first]
        if k != NONE:
            _, f = cheapest_route(
                routes.feeder[p], routes.price[p], routes.surcharge[p], first, last, k, np.inf
            )
            if slope.link_of[f] != NONE:
                slope.link[slope.link_of[f], p, k] += sold
        slope.feeder_product[f, p] += sold
        site = feeders.site[f]


@inner
def book_sales(net: GeneralNetwork, values: SiteValues, slope: Rows, site: int, n: int) -> None:
    """Enter the sales just found in each row's violation."""
    markets, offers, sales, linked = net.markets, values.offers, values.sales, len(slope.link) > 0
    first = 0
    for p in range(len(markets.demand)):
        bought = 0.0
        for entry in range(first, offers.end[p]):
            if offers.market[entry] == NONE:
                slope.feeder_product[net.feeders.of_site[site], p] -= sales.sold[entry]
        for part in ((first, offers.end[p]), (offers.end[-1], n)):
            for entry in range(part[0], part[1]):
                k, sold = offers.market[entry], sales.sold[entry]
                if k == NONE or sold == 0:
                    continue
                if offers.product[entry] == NONE:
                    sold *= markets.demand[p, k] / markets.volume[k]
                slope.demand[p, k] -= sold
                bought += sold
                for level in range(markets.misses[site, k] if len(markets.far_limit) else 0):
                    slope.service[level] += sold
                if linked and sold > 0:
                    _book_route(net, values.routes, slope, site, p, k, sold)
        if bought > 0 and not linked:
            _book_route(net, values.routes, slope, site, p, NONE, bought)
        first = offers.end[p]


@inner
def value_sites(net: GeneralNetwork, fixing: Fixing, prices: Rows, values: SiteValues, slope: Rows) -> float:
    """Value every level that may be taken, from priced routes, and book those that must be.

    Return the rest of the bound.
    """
    sites, offers, sales = net.sites, values.offers, values.sales
    constant, size = _constant(net, prices, offers.far_charge)
    for site in range(len(sites.is_source)):
        if fixing[site] == CLOSED:
            continue
        feeder = net.feeders.of_site[site]
        rebate = prices.count[0] - prices.count[1] if site < sites.warehouses else 0.0
        if feeder != NONE and prices.link_of[feeder] != NONE:
            rebate += _link_income(net.markets.demand, prices.link[prices.link_of[feeder]])
        floor, lowest_rent, largest = values.floor[site], 0.0, 0.0
        n = list_offers(net, prices, values.routes, offers, site, floor)
        values.moves.work[0] += 100 + 0.3 * net.markets.demand.size * sites.delivers[site]
        for level in range(sites.level_start[site], sites.level_start[site + 1]):
            if fixing[sites.decision[level]] == CLOSED:
                continue
            profit = best_sales(sites, offers, sales, values.moves, site, level, n, floor)
            for _ in range(3):  # the list is too short for the minimum throughput
                if sales.sold[n] > 0 and floor > -1e6 * net.unit_price:
                    floor *= 4
                    n = list_offers(net, prices, values.routes, offers, site, floor)
                    profit = best_sales(sites, offers, sales, values.moves, site, level, n, floor)
            values.value[level] = sites.fixed_cost[level] - rebate - profit
            largest, values.moves.work[0] = max(largest, abs(profit)), values.moves.work[0] + 5 * n
            for p in range(len(sales.rent)):
                lowest_rent = min(lowest_rent, sales.rent[p] + sites.size_cost[level, p])
                values.worth[site, p] = (
                    values.routes.inside[site, p] + sites.size_cost[level, p] + sales.rent[p]
                )
            if fixing[sites.decision[level]] == OPEN:
                book_sales(net, values, slope, site, n)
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
            if chosen[sites.decision[level]] and fixing[sites.decision[level]] != OPEN:
                floor = values.floor[site]
                n = list_offers(net, prices, values.routes, values.offers, site, floor)
                best_sales(sites, values.offers, values.sales, values.moves, site, level, n, floor)
                book_sales(net, values, slope, site, n)
    unserved = 0.0
    for p in range(len(markets.demand)):
        for k in range(len(markets.volume)):
            short = slope.demand[p, k] + markets.demand[p, k]
            given_up = (
                short > 0 and prices.demand[p, k] >= markets.penalty[p, k] + values.offers.far_charge[-1]
            )
            slope.demand[p, k], unserved = (0.0, unserved + short) if given_up else (short, unserved)
    for level in range(len(markets.far_limit)):
        slope.service[level] += unserved - markets.far_limit[level]
    slope.count[0], slope.count[1] = net.count_limits[0] - count, count - net.count_limits[1]
    for f in range(len(net.feeders.site)):
        link = slope.link_of[f] if chosen[net.feeders.site[f]] else NONE
        for p in range(len(markets.demand)):
            slope.feeder[f] += slope.feeder_product[f, p]
            for k in range(len(markets.volume) if link != NONE else 0):
                slope.link[link, p, k] -= markets.demand[p, k]
