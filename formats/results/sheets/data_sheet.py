"""A sheet that programs read as well as people: a header, then records, and nothing else."""

from collections.abc import Collection, Sequence
from typing import Any

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from formats.base.rows import Cell, Row
from formats.base.workbook import data_cell, sheet_parts
from formats.results.sheets import style
from sscwlp.display.numbers import amount, amounts, rough_places

_FORMATS = {"use": "0.0%", "share": "0.0%", "required": "0.0%", "gap": "0.00%", "relative_change": "0.0%"}
_MARGIN = "_)_)_)"
"""Room after a number, which sets it under its heading and apart from the next column."""
_WIDEST = 60
_SAMPLE = 400
"""Formats are chosen from about this many rows, and the extremes."""


def add_data_sheet(book: Any, name: str, table: Sequence[Row], hidden: Collection[str] = ()) -> None:
    """The table, formatted and with filters. A `hidden` column is still there for programs."""
    header = [str(title) for title in table[0]]
    columns = list(zip(*table[1:], strict=True))
    formats, widths = zip(*map(_look, header, columns), strict=True)
    for title, _, rows in sheet_parts(name, table):
        sheet = book.create_sheet(title)
        style.fit_to_paper(sheet, landscape=sum(widths) > 100)
        sheet.freeze_panes = "B2" if header[0] == "name" else "A2"
        sheet.print_title_rows = "1:1"
        for number, (key, width) in enumerate(zip(header, widths, strict=True), 1):
            column = sheet.column_dimensions[get_column_letter(number)]
            column.width, column.hidden = width, key in hidden
        sheet.row_dimensions[1].height = 19
        sheet.append(
            [_heading(sheet, key, form is not None) for key, form in zip(header, formats, strict=True)]
        )
        count = 1
        for row in rows:
            count += 1
            sheet.append([_cell(sheet, value, form) for value, form in zip(row, formats, strict=True)])
        corner = f"{get_column_letter(len(header))}{count}"
        sheet.auto_filter.ref = f"A1:{corner}"
        if "status" in header:
            closed = f'${get_column_letter(header.index("status") + 1)}2="closed"'
            sheet.conditional_formatting.add(f"A2:{corner}", FormulaRule([closed], font=Font(color="8A949E")))


def _look(key: str, cells: Sequence[Cell]) -> tuple[str | None, float]:
    """The number format of a column, or `None` if it holds words, and its width."""
    words = [cell for cell in cells if isinstance(cell, str)]
    numbers = [cell for cell in cells if isinstance(cell, int | float)]
    if words or not numbers:
        widest = max(map(style.letters_wide, words), default=0)
        return None, min(max(widest + 3, len(key) + 5, 20 if numbers else 0), _WIDEST)
    sample = [max(numbers, key=abs), *numbers[:: len(numbers) // _SAMPLE + 1]]
    largest = amounts(sample, places=rough_places(sample) if key.endswith("distance") else None)[0]
    form = _FORMATS.get(key) or style.number_format(largest)
    return form if form == "General" else form + _MARGIN, max(len(largest) + 4, len(key) + 5)


def _heading(sheet: Any, key: str, numeric: bool) -> Any:
    """A number's heading keeps clear of the filter's button."""
    cell = data_cell(sheet, key)
    cell.font, cell.fill = style.font(colour="FFFFFF", bold=True), PatternFill("solid", fgColor=style.INK)
    cell.alignment = Alignment("right" if numeric else "left", "center", indent=2 if numeric else 0)
    return cell


def _cell(sheet: Any, value: Cell, form: str | None) -> Any:
    if value == "":
        return None
    cell = data_cell(sheet, value)
    if isinstance(value, str):
        if len(value) > _WIDEST:
            cell.alignment = Alignment(wrap_text=True)
    elif value is not None:
        cell.number_format = form or style.number_format(amount(value))
        if form is None:
            cell.alignment = Alignment("left")
    return cell
