"""What one bound or one search gave. This module is light, so that files and tables can use it."""

from typing import NamedTuple

from sscwlp.data.result import relative_gap

PARTS = ("left", "right", "whole")
RELAXATIONS = ("r1", "r2", "r3", "r4")
SEARCHES = ("bb", "r1", "r2", "r3", "vd")
TUNED_ROOT = "vd_root"


class Measure(NamedTuple):
    """`value` is `None` if time ran out first; `lower` and `upper` then say what is known of it.

    `iterations` are simplex iterations for R1, subgradient steps for R2 and R3, and otherwise nodes.
    """

    value: float | None
    lower: float | None
    upper: float | None
    iterations: int
    seconds: float


Measures = dict[str, dict[str, Measure]]
"""By part, and then by bound."""


def gap_to_optimum(name: str, part: dict[str, Measure]) -> float | None:
    """How far a bound lies under the best plan known for its part, as a fraction of that plan's cost."""
    bound, best = part[name], part["r4"].upper if "r4" in part else None
    lower = bound.lower if bound.value is None else bound.value
    return None if lower is None or best is None else relative_gap(best, lower)
