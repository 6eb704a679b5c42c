"""The dynamic program behind the covering knapsack.

It starts from the choice that the linear relaxation prefers and tries flipping warehouses, cheapest
first. A state is a set of flips; only those that are neither dominated nor hopeless are kept. Its key
is one integer that orders the states by count and then by falling spare capacity.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints
from sscwlp.vd.kernels.jit import inner

SPARE_BITS = 44
"""The low bits of a key hold `NO_SPARE` less the spare capacity; the rest hold the change in count."""
NO_SPARE = 1 << (SPARE_BITS - 1)
_LAST_KEY = 1 << 62
_NEVER = 1e200  # the cost of a flip that does not exist; unlike inf, it can be multiplied by zero
_ADD, _REMOVE, _ADD_RATE, _REMOVE_RATE = range(4)


class Flips(NamedTuple):
    """The warehouses worth flipping. A `weight` is negative if the flip closes the warehouse.

    `ahead[t]` holds the least cost of an opening and of a closing from flip `t` on, and the same per
    unit of weight. The states fill one row of `key`, `spent`, `hope` and `last`, and then the other;
    `last` points into `trail`, whose rows are a warehouse and the row before.
    """

    warehouse: Ints
    cost: Floats
    weight: Ints
    ahead: Floats
    key: Ints
    spent: Floats
    hope: Floats
    last: Ints
    trail: Ints


class FlipTerms(NamedTuple):
    """The price of spare weight and of count, and the limits on the change in count (`counted` is 1 or 0).

    Each unit of weight that is lacking costs `shortage_rate`, which may be `inf`.
    """

    rate: float
    count_price: float
    least: int
    most: int
    counted: int
    shortage_rate: float


def new_flips(warehouses: int, max_states: int) -> Flips:
    """Scratch space for one thread."""
    states = (2, 2 * max_states + 2)
    return Flips(
        warehouse=np.zeros(warehouses + 1, np.int64),
        cost=np.zeros(warehouses + 1),
        weight=np.zeros(warehouses + 1, np.int64),
        ahead=np.zeros((warehouses + 1, 4)),
        key=np.empty(states, np.int64),
        spent=np.empty(states),
        hope=np.empty(states),
        last=np.empty(states, np.int64),
        trail=np.empty((max_states * warehouses + 2, 2), np.int64),
    )


@inner
def _line_up(flips: Flips, n: int) -> None:
    """Sort the flips by cost, with Shell's method, and fill in what lies ahead of each."""
    warehouse, cost, weight, ahead = flips.warehouse, flips.cost, flips.weight, flips.ahead
    gap = n
    while gap > 1:
        gap = 1 if gap < 48 else gap // 5
        for t in range(gap, n):
            moving, at = (warehouse[t], cost[t], weight[t]), t
            while at >= gap and cost[at - gap] > moving[1]:
                warehouse[at], cost[at], weight[at] = warehouse[at - gap], cost[at - gap], weight[at - gap]
                at -= gap
            warehouse[at], cost[at], weight[at] = moving
    for column in range(4):
        ahead[n, column] = _NEVER
    for t in range(n - 1, -1, -1):
        for column in range(4):
            ahead[t, column] = ahead[t + 1, column]
        closes = int(weight[t] < 0)
        ahead[t, _ADD + closes] = cost[t]
        ahead[t, _ADD_RATE + closes] = min(ahead[t, _ADD_RATE + closes], cost[t] / abs(weight[t]))


@inner
def _next_flips(terms: FlipTerms, count: int, add: float, remove: float) -> float:
    """The least that one or more further flips cost, if they end with an allowed count."""
    if not terms.counted:
        return min(add, remove)
    by_adding = add * max(terms.least - count, 1) + remove * max(count + 1 - terms.most, 0)
    by_removing = remove * max(count - terms.most, 1) + add * max(terms.least - count + 1, 0)
    return min(by_adding, by_removing)


