"""What one warehouse is worth at given prices.

The warehouse buys from plants by rising `a + u` (the left knapsack) and sells to markets by falling
gain `v - b` (the right one), while a sale pays and capacity remains. The price where the two meet is
the best λ. Nothing is fully sorted: λ moves little from step to step, so one pass sums the markets
well above the old λ and sets aside the few near it, and only those are searched.

Indices in the inner loops are unsigned, which spares Numba a test for negative ones.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import Floats, Ints
from sscwlp.vd.kernels.jit import inlined, inner
from sscwlp.vd.kernels.two_stage.network import Network, Prices


class Shortlist(NamedTuple):
    """For each warehouse, the markets that may matter to it.

    A market is left out only if its gain is at most `floor` at the price `ceiling`. So the list is
    complete while no price is above its ceiling and λ is not below the floor.
    """

    market: NDArray[np.uint32]
    cost: Floats
    length: Ints
    floor: Floats
    ceiling: Floats


class Trade(NamedTuple):
    """Each warehouse's plants by lane cost (`nearest`) and by delivered price (`sellers`), and scratch
    space: the supply curve of the warehouse at hand, and the markets near its λ.
    """

    nearest: NDArray[np.uint32]
    sellers: NDArray[np.uint32]
    price: Floats
    offered: Floats
    gain: Floats
    demand: Floats


def new_shortlist(net: Network) -> Shortlist:
    """Room for every lane; only the part in use is ever touched."""
    warehouses, markets = net.outbound.shape
    shape = (warehouses, markets + 1)
    length = np.zeros(warehouses, np.int64)
    return Shortlist(
        np.empty(shape, np.uint32), np.empty(shape), length, np.zeros(warehouses), np.zeros(markets)
    )


def new_trade(net: Network) -> Trade:
    """Scratch space for one thread."""
    plants, markets = len(net.supply) + 1, len(net.demand) + 1
    nearest = np.argsort(net.inbound, axis=1, kind="stable").astype(np.uint32)
    return Trade(
        nearest, nearest.copy(), np.zeros(plants), np.zeros(plants), np.zeros(markets), np.zeros(markets)
    )


@inner
def list_markets(costs: Floats, lanes: Shortlist, j: int, floor: float) -> None:
    """Rebuild the shortlist of warehouse `j` from its lane costs."""
    market, cost, ceiling = lanes.market[j], lanes.cost[j], lanes.ceiling
    n = np.uint64(0)
    for k in range(len(costs)):
        market[n] = k
        n += np.uint64(ceiling[k] - costs[k] > floor)
    for entry in range(np.int64(n)):
        cost[entry] = costs[market[entry]]
    lanes.length[j] = n
    lanes.floor[j] = floor


@inlined
def _supply_curve(net: Network, plant_prices: Floats, trade: Trade, j: int) -> int:
    """Order by delivered price the plants that it takes to fill the warehouse, and return their number.

    `offered[t]` is then what the first `t` of them can send. Plant prices are never negative, so no plant
    matters once its lane alone costs more than the last one needed.
    """
    sellers, price, offered, capacity = trade.sellers[j], trade.price, trade.offered, net.capacity[j]
    costs, nearest, stages, dearest = net.inbound[j], trade.nearest[j], 0, np.inf
    for t in range(len(nearest)):
        plant = nearest[t]
        if costs[plant] >= dearest:
            break
        delivered = costs[plant] + plant_prices[plant]
        if delivered >= dearest:
            continue
        at, known = stages, stages + 1
        while at > 0 and price[at - 1] > delivered:
            price[at], sellers[at] = price[at - 1], sellers[at - 1]
            at -= 1
        price[at], sellers[at], stages = delivered, plant, at
        while stages < known and offered[stages] < capacity:
            offered[stages + 1] = min(offered[stages] + net.supply[sellers[stages]], capacity)
            stages += 1
        if offered[stages] >= capacity:
            dearest = price[stages - 1] if stages else -np.inf
    return stages


@inlined
def _offered_below(trade: Trade, stages: int, price: float) -> float:
    while stages > 0 and trade.price[stages - 1] >= price:
        stages -= 1
    return trade.offered[stages]


@inlined
def _sift(
    net: Network, market_prices: Floats, lanes: Shortlist, trade: Trade, j: int, low: float, high: float
) -> tuple[float, float, int, float]:
    """Sum the demand and revenue of the gains above `high`, and set aside the others above `low`.

    Return those sums, the number set aside, and all the demand above `low`.
    """
    market, cost, near_gain, near_demand = lanes.market[j], lanes.cost[j], trade.gain, trade.demand
    listed = np.uint64(0)
    for entry in range(lanes.length[j]):
        k = market[entry]
        gain = market_prices[k] - cost[entry]
        near_gain[listed], near_demand[listed] = gain, net.demand[k]
        listed += np.uint64(gain > low)
    sold = revenue = wanted = 0.0
    near = np.uint64(0)
    for entry in range(np.int64(listed)):
        gain, demand = near_gain[entry], near_demand[entry]
        taken = demand if gain > high else 0.0
        sold, revenue, wanted = sold + taken, revenue + taken * gain, wanted + demand
        near_gain[near], near_demand[near] = gain, demand
        near += np.uint64(gain <= high)
    return sold, revenue, int(np.int64(near)), wanted


@inlined
def _settle(trade: Trade, stages: int, near: int, sold: float, low: float) -> tuple[float, float, float]:
    """Serve the markets set aside, best first. Return the sales, the added revenue and the best gain left."""
    gains, demands = trade.gain, trade.demand
    revenue = 0.0
    while near > 0:
        pivot = gains[near // 2]
        above = above_revenue = level = 0.0
        for entry in range(near):
            gain, demand = gains[entry], demands[entry]
            taken = demand if gain > pivot else 0.0
            above, above_revenue = above + taken, above_revenue + taken * gain
            level += demand if gain == pivot else 0.0
        room = _offered_below(trade, stages, pivot) - sold - above
        if room >= 0:
            sold += above + min(room, level)
            revenue += above_revenue + min(room, level) * pivot
        if room < level:
            low = pivot
            if room >= 0:
                break
        side, kept = 1.0 if room < 0 else -1.0, np.uint64(0)
        for entry in range(near):
            gain = gains[entry]
            gains[kept], demands[kept] = gain, demands[entry]
            kept += np.uint64(side * gain > side * pivot)
        near = int(np.int64(kept))
    return sold, revenue, low


@inlined
def price_warehouse(
    net: Network, prices: Prices, lanes: Shortlist, trade: Trade, j: int, window: float
) -> tuple[float, float]:
    """Return the best trading profit of warehouse `j` and its throughput, and move its λ to the best value.

    `window` is how far λ is expected to move. It affects only the speed.
    """
    stages = _supply_curve(net, prices.plant, trade, j)
    if stages == 0:
        return 0.0, 0.0
    low = max(max(prices.warehouse[j], trade.price[0]) - window, lanes.floor[j])
    high = max(prices.warehouse[j] + window, low)
    rising = falling = False
    while True:
        sold, revenue, near, wanted = _sift(net, prices.market, lanes, trade, j, low, high)
        if not falling and not rising and sold > _offered_below(trade, stages, high):
            rising, low, high = True, high, np.inf
        elif not rising and wanted < _offered_below(trade, stages, low):
            if low <= lanes.floor[j]:
                # λ is under the list's floor: lower that a good way, or the second time all the way.
                deepest = trade.price[0] - window
                list_markets(
                    net.outbound[j], lanes, j, deepest if falling else max(low - 8 * window, deepest)
                )
            falling, low, high = True, lanes.floor[j], low
        else:
            break
    sold, more_revenue, price = _settle(trade, stages, near, sold, low)
    profit = revenue + more_revenue
    for t in range(stages):
        if trade.offered[t] < sold:
            profit -= trade.price[t] * (min(sold, trade.offered[t + 1]) - trade.offered[t])
            price = max(price, trade.price[t])
    prices.warehouse[j] = max(price, trade.price[0])
    return profit, sold


@inlined
def book_trade(
    net: Network, prices: Prices, lanes: Shortlist, trade: Trade, j: int, sold: float, slope: Floats
) -> None:
    """Enter a priced warehouse's trade in `slope`: each demand's unmet share, each supply's overdrawn one."""
    market, cost, price = lanes.market[j], lanes.cost[j], prices.warehouse[j]
    left, level, first, last = sold, 0.0, lanes.length[j], 0
    for entry in range(lanes.length[j]):
        k = market[entry]
        gain = prices.market[k] - cost[entry]
        served = 1.0 if gain > price else 0.0
        slope[k] -= served
        left -= served * net.demand[k]
        if gain == price:
            level, first, last = level + net.demand[k], min(first, entry), entry
    for entry in range(first, last + 1):
        if prices.market[market[entry]] - cost[entry] == price:
            slope[market[entry]] -= min(max(left, 0.0) / level, 1.0)
    for plant in trade.sellers[j]:
        if sold <= 1e-12 * net.capacity[j]:
            break
        slope[len(net.demand) + plant] += min(sold / net.supply[plant], 1.0)
        sold -= net.supply[plant]
