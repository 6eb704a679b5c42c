"""Raise the bound of the two-stage model with the volume algorithm, and fix warehouses on the way."""

from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.kernels.two_stage.bound import (
    RelaxedSolution,
    extend_shortlists,
    fix_by_sides,
    price_all,
    shortlist,
    subgradient,
)
from sscwlp.vd.kernels.two_stage.network import Network, Prices, cover_row
from sscwlp.vd.kernels.volume import StepRules, Volume, copy_into, next_trial, record_bound

# Distances between prices are in strides, the typical move of one step.
_MARGIN = 3.0
"""How far a price may rise before its market must be listed again."""
_WINDOW = 0.75
"""How far λ is expected to move."""
_SLACK = 0.015
"""A knapsack solved within this share of the gap is good enough."""

_TOTALS = np.dtype(
    [
        ("constant", np.float64),  # the part of the best bound outside the knapsack
        ("floor", np.float64),  # the least bound cut off
        ("lift", np.float64),  # what the knapsack typically adds to its linear bound
        ("work", np.float64),
        ("stride", np.float64),
    ]
)


class Goals(NamedTuple):
    """A bound at `cutoff` ends the node, and none over `ceiling` matters. `scale` is a typical total cost."""

    cutoff: float
    ceiling: float
    scale: float


class Findings(NamedTuple):
    """What the steps at one node have shown.

    `warehouse_prices`, `value` and `chosen` are λ and the knapsack at the best multipliers.
    `sides[side, j]` is a bound on the plans that have warehouse `j` on that side. `totals` is one record.
    """

    warehouse_prices: Floats
    value: Floats
    chosen: Mask
    sides: Floats
    totals: Any


def new_findings(warehouses: int) -> Findings:
    """Room for one thread's findings."""
    prices, value = np.zeros((2, warehouses))
    chosen, sides = np.zeros(warehouses, np.bool_), np.zeros((2, warehouses))
    return Findings(prices, value, chosen, sides, np.zeros(1, _TOTALS)[0])


@inner
def _note_sides(
    net: Network, fixing: Fixing, found: Findings, relaxed: RelaxedSolution, linear: float
) -> None:
    """Going against a reduced value adds its size to the linear bound. Count the work of the step too."""
    work = 4.0 * len(relaxed.slope)
    for j in range(len(fixing)):
        if fixing[j] != CLOSED:
            work += relaxed.lanes.length[j] + len(net.supply) + 50
        if fixing[j] == FREE:
            reduced = relaxed.pack.reduced[j]
            side = CLOSED if reduced < 0 else OPEN
            found.sides[side, j] = max(found.sides[side, j], linear + abs(reduced))
    found.totals.work += work


@inner
def _stride(volume: Volume, markets: int) -> float:
    """Most of the last step's movement is in a few markets, and the shortlists must allow for theirs."""
    squares = fourths = 1e-300
    for k in range(markets):
        squares, fourths = squares + volume.direction[k] ** 2, fourths + volume.direction[k] ** 4
    return float(volume.status.length * min(np.sqrt(fourths / squares), np.sqrt(squares)))


@kernel
def ascend(
    net: Network,
    fixing: Fixing,
    volume: Volume,
    trial: Prices,
    found: Findings,
    relaxed: RelaxedSolution,
    rules: StepRules,
    goals: Goals,
    steps: int,
) -> bool:
    """Take up to `steps` steps, and return whether the ascent is over. `trial` views the volume's own."""
    status, totals, row = volume.status, found.totals, cover_row(net)
    shortlist(net, fixing, trial, relaxed.lanes, _MARGIN * totals.stride)
    for _ in range(steps):
        extend_shortlists(net, fixing, trial, relaxed.lanes, 1.5 * _MARGIN * totals.stride)
        constant = price_all(net, fixing, trial, relaxed, _WINDOW * totals.stride)
        slack = _SLACK * min(goals.ceiling - status.bound, goals.scale) if status.steps else 0.0
        packed, linear = cover(
            row, relaxed.value, fixing, goals.ceiling - constant, relaxed.pack, relaxed.chosen, slack
        )
        if record_bound(volume, constant + packed):
            totals.constant = constant
            copy_into(trial.warehouse, found.warehouse_prices)
            copy_into(relaxed.value, found.value)
            copy_into(relaxed.chosen, found.chosen)
        if status.bound >= goals.cutoff:
            return True
        totals.lift += max(0.1, 1 / status.steps) * (packed - linear - totals.lift)
        _note_sides(net, fixing, found, relaxed, constant + linear)
        subgradient(net, trial, relaxed)
        totals.floor = min(totals.floor, fix_by_sides(fixing, found.sides, goals.cutoff))
        going_on = next_trial(volume, relaxed.slope, relaxed.chosen, rules, goals.ceiling, goals.scale)
        totals.stride += 0.2 * (_stride(volume, len(net.demand)) - totals.stride)
        if not going_on:
            return True
    return False
