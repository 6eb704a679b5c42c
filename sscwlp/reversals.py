"""What it would cost to take the opposite decision on one warehouse or plant."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from sscwlp.data.instance import Instance
from sscwlp.data.plan import Plan
from sscwlp.data.result import Result, Status
from sscwlp.data.sites import Plant, Warehouse
from sscwlp.data.variants import forced, forced_plants

_FINISHED = (Status.OPTIMAL, Status.GAP_LIMIT, Status.INFEASIBLE)


def with_reversals(instance: Instance, best: Result, solve: Callable[[Instance, Plan], Result]) -> Result:
    """Add the extra cost of each reversal, with all else decided afresh, until a limit cuts the list short.

    `solve` takes a variant and a plan to start from. A cost is `None` where there is no plan.
    A forced decision is reversed too: its cost is negative if the rule itself costs money.
    """
    plan, cost = best.plan, best.objective
    if plan is None or cost is None:
        return best
    best = replace(best, reversals={}, plant_reversals={})
    for site, variant in _variants(instance, best):
        result = solve(variant, plan)  # a start gives way to what the variant forces
        if result.status not in _FINISHED:
            return replace(best, status=result.status)
        extra = None if result.objective is None else result.objective - cost
        if extra is not None and site.status is None and best.status == Status.OPTIMAL:
            extra = max(extra, 0.0)  # a tie can come out a rounding error below the optimum
        (best.plant_reversals if isinstance(site, Plant) else best.reversals)[site.name] = extra
    return best


def _variants(instance: Instance, best: Result) -> Iterator[tuple[Plant | Warehouse, Instance]]:
    for site in instance.warehouses:
        yield site, forced(instance, **{"closed" if site.name in best.open else "opened": [site.name]})
    for plant in instance.plants if instance.chooses_plants else ():
        side = "closed" if plant.name in best.open_plants else "opened"
        yield plant, forced_plants(instance, **{side: [plant.name]})
