"""Let the knapsack pay for the demand that its choice leaves uncovered.

A warehouse that is always open and can serve everyone, such as the one that stands for unserved demand,
would meet the cover row alone. But its cost rises with what it ships, along a convex curve. A tangent to
that curve is a valid bound: so much is free, and each further unit has one price.
"""

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.vd.kernels.jit import inner
from sscwlp.vd.kernels.knapsack import CoverRow
from sscwlp.vd.kernels.relaxed_cover import weighted_select
from sscwlp.vd.kernels.two_stage.bound import RelaxedSolution
from sscwlp.vd.kernels.two_stage.network import Network, Prices, cover_row


@inner
def _cheapest_plant(net: Network, prices: Prices) -> tuple[int, float]:
    costs, cheapest = net.inbound[net.fallback], 0
    for i in range(len(costs)):
        if costs[i] + prices.plant[i] < costs[cheapest] + prices.plant[cheapest]:
            cheapest = i
    return cheapest, costs[cheapest] + prices.plant[cheapest]


@inner
def soft_cover_row(net: Network, prices: Prices, relaxed: RelaxedSolution, expected: float) -> CoverRow:
    """The cover row, with the tangent taken where the fallback ships `expected` units at a loss."""
    if net.fallback < 0:
        return cover_row(net)
    costs, losses, demands = net.outbound[net.fallback], relaxed.trade.gain, relaxed.trade.demand
    _, bought = _cheapest_plant(net, prices)
    n = 0
    for k in range(len(costs)):
        losses[n], demands[n] = bought + costs[k] - prices.market[k], net.demand[k]
        n += 0 < losses[n] < np.inf
    if n == 0:
        return cover_row(net)
    price = weighted_select(losses, demands, n, expected)
    saved = relaxed.value[net.fallback] - net.fixed_cost[net.fallback]
    for k in range(len(costs)):
        saved += net.demand[k] * max(price - (bought + costs[k] - prices.market[k]), 0.0)
    unused = net.capacity[net.fallback] - saved / price
    if not unused > 0:
        return cover_row(net)
    return CoverRow(net.capacity, net.need + unused, net.min_open, net.max_open, price)


@inner
def shipped_by_fallback(net: Network, row: CoverRow, relaxed: RelaxedSolution) -> float:
    """What the chosen warehouses leave to the fallback, if that is more than it ships for free; or else 0."""
    if row.shortage_price == np.inf:
        return 0.0
    covered = 0.0
    for j in range(len(net.capacity)):
        covered += net.capacity[j] * relaxed.chosen[j]
    return max(net.need - covered + net.capacity[net.fallback], 0.0) if covered < row.need else 0.0


@inner
def book_fallback(net: Network, prices: Prices, price: float, shipped: float, slope: Floats) -> None:
    """Enter in `slope` the sales on which the fallback loses at most `price`."""
    plant, bought = _cheapest_plant(net, prices)
    costs, sold, level = net.outbound[net.fallback], 0.0, 0.0
    for k in range(len(costs)):
        loss = bought + costs[k] - prices.market[k]
        sold, level = sold + net.demand[k] * (loss < price), level + net.demand[k] * (loss == price)
    share = min(max(shipped - sold, 0.0) / level, 1.0) if level > 0 else 0.0
    for k in range(len(costs)):
        loss = bought + costs[k] - prices.market[k]
        slope[k] -= 1.0 if loss < price else share if loss == price else 0.0
    slope[len(costs) + plant] += (sold + share * level) / net.supply[plant]
