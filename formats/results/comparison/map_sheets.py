"""Small maps in a workbook. Each is a scatter chart of points that are kept on a hidden sheet."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
from openpyxl.chart import Reference

from formats.results.comparison.small_maps import SHRUNK, largest_markets, marked_sites
from formats.results.report.maps.canvas import MapCanvas
from formats.results.report.maps.land import CREDIT, outlines
from formats.results.report.maps.projection import WIDTH, Point, Projection
from formats.results.sheets import charts, style
from formats.results.sheets.overview import OverviewSheet
from sscwlp.planning.comparison import Comparison

_MOST_MARKETS = 300
_TITLE = 1.1
"""The room for a map's title, in centimetres."""
_MARKS: dict[str, tuple[charts.Shape, str]] = {
    "plant": ("triangle", style.INK),
    "warehouse": ("square", style.ACCENT),
}
_STEP = 5
"""The points of a coast are about this many pixels apart."""


class _Points:
    """Pairs of columns on the hidden sheet. `None` is a gap in a line."""

    def __init__(self, book: Any) -> None:
        self._sheet = book.create_sheet("map points")
        self._sheet.sheet_state = "hidden"
        self._columns: list[list[float | None]] = []

    def add(self, points: Iterable[Point | None]) -> tuple[Reference, Reference]:
        """Where the points' x and y will stand. Up is up, unlike on a page."""
        pairs = [(None, None) if at is None else (round(at[0]), -round(at[1])) for at in points]
        self._columns += [[x for x, _ in pairs], [y for _, y in pairs]]
        last = len(self._columns)
        return Reference(self._sheet, last - 1, 1, last - 1, len(pairs)), Reference(
            self._sheet, last, 1, last, len(pairs)
        )

    def write(self) -> None:
        """Fill the sheet."""
        for row in zip_longest(*self._columns):
            self._sheet.append(row)


def add_maps(book: Any, comparison: Comparison) -> None:
    """A sheet with a map of each plan, if there are coordinates."""
    canvas = MapCanvas.of(comparison.instance)
    if canvas is None or not comparison.planned:
        return
    sheet, points = OverviewSheet(book, "maps"), _Points(book)
    key = "Blue squares are open warehouses, black triangles plants, and grey dots markets."
    sheet.title("Maps", f"{key} Against {comparison.reference}, green is opened and red is closed.")
    coast, markets = _coast(canvas.projection), largest_markets(canvas, _MOST_MARKETS).values()
    ground = points.add(coast) if coast else None
    dots = points.add(markets) if markets else None
    maps = []
    for row in comparison.planned:
        series = (
            [charts.points("Coasts and borders", *ground, "B9C9D4", line=0.5, mark="none")] if ground else []
        )
        series += [charts.points("Markets", *dots, "A9B2BB", size=2)] if dots else []
        marked = marked_sites(canvas, row)
        marked["open"] = {site: at for site, at in marked["open"].items() if site not in marked["gained"]}
        for group, colour in (("open", None), ("gained", "1FA36F"), ("lost", "C2302B")):
            for kind, (mark, usual) in _MARKS.items():
                if places := [at for (each, _), at in marked[group].items() if each == kind]:
                    series.append(
                        charts.points(
                            f"{kind}s {group}", *points.add(places), colour or usual, mark=mark, size=7
                        )
                    )
        maps.append(_map(row.name, series, canvas.projection.height))
    for first in range(0, len(maps), 3):
        sheet.charts(maps[first : first + 3])
    if coast:
        sheet.heading("", CREDIT)
    points.write()


def _map(title: str, series: Sequence[Any], height: float) -> Any:
    chart = charts.scatter(title, series, charts.THIRD, charts.THIRD * height / WIDTH + _TITLE)
    chart.display_blanks = "gap"
    for axis, low, high in ((chart.x_axis, 0, WIDTH), (chart.y_axis, -height, 0)):
        axis.scaling.min, axis.scaling.max, axis.delete, axis.majorGridlines = low, high, True, None
    return chart


def _coast(projection: Projection) -> list[Point | None]:
    """Coasts and borders as one line, with gaps between outlines and where they are out of sight."""
    kinds = outlines(projection, SHRUNK)
    line: list[Point | None] = []
    for outline in (*kinds.get("land", ()), *kinds.get("border", ())):
        moved = np.r_[True, np.diff(outline // _STEP, axis=0).any(axis=1)]
        moved[-1] = True
        for x, y in outline[moved].tolist():
            if 0 <= x <= WIDTH and 0 <= y <= projection.height:
                line.append((x, y))
            elif line and line[-1]:
                line.append(None)
        if line and line[-1]:
            line.append(None)
    return line
