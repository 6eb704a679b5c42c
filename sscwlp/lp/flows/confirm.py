"""A second opinion on a plan: GLPK routes the goods with the same sites, sizes and single sources."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sscwlp.checker import TOLERANCE
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import SolverError
from sscwlp.lp.arcs import LaneTable
from sscwlp.lp.flows.cheapest import cheapest_flow, solution_of, with_decisions
from sscwlp.lp.flows.prices import marginal_prices
from sscwlp.lp.two_stage import as_duals, as_general, as_solution
from sscwlp.problem.general import GeneralDuals, GeneralProblem, GeneralSolution
from sscwlp.problem.two_stage import Duals, Routing, TwoStageProblem
from sscwlp.search.polling import Stopped, poll_of

AGREEMENT = 1e-7
"""How far the two costs may differ, as a fraction of the sizes of their terms."""


class Confirmation(NamedTuple):
    """The price of one more unit of each quantity, if time allowed, and GLPK's flows if they are cheaper."""

    prices: GeneralDuals | None
    cheaper: GeneralSolution | None


def confirm(
    problem: GeneralProblem, solution: GeneralSolution, bound: float, should_stop: Callable[[], object]
) -> Confirmation | None:
    """Solve the flows of a plan afresh; `None` if stopped first.

    The plan tells GLPK which lanes to try first, and nothing else. It is a SolverError if GLPK's cost is
    above the plan's, or below the `bound` that was claimed for every plan.
    """
    poll, opened = poll_of(should_stop), solution.open
    inward, outward = solution.to_warehouse, solution.to_market
    if not all(opened[sites].all() for sites in (inward.source, inward.target, outward.source)):
        raise SolverError("the plan ships through a closed warehouse or plant")
    stated = with_decisions(problem, opened)
    held = _fitted(stated, solution)
    try:
        optimum = cheapest_flow(held, LaneTable.of(held, solution.assignment()), solution, poll)
    except Stopped:
        return None
    if optimum is None:
        raise SolverError("GLPK finds no way to meet the demand from the chosen warehouses")
    terms = optimum.flow.arcs.cost * optimum.flow.volume
    fixed = float(problem.fixed_cost @ opened[problem.level_decision])
    cost, claimed = fixed + float(terms.sum()), problem.cost(solution)
    doubt = AGREEMENT * (fixed + float(np.abs(terms).sum())) + 1e-12 * problem.magnitude(solution)
    if not min(bound, claimed) - doubt <= cost <= claimed + doubt:
        raise SolverError(f"the plan costs {claimed:.12g}, but GLPK gets {cost:.12g} for its warehouses")
    cheaper = solution_of(stated, optimum) if cost < claimed - doubt else None
    prices = None
    with suppress(Stopped):
        prices = marginal_prices(held, optimum, poll)
    return Confirmation(prices, cheaper)


def confirm_plain(
    problem: TwoStageProblem, routing: Routing, should_stop: Callable[[], object]
) -> Duals | None:
    """The same for the plain model, in which every method's flows are the cheapest for their warehouses."""
    confirmation = confirm(as_general(problem), as_solution(problem, routing), np.inf, should_stop)
    prices = None if confirmation is None else confirmation.prices
    return None if prices is None else as_duals(problem, prices)


def _fitted(problem: GeneralProblem, solution: GeneralSolution) -> GeneralProblem:
    """Allow what the checker allows: a plan may miss a quantity in its last digits."""
    flows, shipped = solution.to_market, problem.throughput(solution)[problem.level_site]
    received = solution.unserved.copy()
    np.add.at(received, (flows.product, flows.target), flows.quantity)
    near = problem.service_lanes[:, flows.source, flows.target] @ flows.quantity
    return replace(
        problem,
        capacity=_eased(problem.capacity, shipped.sum(axis=1), +1),
        product_capacity=_eased(problem.product_capacity, shipped, +1),
        min_throughput=_eased(problem.min_throughput, shipped.sum(axis=1), -1),
        service_need=_eased(problem.service_need, near, -1),
        demand=_eased(_eased(problem.demand, received, -1), received, +1),
    )


def _eased(stated: Floats, actual: Floats, direction: int) -> Floats:
    missed = direction * (actual - stated)
    return np.where((missed > 0) & (missed <= TOLERANCE * np.maximum(actual, stated)), actual, stated)