@inner
def _flip(
    flips: Flips, terms: FlipTerms, t: int, size: int, used: int, limit: float, best: float
) -> tuple[int, int, float, int]:
    """Merge the states with their copies that make flip `t`, and keep those that may yet get under `limit`.

    Return their number, the rows of the trail in use, and the cost and trail of any choice under `best`.
    This is the hottest loop of all, so it computes where it could branch.
    """
    old, new, one = t & 1, 1 - (t & 1), np.uint64(1)
    keys, spents, lasts, trail = flips.key[old], flips.spent[old], flips.last[old], flips.trail
    new_keys, new_spents, new_lasts, hopes = (
        flips.key[new],
        flips.spent[new],
        flips.last[new],
        flips.hope[new],
    )
    shift = (np.sign(flips.weight[t]) * terms.counted << SPARE_BITS) - flips.weight[t]
    warehouse, price, ahead, rate = flips.warehouse[t], flips.cost[t], flips.ahead[t + 1], terms.rate
    adding, removing = min(ahead[_ADD_RATE], terms.shortage_rate - rate), min(ahead[_REMOVE_RATE], rate)
    shortage_rate = min(terms.shortage_rate, _NEVER)
    keys[size] = _LAST_KEY
    plain = flipped = kept = np.uint64(0)
    row, found, group, kept_key = np.uint64(used), -1, _LAST_KEY, _LAST_KEY
    cheapest = further = closing = 0.0
    for _ in range(2 * size):
        flips_it = np.uint64(keys[flipped] + shift < keys[plain])
        key, state = min(keys[plain], keys[flipped] + shift), plain ^ ((plain ^ flipped) * flips_it)
        plain, flipped = plain + (flips_it ^ one), flipped + flips_it
        if key >> SPARE_BITS != group:
            group, cheapest = key >> SPARE_BITS, np.inf
            further = _next_flips(terms, group, ahead[_ADD], ahead[_REMOVE])
            closing = terms.count_price * ((terms.most if terms.count_price > 0 else terms.least) - group)
            if not terms.least <= group <= terms.most:
                closing = np.inf
        spare = float(NO_SPARE - (key & (2 * NO_SPARE - 1)))
        spent = spents[state] + price * np.int64(flips_it)
        cost = spent + rate * spare
        hope = spent + max(further, max(-spare * adding, spare * removing))
        trail[row, 0], trail[row, 1] = warehouse, lasts[state]
        last = lasts[state] + (np.int64(row) - lasts[state]) * np.int64(flips_it)
        keep = np.uint64((cost < cheapest) & (hope < limit))
        final = cost + closing + max(-spare * shortage_rate, 0.0)
        if final < best:
            best, found, keep = final, last, one
            limit = min(limit, best)
        cheapest = min(cheapest, cost)
        kept -= keep & np.uint64(key == kept_key)
        kept_key += (key - kept_key) * np.int64(keep)
        new_keys[kept], new_spents[kept], new_lasts[kept], hopes[kept] = key, spent, last, hope
        kept, row = kept + keep, row + (keep & flips_it)
    return int(np.int64(kept)), int(np.int64(row)), best, found


@inner
def _thin(flips: Flips, side: int, size: int, room: int, limit: float) -> tuple[int, float]:
    """Drop the least hopeful states until they fit. The limit falls to match, which keeps the bound valid."""
    hopes = flips.hope[side]
    lowest, highest = np.inf, 0.0
    for state in range(size):
        lowest, highest = min(lowest, hopes[state]), max(highest, hopes[state])
    while size > room:
        lower = lowest + 0.75 * (min(limit, highest) - lowest)
        limit, kept = min(lower if lower < limit else lowest, limit), 0
        for state in range(size):
            flips.key[side, kept], flips.spent[side, kept] = flips.key[side, state], flips.spent[side, state]
            flips.last[side, kept], hopes[kept] = flips.last[side, state], hopes[state]
            kept += hopes[kept] < limit
        size = kept
    return size, limit


@inner
def search_flips(
    flips: Flips, terms: FlipTerms, n: int, spare: int, slack: float, limit: float
) -> tuple[float, int]:
    """Return a lower bound on the cost over the linear one, and the trail of the best choice.

    That is -1 if none is under `limit`. A choice under `slack` ends the search, with a bound of 0.
    """
    _line_up(flips, n)
    flips.key[0, 0], flips.spent[0, 0], flips.last[0, 0] = NO_SPARE - spare, 0.0, 0
    limit = min(limit, 0.5 * _NEVER)
    size, used, best, trail, room = 1, 1, limit, -1, flips.key.shape[1] // 2 - 1
    unflipped = terms.rate * spare + terms.count_price * (
        terms.most if terms.count_price > 0 else terms.least
    )
    if spare < 0:
        unflipped -= spare * terms.shortage_rate
    if terms.least <= 0 <= terms.most and unflipped < best:
        best, trail = unflipped, 0
    for t in range(n):
        limit = min(limit, best)
        if size == 0 or flips.cost[t] >= limit:
            break
        if trail >= 0 and best < slack:
            return 0.0, trail
        size, used, best, found = _flip(flips, terms, t, size, used, limit, best)
        trail = trail if found < 0 else found
        if size > room:
            size, limit = _thin(flips, 1 - (t & 1), size, room, min(limit, best))
    return min(limit, best), trail
