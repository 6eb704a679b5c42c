"""The values of an .xlsb or .ods workbook, by calamine.

It gives an error as an empty cell, tells nothing of formats, and sets aside memory for every cell up to
the farthest. So each sheet is first surveyed for these things.
"""

import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from formats.base import limits
from formats.instances.cells.workbooks.number_formats import NumberFormat
from formats.instances.cells.workbooks.sheet import Merged, Sheet, Value, require_within_sheet
from sscwlp.data.errors import InputError

Mark = tuple[range, str | NumberFormat]
"""Some columns of a row, and the text that stands in them, or the format of their numbers."""


@dataclass
class SheetSurvey:
    """The extent of a sheet's cells, how much text they hold, and the marks of each row."""

    rows: int = 0
    columns: int = 0
    letters: int = 0
    marks: dict[int, list[Mark]] = field(default_factory=dict)
    merged: list[Merged] = field(default_factory=list)


def calamine_sheets(data: bytes, surveys: Mapping[str, SheetSurvey]) -> Iterator[Sheet]:
    """The sheets that were surveyed, which are given by name."""
    for name, survey in surveys.items():
        require_within_sheet(name, survey.rows, survey.columns)
    if (cells := sum(survey.rows * survey.columns for survey in surveys.values())) > limits.DENSE_CELLS:
        raise InputError(
            f"its sheets span {cells:,} cells, and the limit for this kind of workbook is "
            f"{limits.DENSE_CELLS:,}; delete any stray cells far from the tables, or save it as .xlsx"
        )
    if sum(survey.letters for survey in surveys.values()) > limits.UNPACKED_BYTES:
        raise InputError(f"its texts unpack to more than the limit of {limits.UNPACKED_BYTES:,} bytes")
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        hidden = {sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}
        for name, survey in surveys.items():
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            rows += [[]] * (survey.rows - len(rows))
            marked = (_marked(row, survey.marks.get(index, [])) for index, row in enumerate(rows))
            yield Sheet(name, name in hidden, marked, survey.merged)


def _marked(cells: list[Any], marks: list[Mark]) -> list[Value]:
    row: list[Value] = [
        float(cell) if type(cell) in (int, float) else str(cell).removesuffix(" 00:00:00") for cell in cells
    ]
    for columns, mark in marks:
        row += [""] * (columns.stop - len(row))
        for column in columns:
            if isinstance(mark, str):
                row[column] = mark
            elif isinstance(number := row[column], float):
                row[column] = mark(number)
    return row
