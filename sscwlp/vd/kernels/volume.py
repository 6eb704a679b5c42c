"""Raise the bound with the volume algorithm of Barahona and Anbil.

Each step leaves from the best prices so far, along a running average of the subgradients. The same
average of the chosen warehouses is a fractional solution, which guides branching and rounding. Any
prices give a valid bound, so nothing here but `_note_sides` bears on exactness.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.vd.kernels.bound import (
    Relaxation,
    extend_shortlists,
    fix_by_sides,
    price_all,
    shortlist,
    subgradient,
)
from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.kernels.network import Network, Prices

BOUND, CONSTANT, FLOOR, LIFT, STEPS, WORK, MISSES, GAINS, MARK, PACE = range(10)
"""The entries of `gauge`: the best bound and its part outside the knapsack; the least bound cut off; what
the knapsack adds to its linear bound; counters; the bound at the last review; and the step factor."""

_WIDEST_GAP = 0.03
"""A gap counts as at most this share of the cost, so that a poor plan, or none, does not upset the steps."""
_USUAL_GAP = 0.006
"""Progress is measured against a gap of at most this, since a wider one is mostly the plan's fault."""
_BOLDEST = 80.0
_GRACE = 60


class Style(NamedTuple):
    """How to climb. Distances between prices are in strides, the typical move of one step."""

    margin: float  # how far a price may rise before its market must be listed again
    window: float  # how far λ is expected to move
    plant_weight: float  # the step of a plant's price, relative to a market's
    least_share: float  # the newest subgradient's share of the direction lies between these two
    most_share: float
    usage_share: float  # the newest choice's share of the fractional solution
    growth: float  # the pace grows by this after a good step,
    shrinkage: float  # and shrinks by this
    misses: int  # after so many in a row without a better bound
    review: int  # every so many steps the climb ends,
    patience: float  # unless it has closed this share of the gap
    slack: float  # a knapsack solved within this share of the gap is good enough


class Goals(NamedTuple):
    """A bound at `cutoff` ends the node, and none over `ceiling` matters. `scale` is a typical total cost."""

    cutoff: float
    ceiling: float
    scale: float


class Ascent(NamedTuple):
    """The state of a climb. `value` and `chosen` are the knapsack at the best prices.

    `sides[side, j]` is a bound on the plans that have warehouse `j` on that side. `boost` lengthens the
    steps of small markets, whose prices must go far before they can pay for a warehouse.
    """

    best: Prices
    trial: Prices
    direction: Floats
    usage: Floats
    stride: Floats
    boost: Floats
    value: Floats
    chosen: Mask
    sides: Floats
    gauge: Floats


@inner
def _copy(source: Floats, target: Floats) -> None:
    for entry in range(len(source)):
        target[entry] = source[entry]


@inner
def _note_sides(fixing: Fixing, ascent: Ascent, relaxed: Relaxation, linear: float, plants: int) -> None:
    """Going against a reduced value adds its size to the linear bound. Count the work of the step too."""
    work = 4.0 * len(ascent.direction)
    for j in range(len(fixing)):
        if fixing[j] != CLOSED:
            work += relaxed.lanes.length[j] + plants + 50
        if fixing[j] == FREE:
            reduced = relaxed.pack.reduced[j]
            side = CLOSED if reduced < 0 else OPEN
            ascent.sides[side, j] = max(ascent.sides[side, j], linear + abs(reduced))
    ascent.gauge[WORK] += work


@inner
def _keep_trial(ascent: Ascent, relaxed: Relaxation) -> None:
    _copy(ascent.trial.market, ascent.best.market)
    _copy(ascent.trial.plant, ascent.best.plant)
    _copy(ascent.trial.warehouse, ascent.best.warehouse)
    _copy(relaxed.value, ascent.value)
    for j in range(len(ascent.chosen)):
        ascent.chosen[j] = relaxed.chosen[j]


@inner
def _products(net: Network, ascent: Ascent, slope: Floats, plant_weight: float) -> tuple[float, float, float]:
    """The weighted products direction·direction, direction·slope and slope·slope."""
    direction, markets = ascent.direction, len(net.demand)
    old = mixed = new = 0.0
    for k in range(markets):
        weight = net.demand[k] * ascent.boost[k]
        old += weight * direction[k] * direction[k]
        mixed += weight * direction[k] * slope[k]
        new += weight * slope[k] * slope[k]
    for i in range(len(net.supply)):
        along, across, weight = direction[markets + i], slope[markets + i], net.supply[i] * plant_weight
        if ascent.best.plant[i] <= 0:  # the price cannot fall further
            along, across = max(along, 0.0), max(across, 0.0)
        old, mixed, new = old + weight * along**2, mixed + weight * along * across, new + weight * across**2
    return old, mixed, new


