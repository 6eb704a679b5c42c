"""The entry point: an instance in, a checked result out."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from importlib import import_module

import numpy as np

from sscwlp.checker import check
from sscwlp.data.arrays import OPEN, Mask
from sscwlp.data.errors import InputError, SolverError, suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.problem import Problem, Routing
from sscwlp.data.progress import Control, Phase, Progress
from sscwlp.data.result import OPTIMAL_GAP, Result, Status, relative_gap
from sscwlp.planning.reduction import Reduction
from sscwlp.search.monitor import Monitor
from sscwlp.search.options import Options, Outcome

# Imported on demand: Numba and Pyomo are slow to load. Each has run(problem, options, monitor) -> Outcome.
_MODULES = {"vd": "sscwlp.vd.method", "milp": "sscwlp.lp.milp"}
_PAPER = "sscwlp.paper.method"


def solve(
    instance: Instance,
    *,
    method: str = "vd",
    gap: float = OPTIMAL_GAP,
    time_limit: float | None = None,
    node_limit: int | None = None,
    threads: int | None = None,
    alternatives: int | None = None,
    reversals: bool = False,
    start: Iterable[str] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    control: Control | None = None,
) -> Result:
    """Find the cheapest plan and prove it so."""
    reduction = Reduction(instance)
    options = Options(
        method=method,
        gap=gap,
        time_limit=time_limit,
        node_limit=node_limit,
        threads=threads,
        alternatives=alternatives,
        start=None if start is None else _chosen(reduction, start),
    )
    run = import_module(_MODULES.get(method, _PAPER)).run
    monitor = Monitor(reduction, options, control, on_progress)
    outcome: Outcome = run(reduction.problem, options, monitor)
    result = _result(reduction, options, outcome)
    monitor.update(outcome.nodes, 0, outcome.bound)
    result = replace(result, seconds=monitor.seconds)
    monitor.enter(Phase.DONE)
    return result


def _chosen(reduction: Reduction, names: Iterable[str]) -> Mask:
    index = {site.name: j for j, site in enumerate(reduction.instance.warehouses)}
    chosen = np.zeros(len(reduction.problem.capacity), dtype=bool)
    for name in names:
        if name not in index:
            raise InputError(
                f"the starting plan opens the unknown warehouse {name!r}{suggestion(name, index)}"
            )
        chosen[index[name]] = True
    return chosen


def _result(reduction: Reduction, options: Options, outcome: Outcome) -> Result:
    instance = reduction.instance
    result = Result(
        instance=instance.name,
        method=options.method,
        status=outcome.stopped or Status.INFEASIBLE,
        lower_bound=outcome.bound if math.isfinite(outcome.bound) else None,
        nodes=outcome.nodes,
    )
    if outcome.routing is None:
        return result
    plan = reduction.plan(outcome.routing)
    checked = check(instance, plan)
    if checked.faults:
        raise SolverError(f"the plan failed its check: {'; '.join(checked.faults[:3])}")
    bound = min(outcome.bound, checked.objective)
    gap = relative_gap(checked.objective, bound)
    proved = gap is not None and gap <= OPTIMAL_GAP
    return replace(
        result,
        status=outcome.stopped or (Status.OPTIMAL if proved else Status.GAP_LIMIT),
        objective=checked.objective,
        lower_bound=bound if math.isfinite(bound) else None,
        gap=gap,
        open=plan.open,
        costs=checked.costs,
        flows=plan.flows,
        unserved=plan.unserved,
    )
