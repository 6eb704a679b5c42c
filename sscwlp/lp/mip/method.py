"""The methods `highs` and `milp` as the caller sees them: a child process searches, and this one watches."""

import math
import time
from contextlib import suppress

from sscwlp.data.result import Status
from sscwlp.lp.mip.child import Child
from sscwlp.lp.mip.first_plans import plan_from
from sscwlp.lp.mip.messages import BetterPlan, TreeState
from sscwlp.problem.general import GeneralProblem, GeneralSolution, Start
from sscwlp.search.monitor import Monitor
from sscwlp.search.options import Options, Outcome
from sscwlp.search.polling import Stopped, poll_of

_WAIT = 0.03
_FREE_START = 0.7
"""Seconds of the child's imports that stay off the clock; a time limit still holds within a second."""


def run(problem: GeneralProblem, options: Options, monitor: Monitor) -> Outcome:
    """Solve `problem`. Each plan comes over as it is found, so stopping the child loses nothing."""
    known = _plan_from_start(problem, options, monitor)
    if stopped := monitor.stop_reason():
        return Outcome(known, -math.inf, 0, stopped)
    child = Child.take()
    try:
        child.start("sscwlp.lp.mip.search", problem, options, known)
        outcome = _watch(child, monitor, known)
    except BaseException:
        child.kill()
        raise
    if outcome.stopped:
        child.kill()
    else:
        child.keep()
    return outcome


def _plan_from_start(problem: GeneralProblem, options: Options, monitor: Monitor) -> GeneralSolution | None:
    """No limit cuts this short, since a run must never end with less than it was given. A signal does."""
    known = None
    if isinstance(options.start, Start):
        with suppress(Stopped):
            known = plan_from(problem, options.start, poll_of(lambda: monitor.control.cancelled))
    if known is not None:
        monitor.improve(known, "start")
    return known


def _watch(child: Child, monitor: Monitor, best: GeneralSolution | None) -> Outcome:
    tree, free = TreeState(), _FREE_START
    while True:
        before = time.perf_counter()
        message = child.receive(_WAIT)
        waited = min(time.perf_counter() - before, free)
        monitor.discount(waited)
        free = free - waited if message is None else 0.0
        if isinstance(message, BetterPlan):
            best = message.solution
            monitor.improve(*message)
        elif isinstance(message, TreeState):
            tree = message
            monitor.update(tree.nodes, tree.open_nodes, tree.bound)
            if tree.finished:
                return Outcome(best, tree.bound, tree.nodes)
        if paused := monitor.control.paused:
            child.hold(True)
            monitor.discount(monitor.control.wait())
        if stopped := monitor.stop_reason():
            # Plans may have queued up behind a slow `on_progress`. A node limit is met at an exact message.
            waiting = [] if stopped == Status.NODE_LIMIT else child.unread()
            for plan in [message for message in waiting if isinstance(message, BetterPlan)][-1:]:
                best = plan.solution
                monitor.improve(*plan)
            return Outcome(best, tree.bound, tree.nodes, stopped)
        if paused:
            child.hold(False)
