"""Tables as an .xlsx workbook."""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, count, islice
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from formats.base.cell_text import literal_text
from formats.base.keys import number_text
from formats.base.notes import shown
from formats.base.rows import Cell, Row
from sscwlp.data.errors import InputError

SHEET_ROWS = 1_048_576
CELL_LETTERS = 32_767


def workbook_bytes(sheets: Mapping[str, Iterable[Row]]) -> bytes:
    """A sheet for each table, which starts with its header."""

    def fill(book: Workbook) -> None:
        for name, table in sheets.items():
            for title, header, rows in sheet_parts(name, table):
                _fill(book.create_sheet(title), header, rows)

    return saved_workbook(fill)


def saved_workbook(fill: Callable[[Workbook], None]) -> bytes:
    """The file of a new workbook, whose sheets `fill` writes row by row."""
    book, stream = Workbook(write_only=True), io.BytesIO()
    book.properties.creator = "sscwlp"
    try:
        try:
            fill(book)
        finally:
            # Saving is also what closes the sheets and removes their scratch files.
            book.save(stream)
    except OSError as error:
        raise InputError(f"cannot write the workbook's scratch files: {error.strerror}") from None
    return stream.getvalue()


def sheet_parts(name: str, table: Iterable[Row]) -> Iterator[tuple[str, Row, Iterable[Row]]]:
    """A title, header and rows for each sheet. A table too long for one goes on in `name 2` and so on."""
    rows = iter(table)
    header = next(rows)
    for part in count(1):
        first = list(islice(rows, 1))
        if part > 1 and not first:
            return
        yield name if part == 1 else f"{name} {part}", header, chain(first, islice(rows, SHEET_ROWS - 2))


def _fill(sheet: Any, header: Row, rows: Iterable[Row]) -> None:
    sheet.freeze_panes = "A2"
    titles = [data_cell(sheet, title) for title in header]
    for column, title in enumerate(titles, 1):
        title.font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(column)].width = 18
    sheet.append(titles)
    for row in rows:
        sheet.append([data_cell(sheet, value) for value in row])


def data_cell(sheet: Any, value: Cell) -> Any:
    """The type is set by hand: openpyxl would take `=1+1` for a formula, and round numbers to 16 digits."""
    if value is None:
        return None
    text = literal_text(value) if isinstance(value, str) else number_text(value)
    if len(text) > CELL_LETTERS:
        raise InputError(f"the name {shown(value)} is longer than a cell can hold")
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s" if isinstance(value, str) else "n"
    return cell
