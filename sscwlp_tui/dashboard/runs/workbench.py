"""The instance in hand, the user's choices, and the runs made so far."""

import math
import time
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Any

from sscwlp import Instance, Status
from sscwlp.search.options import METHODS_WITH
from sscwlp_tui.dashboard.child.process import WorkerProcess
from sscwlp_tui.dashboard.runs.messages import (
    Command,
    Decision,
    Decisions,
    SiteId,
    SolveRequest,
    own_decisions,
)
from sscwlp_tui.dashboard.runs.run import SolveRun

STOP_GRACE = 3.0
"""Seconds that a stopped solver has to answer before it is killed. The compiler never answers."""
QUIT_GRACE = 0.4
CHECKPOINT_GRACE = 20.0
"""A search that is being saved is worth waiting for."""

_ANY_METHOD = ("method", "gap", "time_limit", "node_limit", "alternatives", "reversals")
_WHERE_THEY_APPLY = ("threads", "cluster")


class Workbench:
    """Steers one solver process. Use it from one thread, and call `poll` to take in its events."""

    def __init__(self, keywords: dict[str, Any]) -> None:
        self.settings = {key: keywords[key] for key in _ANY_METHOD if key in keywords}
        self.forced: Decisions = {}
        self.highlighted: SiteId | None = None
        self.runs: list[SolveRun] = []
        self.leaving = False
        self._keywords = keywords
        self._solver = _new_solver()
        self._kill_at = math.inf

    @property
    def run(self) -> SolveRun:
        """The latest run."""
        return self.runs[-1]

    @property
    def instance(self) -> Instance:
        """The instance of the latest run, without the decisions forced since it was opened."""
        return self.run.request.instance

    def open(self, instance: Instance, warnings: Sequence[str] = ()) -> None:
        """Start on an instance. The reader's `warnings` go into each of its results."""
        self.forced, self.highlighted = own_decisions(instance), None
        self._start(instance, warnings)

    def solve_again(self) -> None:
        """Start a run with the present settings and forced decisions."""
        self._start(self.instance, self.run.request.warnings)

    def force(self, site: SiteId, decision: Decision) -> None:
        """Force a decision in the next run; asked twice, free the site."""
        others = {key: value for key, value in self.forced.items() if key != site}
        self.forced = others if self.forced.get(site) == decision else {**others, site: decision}

    def hold(self, paused: bool) -> None:
        """Hold the run, or let it go on."""
        if self.run.running and not self.run.stopping:
            self.run.hold(paused)
            self._solver.send(Command.PAUSE if paused else Command.RESUME)

    def stop(self) -> None:
        """Ask the run to end with its best plan."""
        if self.run.running and not self.run.stopping:
            self.run.hold(False)
            self.run.stopping = True
            self._kill_at = time.monotonic() + self._grace(STOP_GRACE)
            self._solver.send(Command.CANCEL)

    def poll(self, timeout: float = 0.0) -> None:
        """Take in all that has happened, waiting at most `timeout` for the run to end."""
        if not self.runs:
            return
        deadline = time.monotonic() + timeout
        while self.run.running and (event := self._solver.receive(max(deadline - time.monotonic(), 0))):
            self.run.take(event)
        if self.run.running and time.monotonic() >= self._kill_at:
            self._kill_run()

    def leave(self) -> None:
        """Ask the interface to end. A signal handler may call this."""
        self.leaving = True

    def close(self) -> None:
        """End the run and the solver's process."""
        self._end_run(QUIT_GRACE)
        self._solver.kill()

    def kept(self) -> SolveRun | None:
        """The run to report: the best answer to the last question that has a plan, or else the last run."""
        planned = [run for run in self.runs if run.best.exists]
        if not planned:
            return self.run if self.runs else None
        last = planned[-1].request
        rivals = [
            run
            for run in planned
            if run.request.instance is last.instance and run.request.forced == last.forced
        ]
        return min(reversed(rivals), key=_merit)

    def _start(self, instance: Instance, warnings: Sequence[str]) -> None:
        self._end_run(QUIT_GRACE)
        if not self._solver.alive:
            self._solver = _new_solver()
        before = (run for run in reversed(self.runs) if run.request.instance is instance and run.best.exists)
        request = SolveRequest(instance, self.forced, self._next_keywords(), warnings)
        self.runs.append(SolveRun(request, len(self.runs) + 1, next(before, None)))
        self._kill_at = math.inf
        # Another thread pickles it, while the views fill the caches of the original.
        self._solver.send(replace(request, instance=copy(instance)))

    def _next_keywords(self) -> dict[str, Any]:
        """A starting plan and a checkpoint belong to the question first asked, and to no later one."""
        if not self.runs:
            return self._keywords
        method = self.settings.get("method") or "vd"
        lasting = [key for key in _WHERE_THEY_APPLY if method in METHODS_WITH[key]]
        return {key: self._keywords[key] for key in lasting if key in self._keywords} | self.settings

    def _end_run(self, grace: float) -> None:
        if not self.runs:
            return
        self.stop()
        self.poll(self._grace(grace))
        if self.run.running:
            self._kill_run()

    def _kill_run(self) -> None:
        self._kill_at = math.inf
        self._solver.kill()
        self.poll()
        self.run.abandon()
        self.run.error = None  # The kill was ours, and no fault of the solver.

    def _grace(self, usual: float) -> float:
        saving = self.run.request.keywords.get("on_checkpoint") and self.run.best.exists
        return CHECKPOINT_GRACE if saving else usual


def _new_solver() -> WorkerProcess:
    return WorkerProcess("sscwlp_tui.dashboard.runs.worker", "the solver")


def _merit(run: SolveRun) -> tuple[bool, float | None, float]:
    """A proved plan first, then the cheaper, then the one with the tighter bound."""
    now = run.progress
    return run.state != Status.OPTIMAL, now.objective, math.inf if now.gap is None else now.gap
