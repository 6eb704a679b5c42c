"""From a workbook of any kind to a grid for each sheet."""

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice

from formats.base.notes import shown
from formats.instances.cells.builder import GridBuilder
from formats.instances.cells.grid import Grid
from formats.instances.cells.workbooks.package import Package
from formats.instances.cells.workbooks.sheet import SHEET_COLUMNS, Merged, Sheet, Value
from formats.instances.cells.workbooks.xlsx import xlsx_sheets
from sscwlp.data.errors import InputError

_BATCH = 500


def workbook_grids(data: bytes, place: str) -> list[Grid]:
    try:
        return [_grid(sheet, place) for sheet in _sheets(data)]
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # A damaged part can make a parser raise anything, and calamine's panic is not even an Exception.
        cause = shown(str(error) or type(error).__name__)
        raise InputError(f"it is damaged, has a password, or is not a workbook ({cause})") from None


def _sheets(data: bytes) -> Iterator[Sheet]:
    if not data.startswith(b"PK"):
        from formats.instances.cells.workbooks.xls import xls_sheets

        return xls_sheets(data)
    package = Package(zipfile.ZipFile(io.BytesIO(data)))
    book = package.linked("", "officeDocument") if "_rels/.rels" in package else None
    if book and book.startswith(("word/", "ppt/")):
        raise InputError("it is a document or a presentation, not a workbook")
    if book and not book.endswith(".bin"):
        return xlsx_sheets(package, book)
    if not book and "content.xml" not in package:
        raise InputError("it is a zip archive, not a workbook; unpack it first")
    from formats.instances.cells.workbooks.calamine import calamine_sheets
    from formats.instances.cells.workbooks.ods import ods_surveys
    from formats.instances.cells.workbooks.xlsb import xlsb_surveys

    return calamine_sheets(data, xlsb_surveys(package, book) if book else ods_surveys(package))


def _grid(sheet: Sheet, place: str) -> Grid:
    builder, rows = GridBuilder(), _spread(sheet)
    while batch := list(islice(rows, _BATCH)):
        builder.add_rows(batch)
    grid = builder.finish(f"{place}, sheet {shown(sheet.name)}", sheet.name, "")
    grid.hidden = sheet.hidden
    return grid


def _spread(sheet: Sheet) -> Iterator[list[Value]]:
    """A merged cell speaks for every row that it covers, and a merged number for every column too."""
    starts: defaultdict[int, list[Merged]] = defaultdict(list)
    for span in sheet.merged:
        if span.left < span.right <= SHEET_COLUMNS:
            starts[span.top].append(span)
    active: list[tuple[Merged, Value]] = []
    for index, row in enumerate(sheet.rows):
        for span in starts.get(index, ()):
            value = row[span.left] if span.left < len(row) else ""
            if value != "" and (not isinstance(value, str) or span.right == span.left + 1):
                active.append((span, value))
        if active:
            active = [(span, value) for span, value in active if span.bottom > index]
        for span, value in active:
            row.extend([""] * (span.right - len(row)))
            row[span.left : span.right] = [value] * (span.right - span.left)
        yield row
