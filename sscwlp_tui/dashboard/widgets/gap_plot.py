"""The best cost and the lower bound, closing in over time."""

import math
from collections.abc import Sequence

from textual.app import ComposeResult
from textual.content import Content
from textual_plot import HiResMode, NumericAxisFormatter, PlotWidget

from sscwlp_tui.dashboard import palette
from sscwlp_tui.dashboard.runs.run import Point
from sscwlp_tui.dashboard.widgets.live import Live

REDRAWS_A_SECOND = 2
EARLY = 0.08
"""The share of the time whose values may lie off the plot. The first ones would flatten all the rest."""


class _Ticks(NumericAxisFormatter):
    def __init__(self, most: int, suffix: str = "") -> None:
        self._most, self._suffix = max(most, 2), suffix

    def get_ticks(self, min_: float, max_: float, max_ticks: int = 8) -> list[float]:
        least = (max_ - min_) / self._most
        steps = (factor * 10.0 ** math.floor(math.log10(least)) for factor in (1, 2, 5, 10))
        step = next(step for step in steps if step >= least * 0.999)
        return [step * index for index in range(math.ceil(min_ / step), math.floor(max_ / step) + 1)]

    def get_labels_for_ticks(self, ticks: Sequence[float]) -> list[str]:
        if max(map(abs, ticks), default=0) >= 1e7:
            return [f"{tick / 1e6:,.11g}M" for tick in ticks]
        return [f"{tick:,.11g}{self._suffix}" for tick in ticks]


class GapPlot(Live):
    """The upper line is the cost and the lower one the bound, so the plot needs no colour."""

    def compose(self) -> ComposeResult:
        self.border_title = Content.assemble(
            ("Best cost", palette.ORANGE), " over ", ("lower bound", palette.BLUE)
        )
        plot = PlotWidget(allow_pan_and_zoom=False)
        plot.can_focus = False
        yield plot

    def subject(self) -> object:
        run = self.bench.run
        return run.ledger, int(run.progress.seconds * REDRAWS_A_SECOND), bool(run.history), self.size

    def draw(self) -> None:
        plot, history = self.query_one(PlotWidget), self.bench.run.history
        plot.clear()
        plot.visible = bool(history) and self.size.height > 3 and self.size.width > 20
        if not plot.visible:
            return
        low, high = _value_range(history)
        ticks = _Ticks(self.size.height // 4 + 3)
        labels = ticks.get_ticks_and_labels(low, high)[1]
        plot.margin_top, plot.margin_bottom = 0, 1
        plot.margin_left = max(map(len, labels), default=0) + 2
        plot.set_y_formatter(ticks)
        plot.set_x_formatter(_Ticks(self.size.width // 12, " s"))
        plot.set_xlimits(0, max(history[-1].seconds, 1e-3) * 1.02)
        plot.set_ylimits(low, high)
        bounds = [(point.seconds, point.lower_bound) for point in history if point.lower_bound is not None]
        costs = [(point.seconds, point.objective) for point in history if point.objective is not None]
        for series, colour in ((bounds, palette.BLUE), (costs, palette.ORANGE)):
            if series:
                times, values = zip(*_steps(series), strict=True)
                plot.plot(times, values, colour, HiResMode.BRAILLE)


def _steps(series: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The corners of a line that holds each value until the next."""
    corners = [series[0]]
    for seconds, value in series[1:]:
        if value != corners[-1][1]:
            corners += [(seconds, corners[-1][1]), (seconds, value)]
    return [*corners, series[-1]]


def _value_range(history: list[Point]) -> tuple[float, float]:
    early = sum(point.seconds <= EARLY * history[-1].seconds for point in history)
    for points in (history[max(early - 1, 0) :], history):
        values = [value for point in points for value in point[1:] if value is not None]
        low, high = min(values), max(values)
        if high - low > 1e-6 * abs(high):
            return low - 0.06 * (high - low), high + 0.06 * (high - low)
    margin = 0.01 * abs(high) or 1.0
    return low - margin, high + margin
