"""The most that a site can earn from its offers at one capacity level.

That is a continuous knapsack, under each product's limit and then the shared one, and over the minimum
throughput. Where all that pays is single-sourced markets, it is a 0-1 knapsack.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints
from sscwlp.vd.kernels.general.moves import Moves, MoveTerms, search_moves
from sscwlp.vd.kernels.general.network import Sites
from sscwlp.vd.kernels.general.offers import Offers
from sscwlp.vd.kernels.jit import inner

_FIT = 1e-11
"""What fits exactly may be over a limit by this share of it, from rounding."""
_NEGLIGIBLE = 1e-3
"""Whole markets that lose less than this share of a site's rent count as losing nothing."""
_MOST_STATES = 150


class Sales(NamedTuple):
    """What is `sold` of each offer, at what `gain`, and the `rent` that the site's limits earn by product."""

    sold: Floats
    gain: Floats
    rent: Floats
    key: Floats  # scratch for selecting
    mass: Floats
    offer: Ints  # scratch: the offer behind each move


def new_sales(offers: Offers) -> Sales:
    """Scratch space for one thread."""
    sold, gain, key, mass = np.zeros((4, len(offers.gain)))
    return Sales(sold, gain, np.zeros(len(offers.end)), key, mass, np.zeros(len(sold), np.int64))


@inner
def _keep_best(sales: Sales, first: int, last: int, room: float, least_gain: float) -> float:
    """Cut the sales in a range down to the best that fit `room`. Return the gain of the last to fit.

    Only gains above `least_gain` are kept, and that is returned if all of them fit.
    """
    key, mass, sold, gain = sales.key, sales.mass, sales.sold[first:last], sales.gain[first:last]
    listed, total = np.uint64(0), 0.0
    for entry in range(len(sold)):
        sold[entry] = sold[entry] if gain[entry] > least_gain else 0.0
        key[listed], mass[listed] = gain[entry], sold[entry]
        listed, total = listed + np.uint64(sold[entry] > 0), total + sold[entry]
    if total <= room:
        return least_gain
    n, threshold, share = np.int64(listed), np.inf, 0.0
    while n > 0:
        pivot, above, level = key[n // 2], 0.0, 0.0
        for entry in range(n):
            above += mass[entry] if key[entry] > pivot else 0.0
            level += mass[entry] if key[entry] == pivot else 0.0
        side, kept = 1.0, np.uint64(0)
        if above <= room:
            threshold, share = pivot, min((room - above) / level, 1.0)
            side, room = -1.0, room - above - level
            if room < 0:
                break
        for entry in range(n):
            this = key[entry]
            key[kept], mass[kept] = this, mass[entry]
            kept += np.uint64(side * this > side * pivot)
        n = np.int64(kept)
    for entry in range(len(sold)):
        sold[entry] *= 1.0 if gain[entry] > threshold else share if gain[entry] == threshold else 0.0
    return threshold


@inner
def _sell_whole(offers: Offers, sales: Sales, moves: Moves, n: int, capacity: float, rent: float) -> float:
    """Sell each market whole or not at all. Return a lower bound on what that loses."""
    spare, groups, slack = capacity, 0, _NEGLIGIBLE * rent * capacity
    for entry in range(n):
        spare -= sales.sold[entry] if sales.gain[entry] > rent else 0.0
    if rent * spare < slack:
        return 0.0
    for entry in range(n):
        amount, margin = offers.amount[entry], sales.gain[entry] - rent
        moves.start[groups], sales.offer[groups] = groups, entry
        moves.cost[groups], moves.opened[groups] = amount * abs(margin), 0.0
        moves.weight[groups] = amount if margin > 0 else -amount
        pays = (sales.gain[entry] > 0) & (amount <= capacity * (1 + _FIT))
        groups += pays & (moves.cost[groups] < rent * spare)
    moves.start[groups] = groups
    terms = MoveTerms(rent, 0.0, 0.0, 0.0, _FIT * capacity, _MOST_STATES)
    loss = search_moves(moves, terms, groups, spare, slack, np.inf)
    if loss < slack:
        return 0.0
    for entry in range(n):
        sales.sold[entry] *= sales.gain[entry] > rent
    for move in range(groups):
        if moves.made[move]:
            sales.sold[sales.offer[move]] -= moves.weight[move]
    return loss


@inner
def best_sales(
    sites: Sites, offers: Offers, sales: Sales, moves: Moves, site: int, level: int, n: int, floor: float
) -> float:
    """Set `sales` from the `n` offers listed, and return an upper bound on the profit.

    Offers left off the list gain at most `floor`. For the minimum throughput, one more stands in for them.
    """
    capacity, minimum, extra = sites.capacity[level], sites.minimum[level], sites.size_cost[level]
    sold, gain, in_parts = sales.sold, sales.gain, False
    first = 0
    for p in range(len(offers.end)):
        for entry in range(first, offers.end[p]):
            sold[entry], gain[entry] = offers.amount[entry], offers.gain[entry] - extra[p]
        sales.rent[p], least_gain = -np.inf, -np.inf if minimum > 0 else 0.0
        if sites.product_capacity[level, p] < np.inf:
            sales.rent[p] = _keep_best(
                sales, first, offers.end[p], sites.product_capacity[level, p], least_gain
            )
        first = offers.end[p]
    for entry in range(first):
        in_parts |= gain[entry] > 0
    for entry in range(first, n):
        fits = offers.amount[entry] <= capacity * (1 + _FIT)
        sold[entry], gain[entry] = offers.amount[entry] * fits, offers.gain[entry] - extra[0]
    sold[n], gain[n], wanted = minimum, floor - (0.0 if sites.by_product[site] else extra[0]), 0.0
    for entry in range(n):
        wanted += sold[entry] if gain[entry] > 0 else 0.0
    if wanted < minimum:
        rent = max(_keep_best(sales, 0, n + 1, minimum, -np.inf), gain[n])
    else:
        rent = _keep_best(sales, 0, n + 1, capacity, 0.0)
    profit = 0.0
    for entry in range(n + 1):
        profit += sold[entry] * gain[entry]
    if rent > 0 and not in_parts:
        profit -= _sell_whole(offers, sales, moves, n, capacity, rent)
    for p in range(len(sales.rent)):
        sales.rent[p] = max(sales.rent[p], rent)
    return profit
