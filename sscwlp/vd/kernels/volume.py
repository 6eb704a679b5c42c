"""Raise the bound with the volume algorithm of Barahona and Anbil.

Each step leaves from the best prices so far, along a running average of the subgradients. The same
average of the chosen warehouses is a fractional solution, which guides branching and rounding.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.vd.kernels.bound import Relaxation, extend_shortlists, fix_by_sides, price_all, shortlist, subgradient
from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.kernels.network import Network, Prices

BOUND, CONSTANT, FLOOR, STEPS, WORK, MISSES, MARK = range(7)
PACE, STRIDE = range(2)


class Ascent(NamedTuple):
    best: Prices
    trial: Prices
    direction: Floats
    usage: Floats
    motion: Floats
    value: Floats
    chosen: Mask
    sides: Floats
    gauge: Floats
    tune: Floats


@inner
def _copy(source: Floats, target: Floats) -> None:
    for entry in range(len(source)):
        target[entry] = source[entry]


@inner
def _products(net: Network, ascent: Ascent, slope: Floats) -> tuple[float, float, float]:
    """The weighted products direction·direction, direction·slope and slope·slope."""
    direction, markets = ascent.direction, len(net.demand)
    old = mixed = new = 0.0
    for k in range(markets):
        old += net.demand[k] * direction[k] * direction[k]
        mixed += net.demand[k] * direction[k] * slope[k]
        new += net.demand[k] * slope[k] * slope[k]
    for i in range(len(net.supply)):
        along, across = direction[markets + i], slope[markets + i]
        if ascent.best.plant[i] <= 0:
            along, across = max(along, 0.0), max(across, 0.0)
        weight = net.supply[i] * ascent.tune[8]
        old, mixed, new = old + weight * along * along, mixed + weight * along * across, new + weight * across * across
    return old, mixed, new


@kernel
def ascend(
    net: Network, fixing: Fixing, ascent: Ascent, relaxed: Relaxation, goals: tuple[float, float, float], steps: int, patience: float
) -> bool:
    cutoff, ceiling, target = goals
    best, trial, gauge, direction, tune = ascent.best, ascent.trial, ascent.gauge, ascent.direction, ascent.tune
    markets, motion, sides = len(net.demand), ascent.motion, ascent.sides
    shortlist(net, fixing, trial, relaxed.lanes, tune[0] * motion[STRIDE])
    for _ in range(steps):
        step = gauge[STEPS]
        extend_shortlists(net, fixing, trial, relaxed.lanes, tune[0] * motion[STRIDE])
        constant = price_all(net, fixing, trial, relaxed, tune[1] * motion[STRIDE])
        packed, linear = cover(net, relaxed.value, fixing, ceiling - constant, relaxed.pack, relaxed.chosen)
        gauge[STEPS] += 1
        gauge[WORK] += 4 * markets
        for j in range(len(fixing)):
            if fixing[j] != CLOSED:
                gauge[WORK] += relaxed.lanes.length[j] + 2 * len(net.supply) + 50
            if fixing[j] == FREE:
                reduced = relaxed.pack.reduced[j]
                side = CLOSED if reduced < 0 else OPEN
                sides[side, j] = max(sides[side, j], constant + linear + abs(reduced))
        better = constant + packed > gauge[BOUND]
        if better:
            gauge[BOUND], gauge[CONSTANT] = constant + packed, constant
            _copy(trial.market, best.market)
            _copy(trial.plant, best.plant)
            _copy(trial.warehouse, best.warehouse)
            _copy(relaxed.value, ascent.value)
            for j in range(len(fixing)):
                ascent.chosen[j] = relaxed.chosen[j]
            if gauge[BOUND] >= cutoff:
                return True
        subgradient(net, trial, relaxed)
        gauge[FLOOR] = min(gauge[FLOOR], fix_by_sides(fixing, sides, cutoff))
        old, mixed, new = _products(net, ascent, relaxed.slope)
        share = (old - mixed) / max(old - 2 * mixed + new, 1e-300)
        share = min(max(share, tune[2]), tune[3])
        share = max(share, 1 / (1 + step * tune[10] + tune[9]))
        for row in range(len(direction)):
            direction[row] += share * (relaxed.slope[row] - direction[row])
        ushare = max(tune[14], 1 / (step + tune[11]))
        for j in range(len(fixing)):
            ascent.usage[j] += ushare * (relaxed.chosen[j] - ascent.usage[j])
        if better:
            gauge[MISSES] = 0
            if mixed > 0 and step > 0:
                motion[PACE] = min(motion[PACE] * tune[4], 2.0)
        else:
            gauge[MISSES] += 1
            if gauge[MISSES] >= tune[5]:
                motion[PACE] *= tune[6]
                gauge[MISSES] = 0
        norm, _, _ = _products(net, ascent, relaxed.slope)
        if not norm > 1e-30 * net.need:
            return True
        length = motion[PACE] * max(target - gauge[BOUND], tune[13] * abs(target)) / norm
        motion[STRIDE] = 0.8 * motion[STRIDE] + 0.2 * length * np.sqrt(norm / net.need)
        for k in range(markets):
            trial.market[k] = best.market[k] + length * direction[k]
        for i in range(len(net.supply)):
            trial.plant[i] = max(best.plant[i] + length * tune[8] * direction[markets + i], 0.0)
        if step % tune[12] == 0:
            if gauge[BOUND] - gauge[MARK] < patience * (target - gauge[BOUND]):
                return True
            gauge[MARK] = gauge[BOUND]
    return False
