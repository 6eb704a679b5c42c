"""From an .xlsx workbook to a grid for each sheet."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from formats.base import limits
from formats.base.notes import shown
from formats.instances.cells.builder import GridBuilder
from formats.instances.cells.grid import UNCALCULATED, Grid
from sscwlp.data.errors import InputError

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_BATCH = 500
_SHEET_ROWS = 1_048_576


def workbook_grids(data: bytes, place: str) -> list[Grid]:
    try:
        with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            warnings.simplefilter("ignore")  # about styles and extensions, which do not concern us
            _require_workbook(archive)
            return list(_grids(data, archive, place))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part makes its parsers raise
        raise InputError(f"it is damaged, or not an .xlsx workbook ({shown(str(error))})") from None


def _require_workbook(archive: zipfile.ZipFile) -> None:
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.UNPACKED_BYTES:
        raise InputError(f"it unpacks to {size:,} bytes; the limit is {limits.UNPACKED_BYTES:,}")
    names = archive.namelist()
    if "content.xml" in names or "xl/workbook.bin" in names:
        raise InputError("it is an .ods or .xlsb workbook; save it as .xlsx")
    if "[Content_Types].xml" not in names:
        raise InputError("it is a zip archive, not a workbook; unpack it first")


def _grids(data: bytes, archive: zipfile.ZipFile, place: str) -> Iterator[Grid]:
    book: Any = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formulas: Any = None
    for sheet in book.worksheets:
        has_formulas, merged = _survey(archive, sheet._worksheet_path)
        rows = _rows(sheet)
        values: Iterator[list[str | float]]
        if has_formulas:
            formulas = formulas or load_workbook(io.BytesIO(data), read_only=True, keep_links=False)
            values = map(_values_or_gaps, rows, _rows(formulas[sheet.title]))
        else:
            values = ([_value(cell) for cell in row] for row in rows)
        builder, spread = GridBuilder(), _spread(values, merged)
        while batch := list(islice(spread, _BATCH)):
            builder.add_rows(batch)
        grid = builder.finish(f"{place}, sheet {shown(sheet.title)}", sheet.title, "")
        grid.hidden = sheet.sheet_state != "visible"
        yield grid


def _survey(archive: zipfile.ZipFile, member: str) -> tuple[bool, set[bytes]]:
    """Whether a sheet has formulas, and its merged ranges. openpyxl's streaming reader tells neither."""
    has_formulas, merged, tail = False, set(), b""
    with archive.open(member) as stream:
        while chunk := stream.read(2**20):
            has_formulas = has_formulas or bool(_FORMULA.search(tail + chunk))
            merged.update(_MERGED.findall(tail + chunk))
            tail = chunk[-64:]
    return has_formulas, merged


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs record too small an extent, which would cut the data short
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > _SHEET_ROWS:
            raise InputError(f"sheet {shown(sheet.title)} has more than the limit of {_SHEET_ROWS:,} rows")
        yield row


def _value(cell: Any) -> str | float:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return unescape(value).encode(errors="replace").decode() if "_x" in value else value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, int) and re.fullmatch("00+", _number_format(cell)):
        return str(value).zfill(len(cell.number_format))
    return float(value)


def _number_format(cell: Any) -> str:
    return cell.number_format if cell.has_style else ""


def _values_or_gaps(row: Any, formula_row: Any) -> list[str | float]:
    """A formula that was never calculated must not pass for an empty cell. One that gives "" may."""
    return [
        UNCALCULATED
        if formula.data_type == "f" and cell.value is None and cell.data_type == "n"
        else _value(cell)
        for cell, formula in zip(row, formula_row, strict=True)
    ]


def _spread(rows: Iterator[list[Any]], merged: set[bytes]) -> Iterator[list[Any]]:
    """A merged cell speaks for every row that it covers, and a merged number for every column too."""
    starts: dict[Any, list[Any]] = {}
    for reference in merged:
        left, top, right, bottom = range_boundaries(reference.decode())
        starts.setdefault(top, []).append((left, right, bottom))
    active: list[Any] = []
    for number, row in enumerate(rows, 1):
        for left, right, bottom in starts.get(number, ()):
            if left <= len(row) and (isinstance(value := row[left - 1], float) or left == right):
                active.append((left, right, bottom, value))
        active = [span for span in active if span[2] >= number]
        for left, right, _, value in active:
            row.extend([""] * (right - len(row)))
            row[left - 1 : right] = [value] * (right - left + 1)
        yield row
