"""What it would cost to take the opposite decision on one warehouse."""

from collections.abc import Callable

from sscwlp.data.instance import Instance
from sscwlp.data.result import Result, Status
from sscwlp.data.variants import forced

_FINISHED = (Status.OPTIMAL, Status.GAP_LIMIT, Status.INFEASIBLE)


def reversal_costs(
    instance: Instance, best: Result, solve: Callable[[Instance, list[str]], Result]
) -> tuple[dict[str, float | None], Status | None]:
    """The extra cost of each reversal, with all else decided afresh, and the limit that cut the list short.

    `solve` takes a variant and the warehouses to start from. A cost is `None` where there is no plan.
    A forced decision is reversed too: its cost is negative if the rule itself costs money.
    """
    costs: dict[str, float | None] = {}
    if best.objective is None:
        return costs, None
    for site in instance.warehouses:
        if site.name in best.open:
            result = solve(forced(instance, closed=[site.name]), [n for n in best.open if n != site.name])
        else:
            result = solve(forced(instance, opened=[site.name]), [*best.open, site.name])
        if result.status not in _FINISHED:
            return costs, result.status
        if result.objective is None:
            costs[site.name] = None
        elif site.status is None and best.status == Status.OPTIMAL:
            # A tie can come out a rounding error below the optimum.
            costs[site.name] = max(result.objective - best.objective, 0.0)
        else:
            costs[site.name] = result.objective - best.objective
    return costs, None
