"""All that is known of one solve, built from its events."""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from sscwlp import Phase, Progress, Result, Status
from sscwlp.cluster.errors import ClusterWarning
from sscwlp.data.result import OPTIMAL_GAP
from sscwlp_tui.dashboard.child.process import Failure
from sscwlp_tui.dashboard.runs.best_plan import BestPlan
from sscwlp_tui.dashboard.runs.messages import Event, SolveRequest

MOST_POINTS = 400
"""A longer history is thinned, so that a solve of hours draws as fast as one of seconds."""


class HistoryPoint(NamedTuple):
    """Both bounds at one moment."""

    seconds: float
    objective: float | None
    lower_bound: float | None
    gap: float | None


class SolveRun:
    """It keeps the best plan itself, so that the plan outlives the solver's process."""

    def __init__(self, request: SolveRequest, number: int, before: "SolveRun | None") -> None:
        self.request = request
        self.number = number
        self.before = before
        self.progress = Progress(phase=Phase.SEARCHING)
        self.best = BestPlan(request)
        self.history: list[HistoryPoint] = []
        self.improvements: list[Progress] = []
        self.result: Result | None = None
        self.error: str | None = None
        self.cluster_warning = ""
        self.started = False
        self.paused = False
        self.stopping = False
        self._heard = time.monotonic()
        self._point_spacing = 0.0
        self._search_ended = math.inf
        self._queued = 0

    @property
    def method(self) -> str:
        """The method that ran; until the result says, the one that was asked for or the default."""
        return self.result.method if self.result else self.request.keywords.get("method") or "vd"

    @property
    def queued(self) -> int:
        """The nodes still to be explored. While there is a gap there is at least one, if only the root."""
        gap = self.progress.gap
        proved = self.state == Status.INFEASIBLE or (gap is not None and gap <= OPTIMAL_GAP)
        return max(self._queued, 1) if self.started and not proved else 0

    @property
    def running(self) -> bool:
        """Whether the result is still to come."""
        return self.result is None

    @property
    def state(self) -> str:
        """The solver's phase or final status, or what the user or a fault has made of the run."""
        if self.result is not None:
            return "failed" if self.error else self.result.status.value
        if self.stopping or self.paused:
            return "stopping" if self.stopping else "paused"
        return self.progress.phase.value if self.started else "starting"

    @property
    def seconds(self) -> float:
        """The solver's clock, carried on between events."""
        ticking = self.state in (Phase.SEARCHING, Phase.CONFIRMING, Phase.EXPLAINING)
        return self.progress.seconds + (time.monotonic() - self._heard if ticking else 0.0)

    def hold(self, paused: bool) -> None:
        """Record a pause, or the end of one."""
        self.progress = replace(self.progress, seconds=self.seconds)
        self._heard, self.paused = time.monotonic(), paused

    def take(self, event: Event) -> None:
        """Fold in the next event."""
        if isinstance(event, Progress):
            self._advance(event)
        elif isinstance(event, ClusterWarning):
            self.cluster_warning = str(event)
        elif isinstance(event, Failure):
            self.error = event.message
            self.abandon()
        else:
            self._finish(event)

    def abandon(self) -> None:
        """End the run with the best plan heard of."""
        self._finish(self.snapshot())

    def snapshot(self) -> Result:
        """The result, or the one that a stop at this moment would give."""
        now, plan = self.progress, self.best.plan
        return self.result or Result(
            instance=self.request.instance.name,
            method=self.method,
            status=Status.INTERRUPTED,
            objective=now.objective,
            lower_bound=now.lower_bound,
            gap=now.gap,
            nodes=now.nodes,
            seconds=self.seconds,
            open=plan.open,
            costs=self.best.costs,
            flows=plan.flows,
            unserved=plan.unserved,
            open_plants=plan.open_plants,
            sizes=plan.sizes,
            notes=list(self.request.warnings),
        )

    def _advance(self, progress: Progress) -> None:
        self.started, self._heard = True, time.monotonic()
        self.progress = replace(progress, plan=None)
        if progress.phase not in (Phase.COMPILING, Phase.SEARCHING):
            self._search_ended = min(self._search_ended, progress.seconds)
        if progress.phase == Phase.SEARCHING and progress.open_nodes:
            self._queued = progress.open_nodes
        if progress.plan is not None:
            self.best = BestPlan(self.request, progress.plan, progress.costs or {})
            self.improvements.append(self.progress)
        self._plot()

    def _finish(self, result: Result) -> None:
        self.result = replace(result, notes=list(dict.fromkeys([*self.request.warnings, *result.notes])))
        self.best = BestPlan(self.request, result.plan, result.costs)
        self.progress = replace(
            self.progress,
            seconds=result.seconds,
            nodes=result.nodes,
            objective=result.objective,
            lower_bound=result.lower_bound,
            gap=result.gap,
        )
        self._plot()

    def _plot(self) -> None:
        now, history = self.progress, self.history
        if now.objective is None and now.lower_bound is None:
            return
        if len(history) > 2 and history[-1].seconds - history[-2].seconds < self._point_spacing:
            history.pop()
        history.append(
            HistoryPoint(min(now.seconds, self._search_ended), now.objective, now.lower_bound, now.gap)
        )
        if len(history) > MOST_POINTS:
            del history[1:-1:2]
            self._point_spacing = 2 * now.seconds / MOST_POINTS
