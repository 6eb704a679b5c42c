"""The Lagrangian bound at given prices, and the warehouses that it decides."""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.knapsack import CoverRow, Knapsack, cover, new_knapsack
from sscwlp.vd.kernels.two_stage.network import Network, Prices
from sscwlp.vd.kernels.two_stage.pricing import (
    Shortlist,
    Trade,
    book_trade,
    list_markets,
    new_shortlist,
    new_trade,
    price_warehouse,
)


class RelaxedSolution(NamedTuple):
    """The relaxed solution at the prices last evaluated, and the scratch space behind it.

    `slope` is the subgradient: each market's unmet share, then each plant's overdrawn share.
    """

    value: Floats
    sold: Floats
    chosen: Mask
    slope: Floats
    lanes: Shortlist
    trade: Trade
    pack: Knapsack


def new_relaxed_solution(net: Network) -> RelaxedSolution:
    """Scratch space for one thread."""
    warehouses = len(net.capacity)
    return RelaxedSolution(
        value=np.zeros(warehouses),
        sold=np.zeros(warehouses),
        chosen=np.zeros(warehouses, np.bool_),
        slope=np.zeros(len(net.demand) + len(net.supply)),
        lanes=new_shortlist(net),
        trade=new_trade(net),
        pack=new_knapsack(warehouses),
    )


@kernel
def shortlist(net: Network, fixing: Fixing, prices: Prices, lanes: Shortlist, margin: float) -> None:
    """List the lanes that can matter while no price rises by more than `margin`."""
    for k in range(len(net.demand)):
        lanes.ceiling[k] = prices.market[k] + margin
    for j in range(len(fixing)):
        if fixing[j] != CLOSED:
            list_markets(net.outbound[j], lanes, j, prices.warehouse[j] - margin)


@inner
def extend_shortlists(net: Network, fixing: Fixing, prices: Prices, lanes: Shortlist, margin: float) -> None:
    """Complete the shortlists again, for each market whose price has passed its ceiling."""
    for k in range(len(prices.market)):
        if prices.market[k] <= lanes.ceiling[k]:
            continue
        old, new = lanes.ceiling[k], prices.market[k] + margin
        lanes.ceiling[k] = new
        for j in range(len(fixing)):
            if fixing[j] != CLOSED:
                cost, floor = net.outbound[j, k], lanes.floor[j]
                if new - cost > floor and not old - cost > floor:
                    lanes.market[j, lanes.length[j]], lanes.cost[j, lanes.length[j]] = k, cost
                    lanes.length[j] += 1


@kernel
def price_all(net: Network, fixing: Fixing, prices: Prices, relaxed: RelaxedSolution, window: float) -> float:
    """Value every warehouse that may open, from complete shortlists. Return the rest of the bound."""
    constant = size = 0.0
    for k in range(len(net.demand)):
        constant += prices.market[k] * net.demand[k]
        size += abs(prices.market[k]) * net.demand[k]
    for i in range(len(net.supply)):
        constant -= prices.plant[i] * net.supply[i]
        size += prices.plant[i] * net.supply[i]
    for j in range(len(fixing)):
        if fixing[j] != CLOSED:
            profit, relaxed.sold[j] = price_warehouse(net, prices, relaxed.lanes, relaxed.trade, j, window)
            relaxed.value[j] = net.fixed_cost[j] - profit
            size += profit
    # Large prices cancel in the bound. What rounding could add to it is taken off.
    return constant - 1e-13 * size


@kernel
def subgradient(net: Network, prices: Prices, relaxed: RelaxedSolution) -> None:
    """Set `relaxed.slope` from the trade of the warehouses in `relaxed.chosen`."""
    relaxed.slope[: len(net.demand)].fill(1.0)
    relaxed.slope[len(net.demand) :].fill(-1.0)
    for j in range(len(relaxed.chosen)):
        if relaxed.chosen[j] and relaxed.sold[j] > 0:
            book_trade(net, prices, relaxed.lanes, relaxed.trade, j, relaxed.sold[j], relaxed.slope)


@kernel
def probe(
    row: CoverRow,
    fixing: Fixing,
    value: Floats,
    chosen: Mask,
    relaxed: RelaxedSolution,
    sides: Floats,
    limits: tuple[float, float, float, float],
) -> float:
    """Raise the bound of each warehouse's other side by solving the knapsack with it flipped, then fix.

    The limits are the rest of the bound, the cutoff, the ceiling, and how far under that a side may be
    and still be tried. Return the least bound cut off.
    """
    (constant, cutoff, ceiling, reach), guess = limits, relaxed.chosen
    for j in range(len(fixing)):
        side = CLOSED if chosen[j] else OPEN
        short = ceiling - sides[side, j]
        if fixing[j] != FREE or not 0 < short < reach:
            continue
        for other in range(len(guess)):
            guess[other] = chosen[other]
        fixing[j] = side
        packed, _ = cover(row, value, fixing, ceiling - constant, relaxed.pack, guess, 0.9 * short)
        fixing[j] = FREE
        sides[side, j] = max(sides[side, j], constant + packed)
    return fix_by_sides(fixing, sides, cutoff)


@inner
def fix_by_sides(fixing: Fixing, sides: Floats, cutoff: float) -> float:
    """Fix each warehouse whose other side has reached the cutoff. Return the least bound so cut off."""
    least = np.inf
    for j in range(len(fixing)):
        if fixing[j] == FREE and max(sides[CLOSED, j], sides[OPEN, j]) >= cutoff:
            fixing[j] = OPEN if sides[CLOSED, j] > sides[OPEN, j] else CLOSED
            least = min(least, max(sides[CLOSED, j], sides[OPEN, j]))
    return least
