"""Watching a solve and steering it."""

import time
from dataclasses import dataclass, field
from enum import StrEnum

from sscwlp.data.plan import Plan


class Phase(StrEnum):
    """What the solver is busy with."""

    COMPILING = "compiling"
    SEARCHING = "searching"
    CONFIRMING = "confirming"
    EXPLAINING = "explaining"
    DONE = "done"


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a solve: sent at each new phase, at each better plan, and about ten times a second.

    `found_by`, `plan` and `costs` are set only on the event that announces a better plan.
    `fixed_open` and `fixed_closed` are the warehouses that the search has decided for good.
    `activity` says in a few words what a step that takes long is doing.
    """

    phase: Phase
    seconds: float = 0.0
    nodes: int = 0
    open_nodes: int = 0
    lower_bound: float | None = None
    objective: float | None = None
    gap: float | None = None
    open: tuple[str, ...] = ()
    found_by: str | None = None
    plan: Plan | None = field(default=None, repr=False)
    costs: dict[str, float] | None = field(default=None, repr=False)
    fixed_open: tuple[str, ...] = field(default=(), repr=False)
    fixed_closed: tuple[str, ...] = field(default=(), repr=False)
    open_plants: tuple[str, ...] = ()
    sizes: dict[str, str] = field(default_factory=dict, hash=False)
    activity: str | None = None


class Control:
    """Stops or pauses a running solve. It takes no lock, so any thread or signal handler may use it."""

    def __init__(self) -> None:
        self.cancelled = False
        self.paused = False

    def cancel(self) -> None:
        """End the solve with the status `interrupted` and the best plan so far."""
        self.cancelled = True

    def pause(self) -> None:
        """Hold the solve, and its clock."""
        self.paused = True

    def resume(self) -> None:
        """Let a paused solve go on."""
        self.paused = False

    def wait(self) -> float:
        """Block while paused, and return the seconds that took."""
        if not self.paused:
            return 0.0
        start = time.perf_counter()
        while self.paused and not self.cancelled:
            time.sleep(0.02)
        return time.perf_counter() - start
