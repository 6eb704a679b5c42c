"""The linear relaxation of the covering knapsack.

Any `rate` of 0 or more on capacity and any `count_price` give a valid bound, so rounding here
costs only strength.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints
from sscwlp.vd.kernels.jit import inner


class Items(NamedTuple):
    """The free warehouses, and scratch space for selecting among them."""

    warehouse: Ints
    value: Floats
    weight: Floats
    key: Floats
    mass: Floats


def new_items(warehouses: int) -> Items:
    """Scratch space for one thread."""
    return Items(np.zeros(warehouses, np.int64), *(np.zeros(warehouses + 1) for _ in range(4)))


@inner
def weighted_select(key: Floats, mass: Floats, n: int, need: float) -> float:
    """The least key at which the mass up to it reaches `need`; the largest key if it never does."""
    found = 0.0
    reached = False
    while n > 0:
        pivot = key[n // 2]
        through = 0.0
        for entry in range(n):
            through += mass[entry] * (key[entry] <= pivot)
        enough = through >= need
        if enough or not reached:
            found, reached = pivot, enough
        if not enough:
            need -= through
        side = -1.0 if enough else 1.0
        kept = 0
        for entry in range(n):
            this = key[entry]
            key[kept], mass[kept] = this, mass[entry]
            kept += side * this > side * pivot
        n = kept
    return found


@inner
def largest_capacity(items: Items, n: int, most: int) -> float:
    """The total weight of the `most` heaviest items."""
    if most == 0:
        return 0.0
    lightest = 0.0
    if most < n:
        for entry in range(n):
            items.key[entry], items.mass[entry] = -items.weight[entry], 1.0
        lightest = -weighted_select(items.key, items.mass, n, float(most))
    total = most * lightest
    for entry in range(n):
        total += max(items.weight[entry] - lightest, 0.0)
    return total


@inner
def break_rate(items: Items, n: int, need: float, count_price: float, most_rate: float) -> float:
    """The value per unit of capacity of the item at which the greedy choice covers `need`.

    Capacity can also be bought outright, at `most_rate`.
    """
    paying = 0
    for entry in range(n):
        value, weight = items.value[entry] + count_price, items.weight[entry]
        if value <= 0:
            need -= weight
        elif weight > 0:
            items.key[paying], items.mass[paying] = value / weight, weight
            paying += 1
    if most_rate < np.inf:
        items.key[paying], items.mass[paying] = most_rate, need
        paying += 1
    return weighted_select(items.key, items.mass, paying, need) if need > 0 else 0.0


@inner
def _relaxed(items: Items, n: int, need: float, count_price: float, most_rate: float) -> tuple[float, float]:
    """The own value and the fractional count of the greedy choice under a count price."""
    rate = break_rate(items, n, need, count_price, most_rate)
    total = count = level_value = level_weight = level_count = 0.0
    for entry in range(n):
        value, weight = items.value[entry], items.weight[entry]
        if value + count_price <= 0 or (weight > 0 and (value + count_price) / weight < rate):
            total, count, need = total + value, count + 1, need - weight
        elif weight > 0 and (value + count_price) / weight == rate:
            level_value, level_weight, level_count = (
                level_value + value,
                level_weight + weight,
                level_count + 1,
            )
    share = min(need / level_weight, 1.0) if level_weight > 0 and need > 0 else 0.0
    if rate == most_rate:
        total += rate * max(need - share * level_weight, 0.0)
    return total + share * level_value, count + share * level_count


@inner
def best_count_price(items: Items, n: int, need: float, least: int, most: int, most_rate: float) -> float:
    """The price per warehouse that brings the relaxed count within its limits."""
    near_value, near_count = _relaxed(items, n, need, 0.0, most_rate)
    if least <= near_count <= most:
        return 0.0
    sign, goal = (1.0, most) if near_count > most else (-1.0, least)
    count_price = 0.0
    for entry in range(n):
        count_price = max(count_price, abs(items.value[entry]))
    count_price *= sign
    far_value, far_count = _relaxed(items, n, need, count_price, most_rate)
    for _ in range(6):
        if sign * (far_count - goal) <= 0:
            break
        near_value, near_count, count_price = far_value, far_count, 4 * count_price
        far_value, far_count = _relaxed(items, n, need, count_price, most_rate)
    # The bound is concave in the price: try where the tangents from the two sides cross.
    for _ in range(12):
        if sign * (far_count - goal) > 0:
            break
        count_price = (far_value - near_value) / (near_count - far_count)
        value, count = _relaxed(items, n, need, count_price, most_rate)
        if count in (near_count, far_count):
            break
        if sign * (count - goal) > 0:
            near_value, near_count = value, count
        else:
            far_value, far_count = value, count
    return count_price
