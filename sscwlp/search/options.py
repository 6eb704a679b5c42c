"""The settings of one solve, and what a method hands back."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sscwlp.data.arrays import Mask
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.result import OPTIMAL_GAP, Status
from sscwlp.problem.general import GeneralSolution, Start
from sscwlp.problem.two_stage import Routing

DEFAULT_METHOD = "vd"
PAPER_METHODS = ("bb", "r1", "r2", "r3")
METHODS = ("vd", "highs", "milp", *PAPER_METHODS)

METHODS_WITH = {
    "threads": ("vd", "highs"),
    "alternatives": ("vd",),
    "cluster": ("vd",),
    "checkpoints": ("vd",),
    "start": ("vd", "highs"),
}
"""The options that not every method can honour, and the methods that can."""

Solution = Routing | GeneralSolution


@dataclass(frozen=True, kw_only=True)
class Options:
    """Checked settings. One that the method cannot honour is refused here, never ignored.

    No `method` means the default, which honours them all.
    """

    method: str | None = None
    gap: float = OPTIMAL_GAP
    time_limit: float | None = None
    node_limit: int | None = None
    threads: int | None = None
    alternatives: int | None = None
    cluster: str | None = None
    checkpoints: bool = False
    start: Mask | Start | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if self.method is not None and self.method not in METHODS:
            hint = suggestion(str(self.method), METHODS)
            raise InputError(f"unknown method {self.method!r}{hint}; choose from {', '.join(METHODS)}")
        if not 0 <= self.gap < 1:
            raise InputError(f"the gap is a fraction from 0 up to 1 (0.01 is 1%), not {self.gap:g}")
        for what, value, least in (
            ("the time limit", self.time_limit, 0),
            ("the node limit", self.node_limit, 0),
            ("the number of threads", self.threads, 1),
            ("the number of alternatives", self.alternatives, 1),
        ):
            if value is not None and not value >= least:
                raise InputError(f"{what} must be {least} or more, not {value:g}")
        for option, what, given in (
            ("threads", "use several threads", (self.threads or 1) > 1),
            ("alternatives", "list alternatives", self.alternatives is not None),
            ("cluster", "use a cluster", self.cluster is not None),
            ("checkpoints", "save or resume a checkpoint", self.checkpoints),
            ("start", "begin from a known plan", self.start is not None),
        ):
            able = METHODS_WITH[option]
            if given and self.method not in (None, *able):
                raise InputError(f"method {self.method} cannot {what}; only {' and '.join(able)} can")

    def cutoff(self, cost: float) -> float:
        """The bound at which a node cannot beat `cost` by more than the gap."""
        # A shade under the gap, so that rounding cannot push the reported gap over it.
        return cost - 0.999 * self.gap * abs(cost) if math.isfinite(cost) else cost


class Outcome(NamedTuple):
    """What a method found. `stopped` is `None` if it ran to its end; then no routing means infeasible."""

    routing: Solution | None
    bound: float
    nodes: int
    stopped: Status | None = None
    alternatives: Sequence[Solution] = ()


def available_cores() -> int:
    """The cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
