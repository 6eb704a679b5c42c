"""From what a method found to what may be claimed."""

import math
from dataclasses import replace
from typing import Any

from sscwlp.checker import Check, check
from sscwlp.data.errors import SolverError
from sscwlp.data.plan import Plan
from sscwlp.data.result import OPTIMAL_GAP, Alternative, Result, Status, relative_gap
from sscwlp.search.monitor import Reduction
from sscwlp.search.options import Options, Outcome

ROUNDING = 2e-11
"""Where costs of both signs cancel, a bound this close, as a share of their sizes, meets the plan."""


def checked_result(reduction: Reduction, options: Options, outcome: Outcome) -> Result:
    """Re-cost every plan with the checker, and call the best optimal only if the bound says so."""
    result = Result(
        instance=reduction.instance.name,
        method=str(options.method),
        status=outcome.stopped or Status.INFEASIBLE,
        lower_bound=outcome.bound if outcome.stopped and math.isfinite(outcome.bound) else None,
        nodes=outcome.nodes,
    )
    best: Any = outcome.routing
    if best is None:
        return result
    plan, checked = _checked(reduction, best)
    cost = checked.objective
    bound = cost if outcome.bound >= cost - ROUNDING * reduction.magnitude(best) else outcome.bound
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
        open_plants=plan.open_plants,
        sizes=plan.sizes,
        costs=checked.costs,
        flows=plan.flows,
        unserved=plan.unserved,
        alternatives=[
            Alternative(
                p.open, c.objective, max(c.objective - cost, 0.0), open_plants=p.open_plants, sizes=p.sizes
            )
            for p, c in ranked
        ],
    )


def _checked(reduction: Reduction, routing: Any) -> tuple[Plan, Check]:
    plan = reduction.plan(routing)
    checked = check(reduction.instance, plan)
    if checked.faults:
        raise SolverError(f"the plan failed its check: {'; '.join(checked.faults[:3])}")
    return plan, checked
