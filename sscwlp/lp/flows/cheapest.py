"""The cheapest flow with given decisions, by GLPK.

GLPK gets only the promising lanes. Its duals are then checked against all the others, and those that
would lower the cost are added until there is none, which proves the flow optimal for the whole network.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, OPEN, Floats, Ints, Mask
from sscwlp.lp.arcs import LaneTable
from sscwlp.lp.flows.mending import denoised, mended
from sscwlp.lp.flows.restricted import RestrictedOptimum, least_saving, solve_on
from sscwlp.problem.general import GeneralProblem, GeneralSolution
from sscwlp.search.polling import Poll, never


class Optimum(NamedTuple):
    """A cheapest flow over all the lanes of `table`, and what proves it so.

    `worth` is what a unit costs at each node, by product, and `reduced` is what one more on each lane would
    add to that. Both are `inf` where goods cannot get to.
    """

    table: LaneTable
    flow: RestrictedOptimum
    worth: Floats
    reduced: Floats


def with_decisions(problem: GeneralProblem, opened: Mask) -> GeneralProblem:
    """The problem with every decision forced."""
    return replace(problem, forced=np.where(opened, OPEN, CLOSED).astype(np.int8))


def route(
    problem: GeneralProblem,
    opened: Mask,
    assignment: Ints | None = None,
    hint: GeneralSolution | None = None,
    poll: Poll = never,
) -> GeneralSolution | None:
    """The cheapest plan with these decisions, fit to be checked; `None` if there is none.

    Without an `assignment`, single-sourced markets are split like any other.
    """
    held = with_decisions(problem, opened)
    optimum = cheapest_flow(held, LaneTable.of(held, assignment), hint, poll)
    return None if optimum is None else solution_of(held, optimum)


def solution_of(problem: GeneralProblem, optimum: Optimum) -> GeneralSolution:
    """An optimum as a plan that is fit to be checked."""
    arcs = optimum.flow.arcs
    return arcs.solution(problem, problem.forced == OPEN, mended(problem, arcs, optimum.flow.volume))


def cheapest_flow(
    problem: GeneralProblem, table: LaneTable, hint: GeneralSolution | None = None, poll: Poll = never
) -> Optimum | None:
    """Solve a problem whose decisions are all forced; `None` if it is infeasible.

    The `hint` gives the first lanes to try, and nothing else.
    """
    wanted = np.concatenate(
        [np.ones((len(problem.demand), problem.warehouses), np.bool_), problem.demand > 0], 1
    )
    usable = (table.costs < np.inf) & wanted[:, None, :]
    chosen, choices, least_cost = np.zeros(table.costs.shape, np.bool_), 1, np.inf
    if hint is None:
        chosen = _cheapest(table.costs, usable, problem.warehouses, choices := 4)
    else:
        chosen.ravel()[table.lanes_of(problem, hint)] = True
        chosen &= usable
    while True:
        poll()
        lanes = np.flatnonzero(chosen)
        flow = solve_on(problem, table.arcs(lanes), poll)
        if flow is None:
            if len(lanes) == np.count_nonzero(usable):
                return None
            chosen |= _cheapest(table.costs, usable, problem.warehouses, choices := choices * 4)
            continue
        flow = flow._replace(volume=denoised(problem, flow.arcs, flow.volume))
        worth, reduced, feeders = _priced(problem, table, flow)
        saving = least_saving(problem, flow.arcs, flow.volume)
        rounding = 1e-14 * max(np.abs(duals).max(initial=0.0) for duals in flow.duals)
        paying = (reduced < -saving - rounding - 1e-14 * np.abs(table.costs)) & usable
        if not paying.any():
            return Optimum(table, flow, worth, reduced)
        better = _improving(reduced, paying, usable & ~chosen)
        better.ravel()[feeders] = True
        if not (better & ~chosen).any():
            return Optimum(table, flow, worth, reduced)
        # Idle lanes are dropped to keep the program small, but only on progress, so that this ends.
        cost = float(flow.arcs.cost @ flow.volume)
        if cost < least_cost - 1e3 * saving * problem.demand.sum():
            chosen.ravel()[lanes[(flow.volume == 0) & (reduced.ravel()[lanes] > saving)]] = False
            least_cost = cost
        chosen |= better


def _priced(
    problem: GeneralProblem, table: LaneTable, flow: RestrictedOptimum
) -> tuple[Floats, Floats, Ints]:
    """The worth of goods at each node, each lane's reduced cost, and the best lanes into idle nodes."""
    arcs, duals, warehouses = flow.arcs, flow.duals, problem.warehouses
    arriving, feeders = _arriving(problem, table, flow)
    delivered = table.costs + (arriving + duals.rent())[table.senders].T[:, :, None]
    for near, price in zip(table.near, duals.service.tolist(), strict=True):
        delivered -= near * price
    worth = delivered.min(axis=1)
    worth[:, :warehouses] = arriving[:warehouses].T
    served = arcs.take((flow.volume > 0) & (arcs.target >= warehouses))
    worth[served.product, served.target] = delivered[
        served.product, np.searchsorted(table.senders, served.source), served.target
    ]
    delivered -= np.where(worth < np.inf, worth, 0.0)[:, None, :]
    return worth, delivered, feeders


