"""The paired t-tests of the paper's Tables 2, 3 and 6, and one more for the tuned method.

Each instance gives the change from one method to another as a fraction, and the test is whether the mean
change is 0. A run that hit its time limit takes its instance out of every test that needs that run.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from sscwlp.paper import published
from sscwlp.paper.measure import PARTS, RELAXATIONS, SEARCHES, TUNED_ROOT, Measure
from sscwlp.paper.study import Runs

_NO_SPREAD = 1e-9
"""Changes that differ by less than this are the same but for rounding."""


class Sample(NamedTuple):
    """The measures of one part of one class, by seed and then by method."""

    kind: str
    size: int | None
    part: str
    rows: dict[int, dict[str, Measure]]

    @property
    def compares_bounds(self) -> bool:
        """Whether the methods are bounds, and not searches."""
        return self.kind in published.BOUND_CLASSES

    @property
    def paper_bounds(self) -> published.Bounds | None:
        """The paper's figures for the same bounds, if it has them."""
        return published.BOUNDS.get((self.kind, self.part)) if self.size is None else None

    @property
    def paper_searches(self) -> published.Searches | None:
        """The paper's figures for the same searches, if it has them."""
        return published.SEARCHES.get(self.kind) if self.size is None else None


class PairedTest(NamedTuple):
    """The change in a quantity from `base` to `method`. `t` and the one-tailed `p` need some variance."""

    quantity: str
    base: str
    method: str
    pairs: int
    change: float | None
    t: float | None
    p: float | None
    paper_change: float | None = None
    paper_t: float | None = None


def samples(runs: Runs) -> list[Sample]:
    """The runs in groups, in the paper's order."""
    groups: dict[tuple[str, int | None, str], dict[int, dict[str, Measure]]] = {}
    for key in sorted(
        runs, key=lambda key: (key.case.kind, key.case.size or 0, PARTS.index(key.part), key.case.seed)
    ):
        rows = groups.setdefault((key.case.kind, key.case.size, key.part), {})
        rows.setdefault(key.case.seed, {})[key.method] = runs[key].measure
    return [Sample(*group, rows) for group, rows in groups.items()]


def paired_tests(sample: Sample) -> Iterator[PairedTest]:
    """The tests of one group, each with the paper's figures where it has them."""
    if sample.compares_bounds:
        pairs = [*combinations(RELAXATIONS, 2), *([("r3", TUNED_ROOT)] if sample.part == "whole" else [])]
        bounds = sample.paper_bounds
        yield from _tests(
            sample, "bound", "value", pairs, [*zip(bounds.gains, bounds.t, strict=True)] if bounds else []
        )
        return
    for quantity, field in (("nodes", "iterations"), ("seconds", "seconds")):
        effort = getattr(sample.paper_searches, quantity, None)
        paper = [*zip(effort.changes, effort.t, strict=True)] if effort else []
        yield from _tests(sample, quantity, field, list(pairwise(SEARCHES)), paper)


def t_test(changes: list[float]) -> tuple[float, float] | tuple[None, None]:
    """The t-value against a mean of 0, and the chance of one so far out on its side."""
    from scipy.stats import ttest_1samp

    if len(changes) < 2 or np.ptp(changes) <= _NO_SPREAD:
        return None, None
    test = ttest_1samp(changes, 0.0)
    return float(test.statistic), float(test.pvalue) / 2


def _tests(
    sample: Sample, quantity: str, field: str, pairs: list[tuple[str, str]], paper: list[tuple[float, float]]
) -> Iterator[PairedTest]:
    finished = [
        {method: getattr(measure, field) for method, measure in row.items() if measure.value is not None}
        for row in sample.rows.values()
    ]
    for at, (base, method) in enumerate(pairs):
        changes = [row[method] / row[base] - 1 for row in finished if method in row and row.get(base)]
        mean = float(np.mean(changes)) if changes else None
        yield PairedTest(
            quantity,
            base,
            method,
            len(changes),
            mean,
            *t_test(changes),
            *(paper[at] if at < len(paper) else ()),
        )
