"""Line charts, as SVG."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sscwlp.display.markup import Markup, element
from sscwlp.display.numbers import round_below

_LEFT, _RIGHT, _TOP, _BOTTOM = 52.0, 20.0, 16.0, 42.0
_LETTER = 7.0
"""The width of a digit on an axis."""
_PREFIXES = ((1e12, "T"), (1e9, "B"), (1e6, "M"))


class Dot(NamedTuple):
    """A marked point, with a `label` beside it and a `tip` on pointing. `kind` is its class."""

    x: float
    y: float
    tip: str
    label: str = ""
    kind: str = "dot"


@dataclass(frozen=True)
class Axis:
    """A scale from its first tick to its last."""

    ticks: Sequence[float]
    label: Callable[[float], str]
    title: str = ""

    @classmethod
    def over(cls, values: Sequence[float], title: str = "") -> "Axis":
        """About five round steps that take in every value."""
        low, high = min(values), max(values)
        size = max(abs(low), abs(high))
        if high - low <= size * 1e-6:
            low, high = low - size / 100, high + size / 100
        step = round_below(max(high - low, size * 1e-4, 1e-30) / 3 if size else 1)
        first = math.floor(low / step)
        ticks = [n * step for n in range(first, max(math.ceil(high / step), first + 1) + 1)]
        unit, suffix = next((prefix for prefix in _PREFIXES if size >= prefix[0]), (1.0, ""))
        return cls(ticks, lambda tick: f"{tick / unit:,.7g}{suffix if tick else ''}", title)

    @classmethod
    def of_counts(cls, counts: Sequence[int], title: str) -> "Axis":
        """Whole numbers, ten at most."""
        low, high = min(counts), max(*counts, min(counts) + 1)
        step = math.ceil((high - low) / 9)
        return cls(range(low, high + step, step), lambda tick: f"{tick:,.0f}", title)

    @classmethod
    def of_shares(cls, shares: Sequence[float] = ()) -> "Axis":
        """Round steps that take in these shares; without any, from none to all."""
        ticks = cls.over([*shares, max(0, max(shares) - 0.05)]).ticks if shares else [0, 0.25, 0.5, 0.75, 1]
        return cls(ticks, lambda tick: f"{tick:.0%}")

    @property
    def step(self) -> float:
        """From one tick to the next."""
        return self.ticks[1] - self.ticks[0]

    def along(self, value: float) -> float:
        """How far along a value lies, from 0 to 1."""
        return (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])


@dataclass(frozen=True)
class LineChart:
    """Axes on which lines and dots are drawn."""

    title: str
    across: Axis
    up: Axis
    width: float = 320
    height: float = 230

    def line(self, points: Sequence[tuple[float, float]], kind: str = "line") -> Markup:
        """A line through the points; with the kind `area`, what lies under it."""
        if kind == "area":
            points = [(points[0][0], self.up.ticks[0]), *points, (points[-1][0], self.up.ticks[0])]
        steps = dict.fromkeys(f"{self._x(x):.1f} {self._y(y):.1f}" for x, y in points)
        return element("path", d=f"M{' '.join(steps)}", class_=kind)

    def dot(self, dot: Dot) -> Markup:
        """A dot. Its label goes below and to the right, where a rising line above the dot leaves room."""
        x, y = self._x(dot.x), self._y(dot.y)
        circle = element("circle", element("title", dot.tip), cx=x, cy=y, r=4, class_=dot.kind)
        if not dot.label:
            return circle
        anchor = "end" if self.across.along(dot.x) > 0.85 else "start"
        baseline = min(y + 15, self.height - _BOTTOM - 4)
        label = element("text", dot.label, x=x + 4, y=baseline, text_anchor=anchor, class_="note")
        return element("g", circle, label)

    def drawing(self, *layers: Markup) -> Markup:
        """The axes, with the layers on top."""
        box = f"0 0 {self.width:g} {self.height:g}"
        return element(
            "svg", *self._axes(), *layers, viewBox=box, role="img", aria_label=self.title, class_="chart"
        )

    @cached_property
    def _left(self) -> float:
        """Where the plot starts, clear of the longest figure on its axis."""
        return max(_LEFT, 10 + _LETTER * max(len(self.up.label(tick)) for tick in self.up.ticks))

    def _axes(self) -> Iterator[Markup]:
        right, floor = self.width - _RIGHT, self.height - _BOTTOM
        for tick in self.up.ticks:
            y = self._y(tick)
            yield element("path", d=f"M{self._left:g} {y:.1f}H{right:g}", class_="rule")
            yield element("text", self.up.label(tick), x=self._left - 7, y=y + 4, text_anchor="end")
        for tick in self.across.ticks:
            x = self._x(tick)
            yield element("path", d=f"M{x:.1f} {floor:g}v4", class_="rule")
            yield element("text", self.across.label(tick), x=x, y=floor + 17, text_anchor="middle")
        yield element(
            "text", self.across.title, x=(self._left + right) / 2, y=floor + 35, text_anchor="middle"
        )

    def _x(self, value: float) -> float:
        return self._left + self.across.along(value) * (self.width - self._left - _RIGHT)

    def _y(self, value: float) -> float:
        return self.height - _BOTTOM - self.up.along(value) * (self.height - _TOP - _BOTTOM)
