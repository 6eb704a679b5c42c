"""Choose warehouses: the least total value with enough capacity and an allowed count.

The linear relaxation prices capacity at `rate` and each warehouse at `toll`, which leaves every free
warehouse a reduced value. Any choice then costs the linear bound, plus the reduced values that it
goes against, plus the price of its spare capacity and count. A dynamic program tries these flips,
cheapest first, and keeps only the states that are neither dominated nor hopeless.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import FREE, OPEN, Fixing, Floats, Ints, Mask
from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.network import Network
from sscwlp.vd.kernels.relaxed_cover import Items, best_toll, break_rate, largest_capacity, new_items

MAX_STATES = 512
_COUNT, _SPARE, _COST, _TRAIL = range(4)


class Knapsack(NamedTuple):
    """Scratch space. A state is a row of count, spare capacity, cost, and its last entry in the trail of flips."""

    items: Items
    states: Floats
    trail: Ints
    reduced: Floats


def new_knapsack(warehouses: int, max_states: int = MAX_STATES) -> Knapsack:
    """Scratch space for one thread."""
    trail = np.empty((max_states * warehouses + 1, 2), np.int64)
    return Knapsack(new_items(warehouses), np.empty((2, 2 * max_states, 4)), trail, np.zeros(warehouses))


@inner
def _cheapest_flip(items: Items, reduced: Floats, n: int, limit: float) -> tuple[int, float, float, float]:
    """Drop the flips that cost `limit` or more, and move the cheapest to the end.

    Return how many are left, the cheapest cost, and the least cost per unit of capacity added and removed.
    """
    kept = at = 0
    cheapest = adding = removing = np.inf
    for entry in range(n):
        j = items.index[entry]
        cost = abs(reduced[j])
        if cost < limit:
            items.index[kept], items.weight[kept] = j, items.weight[entry]
            if cost < cheapest:
                cheapest, at = cost, kept
            if items.weight[kept] > 0:
                per_unit = cost / items.weight[kept]
                adding = min(adding, per_unit if reduced[j] >= 0 else np.inf)
                removing = min(removing, per_unit if reduced[j] < 0 else np.inf)
            kept += 1
    if kept:
        items.index[at], items.index[kept - 1] = items.index[kept - 1], items.index[at]
        items.weight[at], items.weight[kept - 1] = items.weight[kept - 1], items.weight[at]
    return kept, cheapest, adding, removing


@inner
def _prune(
    states: Floats, size: int, rate: float, flips: tuple[float, float, float], limit: float
) -> tuple[int, float]:
    """Keep the states that further flips could bring under `limit`. Return their number and least bound."""
    cheapest, adding, removing = flips
    kept, least = 0, limit
    for s in range(size):
        spare = states[s, _SPARE]
        mending = -spare * adding if spare < 0 else spare * min(rate, removing)
        bound = states[s, _COST] - rate * spare + max(cheapest, mending)
        for column in range(4):
            states[kept, column] = states[s, column]
        kept += bound < limit
        least = min(least, bound)
    return kept, least


@inner
def _merge(old: Floats, size: int, new: Floats, count: float, spare: float, cost: float) -> int:
    """Merge the states with their flipped copies, by count and falling spare capacity, dropping the dominated.

    A flipped copy is marked by its trail entry `t` becoming `-1 - t`.
    """
    plain = flipped = kept = 0
    group, least = np.inf, np.inf
    while plain < size or flipped < size:
        take_plain = flipped == size
        if plain < size and flipped < size:
            ahead = old[flipped, _COUNT] + count - old[plain, _COUNT]
            more = old[plain, _SPARE] - (old[flipped, _SPARE] + spare)
            cheaper = old[plain, _COST] <= old[flipped, _COST] + cost
            take_plain = ahead > 0 or (ahead == 0 and (more > 0 or (more == 0 and cheaper)))
        s, flip = (plain, 0.0) if take_plain else (flipped, 1.0)
        plain += take_plain
        flipped += not take_plain
        new[kept, _COUNT] = old[s, _COUNT] + flip * count
        new[kept, _SPARE] = old[s, _SPARE] + flip * spare
        new[kept, _COST] = old[s, _COST] + flip * cost
        new[kept, _TRAIL] = old[s, _TRAIL] - flip * (1 + 2 * old[s, _TRAIL])
        if new[kept, _COUNT] != group or new[kept, _COST] < least:
            group, least = new[kept, _COUNT], new[kept, _COST]
            kept += 1
    return kept


@inner
def _search_flips(
    pack: Knapsack, n: int, rate: float, toll: float, counts: tuple[int, int], counted: bool, limit: float
) -> tuple[float, int]:
    """Return a lower bound on the cost over the linear one, and the trail of the best choice under `limit`, or -1."""
    least, most = counts
    side, size, used, best, flip = 0, 1, 1, -1, -1
    while True:
        states = pack.states[side]
        for s in range(size):
            if states[s, _TRAIL] < 0:
                pack.trail[used, 0], pack.trail[used, 1] = flip, -1 - int(states[s, _TRAIL])
                states[s, _TRAIL] = used
                used += 1
            count = states[s, _COUNT]
            cost = states[s, _COST] + toll * ((most if toll > 0 else least) - count)
            if cost < limit and states[s, _SPARE] >= 0 and least <= count <= most:
                limit, best = cost, int(states[s, _TRAIL])
        n, cheapest, adding, removing = _cheapest_flip(pack.items, pack.reduced, n, limit)
        size, lowest = _prune(states, size, rate, (cheapest, adding, removing), limit)
        while size > len(states) // 2:
            # Too many states: prove a lower limit instead, which keeps the bound valid.
            middle = lowest + (limit - lowest) / 2
            limit = middle if middle < limit else lowest
            size, _ = _prune(states, size, rate, (cheapest, adding, removing), limit)
        if n == 0 or size == 0:
            return limit, best
        n -= 1
        flip = pack.items.index[n]
        sign = -1.0 if pack.reduced[flip] < 0 else 1.0
        spare = sign * pack.items.weight[n]
        size = _merge(states, size, pack.states[1 - side], sign * counted, spare, cheapest + rate * spare)
        side = 1 - side


@kernel
def cover(
    net: Network, value: Floats, fixing: Fixing, ceiling: float, pack: Knapsack, chosen: Mask
) -> tuple[float, float]:
    """Return a lower bound on the best choice, exact unless states ran out, and the linear bound.

    Nothing above `ceiling` is searched for, and `inf` means that there is no choice at all. `chosen`
    comes in as a guess and leaves as the best choice seen. Going against `pack.reduced[j]` adds at
    least its size to the linear bound.
    """
    items, need, base, n, opened = pack.items, net.need, 0.0, 0, 0
    guess_value, guess_capacity, guess_count = 0.0, 0.0, 0
    for j in range(len(value)):
        if fixing[j] == FREE:
            items.index[n], items.value[n] = j, value[j]
            n += 1
            guess_value += value[j] * chosen[j]
            guess_capacity += net.capacity[j] * chosen[j]
            guess_count += chosen[j]
        else:
            chosen[j] = fixing[j] == OPEN
            if chosen[j]:
                need, base, opened = need - net.capacity[j], base + value[j], opened + 1
    need = max(need, 0.0)
    for entry in range(n):
        # More than the need is no use. The margin keeps a lone warehouse sufficient after rounding.
        items.weight[entry] = min(net.capacity[items.index[entry]], need * (1 + 1e-9))
    least, most = max(net.min_open - opened, 0), min(net.max_open - opened, n)
    if least > most or largest_capacity(items, n, most) < need:
        return np.inf, np.inf
    counted = least > 0 or most < n
    toll = best_toll(items, n, need, least, most) if counted else 0.0
    rate = break_rate(items, n, need, toll)

    linear = rate * need - toll * (most if toll > 0 else least)
    size = abs(linear)
    spare, count = -need, 0
    for entry in range(n):
        reduced = items.value[entry] + toll - rate * items.weight[entry]
        pack.reduced[items.index[entry]] = reduced
        if reduced < 0:
            linear, size = linear + reduced, size + abs(toll) + rate * items.weight[entry]
            spare, count = spare + items.weight[entry], count + 1
    limit = ceiling - base - linear
    guess_fits = guess_capacity >= need and least <= guess_count <= most
    if guess_fits:
        limit = min(limit, guess_value - linear)
    start = pack.states[0, 0]
    start[_COUNT], start[_SPARE], start[_COST], start[_TRAIL] = count * counted, spare, rate * spare, 0
    extra, trail = _search_flips(pack, n, rate, toll, (least, most), counted, limit)

    if trail >= 0 or not guess_fits:
        for j in range(len(value)):
            if fixing[j] == FREE:
                chosen[j] = pack.reduced[j] < 0
        while trail > 0:
            chosen[pack.trail[trail, 0]] ^= True
            trail = pack.trail[trail, 1]
    linear += base - 1e-14 * size  # the terms may cancel, so allow for their rounding
    return linear + max(extra, 0.0), linear
