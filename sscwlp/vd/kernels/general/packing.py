"""Bound a generalised assignment: price each order, and let each server solve a 0-1 knapsack.

Weights and capacities are whole numbers, so the knapsacks are tables over the capacity.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.volume import StepRules, Volume, next_trial, record_bound


class Packing(NamedTuple):
    """The problem, and scratch space. The pairs in doubt of server `j` run from `start[j]` to `start[j + 1]`.

    `room` is what the orders that have only one server leave of each capacity.
    """

    cost: Floats  # server × order
    weight: Ints
    capacity: Ints
    room: Ints
    options: Ints  # order: how many servers it may have
    start: Ints
    order: Ints  # pair
    taken: Mask  # pair
    regret: Floats  # taken or not × pair: what the server's knapsack loses by that
    slope: Floats
    item: Ints
    table: Floats
    work: Floats


def new_packing(cost: Floats, weight: Ints, capacity: Ints) -> Packing:
    """Room for one search."""
    servers, orders = cost.shape
    room, options, start, order, item = (
        np.zeros(length, np.int64) for length in (servers, orders, servers + 1, cost.size + 1, orders)
    )
    taken, regret, slope = np.zeros(cost.size, np.bool_), np.zeros((2, cost.size)), np.zeros(orders)
    table = np.empty((orders + 3, capacity.max() + 1))
    return Packing(
        cost, weight, capacity, room, options, start, order, taken, regret, slope, item, table, np.zeros(1)
    )


@inner
def _list_pairs(packing: Packing, allowed: NDArray[np.bool_]) -> float:
    """Return the cost of the orders that have one server; `inf` if they do not fit, or one has none."""
    (servers, orders), options, settled, n = allowed.shape, packing.options, 0.0, 0
    options.fill(0)
    for j in range(servers):
        for k in range(orders):
            options[k] += allowed[j, k]
    for j in range(servers):
        packing.start[j], packing.room[j] = n, packing.capacity[j]
        for k in range(orders):
            if allowed[j, k] and options[k] == 1:
                packing.room[j], settled = packing.room[j] - packing.weight[k], settled + packing.cost[j, k]
            packing.order[n] = k
            n += allowed[j, k] and options[k] > 1
        settled += 0.0 if packing.room[j] >= 0 else np.inf
    packing.start[servers] = n
    packing.work[0] += allowed.size
    for k in range(orders):
        settled += 0.0 if options[k] else np.inf
    return settled


@inner
def _add_item(before: Floats, after: Floats, weight: int, profit: float) -> None:
    """One more row of a knapsack's table, which has the most profit within each capacity."""
    skip = min(weight, len(after))
    for c in range(skip):
        after[c] = before[c]
    without, lighter, target = before[skip:], before[: len(after) - skip], after[skip:]
    for c in range(len(target)):
        with_it = lighter[c] + profit
        target[c] = with_it if with_it > without[c] else without[c]


@inner
def _pack(packing: Packing, price: Floats, j: int) -> float:
    """Mark the pairs that one server takes, and return its profit. The table is over the weight left out."""
    items, excess, profit, table = 0, -packing.room[j], 0.0, packing.table
    for n in range(packing.start[j], packing.start[j + 1]):
        k = packing.order[n]
        packing.taken[n] = price[k] > packing.cost[j, k] and packing.weight[k] <= packing.room[j]
        if packing.taken[n]:
            packing.item[items], items = n, items + 1
            excess, profit = excess + packing.weight[k], profit + price[k] - packing.cost[j, k]
    if excess <= 0:
        return profit
    leaving_out = excess < packing.room[j]
    size = excess if leaving_out else packing.room[j]
    table[0, : size + 1].fill(-np.inf if leaving_out else 0.0)
    table[0, 0] = 0.0
    for i in range(items):
        k = packing.order[packing.item[i]]
        gain, weight = price[k] - packing.cost[j, k], packing.weight[k]
        _add_item(table[i, : size + 1], table[i + 1, : size + 1], weight, -gain if leaving_out else gain)
        for c in range(min(weight, size + 1) * leaving_out):
            table[i + 1, c] = max(table[i + 1, c], -gain)
    c = size
    for i in range(items - 1, -1, -1):
        used = table[i + 1, c] > table[i, c]
        packing.taken[packing.item[i]] = used != leaving_out
        c = max(c - packing.weight[packing.order[packing.item[i]]] * used, 0)
    packing.work[0] += items * (20 + 0.15 * size)
    return table[items, size] + profit * leaving_out


