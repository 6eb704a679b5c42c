"""A sheet for people alone: a title, lines of text, tables and charts, one under another."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from openpyxl.cell import WriteOnlyCell
from openpyxl.chart import Reference
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, OneCellAnchor
from openpyxl.drawing.xdr import XDRPositiveSize2D
from openpyxl.formatting.rule import DataBarRule
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.utils.units import cm_to_EMU
from openpyxl.worksheet.pagebreak import Break

from formats.base.workbook import CELL_LETTERS
from formats.results.report.headline import KeyFigure
from formats.results.sheets import style
from sscwlp.display.markup import printable
from sscwlp.display.text_table import TextColumn, TextTable

_FIRST_WIDTH, _WIDTH, _COLUMNS = 28, 17, 9
_ROOM = _WIDTH - 1.5
"""What a column holds once its indent, and the loss from wrapping at words, are allowed for."""
_MOST_ROWS = 200
_CENTIMETRES_A_ROW, _CENTIMETRES_A_LETTER = 0.53, 0.19
_BESIDE = 10.0
"""Where a chart starts that stands beside a table of two columns, in centimetres."""
_TALLEST_ROW, _PAGE = 409, 640
"""In points. A printed page is shrunk to the sheet's width, and so holds more than its size."""


class PlacedTable(NamedTuple):
    """Where a table stands, for a chart to refer to."""

    sheet: Any
    header: int
    last: int
    spans: Sequence[int] = ()

    def column(self, at: int, *, headed: bool = False) -> Reference:
        """The cells of one of the table's columns."""
        number = 1 + sum(self.spans[:at])
        return Reference(self.sheet, number, self.header + (not headed), number, self.last)