@inner
def _average(net: Network, ascent: Ascent, relaxed: Relaxation, style: Style) -> bool:
    """Mix the latest solution into both averages. Return whether it slopes the way that the step went."""
    direction, steps = ascent.direction, ascent.gauge[STEPS]
    old, mixed, new = _products(net, ascent, relaxed.slope, style.plant_weight)
    shortest = (old - mixed) / max(old - 2 * mixed + new, 1e-300)
    share = max(min(max(shortest, style.least_share), style.most_share), 1 / (steps + 0.2))
    for row in range(len(direction)):
        direction[row] += share * (relaxed.slope[row] - direction[row])
    share = max(style.usage_share, 1 / (steps + 3))
    for j in range(len(ascent.usage)):
        ascent.usage[j] += share * (relaxed.chosen[j] - ascent.usage[j])
    return mixed > 0


@inner
def _set_pace(gauge: Floats, style: Style, better: bool, onward: bool) -> None:
    gauge[GAINS] += better
    gauge[MISSES] = 0 if better else gauge[MISSES] + 1
    if better and onward and gauge[STEPS] > 1:
        gauge[PACE] = min(gauge[PACE] * style.growth, 2.0)
    elif gauge[MISSES] >= style.misses:
        gauge[PACE], gauge[MISSES] = gauge[PACE] * style.shrinkage, 0


@inner
def _step(net: Network, ascent: Ascent, style: Style, rise: float) -> bool:
    """Set the trial prices that would gain `rise` if the slope held. Return False if there is no slope."""
    best, trial, direction, markets = ascent.best, ascent.trial, ascent.direction, len(net.demand)
    norm, _, _ = _products(net, ascent, direction, style.plant_weight)
    length = rise / norm
    if not (norm > 1e-20 * net.need and length < 1e100):
        return False
    squares = fourths = 1e-300
    for k in range(markets):
        trial.market[k] = best.market[k] + length * direction[k] * ascent.boost[k]
        squares, fourths = squares + direction[k] ** 2, fourths + direction[k] ** 4
    for i in range(len(net.supply)):
        trial.plant[i] = max(best.plant[i] + length * style.plant_weight * direction[markets + i], 0.0)
    # Most of the movement is in a few markets, and it is theirs that the shortlists must allow for.
    ascent.stride[0] += 0.2 * (length * min(np.sqrt(fourths / squares), np.sqrt(squares)) - ascent.stride[0])
    return True


@inner
def _stalled(gauge: Floats, style: Style, gap: float) -> bool:
    """Whether a review finds too little progress. None at all, early on, means only too high a pace."""
    if (gauge[STEPS] - 1) % style.review:
        return False
    rise, gauge[MARK] = gauge[BOUND] - gauge[MARK], gauge[BOUND]
    return bool(rise < style.patience * gap and (gauge[GAINS] > 1 or gauge[STEPS] > _GRACE))


@kernel
def ascend(
    net: Network, fixing: Fixing, ascent: Ascent, relaxed: Relaxation, style: Style, goals: Goals, steps: int
) -> bool:
    """Take up to `steps` steps, fixing warehouses on the way. Return whether the climb is over."""
    trial, gauge, stride = ascent.trial, ascent.gauge, ascent.stride
    shortlist(net, fixing, trial, relaxed.lanes, style.margin * stride[0])
    for _ in range(steps):
        extend_shortlists(net, fixing, trial, relaxed.lanes, 1.5 * style.margin * stride[0])
        constant = price_all(net, fixing, trial, relaxed, style.window * stride[0])
        slack = style.slack * min(goals.ceiling - gauge[BOUND], goals.scale) if gauge[STEPS] else 0.0
        packed, linear = cover(
            net, relaxed.value, fixing, goals.ceiling - constant, relaxed.pack, relaxed.chosen, slack
        )
        gauge[STEPS] += 1
        better = constant + packed > gauge[BOUND]
        if better:
            gauge[BOUND], gauge[CONSTANT] = constant + packed, constant
            _keep_trial(ascent, relaxed)
        if gauge[BOUND] >= goals.cutoff:
            return True
        gauge[LIFT] += max(0.1, 1 / gauge[STEPS]) * (packed - linear - gauge[LIFT])
        _note_sides(fixing, ascent, relaxed, constant + linear, len(net.supply))
        subgradient(net, trial, relaxed)
        gauge[FLOOR] = min(gauge[FLOOR], fix_by_sides(fixing, ascent.sides, goals.cutoff))
        _set_pace(gauge, style, better, _average(net, ascent, relaxed, style))
        scale = max(goals.scale, abs(gauge[BOUND]))
        gap = min(goals.ceiling - gauge[BOUND], _WIDEST_GAP * scale)
        # The best step shrinks more slowly than the gap does, until the gap is very small.
        if not _step(net, ascent, style, gauge[PACE] * min(np.sqrt(gap * scale), _BOLDEST * gap)):
            return True
        if _stalled(gauge, style, min(gap, _USUAL_GAP * scale)):
            return True
    return False
