"""Raise the bound of the two-stage model with the volume algorithm, and fix warehouses on the way."""

from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.knapsack import CoverRow, cover
from sscwlp.vd.kernels.two_stage.bound import (
    RelaxedSolution,
    extend_shortlists,
    fix_by_sides,
    price_all,
    shortlist,
    subgradient,
)
from sscwlp.vd.kernels.two_stage.cluster_counts import CountLimits, choose_greedily, price_limits
from sscwlp.vd.kernels.two_stage.network import Network, Prices
from sscwlp.vd.kernels.two_stage.shortage import book_fallback, shipped_by_fallback, soft_cover_row
from sscwlp.vd.kernels.volume import (
    BoostRange,
    StepRules,
    Volume,
    adapt_boosts,
    copy_into,
    next_trial,
    record_bound,
)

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
        ("need", np.float64),  # the cover row at the best bound
        ("shortage_price", np.float64),
        ("shortage", np.float64),  # what the fallback typically ships at a loss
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


@inner
def _choose(
    row: CoverRow, limits: CountLimits, fixing: Fixing, relaxed: RelaxedSolution, ceiling: float, slack: float
) -> tuple[float, float, float]:
    """Choose the warehouses. Return what the clusters add to the constant, and the two bounds of `cover`.

    The clusters are priced at the last rate on capacity. If none is needed, their greedy choice is exact.
    """
    value, pack, chosen, constant = relaxed.value, relaxed.pack, relaxed.chosen, 0.0
    if len(limits.rows) > 1:
        if not choose_greedily(limits, value, row.capacity, pack.rate[0], fixing, pack.items, chosen):
            return 0.0, np.inf, np.inf
        total = covered = 0.0
        for j in range(len(value)):
            if chosen[j]:
                total, covered = total + value[j], covered + row.capacity[j]
        constant = price_limits(limits, value, fixing, pack.reduced)
        if pack.rate[0] == 0 and covered >= row.need:
            for j in range(len(value)):  # a tie must not look like the other side
                pack.reduced[j] = min(pack.reduced[j], -1e-300) if chosen[j] else max(pack.reduced[j], 0.0)
            rest = total - constant - 1e-14 * abs(constant)  # the two are added again: allow for rounding
            return constant, rest, rest
    packed, linear = cover(row, value, fixing, ceiling - constant, pack, chosen, slack)
    return constant, packed, linear


@inner
def _set_slope(net: Network, prices: Prices, row: CoverRow, relaxed: RelaxedSolution, totals: Any) -> None:
    shipped = shipped_by_fallback(net, row, relaxed)
    if shipped > 0:
        totals.shortage += 0.3 * (max(shipped - relaxed.sold[net.fallback], 0.0) - totals.shortage)
        relaxed.sold[net.fallback] = 0.0
    subgradient(net, prices, relaxed)
    if shipped > 0:
        book_fallback(net, prices, row.shortage_price, shipped, relaxed.slope)


@kernel
def ascend(
    net: Network,
    fixing: Fixing,
    limits: CountLimits,
    volume: Volume,
    trial: Prices,
    found: Findings,
    relaxed: RelaxedSolution,
    rules: StepRules,
    boosts: BoostRange,
    goals: Goals,
    steps: int,
) -> bool:
    """Take up to `steps` steps, and return whether the ascent is over. `trial` views the volume's own."""
    status, totals = volume.status, found.totals
    shortlist(net, fixing, trial, relaxed.lanes, _MARGIN * totals.stride)
    for _ in range(steps):
        extend_shortlists(net, fixing, trial, relaxed.lanes, 1.5 * _MARGIN * totals.stride)
        constant = price_all(net, fixing, trial, relaxed, _WINDOW * totals.stride)
        slack = _SLACK * min(goals.ceiling - status.bound, goals.scale) if status.steps else 0.0
        row = soft_cover_row(net, trial, relaxed, totals.shortage)
        clusters, packed, linear = _choose(row, limits, fixing, relaxed, goals.ceiling - constant, slack)
        constant += clusters
        if record_bound(volume, constant + packed):
            totals.constant, totals.need, totals.shortage_price = constant, row.need, row.shortage_price
            copy_into(trial.warehouse, found.warehouse_prices)
            copy_into(relaxed.value, found.value)
            copy_into(relaxed.chosen, found.chosen)
        if status.bound >= goals.cutoff:
            return True
        totals.lift += max(0.1, 1 / status.steps) * (packed - linear - totals.lift)
        _note_sides(net, fixing, found, relaxed, constant + linear)
        _set_slope(net, trial, row, relaxed, totals)
        adapt_boosts(volume, relaxed.slope, boosts)
        totals.floor = min(totals.floor, fix_by_sides(fixing, found.sides, goals.cutoff))
        going_on = next_trial(volume, relaxed.slope, relaxed.chosen, rules, goals.ceiling, goals.scale)
        totals.stride += 0.2 * (_stride(volume, len(net.demand)) - totals.stride)
        if not going_on:
            return True
    return False
