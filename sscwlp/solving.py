"""The entry point: an instance in, a checked result out."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from importlib import import_module

import numpy as np

from sscwlp.checked_result import checked_result
from sscwlp.data.arrays import Mask
from sscwlp.data.checkpoint import Checkpoint
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.progress import Control, Phase, Progress
from sscwlp.data.result import OPTIMAL_GAP, Result, Status
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.problem.two_stage import Routing
from sscwlp.search.checkpointer import Checkpointer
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
    resume: Checkpoint | None = None,
    cluster: str | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    on_checkpoint: Callable[[Checkpoint], object] | None = None,
    control: Control | None = None,
) -> Result:
    """Find the cheapest plan and prove it so.

    Args:
        method: `vd`, `milp` (GLPK alone), or the paper's `bb`, `r1`, `r2` or `r3`.
        gap: stop once the plan is proved within this fraction of the best possible.
        time_limit: seconds, not counting imports, pauses and one-time compilation.
        node_limit: nodes of the search tree.
        threads: how many search at once; by default, the cores available.
        alternatives: also prove this many cheapest sets of warehouses, in order.
        reversals: also find the extra cost of reversing each warehouse's decision.
        start: the names of the open warehouses of a known plan.
        resume: a checkpoint of the same instance, `gap` and `alternatives`. Limits count from here.
        cluster: share the tree over a Dask cluster: a scheduler's address, or `local`.
        on_progress: called on this thread with each `Progress` event.
        on_checkpoint: called on this thread with the state of the search, at intervals and at its end.
        control: lets another thread or a signal handler pause or stop the solve.

    Raises:
        InputError: for an option that makes no sense, or that the method cannot honour.
        SolverError: if the plan fails its check, or GLPK disputes its cost.
    """
    options = Options(
        method=method,
        gap=gap,
        time_limit=time_limit,
        node_limit=node_limit,
        threads=threads,
        alternatives=alternatives,
        cluster=cluster,
        checkpoints=resume is not None or on_checkpoint is not None,
    )
    run = import_module(_MODULES.get(method, _PAPER)).run
    reduction = TwoStageReduction(instance)
    if start is not None:
        options = replace(options, start=_chosen(reduction, start))
    if options.checkpoints:
        run = partial(run, checkpointer=Checkpointer(reduction, options, resume, on_checkpoint))
    if resume is not None and node_limit is not None:
        options = replace(options, node_limit=resume.nodes + node_limit)
    monitor = Monitor(reduction, options, control, on_progress)
    outcome: Outcome = run(reduction.problem, options, monitor)
    result = checked_result(reduction, options, outcome)
    monitor.update(outcome.nodes, 0, outcome.bound)
    if outcome.routing is not None and monitor.interruption() is None:
        result = _confirmed(result, reduction, outcome.routing, monitor)
    if result.status == Status.INFEASIBLE:
        monitor.enter(Phase.EXPLAINING)
        result = replace(result, reason=import_module("sscwlp.infeasibility.reasons").explain(instance))
    elif reversals and result.status in (Status.OPTIMAL, Status.GAP_LIMIT):
        result = _with_reversals(result, instance, replace(options, node_limit=node_limit), monitor)
    result = replace(result, seconds=monitor.seconds)
    monitor.enter(Phase.DONE)
    return result


def _chosen(reduction: TwoStageReduction, names: Iterable[str]) -> Mask:
    index = {site.name: j for j, site in enumerate(reduction.instance.warehouses)}
    chosen = np.zeros(len(reduction.problem.capacity), dtype=bool)
    for name in names:
        if name not in index:
            raise InputError(
                f"the starting plan opens the unknown warehouse {name!r}{suggestion(name, index)}"
            )
        chosen[index[name]] = True
    return chosen


def _confirmed(result: Result, reduction: TwoStageReduction, routing: Routing, monitor: Monitor) -> Result:
    """Have GLPK solve the flow through the chosen warehouses, unless a limit or a signal comes first."""
    monitor.enter(Phase.CONFIRMING)
    with monitor.off_the_clock():
        from sscwlp.lp.confirm import confirm
    duals = confirm(reduction.problem, routing, lambda: monitor.interruption() is not None)
    if duals is None:
        return result
    return replace(result, confirmed_by="glpk", shadow_prices=reduction.shadow_prices(duals, routing.open))


def _with_reversals(result: Result, instance: Instance, options: Options, monitor: Monitor) -> Result:
    from sscwlp.reversals import reversal_costs

    def solve_variant(variant: Instance, start: list[str]) -> Result:
        reduction = TwoStageReduction(variant)
        settings = replace(
            options,
            time_limit=max(monitor.seconds_left, 0.0),
            alternatives=None,
            cluster=None,
            checkpoints=False,
            start=_chosen(reduction, start) if options.method == "vd" else None,
        )
        watcher = Monitor(reduction, settings, monitor.control, lambda _: monitor.tick())
        run = import_module(_MODULES.get(options.method, _PAPER)).run
        return checked_result(reduction, settings, run(reduction.problem, settings, watcher))

    monitor.enter(Phase.EXPLAINING)
    costs, stopped = reversal_costs(instance, result, solve_variant)
    return replace(result, reversals=costs, status=stopped or result.status)
