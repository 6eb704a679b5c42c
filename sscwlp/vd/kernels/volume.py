"""The volume algorithm of Barahona and Anbil, over any vector of multipliers.

Each step leaves from the best multipliers so far, along a running average of the subgradients. The same
average of the relaxed solutions is a fractional solution, which guides branching and rounding. Any
multipliers give a valid bound, so nothing here bears on exactness.

A relaxation is solved at `trial`, gives its bound to `record_bound` and its subgradient to `next_trial`.
"""

from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Mask
from sscwlp.vd.kernels.jit import inner

_WIDEST_GAP = 0.03
"""A gap counts as at most this share of the cost, so that a poor plan, or none, does not upset the steps."""
_USUAL_GAP = 0.006
"""Progress is measured against a gap of at most this, since a wider one is mostly the plan's fault."""
_BOLDEST = 80.0
_GRACE = 60
_STEEP, _BOOST_GROWTH, _BOOST_DECAY = 0.15, 1.3, 0.92

_STATUS = np.dtype(
    [
        ("bound", np.float64),  # the best so far
        ("reviewed", np.float64),  # the bound at the last review
        ("pace", np.float64),  # the step factor
        ("length", np.float64),  # of the last step, as a multiple of the direction
        ("steps", np.int64),
        ("gains", np.int64),  # steps that raised the bound
        ("misses", np.int64),  # steps in a row that did not
    ]
)


class StepRules(NamedTuple):
    """How to average, how to set the step length, and when to give up."""

    least_share: float  # the newest subgradient's share of the direction lies between these two
    most_share: float
    usage_share: float  # the newest solution's share of the fractional one
    growth: float  # the pace grows by this after a good step,
    shrinkage: float  # and shrinks by this
    misses: int  # after so many in a row without a better bound
    review: int  # every so many steps the ascent ends,
    patience: float  # unless it has closed this share of the gap


class Effort(NamedTuple):
    """The ascent at a node: its rules, its first step factor, and the most steps."""

    rules: StepRules
    pace: float
    steps: int


class Volume(NamedTuple):
    """The state of an ascent. All arrays but `usage` have an entry for each priced row.

    A row's slope is its violation as a share of its `weight`. Its multiplier moves `boost` times as far
    as the slope asks, and never below `least`. `usage` is the fractional solution, and `status` one
    record, so that kernels can change it.
    """

    best: Floats
    trial: Floats
    direction: Floats
    weight: Floats
    boost: Floats
    least: Floats
    usage: Floats
    status: Any


class BoostRange(NamedTuple):
    """The limits within which `adapt_boosts` moves the boosts of the first rows."""

    least: Floats
    most: Floats


def new_volume(weight: Floats, boost: Floats, least: Floats, decisions: int) -> Volume:
    """Room for one thread's ascents."""
    best, trial, direction = np.zeros((3, len(weight)))
    return Volume(best, trial, direction, weight, boost, least, np.zeros(decisions), np.zeros(1, _STATUS)[0])


def restart(volume: Volume, pace: float) -> None:
    """Begin a new ascent from `best`, `direction` and `usage` as they stand."""
    volume.trial[:] = volume.best
    status = volume.status
    status["bound"] = status["reviewed"] = -np.inf
    status["steps"] = status["gains"] = status["misses"] = 0
    status["pace"], status["length"] = pace, 0.0


@inner
def copy_into(source: Any, target: Any) -> None:
    """`target[:] = source`, which Numba cannot do without allocating."""
    for entry in range(len(source)):
        target[entry] = source[entry]


@inner
def record_bound(volume: Volume, bound: float) -> bool:
    """Count a step that found `bound` at the trial multipliers. Keep them, and say so, if it is the best."""
    status = volume.status
    status.steps += 1
    if bound <= status.bound or np.isnan(bound):
        status.misses += 1
        return False
    status.bound, status.gains, status.misses = bound, status.gains + 1, 0
    copy_into(volume.trial, volume.best)
    return True


