"""Plans that need no search, for a start."""

import numpy as np

from sscwlp.data.arrays import CLOSED, OPEN, Fixing, Floats, Mask
from sscwlp.lp.arcs import WHOLE
from sscwlp.lp.flows.cheapest import route
from sscwlp.lp.matrix import MatrixModel
from sscwlp.problem.general import UNSERVED, GeneralProblem, GeneralSolution, Start
from sscwlp.search.polling import Poll


def at_largest(problem: GeneralProblem, fixing: Fixing) -> Mask:
    """Open every site that is not closed, in the largest size that it may take."""
    opened = fixing != CLOSED
    room = np.minimum(problem.capacity, problem.product_capacity.sum(axis=1))
    allowed = opened[problem.level_decision] & opened[problem.level_site]
    opened[problem.sites :] = False
    largest = {
        problem.level_site[level]: level for level in np.argsort(room, kind="stable") if allowed[level]
    }
    opened[problem.level_decision[list(largest.values())]] = True
    return opened


def keeps_the_rules(problem: GeneralProblem, solution: GeneralSolution) -> bool:
    """Whether a routed solution also keeps to the counts, the forced sites, one size each and one source."""
    opened, flows = solution.open, solution.to_market
    server = np.where(solution.unserved.any(axis=0), UNSERVED, solution.assignment())
    return bool(
        problem.min_open <= opened[: problem.warehouses].sum() <= problem.max_open
        and not (problem.forced == np.where(opened, CLOSED, OPEN)).any()
        and (
            np.bincount(problem.level_site, opened[problem.level_decision], problem.sites)
            == opened[: problem.sites]
        ).all()
        and not (problem.single[flows.target] & (server[flows.target] != flows.source)).any()
    )


def plan_from(problem: GeneralProblem, start: Start, poll: Poll) -> GeneralSolution | None:
    """The cheapest flows with the decisions of a known plan, if they keep the rules."""
    opened = at_largest(problem, start.decisions)
    for assignment in (
        (None,) if start.assignment is None or not problem.single.any() else (start.assignment, None)
    ):
        solution = route(problem, opened, assignment, poll=poll)
        if solution is not None and keeps_the_rules(problem, solution := problem.without_idle(solution)):
            return solution
    return None


def known_columns(problem: GeneralProblem, matrix: MatrixModel, start: Start | None) -> Floats:
    """The values that a known plan gives to the integer columns, and NaN for the rest."""
    values = np.full(len(matrix.cost), np.nan)
    if start is not None:
        values[matrix.decisions] = np.select(
            [start.decisions == OPEN, start.decisions == CLOSED], [1.0, 0.0], np.nan
        )
    if start is not None and start.assignment is not None:
        whole = np.flatnonzero(matrix.arcs.product == WHOLE)
        server = np.where(start.assignment == UNSERVED, problem.sites, start.assignment)
        values[whole] = matrix.arcs.source[whole] == server[matrix.arcs.target[whole] - problem.warehouses]
    return values
