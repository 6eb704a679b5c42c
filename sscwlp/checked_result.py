"""From what a method found to what may be claimed."""

import math
from dataclasses import replace

from sscwlp.checker import Check, check
from sscwlp.data.errors import SolverError
from sscwlp.data.result import OPTIMAL_GAP, Alternative, Plan, Result, Status, relative_gap
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.problem.two_stage import Routing
from sscwlp.search.options import Options, Outcome

ROUNDING = 2e-11
"""Where costs of both signs cancel, a bound this close, as a share of their sizes, meets the plan."""


def checked_result(reduction: TwoStageReduction, options: Options, outcome: Outcome) -> Result:
    """Re-cost every plan with the checker, and call the best optimal only if the bound says so."""
    result = Result(
        instance=reduction.instance.name,
        method=options.method,
        status=outcome.stopped or Status.INFEASIBLE,
        lower_bound=outcome.bound if outcome.stopped and math.isfinite(outcome.bound) else None,
        nodes=outcome.nodes,
    )
    if outcome.routing is None:
        return result
    plan, checked = _checked(reduction, outcome.routing)
    cost = checked.objective
    bound = cost if outcome.bound >= cost - ROUNDING * _size(reduction, outcome.routing) else outcome.bound
    gap = relative_gap(cost, bound)
    proved = gap is not None and gap <= OPTIMAL_GAP
    ranked = [_checked(reduction, routing) for routing in outcome.alternatives if options.alternatives]
    return replace(
        result,
        status=outcome.stopped or (Status.OPTIMAL if proved else Status.GAP_LIMIT),
        objective=cost,
        lower_bound=bound if math.isfinite(bound) else None,
        gap=gap,
        open=plan.open,
        costs=checked.costs,
        flows=plan.flows,
        unserved=plan.unserved,
        alternatives=[Alternative(p.open, c.objective, max(c.objective - cost, 0.0)) for p, c in ranked],
    )


def _checked(reduction: TwoStageReduction, routing: Routing) -> tuple[Plan, Check]:
    plan = reduction.plan(routing)
    checked = check(reduction.instance, plan)
    if checked.faults:
        raise SolverError(f"the plan failed its check: {'; '.join(checked.faults[:3])}")
    return plan, checked


def _size(reduction: TwoStageReduction, routing: Routing) -> float:
    problem, left, right = reduction.problem, routing.inbound, routing.outbound
    return float(
        problem.fixed_cost[routing.open].sum()
        + abs(problem.inbound[left.source, left.target]) @ left.quantity
        + abs(problem.outbound[right.source, right.target]) @ right.quantity
    )
