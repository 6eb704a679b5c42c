"""The entry point: an instance in, a checked result out."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib import import_module

from sscwlp.checked_result import checked_result
from sscwlp.confirmation import confirmed, seconds_to_keep_back
from sscwlp.data.checkpoint import Checkpoint
from sscwlp.data.errors import InputError, SolverError
from sscwlp.data.instance import Instance
from sscwlp.data.plan import Plan
from sscwlp.data.progress import Control, Phase, Progress
from sscwlp.data.result import OPTIMAL_GAP, Result, Status
from sscwlp.interrupts import deferred_ctrl_c
from sscwlp.methods import reduction_for, runner_of
from sscwlp.search.checkpointer import Checkpointer
from sscwlp.search.monitor import Monitor
from sscwlp.search.options import DEFAULT_METHOD, METHODS_WITH, Options


def solve(
    instance: Instance,
    *,
    method: str | None = None,
    gap: float = OPTIMAL_GAP,
    time_limit: float | None = None,
    node_limit: int | None = None,
    threads: int | None = None,
    alternatives: int | None = None,
    reversals: bool = False,
    start: Iterable[str] | Plan | Result | None = None,
    resume: Checkpoint | None = None,
    cluster: str | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    on_checkpoint: Callable[[Checkpoint], object] | None = None,
    control: Control | None = None,
) -> Result:
    """Find the cheapest plan and prove it so.

    Args:
        method: `vd` (the default), `highs`, `milp` (GLPK alone), or the paper's `bb`, `r1`, `r2` or `r3`.
        gap: stop once the plan is proved within this fraction of the best possible.
        time_limit: seconds, not counting imports, pauses and one-time compilation.
        node_limit: nodes of the search tree.
        threads: how many search at once; by default, the cores available for `vd`, and one for `highs`.
        alternatives: also prove this many cheapest sets of warehouses, in order.
        reversals: also find the extra cost of reversing the decision on each warehouse and plant.
        start: a known plan, a result that has one, or the names of its open warehouses.
        resume: a checkpoint of the same instance, `gap` and `alternatives`. Limits count from here.
        cluster: share the tree over a Dask cluster: a scheduler's address, or `local`.
        on_progress: called on this thread with each `Progress` event.
        on_checkpoint: called on this thread with the state of the search, at intervals and at its end.
        control: lets another thread or a signal handler pause or stop the solve.

    Raises:
        InputError: for an option that makes no sense, or that the method cannot honour.
        SolverError: if the plan fails its check, or GLPK disputes its cost.
        KeyboardInterrupt: on Ctrl-C. Its attribute `result` has the best plan and the bound so far.
    """
    options = Options(
        method=DEFAULT_METHOD if method is None else method,
        gap=gap,
        time_limit=time_limit,
        node_limit=node_limit,
        threads=threads,
        alternatives=alternatives,
        cluster=cluster,
        checkpoints=resume is not None or on_checkpoint is not None,
    )
    result = Result(instance=instance.name, method=str(options.method), status=Status.INTERRUPTED)
    searching: Monitor | None = None
    try:
        with deferred_ctrl_c(control) as control:
            reduction, run = reduction_for(instance, options.method), runner_of(options.method)
            if start is not None:
                options = replace(options, start=reduction.start(_plan_of(start)))
            if options.checkpoints:
                run = partial(run, checkpointer=Checkpointer(reduction, options, resume, on_checkpoint))
            if resume is not None and node_limit is not None:
                options = replace(options, node_limit=resume.nodes + node_limit)
            monitor = searching = Monitor(reduction, options, control, on_progress)
            monitor.kept_back = seconds_to_keep_back(instance, time_limit)
            outcome = run(reduction.problem, options, monitor)
            result, searching = checked_result(reduction, options, outcome), None
            monitor.update(outcome.nodes, 0, outcome.bound)
            result = confirmed(result, reduction, outcome, monitor)
            if result.status == Status.INFEASIBLE:
                monitor.enter(Phase.EXPLAINING)
                result = replace(
                    result, reason=import_module("sscwlp.infeasibility.reasons").explain(instance, monitor)
                )
            elif reversals and result.status in (Status.OPTIMAL, Status.GAP_LIMIT):
                result = _with_reversals(result, instance, replace(options, node_limit=node_limit), monitor)
            result = replace(result, seconds=monitor.seconds)
            monitor.enter(Phase.DONE)
    except KeyboardInterrupt as interrupt:
        if searching is not None:
            with suppress(SolverError):
                result = replace(
                    checked_result(reduction, options, searching.so_far()), seconds=searching.seconds
                )
        interrupt.result = result  # type: ignore[attr-defined]
        raise
    return result


def _plan_of(start: Iterable[str] | Plan | Result) -> Iterable[str] | Plan:
    if not isinstance(start, Result):
        return start
    if start.plan is None:
        raise InputError(f"the result to start from has no plan: its status is {start.status}")
    return start.plan


def _with_reversals(result: Result, instance: Instance, options: Options, monitor: Monitor) -> Result:
    from sscwlp.reversals import with_reversals

    def solve_variant(variant: Instance, start: Plan) -> Result:
        reduction = reduction_for(variant, options.method)
        settings = replace(
            options,
            time_limit=max(monitor.seconds_left, 0.0),
            alternatives=None,
            cluster=None,
            checkpoints=False,
            start=reduction.start(start) if options.method in METHODS_WITH["start"] else None,
        )
        watcher = Monitor(reduction, settings, monitor.control, lambda _: monitor.tick())
        return checked_result(
            reduction, settings, runner_of(options.method)(reduction.problem, settings, watcher)
        )

    monitor.enter(Phase.EXPLAINING)
    return with_reversals(instance, result, solve_variant)
