"""Choose warehouses when the number open in each of some nested clusters is limited.

Such limits make a matroid, so the greedy choice is exact. From the smallest cluster up, a lower limit
forces the best warehouses in and an upper limit shuts the worst out. From the largest down, each cluster
then gets a threshold: its warehouses open if their key is under it. The differences between thresholds are
the best multipliers of the limits, so these need no steps.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Ints, Mask
from sscwlp.vd.kernels.jit import inner
from sscwlp.vd.kernels.relaxed_cover import Items, weighted_select

_LOW, _MIDDLE, _HIGH = range(3)


class CountLimits(NamedTuple):
    """The limits of one node, and scratch space.

    Each of `rows` is (start, stop, least, most), and limits the number open among `order[start:stop]`. A
    cluster comes before any that holds it, and the last is the whole. `key` and `threshold` go by position
    in `order`. A range of thresholds gives the same choice, so its ends and its middle are kept: for each
    row's two limits in `ranges`, and for each warehouse in `threshold`.
    """

    order: Ints
    rows: Ints
    key: Floats
    ranges: Floats
    threshold: Floats


def new_count_limits(order: Ints, rows: Ints) -> CountLimits:
    """The limits with their scratch space."""
    return CountLimits(
        order, rows, np.empty(len(order)), np.empty((len(rows), 2, 3)), np.empty((3, len(order)))
    )


@inner
def _range_for(keys: Floats, count: int, items: Items, found: Floats) -> int:
    """Find the thresholds that let `count` keys in. Return how many of those equal the lowest threshold."""
    n = 0
    for key in keys:
        items.key[n], items.mass[n] = key, 1.0
        n += np.isfinite(key)
        count -= key == -np.inf
    low = weighted_select(items.key, items.mass, n, float(count)) if count > 0 else -np.inf
    high, under, level = np.inf, 0, 0
    for key in keys:
        high = min(high, key if key > low else np.inf)
        under += (key < low) & (key > -np.inf)
        level += key == low
    if count > 0 and under + level > count:
        high = low
    if high == np.inf:
        middle = low + abs(low)
    elif low == -np.inf:
        middle = high - abs(high)
    else:
        middle = 0.5 * (low + high)
    found[_LOW], found[_MIDDLE], found[_HIGH] = low, middle, high
    return count - under


@inner
def _apply(keys: Floats, least: int, most: int, items: Items, ranges: Floats) -> bool:
    """Force the first `least` keys in, and shut out all after `most`. Return False if that cannot be done."""
    forced = possible = 0
    for key in keys:
        forced, possible = forced + (key == -np.inf), possible + (key < np.inf)
    if forced > most or possible < least or least > most:
        return False
    ranges[0].fill(-np.inf)
    ranges[1].fill(np.inf)
    level_forced = _range_for(keys, least, items, ranges[0]) if forced < least else 0
    level_allowed = _range_for(keys, most, items, ranges[1]) if possible > most else 0
    last_forced, last_allowed = ranges[0, _LOW], ranges[1, _LOW]
    for at in range(len(keys)):
        key = keys[at]
        if np.isfinite(key):
            level_forced -= key == last_forced
            level_allowed -= key == last_allowed
            if key < last_forced or (key == last_forced and level_forced >= 0):
                keys[at] = -np.inf
            elif key > last_allowed or (key == last_allowed and level_allowed < 0):
                keys[at] = np.inf
    return True


@inner
def choose_greedily(
    limits: CountLimits,
    value: Floats,
    capacity: Floats,
    rate: float,
    fixing: Fixing,
    items: Items,
    chosen: Mask,
) -> bool:
    """Make the choice of least value, less `rate` for each unit of capacity. Say whether there is one."""
    order, rows, key = limits.order, limits.rows, limits.key
    for at in range(len(order)):
        j = order[at]
        key[at] = (
            np.inf if fixing[j] == CLOSED else -np.inf if fixing[j] == OPEN else value[j] - rate * capacity[j]
        )
    for row in range(len(rows)):
        if not _apply(
            key[rows[row, 0] : rows[row, 1]], rows[row, 2], rows[row, 3], items, limits.ranges[row]
        ):
            return False
    for at in range(len(order)):
        chosen[order[at]] = key[at] < 0
    return True


@inner
def price_limits(limits: CountLimits, value: Floats, fixing: Fixing, reduced: Floats) -> float:
    """Add the multipliers of the clusters to `value`, and return the constant that goes with them.

    If the greedy choice was made at a rate of 0, going against it costs at least the size of `reduced`.
    """
    order, rows, threshold = limits.order, limits.rows, limits.threshold
    threshold.fill(0.0)
    constant = size = whole = 0.0
    for row in range(len(rows) - 1, -1, -1):
        start, stop, ranges = rows[row, 0], rows[row, 1], limits.ranges[row]
        outer = threshold[_MIDDLE, start]
        for end in range(3):
            threshold[end, start:stop].fill(min(max(threshold[end, start], ranges[0, end]), ranges[1, end]))
        price = outer - threshold[_MIDDLE, start]
        if row == len(rows) - 1:  # the knapsack itself holds the whole count
            whole = threshold[_MIDDLE, start]
        else:
            constant -= price * (rows[row, 3] if price > 0 else rows[row, 2])
            size += abs(price) * (stop - start)
    for at in range(len(order)):
        j = order[at]
        if fixing[j] == FREE:
            reduced[j] = value[j] - threshold[_HIGH if limits.key[at] < 0 else _LOW, at]
        value[j] += whole - threshold[_MIDDLE, at]
    return constant - 1e-14 * (size + abs(whole) * len(order))  # the terms cancel: allow for rounding
