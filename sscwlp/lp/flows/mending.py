"""Take the rounding out of GLPK's flows. It is relative to the total demand, so large for a small site."""

import numpy as np

from sscwlp.checker import TOLERANCE
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import SolverError
from sscwlp.lp.arcs import Arcs, possible_levels, totals
from sscwlp.problem.general import GeneralProblem

_NOISE = 1e-11
"""A flow under this fraction of its market's demand, or of its warehouse's size, is rounding."""

_ROUNDS = 50


def denoised(problem: GeneralProblem, arcs: Arcs, volume: Floats) -> Floats:
    """The flows, with 0 for those that are only rounding."""
    capacity, by_product, _ = _site_limits(problem)
    room = np.minimum(capacity[arcs.source], by_product[arcs.source, arcs.product])
    volume = np.where((volume > 0) & (room > 0), volume, 0.0)
    for _ in range(_ROUNDS):
        sent, received = _totals(problem, arcs, volume)
        wanted = _wanted(problem, sent)[arcs.target, arcs.product]
        noise = _NOISE * np.minimum(wanted, np.maximum(room, 1e-3 * problem.demand.sum()))
        stranded = (arcs.source < problem.warehouses) & bool(problem.plant_names)
        stranded[stranded] = received[arcs.source[stranded], arcs.product[stranded]] == 0
        dropped = (volume > 0) & ((volume <= noise) | (wanted == 0) | stranded)
        if not dropped.any():
            break
        volume[dropped] = 0.0
    return volume


def mended(problem: GeneralProblem, arcs: Arcs, volume: Floats) -> Floats:
    """The flows, scaled until each node gets what it needs and each site keeps to its limits."""
    capacity, by_product, minimum = _site_limits(problem)
    for _ in range(_ROUNDS):
        for _ in range(problem.warehouses + 2):  # a tier at a time, from the markets back
            sent, received = _totals(problem, arcs, volume)
            shortfall = _ratio(_wanted(problem, sent), received)
            if np.abs(shortfall - 1).max() < 1e-14:
                break
            volume = volume * shortfall[arcs.target, arcs.product]
        total = sent.sum(axis=1)
        to_limit = np.clip(1.0, _ratio(minimum, total), np.maximum(_ratio(capacity, total), 0.0))
        factor = np.minimum(_ratio(by_product, sent), 1.0) * to_limit[:, None]
        if max(np.abs(factor - 1).max(), np.abs(shortfall - 1).max()) < TOLERANCE / 2:
            if received[problem.warehouses :][problem.demand.T > 0].all() and total[minimum > 0].all():
                return volume
            break
        volume = volume * factor[arcs.source, arcs.product]
        if problem.plant_names:
            volume = _passed_on(problem, arcs, volume)
    raise SolverError("the quantities differ too much in size for GLPK to route them all")


def _passed_on(problem: GeneralProblem, arcs: Arcs, volume: Floats) -> Floats:
    """Have each warehouse ship what it receives, so that a change at a plant reaches the markets."""
    sent, received = _totals(problem, arcs, volume)
    factor = np.ones(sent.shape)
    factor[: problem.warehouses] = np.minimum(
        _ratio(received[: problem.warehouses], sent[: problem.warehouses]), 1.0
    )
    return volume * factor[arcs.source, arcs.product]


def _site_limits(problem: GeneralProblem) -> tuple[Floats, Floats, Floats]:
    """The capacity, the capacities by product and the minimum of each source, at the level that it takes."""
    levels, _ = possible_levels(problem)
    site, sources = problem.level_site[levels], problem.sites + 1
    capacity, by_product = np.full(sources, np.inf), np.full((sources, len(problem.demand)), np.inf)
    capacity[site], by_product[site] = problem.capacity[levels], problem.product_capacity[levels]
    return capacity, by_product, totals(site, problem.min_throughput[levels], sources)


def _totals(problem: GeneralProblem, arcs: Arcs, volume: Floats) -> tuple[Floats, Floats]:
    """What each source sends and each node receives, by product."""
    products, markets = problem.demand.shape
    sent = totals(arcs.source * products + arcs.product, volume, (problem.sites + 1) * products)
    received = totals(
        arcs.target * products + arcs.product, volume, (problem.warehouses + markets) * products
    )
    return sent.reshape(-1, products), received.reshape(-1, products)


def _wanted(problem: GeneralProblem, sent: Floats) -> Floats:
    return np.concatenate([sent[: problem.warehouses], problem.demand.T])


def _ratio(wanted: Floats, actual: Floats) -> Floats:
    return np.divide(wanted, actual, out=np.ones(actual.shape), where=actual > 0)
