"""Raise the bound with the volume algorithm of Barahona and Anbil.

Each step leaves from the best prices so far, along a running average of the subgradients. The same
average of the chosen warehouses is a fractional solution, which guides branching and rounding.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Fixing, Floats, Mask
from sscwlp.vd.kernels.bound import Relaxation, outgrown, price_all, shortlist, subgradient
from sscwlp.vd.kernels.jit import kernel
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.kernels.network import Network, Prices

BOUND, CONSTANT, PACE, STRIDE, STEPS, WORK = range(6)


class Ascent(NamedTuple):
    best: Prices
    trial: Prices
    direction: Floats
    usage: Floats
    value: Floats
    chosen: Mask
    gauge: Floats
    tune: Floats


@kernel
def _copy(source: Floats, target: Floats) -> None:
    for entry in range(len(source)):
        target[entry] = source[entry]


@kernel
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
    net: Network, fixing: Fixing, ascent: Ascent, relaxed: Relaxation, goals: tuple[float, float, float], steps: int, patience: float, fresh: bool
) -> None:
    cutoff, ceiling, target = goals
    best, trial, gauge, direction, tune = ascent.best, ascent.trial, ascent.gauge, ascent.direction, ascent.tune
    markets = len(net.demand)
    _copy(best.market, trial.market)
    _copy(best.plant, trial.plant)
    _copy(best.warehouse, trial.warehouse)
    for j in range(len(fixing)):
        relaxed.chosen[j] = ascent.chosen[j]
    pace, stride, bound, misses, mark = gauge[PACE], gauge[STRIDE], -np.inf, 0, -np.inf
    for step in range(steps):
        if step == 0 or outgrown(trial, relaxed.lanes):
            shortlist(net, fixing, trial, relaxed.lanes, tune[0] * stride)
            gauge[WORK] += 1
        constant = price_all(net, fixing, trial, relaxed, tune[1] * stride)
        packed, _ = cover(net, relaxed.value, fixing, ceiling - constant, relaxed.pack, relaxed.chosen)
        gauge[STEPS] += 1
        better = constant + packed > bound
        if better:
            bound, gauge[CONSTANT] = constant + packed, constant
            _copy(trial.market, best.market)
            _copy(trial.plant, best.plant)
            _copy(trial.warehouse, best.warehouse)
            _copy(relaxed.value, ascent.value)
            for j in range(len(fixing)):
                ascent.chosen[j] = relaxed.chosen[j]
            if bound >= cutoff:
                break
        subgradient(net, trial, relaxed)
        old, mixed, new = _products(net, ascent, relaxed.slope)
        share = (old - mixed) / max(old - 2 * mixed + new, 1e-300)
        share = min(max(share, tune[2]), tune[3])
        if fresh:
            share = max(share, 1 / (1 + step * tune[10] + tune[9]))
        for row in range(len(direction)):
            direction[row] += share * (relaxed.slope[row] - direction[row])
        ushare = max(share, 1 / (step + tune[11])) if fresh else share
        for j in range(len(fixing)):
            ascent.usage[j] += ushare * (relaxed.chosen[j] - ascent.usage[j])
        if better:
            misses = 0
            if mixed > 0 and step > 0:
                pace = min(pace * tune[4], 2.0)
        else:
            misses += 1
            if misses >= tune[5]:
                pace, misses = pace * tune[6], 0
        if step % int(tune[12]) == 0:
            if bound - mark < patience * (cutoff - bound):
                break
            mark = bound
        norm, _, _ = _products(net, ascent, relaxed.slope)
        if not norm > 1e-30 * net.need:
            break
        length = pace * (max(target - bound, tune[13]*abs(target))) / norm
        stride = 0.8 * stride + 0.2 * length * np.sqrt(norm / net.need)
        for k in range(markets):
            trial.market[k] = best.market[k] + length * direction[k]
        for i in range(len(net.supply)):
            trial.plant[i] = max(best.plant[i] + length * tune[8] * direction[markets + i], 0.0)
    gauge[BOUND], gauge[PACE], gauge[STRIDE] = bound, pace, stride
