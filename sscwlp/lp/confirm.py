"""A second opinion on a plan: GLPK routes the goods through the same warehouses."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sscwlp.checker import TOLERANCE
from sscwlp.data.errors import SolverError
from sscwlp.lp.flow import cheapest_flow, only, transport_cost
from sscwlp.lp.polling import Stopped, poll_of
from sscwlp.lp.residual import Tables, marginal_prices
from sscwlp.problem.two_stage import Duals, Routing, TwoStageProblem

AGREEMENT = 1e-7
"""How far the two costs may differ, as a fraction of the sizes of their terms."""


def confirm(problem: TwoStageProblem, routing: Routing, should_stop: Callable[[], object]) -> Duals | None:
    """Return the price of one more unit of each quantity, or `None` if stopped first.

    The plan's flows give GLPK its first basis and nothing else: it computes its own flows and duals, and
    moves on if they are not optimal. It is a SolverError if its cost differs from the plan's.
    """
    opened, poll = routing.open, poll_of(should_stop)
    given = _tables(problem, routing)
    part = _fitted(only(problem, opened), given)
    try:
        poll()
        optimum = cheapest_flow(part, given, poll)
        if optimum is None:
            raise SolverError("GLPK finds no way to meet the demand from the chosen warehouses")
        fixed = float(part.fixed_cost.sum())
        cost, size = transport_cost(part, optimum.flows)
        claimed = problem.cost(routing)
        if not abs(fixed + cost - claimed) <= AGREEMENT * (fixed + size):
            raise SolverError(
                f"the plan costs {claimed:.12g}, but GLPK gets {fixed + cost:.12g} for its warehouses"
            )
        prices = marginal_prices(part, *optimum, poll)
    except Stopped:
        return None
    capacity = np.zeros(len(opened))
    capacity[opened] = prices.capacity
    return prices._replace(capacity=capacity)


def _tables(problem: TwoStageProblem, routing: Routing) -> Tables:
    """The plan's flows, with a row or column for each open warehouse."""
    left, right = routing.inbound, routing.outbound
    if not (routing.open[left.target].all() and routing.open[right.source].all()):
        raise SolverError("the plan ships through a closed warehouse")
    place, count = np.cumsum(routing.open) - 1, int(routing.open.sum())
    flows = Tables(np.zeros((len(problem.supply), count)), np.zeros((count, len(problem.demand))))
    flows.inbound[left.source, place[left.target]] = left.quantity
    flows.outbound[place[right.source], right.target] = right.quantity
    return flows


def _fitted(problem: TwoStageProblem, flows: Tables) -> TwoStageProblem:
    """Allow what the checker allows: a plan may miss a quantity in its last digits."""
    fitted = {}
    for key, used in (
        ("supply", flows.inbound.sum(axis=1)),
        ("capacity", flows.outbound.sum(axis=1)),
        ("demand", flows.outbound.sum(axis=0)),
    ):
        stated = getattr(problem, key)
        over = stated - used if key == "demand" else used - stated
        fitted[key] = np.where((over > 0) & (over <= TOLERANCE * used), used, stated)
    return replace(problem, **fitted)
