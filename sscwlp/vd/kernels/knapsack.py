"""Choose warehouses: the least total value with enough capacity and an allowed count.

The linear relaxation prices capacity at `rate` and each warehouse at `count_price`, which leaves every
free warehouse a reduced value. Any choice then costs the linear bound, plus the reduced values that it
goes against, plus the price of its spare capacity and count. `flips` finds the least such sum.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import FREE, OPEN, Fixing, Floats, Mask
from sscwlp.vd.kernels.flips import NO_SPARE, Flips, FlipTerms, new_flips, search_flips
from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.relaxed_cover import Items, best_count_price, break_rate, largest_capacity, new_items

MAX_STATES = 512


class CoverRow(NamedTuple):
    """What a choice must meet: capacities that add up to `need`, and a count within the limits.

    With a finite `shortage_price` it may fall short of `need`, at that price for each unit.
    """

    capacity: Floats
    need: float
    min_open: int
    max_open: int
    shortage_price: float = np.inf


class Knapsack(NamedTuple):
    """Scratch space, and the reduced values and the one `rate` on capacity of the last knapsack solved."""

    items: Items
    flips: Flips
    reduced: Floats
    rate: Floats


def new_knapsack(warehouses: int, max_states: int = MAX_STATES) -> Knapsack:
    """Scratch space for one thread."""
    items, flips = new_items(warehouses), new_flips(warehouses, max_states)
    return Knapsack(items, flips, np.zeros(warehouses), np.zeros(1))


@inner
def _gather(
    row: CoverRow, value: Floats, fixing: Fixing, items: Items
) -> tuple[int, float, float, int, float]:
    """List the free warehouses. Return their number, the weight needed, the open ones' value and count,
    and the weight of a unit of capacity.

    Weights are whole numbers that fit a key. They are rounded up, so no true choice is lost.
    """
    need, base, n, opened = row.need, 0.0, 0, 0
    for j in range(len(value)):
        if fixing[j] == FREE:
            items.warehouse[n], items.value[n] = j, value[j]
            n += 1
        elif fixing[j] == OPEN:
            need, base, opened = need - row.capacity[j], base + value[j], opened + 1
    whole = float(NO_SPARE // (2 * n + 2))
    scale = whole / need if need > 0 else 0.0
    for entry in range(n):
        items.weight[entry] = np.floor(min(row.capacity[items.warehouse[entry]] * scale, whole)) + 1
    return n, whole * (need > 0), base, opened, scale


@inner
def _worth(
    items: Items, n: int, chosen: Mask, need: float, least: int, most: int, shortage_rate: float
) -> float:
    """The value of a choice, or `inf` if it is not allowed."""
    value, weight, count = 0.0, 0.0, 0
    for entry in range(n):
        taken = chosen[items.warehouse[entry]]
        value, weight, count = (
            value + items.value[entry] * taken,
            weight + items.weight[entry] * taken,
            count + taken,
        )
    if weight < need:
        value += shortage_rate * (need - weight)
    return value if least <= count <= most else np.inf


@inner
def _list_flips(pack: Knapsack, n: int, limit: float) -> int:
    """List the flips that cost less than `limit`, and return their number."""
    items, flips, listed = pack.items, pack.flips, 0
    for entry in range(n):
        reduced = pack.reduced[items.warehouse[entry]]
        flips.warehouse[listed], flips.cost[listed] = items.warehouse[entry], abs(reduced)
        flips.weight[listed] = int(items.weight[entry]) * (1 - 2 * (reduced < 0))
        listed += abs(reduced) < limit
    return listed


@kernel
def cover(
    row: CoverRow, value: Floats, fixing: Fixing, ceiling: float, pack: Knapsack, chosen: Mask, slack: float
) -> tuple[float, float]:
    """Return a lower bound on the best choice, and the linear bound; `inf` means that there is no choice.

    The first is exact, unless states ran out, it is above `ceiling`, or a choice was found within `slack`
    of the second. `chosen` comes in as a guess and leaves as the best choice seen. Going against
    `pack.reduced[j]` adds at least its size to the linear bound.
    """
    items, flips = pack.items, pack.flips
    n, need, base, opened, scale = _gather(row, value, fixing, items)
    least, most = max(row.min_open - opened, 0), min(row.max_open - opened, n)
    shortage_rate = row.shortage_price / scale if need > 0 else np.inf
    if least > most or (shortage_rate == np.inf and largest_capacity(items, n, most) < need):
        return np.inf, np.inf
    counted = least > 0 or most < n
    count_price = best_count_price(items, n, need, least, most, shortage_rate) if counted else 0.0
    rate = break_rate(items, n, need, count_price, shortage_rate)
    pack.rate[0] = rate * scale

    linear, spare, count = base + rate * need - count_price * (most if count_price > 0 else least), -need, 0
    for entry in range(n):
        reduced = pack.reduced[items.warehouse[entry]] = (
            items.value[entry] + count_price - rate * items.weight[entry]
        )
        linear, spare = linear + min(reduced, 0.0), spare + items.weight[entry] * (reduced < 0)
        count += reduced < 0
    guess = base + _worth(items, n, chosen, need, least, most, shortage_rate)
    limit = min(ceiling, guess) - linear
    terms = FlipTerms(
        rate, count_price, (least - count) * counted, (most - count) * counted, int(counted), shortage_rate
    )
    extra, trail = search_flips(flips, terms, _list_flips(pack, n, limit), int(spare), slack, limit)

    keep_guess = trail < 0 and guess < np.inf
    for j in range(len(value)):
        preferred = chosen[j] if keep_guess else pack.reduced[j] < 0
        chosen[j] = (fixing[j] == OPEN) | ((fixing[j] == FREE) & preferred)
    while trail > 0:
        chosen[flips.trail[trail, 0]] ^= True
        trail = flips.trail[trail, 1]
    # The terms may cancel: allow for rounding.
    linear -= 1e-14 * (abs(count_price) * n + rate * (need + abs(spare)))
    return linear + max(extra, 0.0), linear
