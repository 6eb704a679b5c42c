"""The sheets of an .xls workbook, by xlrd: calamine would give an error as an empty cell, and no formats."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from formats.instances.cells.workbooks.number_formats import BUILT_IN, NumberFormat, number_format
from formats.instances.cells.workbooks.sheet import ERRORS, UNCALCULATED, Merged, Sheet, Value


def xls_sheets(data: bytes) -> Iterator[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    # xlrd makes up a dollar sign for the built-in formats that stand for the user's own currency.
    codes = {key: each.format_str or "" for key, each in book.format_map.items() if key > 44} | BUILT_IN
    formats = [number_format(codes.get(style.format_key, "")) for style in book.xf_list]
    # xlwt, which signs no name, stores an empty text for every formula.
    empty_formula = UNCALCULATED if book.user_name.strip("\0 ") in ("", "None") else ""
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        rows = ([_value(cell, formats, empty_formula) for cell in row] for row in sheet.get_rows())
        yield Sheet(sheet.name, bool(sheet.visibility), rows, map(Merged._make, sheet.merged_cells))
        book.unload_sheet(index)


def _value(cell: Any, formats: list[NumberFormat | None], empty_formula: str) -> Value:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        shown_as = formats[cell.xf_index]
        return shown_as(float(cell.value)) if shown_as else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return cell.value.encode(errors="replace").decode() or empty_formula
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ERRORS.get(cell.value, "#VALUE!")
    return str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else ""
