"""A study as tables in the manner of the paper's appendices, each with its t-tests."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from statistics import fmean

from formats.paper.bounds import LABELS, TITLES
from sscwlp.display.numbers import MISSING, percent
from sscwlp.display.text_table import TextColumn, TextTable
from sscwlp.paper.analysis import Sample, paired_tests, samples
from sscwlp.paper.measure import RELAXATIONS, SEARCHES, TUNED_ROOT, Measure
from sscwlp.paper.study import Runs


def study_figures(runs: Runs) -> Iterator[TextTable]:
    """For each class and part, the runs and then the tests. A * marks a run that hit its time limit."""
    for sample in samples(runs):
        title = f"Class {sample.kind}" + (f" at size {sample.size}" if sample.size else "")
        if sample.compares_bounds:
            title += f": {TITLES[sample.part]}"
            yield _by_seed(title, sample, _bound_columns(sample))
        else:
            yield _by_seed(f"{title}, nodes", sample, [_optima(sample), *_search_columns(sample, "nodes")])
            yield _by_seed(f"{title}, processor seconds", sample, _search_columns(sample, "seconds"))
        yield TextTable(f"{title}, paired t-tests", _test_columns(sample))


def _by_seed(title: str, sample: Sample, columns: Iterable[TextColumn]) -> TextTable:
    """Label the rows, and drop the last where the paper has no such figures."""
    labels = [*map(str, sample.rows), "mean"] + ["paper"] * bool(sample.paper_bounds or sample.paper_searches)
    return TextTable(
        title,
        [
            TextColumn("Seed", labels),
            *(TextColumn(each.heading, each.cells[: len(labels)]) for each in columns),
        ],
    )


def _bound_columns(sample: Sample) -> Iterator[TextColumn]:
    paper = sample.paper_bounds
    for at, method in enumerate(RELAXATIONS):
        yield _column(LABELS[method], sample, method, "value", ".2f", paper.values[at] if paper else None)
        yield _column("it.", sample, method, "iterations", ".0f", paper.iterations[at] if paper else None)
    if sample.part == "whole":
        yield _column(LABELS[TUNED_ROOT], sample, TUNED_ROOT, "value", ".2f", None)


def _optima(sample: Sample) -> TextColumn:
    paper = sample.paper_searches
    optima = [
        min((m.value for m in row.values() if m.value is not None), default=None)
        for row in sample.rows.values()
    ]
    return TextColumn(
        "Optimum",
        [_cell(value, ".2f") for value in (*optima, _mean(optima), paper.optimum if paper else None)],
    )


def _search_columns(sample: Sample, quantity: str) -> Iterator[TextColumn]:
    field, style = ("iterations", ".0f") if quantity == "nodes" else ("seconds", ".2f")
    effort = getattr(sample.paper_searches, quantity, None)
    for method, paper in zip_longest(SEARCHES, effort.means if effort else ()):
        yield _column(LABELS[method], sample, method, field, style, paper)


def _column(
    heading: str, sample: Sample, method: str, field: str, style: str, paper: float | None
) -> TextColumn:
    """A cell for each seed, the mean of the runs that finished, and the paper's mean."""
    measures: list[Measure | None] = [row.get(method) for row in sample.rows.values()]
    cells = [
        MISSING if m is None else _cell(getattr(m, field), style) + "*" * (m.value is None) for m in measures
    ]
    mean = _mean([getattr(m, field) for m in measures if m and m.value is not None])
    return TextColumn(
        heading, [*cells, _cell(mean, style), _cell(paper, ".0f" if field == "seconds" else style)]
    )


def _test_columns(sample: Sample) -> list[TextColumn]:
    tests = list(paired_tests(sample))
    places = 3 if sample.compares_bounds else 1
    columns = [
        TextColumn("Of", [test.quantity for test in tests], numeric=False),
        TextColumn(
            "Pair", [f"{LABELS[test.method]} over {LABELS[test.base]}" for test in tests], numeric=False
        ),
        TextColumn("n", [str(test.pairs) for test in tests]),
        TextColumn("Change", [percent(test.change, places, signed=True) for test in tests]),
        TextColumn("t", [_cell(test.t, ".2f", "n/a") for test in tests]),
        TextColumn("p (one tail)", [_cell(test.p, ".4f", "n/a") for test in tests]),
    ]
    if any(test.paper_t is not None for test in tests):
        columns += [
            TextColumn("Paper's change", [percent(test.paper_change, places, signed=True) for test in tests]),
            TextColumn("Paper's t", [_cell(test.paper_t, ".2f") for test in tests]),
        ]
    return columns


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _cell(value: float | None, style: str, missing: str = MISSING) -> str:
    return missing if value is None else format(value, style)