@inner
def _set_regrets(packing: Packing, price: Floats, j: int) -> None:
    """Join the tables of the pairs before and after each, for the best profit with it and without."""
    table, first, room = packing.table, packing.start[j], packing.room[j]
    count = packing.start[j + 1] - first
    table[count, : room + 1].fill(0.0)
    for i in range(count - 1, -1, -1):
        k = packing.order[first + i]
        _add_item(
            table[i + 1, : room + 1], table[i, : room + 1], packing.weight[k], price[k] - packing.cost[j, k]
        )
    # `before` holds the pairs so far by the room that they leave, so both tables are read forwards.
    before, best = table[-1, : room + 1], table[0, room]
    before.fill(0.0)
    for i in range(count):
        k, after = packing.order[first + i], table[i + 1]
        gain, heavier, without, with_it = (
            price[k] - packing.cost[j, k],
            before[packing.weight[k] :],
            0.0,
            -np.inf,
        )
        for c in range(room + 1):
            without = max(without, before[c] + after[c])
        for c in range(len(heavier)):
            with_it = max(with_it, heavier[c] + after[c])
            before[c] = max(before[c], heavier[c] + gain)
        packing.regret[0, first + i], packing.regret[1, first + i] = best - without, best - with_it - gain
    packing.work[0] += count * (30 + 0.7 * room)


@kernel
def bound_packing(
    packing: Packing,
    allowed: NDArray[np.bool_],
    volume: Volume,
    rules: StepRules,
    goals: tuple[float, float, float],
    steps: int,
) -> bool:
    """Raise the bound, and return whether the pairs `taken` are a whole assignment, which is then the best.

    The goals are the bound that ends the search, the rise to aim for, and a typical total cost.
    The volume's `usage` goes by pair.
    """
    (cutoff, aim, scale), settled, slope = goals, _list_pairs(packing, allowed), packing.slope
    pairs = packing.start[-1]
    ascent = Volume(
        volume.best,
        volume.trial,
        volume.direction,
        volume.weight,
        volume.boost,
        volume.least,
        volume.usage[:pairs],
        volume.status,
    )
    ascent.usage.fill(0.0)
    if settled == np.inf:
        record_bound(ascent, np.inf)
        return False
    for _ in range(steps):
        price, bound, size = volume.trial, settled, 0.0
        for k in range(len(price)):
            slope[k] = packing.options[k] > 1
            bound, size = bound + price[k] * slope[k], size + abs(price[k]) * slope[k]
        for j in range(len(packing.room)):
            bound -= _pack(packing, price, j)
        for n in range(pairs):
            slope[packing.order[n]] -= packing.taken[n]
        broken = 0
        for k in range(len(price)):
            broken += slope[k] != 0
        packing.work[0] += 3 * (len(price) + pairs)
        record_bound(ascent, bound - 1e-14 * size)
        if volume.status.bound >= cutoff:
            return False
        if not broken:
            return True
        if not next_trial(ascent, slope, packing.taken[:pairs], rules, volume.status.bound + aim, scale):
            break
    return False


@kernel
def forbid_pairs(packing: Packing, allowed: NDArray[np.bool_], price: Floats, gap: float) -> int:
    """Forbid, and count, the pairs that would raise the bound at these prices by `gap`."""
    regret, leaving, forbidden = packing.regret, packing.slope, 0
    leaving.fill(0.0)
    for j in range(len(packing.room)):
        _set_regrets(packing, price, j)
    for n in range(packing.start[-1]):
        leaving[packing.order[n]] += regret[0, n]
    for j in range(len(packing.room)):
        for n in range(packing.start[j], packing.start[j + 1]):
            if regret[1, n] + leaving[packing.order[n]] - regret[0, n] >= gap:
                allowed[j, packing.order[n]], forbidden = False, forbidden + 1
    return forbidden
