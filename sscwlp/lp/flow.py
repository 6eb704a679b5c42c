"""The cheapest flow through a given set of warehouses, by GLPK.

GLPK gets only the promising lanes. Its duals are then checked against all the others, and those that
would lower the cost are added until there is none, which proves the flow optimal for the whole network.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sscwlp.checker import TOLERANCE
from sscwlp.data.arrays import OPEN, Floats, Mask
from sscwlp.data.errors import SolverError
from sscwlp.lp.glpk import Program
from sscwlp.lp.matrix import formulate
from sscwlp.lp.model import Form
from sscwlp.lp.polling import Poll, never
from sscwlp.lp.residual import Potentials, Tables, basis_of
from sscwlp.problem.two_stage import Routing, Shipments, TwoStageProblem

_UNITS_IN_DEMAND = 2.0**14
"""GLPK's tolerance is then some 1e-13 of the total demand: over rounding, and under any real quantity."""

_PRECISION = 1e-10
"""The saving that a lane must offer to count, as a fraction of the mean cost of a unit."""

_NOISE = 1e-11
"""A flow under this fraction of its market's demand, or of its warehouse's size, is rounding."""

_MENDING_ROUNDS = 50


class Optimum(NamedTuple):
    """A cheapest flow, and the duals that prove it so."""

    flows: Tables
    worth: Potentials


def only(problem: TwoStageProblem, opened: Mask) -> TwoStageProblem:
    """The problem with no warehouses but the open ones."""
    count = int(opened.sum())
    return replace(
        problem,
        warehouse_names=tuple(problem.warehouse_names[j] for j in np.flatnonzero(opened).tolist()),
        capacity=problem.capacity[opened],
        fixed_cost=problem.fixed_cost[opened],
        inbound=problem.inbound[:, opened],
        outbound=problem.outbound[opened],
        forced=np.full(count, OPEN, dtype=np.int8),
        min_open=count,
        max_open=count,
    )


def transport_cost(problem: TwoStageProblem, flows: Tables) -> tuple[float, float]:
    """The cost of the flows, and the sum of the sizes of its terms, by which to judge its rounding."""
    terms = np.concatenate(
        [costs[used := table > 0] * table[used] for costs, table in zip(_costs(problem), flows, strict=True)]
    )
    return float(terms.sum()), float(np.abs(terms).sum())


def cheapest_flow(
    problem: TwoStageProblem, start: Tables | None = None, poll: Poll = never
) -> Optimum | None:
    """Solve the flow problem with every warehouse open; `None` if it is infeasible.

    `start` is only a hint for the first lanes and basis.
    """
    costs = _costs(problem)
    choices = 4
    lanes = _cheapest(costs, choices) if start is None else _around(costs, start)
    while True:
        optimum = _solve_on(problem, lanes, start, poll)
        if optimum is None:
            if all((chosen == np.isfinite(table)).all() for chosen, table in zip(lanes, costs, strict=True)):
                return None
            better = _cheapest(costs, choices := choices * 4)
        else:
            better, start = _improving(problem, optimum, lanes), optimum.flows
            if not any(chosen.any() for chosen in better):
                return optimum
        lanes = [old | new for old, new in zip(lanes, better, strict=True)]
        poll()


def route(
    problem: TwoStageProblem, opened: Mask, start: Tables | None = None, poll: Poll = never
) -> Routing | None:
    """The cheapest plan with these warehouses, fit to be checked; `None` if there is none."""
    part = only(problem, opened)
    hint = None if start is None else Tables(start.inbound[:, opened], start.outbound[opened])
    optimum = cheapest_flow(part, hint, poll)
    if optimum is None:
        return None
    inbound, outbound = (Shipments.of(table) for table in _exact(part, optimum.flows))
    index = np.flatnonzero(opened)
    return Routing(
        opened,
        inbound._replace(target=index[inbound.target]),
        outbound._replace(source=index[outbound.source]),
    )


def without_idle(problem: TwoStageProblem, routing: Routing) -> Routing:
    """Close the warehouses that ship nothing, the dearest first, as far as the rules allow."""
    idle = routing.open & (problem.forced != OPEN)
    idle[routing.outbound.source] = False
    dearest = np.flatnonzero(idle)[np.argsort(-problem.fixed_cost[idle], kind="stable")]
    opened = routing.open.copy()
    opened[dearest[: max(opened.sum() - problem.min_open, 0)]] = False
    return routing._replace(open=opened)


def _costs(problem: TwoStageProblem) -> Tables:
    return Tables(problem.inbound, problem.outbound)


def _least(scores: Floats, count: int, axis: int) -> Mask:
    """The `count` least finite scores along an axis."""
    chosen = np.full(scores.shape, scores.shape[axis] <= count)
    if scores.size and scores.shape[axis] > count:
        least = np.argpartition(scores, count - 1, axis=axis).take(np.arange(count), axis=axis)
        np.put_along_axis(chosen, least, True, axis=axis)
    return chosen & (scores < np.inf)


