"""The method `milp`: GLPK solves the whole model in a child process, and this process watches."""

import math
import time

from sscwlp.lp.child import Child
from sscwlp.lp.messages import BetterPlan, TreeState
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.monitor import Monitor
from sscwlp.search.options import Options, Outcome

_WAIT = 0.03
_FREE_START = 0.7
"""Seconds of the child's imports that stay off the clock; a time limit still holds within a second."""


def run(problem: TwoStageProblem, options: Options, monitor: Monitor) -> Outcome:
    """Solve `problem`. Each plan comes over as it is found, so stopping GLPK loses nothing."""
    if stopped := monitor.stop_reason():
        return Outcome(None, -math.inf, 0, stopped)
    child = Child.take()
    try:
        child.start("sscwlp.lp.integer", problem, options)
        outcome = _watch(child, monitor)
    except BaseException:
        child.kill()
        raise
    if outcome.stopped:
        child.kill()
    else:
        child.keep()
    return outcome


def _watch(child: Child, monitor: Monitor) -> Outcome:
    routing, tree, free = None, TreeState(), _FREE_START
    while True:
        before = time.perf_counter()
        message = child.receive(_WAIT)
        waited = min(time.perf_counter() - before, free)
        monitor.discount(waited)
        free = free - waited if message is None else 0.0
        if isinstance(message, BetterPlan):
            routing = message.routing
            monitor.improve(*message)
        elif isinstance(message, TreeState):
            tree = message
            monitor.update(tree.nodes, tree.open_nodes, tree.bound)
            if tree.finished:
                return Outcome(routing, tree.bound, tree.nodes)
        if paused := monitor.control.paused:
            child.hold(True)
            monitor.discount(monitor.control.wait())
        if stopped := monitor.stop_reason():
            return Outcome(routing, tree.bound, tree.nodes, stopped)
        if paused:
            child.hold(False)