@inner
def next_trial(
    volume: Volume, slope: Floats, solution: Floats | Mask, rules: StepRules, ceiling: float, scale: float
) -> bool:
    """Take in the relaxed solution and set new trial multipliers. Return False if that is no longer of use.

    No bound over `ceiling` matters, and `scale` is a typical total cost.
    """
    status = volume.status
    _set_pace(status, rules, _average(volume, slope, solution, rules))
    scale = max(scale, abs(status.bound))
    gap = min(ceiling - status.bound, _WIDEST_GAP * scale)
    # The best step shrinks more slowly than the gap does, until the gap is very small.
    if not _step(volume, status.pace * min(np.sqrt(gap * scale), _BOLDEST * gap)):
        return False
    return not _stalled(status, rules, min(gap, _USUAL_GAP * scale))


@inner
def adapt_boosts(volume: Volume, slope: Floats, allowed: BoostRange) -> None:
    """Lengthen the steps of each row that stays violated the same way, and shorten the others' again.

    A remote market's price may have to go a hundred times as far as its neighbours'.
    """
    for row in range(len(allowed.least)):
        along = volume.direction[row]
        may_move = (slope[row] > 0) | (volume.best[row] > volume.least[row])
        lagging = may_move & (along * slope[row] > 0) & (abs(along) > _STEEP)
        factor = _BOOST_GROWTH if lagging else _BOOST_DECAY
        volume.boost[row] = min(max(volume.boost[row] * factor, allowed.least[row]), allowed.most[row])


@inner
def _products(volume: Volume, slope: Floats) -> tuple[float, float, float]:
    """The weighted products direction·direction, direction·slope and slope·slope."""
    old = mixed = new = 0.0
    for row in range(len(slope)):
        lowest = 0.0 if volume.best[row] <= volume.least[row] else -np.inf  # it cannot fall further
        along, across = max(volume.direction[row], lowest), max(slope[row], lowest)
        weight = volume.weight[row] * volume.boost[row]
        old, mixed, new = old + weight * along**2, mixed + weight * along * across, new + weight * across**2
    return old, mixed, new


@inner
def _average(volume: Volume, slope: Floats, solution: Floats | Mask, rules: StepRules) -> bool:
    """Mix the latest solution into both averages. Return whether it slopes the way that the step went."""
    direction, usage, steps = volume.direction, volume.usage, volume.status.steps
    old, mixed, new = _products(volume, slope)
    shortest = (old - mixed) / max(old - 2 * mixed + new, 1e-300)
    share = max(min(max(shortest, rules.least_share), rules.most_share), 1 / (steps + 0.2))
    for row in range(len(direction)):
        direction[row] += share * (slope[row] - direction[row])
    share = max(rules.usage_share, 1 / (steps + 3))
    for j in range(len(usage)):
        usage[j] += share * (solution[j] - usage[j])
    return mixed > 0


@inner
def _set_pace(status: Any, rules: StepRules, onward: bool) -> None:
    if status.misses == 0 and onward and status.steps > 1:
        status.pace = min(status.pace * rules.growth, 2.0)
    elif status.misses % rules.misses == 0 and status.misses > 0:
        status.pace *= rules.shrinkage


@inner
def _step(volume: Volume, rise: float) -> bool:
    """Set the trial multipliers that would gain `rise` if the slope held. Return False if there is none."""
    best, trial, direction = volume.best, volume.trial, volume.direction
    norm, _, _ = _products(volume, direction)
    length, total = rise / norm, 0.0
    for row in range(len(best)):
        total += volume.weight[row]
    if not (norm > 1e-20 * total and length < 1e100):
        return False
    for row in range(len(best)):
        trial[row] = max(best[row] + length * direction[row] * volume.boost[row], volume.least[row])
    volume.status.length = length
    return True


@inner
def _stalled(status: Any, rules: StepRules, gap: float) -> bool:
    """Whether a review finds too little progress. None at all, early on, means only too high a pace."""
    if (status.steps - 1) % rules.review:
        return False
    rise, status.reviewed = status.bound - status.reviewed, status.bound
    return bool(rise < rules.patience * gap and (status.gains > 1 or status.steps > _GRACE))