class OverviewSheet:
    """It is written from the top down."""

    def __init__(self, book: Any, name: str) -> None:
        self._sheet = sheet = book.create_sheet(name)
        self._row, self._on_page = 0, 0.0
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.tabColor = style.ACCENT
        style.fit_to_paper(sheet, landscape=True)
        for number in range(1, 2 * _COLUMNS):
            sheet.column_dimensions[get_column_letter(number)].width = _WIDTH if number > 1 else _FIRST_WIDTH

    def title(self, text: str, below: str = "") -> None:
        """The sheet's title, and a faint line under it."""
        self._append([self._text(text, style.font(20, bold=True))], height=30)
        if below:
            self._append([self._text(below, style.font(colour=style.FAINT))])
        self._append([])

    def fact(self, label: str, text: str) -> None:
        """A label, and a text that runs across the sheet."""
        cells = [self._text(label, style.font(bold=True)), self._text(text, style.font(), wrap=True)]
        self._merge(2, _COLUMNS - 1)
        lines = max(_lines(text, _WIDTH * (_COLUMNS - 1)), _lines(label, _FIRST_WIDTH))
        cells[0].alignment = style.aligned(False, wrap=True)
        self._append(cells, style.LINE_HEIGHT * lines + 2)

    def key_figures(self, figures: Iterable[KeyFigure]) -> None:
        """A row for each, with the number large."""
        self._append([])
        for figure in figures:
            number, _, unit = figure.text.partition(" ")
            value = WriteOnlyCell(self._sheet, figure.number)
            value.number_format = style.number_format(number) + (f'" {unit}"' if unit else "")
            value.font, value.alignment = style.font(14, style.ACCENT, bold=True), style.aligned(True)
            remark = self._text(figure.remark, style.font(colour=style.FAINT))
            remark.alignment = style.aligned(False, indent=1)
            self._merge(2, 2)
            self._append([self._text(figure.label, style.font(bold=True)), value, None, remark], height=21)

    def table(self, table: TextTable) -> PlacedTable:
        """A titled table; nothing if it is empty."""
        count = len(table.columns[0].cells) - table.totalled
        if not count:
            return PlacedTable(self._sheet, self._row, self._row)
        self._keep_together(count + 6)
        self.heading(table.title, table.caption)
        spans = _spans(table.columns)
        self._table_row(table.columns, spans, None)
        header = self._row
        for row in range(min(count, _MOST_ROWS)):
            self._table_row(table.columns, spans, row)
        placed = PlacedTable(self._sheet, header, self._row, spans)
        if count > _MOST_ROWS:
            self._append([self._text(f"and {count - _MOST_ROWS:,} more", style.font(colour=style.FAINT))])
        if table.totalled:
            self._table_row(table.columns, spans, count, total=True)
        for at, column in enumerate(table.columns):
            if column.shares:
                letter = get_column_letter(1 + sum(spans[:at]))
                bars = DataBarRule("num", 0, "num", 1, color="9CC2E5", minLength=0, maxLength=100)
                self._sheet.conditional_formatting.add(f"{letter}{header + 1}:{letter}{placed.last}", bars)
        return placed

    def heading(self, text: str, caption: str = "") -> None:
        """The title of a part."""
        self._append([])
        self._append([self._text(text, style.font(13, bold=True))], height=21)
        if caption:
            self._append([self._text(caption, style.font(10, style.FAINT))])

    def charts(self, charts: Sequence[Any], *, beside: PlacedTable | None = None) -> None:
        """A row of charts, under all that is written or else beside a narrow table."""
        rows = math.ceil(max(chart.height for chart in charts) / _CENTIMETRES_A_ROW)
        if not beside:
            self._keep_together(rows + 1)
        top = beside.header if beside else self._row + 2
        left = _BESIDE if beside else 0.0
        for chart in charts:
            corner = AnchorMarker(*_column_at(left), row=top - 1)
            size = XDRPositiveSize2D(cm_to_EMU(chart.width), cm_to_EMU(chart.height))
            self._sheet.add_chart(chart, OneCellAnchor(corner, size))
            left += chart.width + 0.3
        while self._row < top + rows - 1:
            self._append([], height=style.LINE_HEIGHT)

    def _table_row(
        self, columns: Sequence[TextColumn], spans: Sequence[int], row: int | None, *, total: bool = False
    ) -> None:
        """One row of a table, or with `None` its header."""
        cells: list[Any] = []
        lines = 1
        for column, span in zip(columns, spans, strict=True):
            text = column.heading if row is None else column.cells[row]
            number = column.numbers[row] if row is not None and column.numbers else None
            cell = self._text(text, style.font(bold=total or row is None))
            if isinstance(number, int | float) and math.isfinite(number):
                cell.value, cell.number_format = number, style.number_format(text)
            else:
                lines = max(lines, _lines(text, _ROOM * span if cells else _FIRST_WIDTH))
            indent = 1 if cells and not column.numeric else 0
            cell.alignment = style.aligned(column.numeric, wrap=cell.data_type == "s", indent=indent)
            self._merge(len(cells) + 1, span)
            cells += [cell, *(WriteOnlyCell(self._sheet) for _ in range(span - 1))]
        for cell in cells:
            cell.border = style.OVERLINED if total else style.UNDERLINED
            if row is None:
                cell.fill = style.WASH
        self._append(cells, style.LINE_HEIGHT * lines + 1)

    def _text(self, text: str, font: Font, *, wrap: bool = False) -> Any:
        """Never a formula, nor the `_x000D_` by which a workbook spells a character."""
        spelt = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", printable(text))
        cell = WriteOnlyCell(self._sheet, spelt[:CELL_LETTERS] or None)
        cell.data_type = "s" if spelt else "n"
        cell.font, cell.alignment = font, style.aligned(False, wrap=wrap)
        return cell

    def _keep_together(self, rows: int) -> None:
        """Start a new printed page if so many rows would fit on one, but not on this one."""
        if _PAGE - self._on_page % _PAGE < rows * (style.LINE_HEIGHT + 1) < _PAGE:
            self._sheet.row_breaks.append(Break(self._row))
            self._on_page = 0.0

    def _merge(self, first: int, span: int) -> None:
        """Join cells of the row that is written next."""
        if span > 1:
            left, right = get_column_letter(first), get_column_letter(first + span - 1)
            self._sheet.merged_cells.add(f"{left}{self._row + 1}:{right}{self._row + 1}")

    def _append(self, cells: list[Any], height: float | None = None) -> None:
        self._row += 1
        self._on_page += height or style.LINE_HEIGHT
        if height:
            self._sheet.row_dimensions[self._row].height = min(height, _TALLEST_ROW)
        self._sheet.append(cells)


def _column_at(centimetres: float) -> tuple[int, int]:
    """The column, from 0, in which a place lies, and how far into it."""
    letters = centimetres / _CENTIMETRES_A_LETTER
    column, into = (-1, letters) if letters < _FIRST_WIDTH else divmod(letters - _FIRST_WIDTH, _WIDTH)
    return int(column) + 1, cm_to_EMU(into * _CENTIMETRES_A_LETTER)


def _spans(columns: Sequence[TextColumn]) -> list[int]:
    """Long cells take up the sheet's spare columns."""
    needs = [1, *(_lines(max(column.cells, key=len), _ROOM) for column in columns[1:])]
    spans = [1] * len(columns)
    while sum(spans) < _COLUMNS and spans != needs:
        spans[max(range(len(spans)), key=lambda at: needs[at] / spans[at])] += 1
    return spans


def _lines(text: str, width: float) -> int:
    return max(1, math.ceil(style.letters_wide(text) / (width * 1.1)))
