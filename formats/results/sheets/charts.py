"""A spreadsheet's own charts, in the colours of the pages. Sizes are in centimetres."""

from collections.abc import Sequence
from typing import Any, Literal

from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.marker import Marker
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun

from formats.results.report.charts import Axis
from formats.results.sheets import style
from sscwlp.display.markup import printable

Shape = Literal["circle", "square", "triangle", "none"]

THIRD = 9.6
"""The width of a chart that is one of three in a row."""
_POINT = 12700
"""A point, in the unit of drawings."""


def curve(
    series: Any, title: str, across: Axis, up: Axis, number_format: str, *, width: float
) -> ScatterChart:
    """A line over axes with the same ticks as on a page."""
    chart = scatter(title, [series], width, 7)
    axes: list[Any] = [chart.x_axis, chart.y_axis]
    for axis, scale in zip(axes, (across, up), strict=True):
        axis.scaling.min, axis.scaling.max = scale.ticks[0], scale.ticks[-1]
        axis.majorUnit = scale.step
        axis.crosses = "min"
        _show(axis, gridlines=axis is chart.y_axis)
    chart.x_axis.title = _title(across.title, 9, bold=False)
    chart.y_axis.number_format = number_format
    return chart


def scatter(title: str, series: Sequence[Any], width: float, height: float) -> ScatterChart:
    """Series of points, with the axes not yet shown."""
    chart = ScatterChart(scatterStyle="lineMarker")
    chart.series.extend(series)
    _frame(chart, title, width, height)
    chart.legend = None
    return chart


def points(
    name: str,
    xs: Reference,
    ys: Reference,
    colour: str,
    *,
    line: float = 0,
    mark: Shape = "circle",
    size: int = 5,
) -> Any:
    """A series: marks, joined by a line of so many points in width, or by none."""
    series = Series(ys, xs, title=name)
    series.smooth = False
    stroke = LineProperties(solidFill=colour, w=round(line * _POINT)) if line else LineProperties(noFill=True)
    series.graphicalProperties = GraphicalProperties(ln=stroke)
    fill = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
    series.marker = Marker(mark, size, fill)
    return series


def stacked_bars(title: str, names: Reference, parts: Sequence[tuple[Reference, str]]) -> BarChart:
    """A bar for each name, made of parts: each a column with its heading, and a colour."""
    chart = BarChart(barDir="bar", grouping="stacked", overlap=100, gapWidth=45)
    for column, colour in parts:
        chart.add_data(column, titles_from_data=True)
        chart.series[-1].graphicalProperties = GraphicalProperties(solidFill=colour)
        chart.series[-1].invertIfNegative = False
    chart.set_categories(names)
    _frame(chart, title, 29, 3.5 + 0.7 * len(names))
    _show(chart.x_axis, gridlines=False)
    _show(chart.y_axis, gridlines=True)
    chart.x_axis.scaling.orientation, chart.x_axis.tickLblPos = "maxMin", "low"
    chart.y_axis.crosses, chart.y_axis.number_format = "max", "#,##0"
    return chart


def _frame(chart: Any, title: str, width: float, height: float) -> None:
    chart.title, chart.width, chart.height = _title(title, 11, bold=True), width, height
    chart.legend.position, chart.roundedCorners, chart.varyColors = "b", False, False
    chart.graphical_properties = GraphicalProperties(
        solidFill="FFFFFF", ln=LineProperties(solidFill=style.RULE)
    )


def _show(axis: Any, *, gridlines: bool) -> None:
    faint = GraphicalProperties(ln=LineProperties(solidFill=style.RULE))
    axis.delete, axis.graphicalProperties = False, faint
    axis.majorGridlines = ChartLines(faint) if gridlines else None


def _title(text: str, size: int, *, bold: bool) -> Title:
    font = CharacterProperties(sz=100 * size, b=bold, solidFill=style.INK)
    paragraph = Paragraph(ParagraphProperties(defRPr=font), r=[RegularTextRun(font, printable(text))])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)
