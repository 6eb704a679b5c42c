"""The best cost and the lower bound, closing in over time."""

import math
from collections.abc import Iterator

import numpy as np
from rich.text import Text
from textual.content import Content

from sscwlp.data.arrays import Floats
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.run import Point
from sscwlp_tui.dashboard.widgets.canvas import Canvas
from sscwlp_tui.dashboard.widgets.drawing import Drawing

EARLY = 0.08
"""The share of the time whose values may lie off the plot. The first ones would flatten all the rest."""


class GapPlot(Drawing):
    """The upper line is the cost and the lower one the bound, so the plot needs no colour."""

    def on_mount(self) -> None:
        cost, bound = ("Best cost", palette.ORANGE), ("lower bound", palette.BLUE)
        self.border_title = Content.assemble(cost, " over ", bound)

    def subject(self) -> object:
        run = self.bench.run
        # Once a second: the plot is the largest thing to repaint, and the solver needs the processor.
        return run, run.running, int(run.progress.seconds), min(len(run.history), 2), self.size

    def draw(self) -> None:
        history, (width, height) = self.bench.run.history, self.size
        self.show(_plot(history, width - 1, height - 2) if history and width > 24 and height > 3 else [])


def _plot(history: list[Point], width: int, rows: int) -> Iterator[Text]:
    """`rows` lines of the plot, then the time axis and its labels."""
    low, high = _value_range(history)
    ticks = _ticks(low, high, rows // 4 + 3)
    unit, suffix = (1e6, "M") if max(abs(low), abs(high)) >= 1e7 else (1, "")
    labels = {
        int((high - t) / (high - low) * (4 * rows - 1)) // 4: f"{t / unit:,.11g}{suffix}" for t in ticks
    }
    margin = max(map(len, labels.values()), default=0) + 1
    columns, end = max(width - margin - 2, 1), max(history[-1].seconds, 1e-3)
    canvas = Canvas(columns, rows)
    table = np.array(history, dtype=float)
    for series, colour in ((table[:, [0, 2]], palette.BLUE), (table[:, [0, 1]], palette.ORANGE)):
        corners = (_steps(series) - [0, high]) / [end, low - high] * [2 * columns - 1, 4 * rows - 1]
        corners = corners.clip(-1, [2 * columns, 4 * rows])
        canvas.lines(corners[:-1], corners[1:], colour)
    for row, line in enumerate(canvas.rows()):
        axis = " ┤" if row in labels else " │"
        yield Text.assemble((labels.get(row, "").rjust(margin), palette.MUTED), (axis, palette.FAINT), line)
    yield from _time_axis(end, columns, margin + 1)


def _time_axis(end: float, columns: int, margin: int) -> Iterator[Text]:
    unit, name = (3600, "h") if end > 18_000 else (60, "min") if end > 300 else (1, "s")
    axis, labels = ["└"] + ["─"] * columns, ""
    for tick in _ticks(0, end / unit, max(columns // 9, 2)):
        at, label = round(tick * unit / end * columns), f"{tick:g} {name}"
        axis[at] = "┬" if at else "└"
        labels = labels.ljust(margin + min(at - len(label) // 2, columns + 1 - len(label))) + label
    yield Text.assemble(" " * margin, ("".join(axis), palette.FAINT))
    yield Text.assemble((labels, palette.MUTED))


def _ticks(low: float, high: float, most: int) -> list[float]:
    """Round values, with at most `most` steps between the two ends."""
    least = (high - low) / most
    steps = (factor * 10.0 ** math.floor(math.log10(least)) for factor in (1, 2, 5, 10))
    step = next(step for step in steps if step >= least * 0.999)
    return [step * index for index in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _steps(series: Floats) -> Floats:
    """The corners of a line that holds each known value until the next."""
    doubled = series[~np.isnan(series[:, 1])].repeat(2, axis=0)
    doubled[2::2, 1] = doubled[1:-1:2, 1]
    return doubled


def _value_range(history: list[Point]) -> tuple[float, float]:
    early = sum(point.seconds <= EARLY * history[-1].seconds for point in history)
    for points in (history[max(early - 1, 0) :], history):
        values = [value for point in points for value in point[1:] if value is not None]
        low, high = min(values), max(values)
        if high - low > 2e-6 * abs(high):
            return low - 0.04 * (high - low), high + 0.04 * (high - low)
    margin = 0.01 * abs(high) or 1.0
    return low - margin, high + margin
