"""The search over time: the gap as it closes, or the best cost and the lower bound that it lies between."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from rich.text import Text
from textual.binding import Binding
from textual.content import Content

from sscwlp.data.arrays import Floats
from sscwlp.data.result import OPTIMAL_GAP
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.run import HistoryPoint
from sscwlp_tui.dashboard.widgets.canvas import BrailleCanvas
from sscwlp_tui.dashboard.widgets.drawing import Drawing
from sscwlp_tui.dashboard.widgets.ticks import round_values

WIDEST_GAP = 3
"""Costs lie off the plot while their gap is this many times the usual. They would flatten all the rest."""


class _Curves(NamedTuple):
    """Lines by colour, each with rows of time and value; and the range and the labels of the values."""

    lines: dict[str, Floats]
    low: float
    high: float
    labels: dict[float, str]


class SearchPlot(Drawing, can_focus=True):
    """It shows the costs until there is a gap. The upper line is the cost, so the plot needs no colour."""

    BINDING_GROUP_TITLE = "Plot"
    BINDINGS = [Binding("enter", "switch", "Switch", tooltip="Show the gap, or the costs")]

    shows_costs = False

    def action_switch(self) -> None:
        self.shows_costs = not self.shows_costs

    def subject(self) -> object:
        run = self.bench.run
        # Once a second: the plot is the largest thing to repaint, and the solver needs the processor.
        moment = run.running, int(run.progress.seconds), min(len(run.history), 2)
        return run, moment, self.size, self.shows_costs

    def draw(self) -> None:
        history, (width, height) = self.bench.run.history, self.size
        as_gap = not self.shows_costs and (not history or any((at.gap or 0) > OPTIMAL_GAP for at in history))
        costs = Content.assemble(("Best cost", palette.ORANGE), " over ", ("lower bound", palette.BLUE))
        self.border_title = Content.assemble("Gap", (", log scale", "not bold")) if as_gap else costs
        if history and width > 24 and height > 3:
            curves = (_gap_curve if as_gap else _cost_curves)(history, height - 2)
            self.show(_plot(curves, max(history[-1].seconds, 1e-3), width - 1, height - 2))
        else:
            self.show([])


def _gap_curve(history: list[HistoryPoint], rows: int) -> _Curves:
    """Each tenfold step gets the same height, so the last 0.1% shows as well as the first 50%."""
    times, gaps = np.array([(at.seconds, at.gap) for at in history if at.gap is not None]).T
    still_open = gaps[gaps > OPTIMAL_GAP]
    least, most = still_open.min(), still_open.max()
    proved = gaps[-1] <= OPTIMAL_GAP
    low, high = math.log10(least / (4 if proved else 1.3)), math.log10(most * 1.3)
    labels = {
        math.log10(gap): f"{100 * gap:.5f}".rstrip("0").rstrip(".") + "%"
        for gap in _round_gaps(low, high, rows)
    }
    if proved:
        labels[low] = "0"
    heights = np.where(gaps > OPTIMAL_GAP, np.log10(np.maximum(gaps, OPTIMAL_GAP)), low)
    return _Curves({palette.GREEN: np.column_stack([times, heights])}, low, high, labels)


def _round_gaps(low: float, high: float, rows: int) -> list[float]:
    """Values to mark between two powers of ten, as closely as the rows allow."""
    if high - low < 0.8:
        return round_values(10**low, 10**high, 4)
    factors = (1, 2, 5) if rows >= 3 * (high - low) else (1,)
    gaps = (factor * 10.0**power for power in range(math.floor(low), math.ceil(high)) for factor in factors)
    return [gap for gap in gaps if low <= math.log10(gap) <= high]


def _cost_curves(history: list[HistoryPoint], rows: int) -> _Curves:
    low, high = _cost_range(history)
    unit, suffix = (1e6, "M") if max(abs(low), abs(high)) >= 1e7 else (1, "")
    labels = {tick: f"{tick / unit:,.11g}{suffix}" for tick in round_values(low, high, rows // 4 + 3)}
    bounds = np.array([(at.seconds, at.lower_bound) for at in history], dtype=float)
    costs = np.array([(at.seconds, at.objective) for at in history], dtype=float)
    return _Curves({palette.BLUE: bounds, palette.ORANGE: costs}, low, high, labels)


def _cost_range(history: list[HistoryPoint]) -> tuple[float, float]:
    gaps = sorted(at.gap for at in history if at.gap is not None and at.gap > OPTIMAL_GAP)
    widest = WIDEST_GAP * gaps[len(gaps) // 3] if gaps else 0.0
    for samples in ([at for at in history if at.gap is not None and at.gap <= widest], history):
        values = [value for at in samples for value in (at.objective, at.lower_bound) if value is not None]
        low, high = min(values, default=0), max(values, default=0)
        if high - low > 2e-6 * abs(high):
            return low - 0.04 * (high - low), high + 0.04 * (high - low)
    margin = 0.01 * abs(high) or 1.0
    return low - margin, high + margin


def _plot(curves: _Curves, end: float, width: int, rows: int) -> Iterator[Text]:
    """`rows` lines of the plot, then the time axis and its labels."""
    low, high = curves.low, curves.high
    labels = {
        int((high - at) / (high - low) * (4 * rows - 1)) // 4: text for at, text in curves.labels.items()
    }
    margin = max(map(len, labels.values()), default=0) + 1
    columns = max(width - margin - 2, 1)
    canvas = BrailleCanvas(columns, rows)
    for colour, line in curves.lines.items():
        corners = (_steps(line) - [0, high]) / [end, low - high] * [2 * columns - 1, 4 * rows - 1]
        corners = corners.clip(-1, [2 * columns, 4 * rows])
        canvas.lines(corners[:-1], corners[1:], colour)
    for row, drawn in enumerate(canvas.rows()):
        axis = " ┤" if row in labels else " │"
        yield Text.assemble((labels.get(row, "").rjust(margin), palette.MUTED), (axis, palette.FAINT), drawn)
    yield from _time_axis(end, columns, margin + 1)


def _time_axis(end: float, columns: int, margin: int) -> Iterator[Text]:
    unit, name = (3600, "h") if end > 18_000 else (60, "min") if end > 300 else (1, "s")
    axis, labels = ["└"] + ["─"] * columns, ""
    for tick in round_values(0, end / unit, max(columns // 9, 2)):
        at, label = round(tick * unit / end * columns), f"{tick:g} {name}"
        axis[at] = "┬" if at else "└"
        labels = labels.ljust(margin + min(at - len(label) // 2, columns + 1 - len(label))) + label
    yield Text.assemble(" " * margin, ("".join(axis), palette.FAINT))
    yield Text.assemble((labels, palette.MUTED))


def _steps(series: Floats) -> Floats:
    """The corners of a line that holds each known value until the next."""
    doubled = series[~np.isnan(series[:, 1])].repeat(2, axis=0)
    doubled[2::2, 1] = doubled[1:-1:2, 1]
    return doubled
