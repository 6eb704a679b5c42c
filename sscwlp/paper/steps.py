"""Subgradient steps on the Lagrangian bounds R2 and R3, with the tuned method's pricing and knapsack.

Each side is a network whose other half is a single free site. λ is the cost of the lanes to that site:
+λ on the left, -λ on the right. Each step leaves from the best multipliers so far, along a running
average of the subgradients, which zigzags less than the last one alone.
"""

from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import Fixing, Floats
from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.kernels.two_stage.bound import RelaxedSolution, price_all, shortlist, subgradient
from sscwlp.vd.kernels.two_stage.network import Network, Prices, cover_row

STATUS = np.dtype([("bound", np.float64), ("pace", np.float64), ("steps", np.int64), ("misses", np.int64)])
"""The best bound so far, the step factor, the steps taken, and those in a row without a better bound."""

_QUICKEN, _SLOW, _PATIENCE = 1.1, 0.66, 10
"""The pace grows with each better bound, and shrinks after so many steps in a row without one."""

_NEWEST = 0.1
"""The share of the latest subgradient in the direction."""


class Side(NamedTuple):
    """One side. `prices` and `relaxed.slope` are views of the walk's `trial` and `slope`."""

    net: Network
    prices: Prices
    relaxed: RelaxedSolution


class Walk(NamedTuple):
    """The multipliers of both sides and then λ, with one entry for each in every array.

    `slope` is each row's violation as a share of its `weight`, and `least` is 0 for an inequality's price.
    """

    trial: Floats
    best: Floats
    slope: Floats
    direction: Floats
    weight: Floats
    least: Floats
    status: Any  # one record of `STATUS`, so that the kernel can change it


@inner
def _side_bound(side: Side, fixing: Fixing) -> float:
    """Price every warehouse, choose among them, and leave the subgradient in the side's slope."""
    net, prices, relaxed = side
    shortlist(net, fixing, prices, relaxed.lanes, 0.0)
    constant = price_all(net, fixing, prices, relaxed, 0.0)
    chosen, _ = cover(cover_row(net), relaxed.value, fixing, np.inf, relaxed.pack, relaxed.chosen, 0.0)
    subgradient(net, prices, relaxed)
    return constant + chosen


@inner
def _whole_bound(left: Side, right: Side, fixing: Fixing, walk: Walk) -> float:
    first = len(walk.trial) - len(fixing)
    for j in range(len(fixing)):
        left.net.outbound[j, 0], right.net.inbound[j, 0] = walk.trial[first + j], -walk.trial[first + j]
    bound = _side_bound(left, fixing) + _side_bound(right, fixing)
    for j in range(len(fixing)):
        excess = (
            left.relaxed.sold[j] * left.relaxed.chosen[j] - right.relaxed.sold[j] * right.relaxed.chosen[j]
        )
        walk.slope[first + j] = excess / walk.weight[first + j] if walk.weight[first + j] > 0 else 0.0
    return bound


@kernel
def take_steps(
    sides: tuple[Side, Side],
    both: bool,
    fixing: Fixing,
    walk: Walk,
    goals: tuple[float, float, float],
    steps: int,
) -> bool:
    """Move the multipliers of the first side, or of both and λ. Return whether further steps are useless.

    The goals are the bound that is enough, the rise to aim at, and the pace at which to give up.
    """
    enough, rise, slowest = goals
    trial, direction, status = walk.trial, walk.direction, walk.status
    for _ in range(steps):
        bound = _whole_bound(sides[0], sides[1], fixing, walk) if both else _side_bound(sides[0], fixing)
        status.steps += 1
        if bound > status.bound:
            status.bound, status.misses = bound, 0
            status.pace = min(status.pace * _QUICKEN, 2.0)
            for row in range(len(trial)):
                walk.best[row] = trial[row]
        else:
            status.misses += 1
            if status.misses >= _PATIENCE:
                status.pace, status.misses = status.pace * _SLOW, 0
        share, norm = max(_NEWEST, 1 / status.steps), 0.0
        for row in range(len(trial)):
            direction[row] += share * (walk.slope[row] - direction[row])
            if direction[row] > 0 or walk.best[row] > walk.least[row]:
                norm += walk.weight[row] * direction[row] ** 2
        length = status.pace * rise / norm
        if status.bound >= enough or status.pace < slowest or not length < 1e100:
            return True
        for row in range(len(trial)):
            trial[row] = max(walk.best[row] + length * direction[row], walk.least[row])
    return False