def _arriving(problem: GeneralProblem, table: LaneTable, flow: RestrictedOptimum) -> tuple[Floats, Ints]:
    """What each product is worth as it reaches each site, and the best lanes to where it is idle.

    GLPK's dual says nothing of a product that does not pass a warehouse. It is worth there what it costs to
    bring it, by Bellman and Ford.
    """
    used, idle = flow.arcs.take(flow.volume > 0), np.zeros(flow.duals.balance.shape, np.bool_)
    idle[table.senders[:-1]] = ~problem.is_source[table.senders[:-1], None]
    idle[used.source, used.product] = False
    arriving, rent = np.where(idle, np.inf, flow.duals.balance), flow.duals.rent()
    site, product = np.nonzero(idle)
    inward, feeder = table.costs[product, :, site], np.full(len(site), -1)
    for _ in range(len(site)):
        offers = inward + (arriving + rent)[table.senders].T[product]
        best = offers.min(axis=1)
        # Only a real saving counts, or the best lanes could form a cycle that costs nothing.
        cheaper = np.where(best > 0, 1 + 1e-14, 1 - 1e-14) * best < arriving[site, product]
        if not cheaper.any():
            break
        arriving[site[cheaper], product[cheaper]], feeder[cheaper] = (
            best[cheaper],
            offers[cheaper].argmin(axis=1),
        )
    fed = feeder >= 0
    return arriving, np.ravel_multi_index((product[fed], feeder[fed], site[fed]), table.costs.shape)


def _least(scores: Floats, count: int, axis: int) -> Mask:
    """The `count` least finite scores along an axis."""
    chosen = np.full(scores.shape, scores.shape[axis] <= count)
    if scores.size and scores.shape[axis] > count:
        least = np.argpartition(scores, count - 1, axis=axis).take(np.arange(count), axis=axis)
        np.put_along_axis(chosen, least, True, axis=axis)
    return chosen & (scores < np.inf)


def _cheapest(costs: Floats, usable: Mask, warehouses: int, count: int) -> Mask:
    """The cheapest few lanes into each node, and out of each site to warehouses and to markets."""
    parts = np.split(np.where(usable, costs, np.inf), [warehouses], axis=2)
    return np.concatenate([_least(part, count, 1) | _least(part, count, 2) for part in parts], axis=2)


def _improving(reduced: Floats, paying: Mask, left_out: Mask) -> Mask:
    """The best of the lanes left out, into each node and out of each site that could lower the cost."""
    scores = np.where(left_out, reduced, np.inf)
    return paying & _least(scores, 1, 1) | _least(scores, 3, 2) & paying.any(axis=2, keepdims=True)