def _cheapest(costs: Tables, count: int) -> list[Mask]:
    """The cheapest few lanes into each site and out of it."""
    return [_least(table, count, 0) | _least(table, count, 1) for table in costs]


def _around(costs: Tables, flows: Tables) -> list[Mask]:
    """The lanes in use, and out of each site the few that would add least to what their target pays now."""
    lanes = []
    for table, used in zip(costs, (table > 0 for table in flows), strict=True):
        paid = np.where(used, table, -np.inf).max(axis=0, initial=-np.inf)
        lanes.append(used & (table < np.inf) | _least(np.where(used, np.inf, table - paid), 3, 1))
    return lanes


def _improving(problem: TwoStageProblem, optimum: Optimum, lanes: list[Mask]) -> list[Mask]:
    """The best of the lanes left out that the duals say would lower the cost."""
    worth = optimum.worth
    margin = _precision(problem, optimum.flows) + 1e-14 * np.abs(np.concatenate(worth)).max()
    better = []
    for reduced, chosen in zip(worth.reduced(problem), lanes, strict=True):
        paying = (reduced < -margin) & ~chosen
        if paying.any():
            scores = np.where(chosen, np.inf, reduced)
            paying = paying & _least(scores, 1, 0) | _least(scores, 3, 1) & paying.any(axis=1)[:, None]
        better.append(paying)
    return better


def _precision(problem: TwoStageProblem, flows: Tables) -> float:
    """The least saving on a unit that matters. Where moving goods is free, the fixed costs set the scale."""
    size = transport_cost(problem, flows)[1] or float(problem.fixed_cost.sum())
    return _PRECISION * size / (float(problem.demand.sum()) or 1.0)


def _solve_on(
    problem: TwoStageProblem, lanes: list[Mask], start: Tables | None, poll: Poll
) -> Optimum | None:
    inbound, outbound = (np.where(*pair, np.inf) for pair in zip(lanes, _costs(problem), strict=True))
    matrix = formulate(replace(problem, inbound=inbound, outbound=outbound), Form.FLOW, poll)
    unit = (float(problem.demand.sum()) or 1.0) / _UNITS_IN_DEMAND
    with Program(matrix, np.full(matrix.lanes, unit), poll) as program:
        if start is None:
            if not program.solve():
                return None
            start = Tables(*matrix.flows(problem, program.solution()))
        else:
            program.start_from(*basis_of(problem, matrix, start))
        # The precision follows the cost, so that one prohibitive lane cannot blur the rest.
        precision = np.inf
        while (wanted := _precision(problem, start) * unit) < precision / 10:
            if not program.solve(dual=False, precision=(precision := wanted)):
                return None
            start = _denoised(problem, *matrix.flows(problem, program.solution()))
        return Optimum(start, Potentials.of(problem, program.duals()))


def _denoised(problem: TwoStageProblem, inbound: Floats, outbound: Floats) -> Tables:
    demand, capacity = problem.demand, problem.capacity[:, None]
    # Rounding is relative to the total demand, so in a tiny warehouse it can be a fair part of the capacity.
    noise = _NOISE * np.minimum(demand, np.maximum(capacity, 1e-3 * demand.sum()))
    outbound *= (outbound > noise) & (demand > 0) & (capacity > 0)
    shipped = outbound.sum(axis=1)
    inbound *= (inbound > _NOISE * shipped) & (shipped > 0) & (problem.supply[:, None] > 0)
    if len(problem.supply):
        outbound *= inbound.sum(axis=0)[:, None] > 0
    return Tables(inbound, outbound)


def _exact(problem: TwoStageProblem, flows: Tables) -> Tables:
    """Scale out the rounding. It is relative to the total demand, so it can be large for a small site."""
    inbound, outbound = flows
    for _ in range(_MENDING_ROUNDS):
        outbound = outbound * _ratio(problem.demand, outbound.sum(axis=0))
        shipped = outbound.sum(axis=1)
        inbound = inbound * _ratio(shipped, inbound.sum(axis=0))
        making = np.minimum(_ratio(problem.supply, inbound.sum(axis=1)), 1.0)
        handling = np.minimum(_ratio(problem.capacity, shipped), 1.0)
        if min(making.min(initial=1.0), handling.min(initial=1.0)) > 1 - TOLERANCE / 2:
            if outbound.sum(axis=0)[problem.demand > 0].all():
                return Tables(inbound, outbound)
            break
        inbound = inbound * making[:, None]
        if len(problem.supply):
            handling = np.minimum(handling, _ratio(inbound.sum(axis=0), shipped))
        outbound = outbound * handling[:, None]
    raise SolverError("the quantities differ too much in size for GLPK to route them all; use method vd")


def _ratio(wanted: Floats, actual: Floats) -> Floats:
    return np.divide(wanted, actual, out=np.ones(len(actual)), where=actual > 0)
