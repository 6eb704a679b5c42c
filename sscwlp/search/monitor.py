"""The clock, the limits and the stream of events, the same for every method."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from sscwlp.checker import check
from sscwlp.data.arrays import CLOSED, OPEN, Fixing
from sscwlp.data.progress import Control, Phase, Progress
from sscwlp.data.result import Status, relative_gap
from sscwlp.problem.general_reduction import GeneralReduction
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.search.options import Options, Outcome

EVENT_INTERVAL = 0.1

Reduction = TwoStageReduction | GeneralReduction


class Monitor:
    """A method tells this what it finds and asks it whether to stop.

    `interruption` may be called from any thread; the rest only from the one that called `solve`.
    `kept_back` is the part of the time limit that is saved for what follows the search.
    """

    def __init__(
        self,
        reduction: Reduction,
        options: Options,
        control: Control | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> None:
        self.control = control or Control()
        self._reduction = reduction
        self.options = options
        self._on_progress = on_progress
        self.kept_back = 0.0
        self._latest: Any = None
        self._state = Progress(phase=Phase.SEARCHING)
        self._cost = math.inf
        self._bound = -math.inf
        self._nodes = self._open_nodes = 0
        self._fixing: Fixing | None = None
        self._started = self._last_event = time.perf_counter()
        self._held: float | None = None

    @property
    def seconds(self) -> float:
        """Time spent solving, without pauses and one-time preparation."""
        return (self._held or time.perf_counter()) - self._started

    @property
    def seconds_left(self) -> float:
        """Time until the limit; `inf` if there is none."""
        limit = self.options.time_limit
        return math.inf if limit is None else limit - self.kept_back - self.seconds

    def discount(self, seconds: float) -> None:
        """Take time off the clock."""
        self._started += seconds

    @contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """Hold the clock during one-time preparation."""
        held = self._held = time.perf_counter()
        try:
            yield
        finally:
            self.discount(time.perf_counter() - held)
            self._held = None

    def tick(self) -> None:
        """Send an event if one is due."""
        if time.perf_counter() - self._last_event >= EVENT_INTERVAL:
            self._send()

    def interruption(self) -> Status | None:
        """The reason to stop at once, if there is one. It never blocks."""
        if self.control.cancelled:
            return Status.INTERRUPTED
        return Status.TIME_LIMIT if self.seconds_left <= 0 and not self.control.paused else None

    def stop_reason(self) -> Status | None:
        """Wait out a pause, send an event if one is due, and say whether any limit has been reached."""
        self.discount(self.control.wait())
        self.tick()
        limit = self.options.node_limit
        return self.interruption() or (
            Status.NODE_LIMIT if limit is not None and self._nodes >= limit else None
        )

    def update(self, nodes: int, open_nodes: int, bound: float, fixing: Fixing | None = None) -> None:
        """Record the size of the tree, a valid global bound, and the warehouses decided for good."""
        self._nodes, self._open_nodes = nodes, open_nodes
        self._bound = max(self._bound, bound)
        if fixing is not None:
            self._fixing = fixing

    def enter(self, phase: Phase) -> None:
        """Announce a phase."""
        self._state = replace(self._state, phase=phase, activity=None)
        self._send()

    def describe(self, activity: str | None) -> None:
        """Say in a few words what a step that takes long is doing; `None` once it is over."""
        self._state = replace(self._state, activity=activity)

    def improve(self, routing: Any, found_by: str) -> None:
        """Announce a better solution of the reduction's problem. One that fails the check is not shown."""
        self._latest = routing
        if self._on_progress is None:
            return
        plan = self._reduction.plan(routing)
        checked = check(self._reduction.instance, plan)
        if not checked.faults and checked.objective < self._cost:
            self._cost = checked.objective
            self._state = replace(
                self._state,
                objective=self._cost,
                open=tuple(plan.open),
                open_plants=tuple(plan.open_plants),
                sizes=plan.sizes,
            )
            self._on_progress(replace(self._snapshot(), found_by=found_by, plan=plan, costs=checked.costs))

    def so_far(self) -> Outcome:
        """What the method has reported, for when it is interrupted and cannot say so itself."""
        return Outcome(self._latest, self._bound, self._nodes, Status.INTERRUPTED)

    def _send(self) -> None:
        if self._on_progress is not None:
            self._on_progress(self._snapshot())

    def _snapshot(self) -> Progress:
        self._last_event = time.perf_counter()
        bound, fixing = min(self._bound, self._cost), self._fixing
        return replace(
            self._state,
            seconds=self.seconds,
            nodes=self._nodes,
            open_nodes=self._open_nodes,
            lower_bound=bound if math.isfinite(bound) else None,
            gap=relative_gap(self._cost, bound),
            fixed_open=() if fixing is None else tuple(self._reduction.names(fixing == OPEN)),
            fixed_closed=() if fixing is None else tuple(self._reduction.names(fixing == CLOSED)),
        )
