"""What one warehouse is worth at given prices.

The warehouse buys from plants by rising `a + u` (the left knapsack) and sells to markets by falling
gain `v - b` (the right one), while a sale pays and capacity remains. The price where the two meet is
the best λ. Nothing is fully sorted: λ moves little from step to step, so one pass sums the markets
well above the old λ and sets aside the few near it, and only those are searched.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import Floats, Ints
from sscwlp.vd.kernels.jit import inner
from sscwlp.vd.kernels.network import Network, Prices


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


class Counter(NamedTuple):
    """Scratch space for pricing: the supply curve of the warehouse at hand, and the markets near λ."""

    plant_order: NDArray[np.uint32]
    price: Floats
    offered: Floats
    gain: Floats
    demand: Floats


def new_shortlist(net: Network) -> Shortlist:
    """Room for every lane; only the part in use is ever touched."""
    warehouses, markets = net.outbound.shape
    shape = (warehouses, markets + 1)
    length = np.zeros(warehouses, np.int64)
    return Shortlist(np.empty(shape, np.uint32), np.empty(shape), length, np.zeros(warehouses), np.zeros(markets))


def new_counter(net: Network) -> Counter:
    """Scratch space for one thread."""
    plants, markets = len(net.supply) + 1, len(net.demand) + 1
    order = np.argsort(net.inbound, axis=1, kind="stable").astype(np.uint32)
    return Counter(order, np.zeros(plants), np.zeros(plants), np.zeros(markets), np.zeros(markets))


@inner
def list_markets(net: Network, lanes: Shortlist, j: int, floor: float) -> None:
    """Rebuild the shortlist of warehouse `j`."""
    costs, market, cost, ceiling = net.outbound[j], lanes.market[j], lanes.cost[j], lanes.ceiling
    n = np.uint64(0)
    for k in range(len(costs)):
        market[n] = k
        cost[n] = costs[k]
        n += np.uint64(ceiling[k] - costs[k] > floor)
    lanes.length[j] = n
    lanes.floor[j] = floor


@inner
def supply_curve(net: Network, plant_prices: Floats, counter: Counter, j: int) -> int:
    """Order the plants by delivered price, and return how many it takes to fill the warehouse.

    `offered[t]` is then what the first `t` of them can send.
    """
    order, price, costs = counter.plant_order[j], counter.price, net.inbound[j]
    for t in range(len(order)):
        plant = order[t]
        delivered = costs[plant] + plant_prices[plant]
        at = t
        # Ties go by index, so that the order does not depend on what this thread did before.
        while at > 0 and (price[at - 1] > delivered or (price[at - 1] == delivered and order[at - 1] > plant)):
            price[at], order[at] = price[at - 1], order[at - 1]
            at -= 1
        price[at], order[at] = delivered, plant
    stages = 0
    while stages < len(order) and price[stages] < np.inf and counter.offered[stages] < net.capacity[j]:
        counter.offered[stages + 1] = min(counter.offered[stages] + net.supply[order[stages]], net.capacity[j])
        stages += 1
    return stages


@inner
def _offered_below(counter: Counter, stages: int, price: float) -> float:
    while stages > 0 and counter.price[stages - 1] >= price:
        stages -= 1
    return counter.offered[stages]


@inner
def _sift(
    net: Network, market_prices: Floats, lanes: Shortlist, counter: Counter, j: int, low: float, high: float
) -> tuple[float, float, int, float]:
    """Sum the demand and revenue of the gains above `high`; set aside those above `low`, and sum their demand."""
    market, cost, demands, near_gain, near_demand = lanes.market[j], lanes.cost[j], net.demand, counter.gain, counter.demand
    sold = revenue = 0.0
    near = np.uint64(0)
    for entry in range(lanes.length[j]):
        k = market[entry]
        gain, demand = market_prices[k] - cost[entry], demands[k]
        taken = demand * (gain > high)
        sold += taken
        revenue += taken * gain
        near_gain[near], near_demand[near] = gain, demand
        near += np.uint64((gain > low) & (gain <= high))
    waiting = 0.0
    for entry in range(np.int64(near)):
        waiting += near_demand[entry]
    return sold, revenue, int(np.int64(near)), waiting


@inner
def _settle(counter: Counter, stages: int, near: int, sold: float, low: float) -> tuple[float, float, float]:
    """Serve the markets set aside, best first, by selection. Return the sales, added revenue and best gain refused."""
    gains, demands = counter.gain, counter.demand
    revenue = 0.0
    while near > 0:
        pivot = gains[near // 2]
        above = above_revenue = level = 0.0
        for entry in range(near):
            taken = demands[entry] * (gains[entry] > pivot)
            above += taken
            above_revenue += taken * gains[entry]
            level += demands[entry] * (gains[entry] == pivot)
        room = _offered_below(counter, stages, pivot) - sold - above
        if room >= 0:
            sold += above + min(room, level)
            revenue += above_revenue + min(room, level) * pivot
        if room < level:
            low = pivot
            if room >= 0:
                break
        side = 1.0 if room < 0 else -1.0
        kept = 0
        for entry in range(near):
            gain = gains[entry]
            gains[kept], demands[kept] = gain, demands[entry]
            kept += side * gain > side * pivot
        near = kept
    return sold, revenue, low


@inner
def price_warehouse(
    net: Network, prices: Prices, lanes: Shortlist, counter: Counter, j: int, window: float
) -> tuple[float, float]:
    """Return the best trading profit of warehouse `j` and its throughput, and move its λ to the best value.

    `window` is how far λ is expected to move. It affects only the speed.
    """
    stages = supply_curve(net, prices.plant, counter, j)
    if stages == 0:
        return 0.0, 0.0
    low = max(prices.warehouse[j] - window, lanes.floor[j])
    high = max(prices.warehouse[j] + window, low)
    rising = falling = False
    while True:
        sold, revenue, near, waiting = _sift(net, prices.market, lanes, counter, j, low, high)
        if not falling and not rising and sold > _offered_below(counter, stages, high):
            rising, low, high = True, high, np.inf
        elif not rising and sold + waiting < _offered_below(counter, stages, low):
            if low <= lanes.floor[j]:
                list_markets(net, lanes, j, counter.price[0] - window)
            falling, low, high = True, lanes.floor[j], low
        else:
            break
    sold, more_revenue, price = _settle(counter, stages, near, sold, low)
    profit = revenue + more_revenue
    for t in range(stages):
        if counter.offered[t] < sold:
            profit -= counter.price[t] * (min(sold, counter.offered[t + 1]) - counter.offered[t])
            price = max(price, counter.price[t])
    prices.warehouse[j] = max(price, counter.price[0])
    return profit, sold


@inner
def book_trade(net: Network, prices: Prices, lanes: Shortlist, counter: Counter, j: int, sold: float, slope: Floats) -> None:
    """Enter a priced warehouse's trade in `slope`: the share of each demand unmet, then of each supply overdrawn."""
    market, cost, price = lanes.market[j], lanes.cost[j], prices.warehouse[j]
    left, level = sold, 0.0
    for entry in range(lanes.length[j]):
        k = market[entry]
        gain = prices.market[k] - cost[entry]
        slope[k] -= gain > price
        left -= net.demand[k] * (gain > price)
        level += net.demand[k] * (gain == price)
    if level > 0 and left > 0:
        for entry in range(lanes.length[j]):
            if prices.market[market[entry]] - cost[entry] == price:
                slope[market[entry]] -= min(left / level, 1.0)
    for plant in counter.plant_order[j]:
        if sold <= 0 or net.inbound[j, plant] == np.inf:
            break
        slope[len(net.demand) + plant] += min(sold / net.supply[plant], 1.0)
        sold -= net.supply[plant]
