"""Telling an earlier result or comparison of ours from a file that is someone's own work."""

import re
import warnings
from pathlib import Path
from typing import BinaryIO

from formats.base.files import PathLike
from formats.results import geojson
from formats.results.comparison.documents import FIRST_COLUMNS
from formats.results.report import layout
from formats.results.tables.columns import ALWAYS, CSV_COLUMNS, EVERY_COLUMN

_JSON = re.compile(r'\s*\{\s*"format"\s*:\s*"sscwlp-(result|comparison)"')
_GLIMPSE = 1024
_WORKBOOKS = (
    ("summary", ALWAYS["summary"], {"decision", "key", *ALWAYS}),
    ("scenarios", FIRST_COLUMNS, {"comparison", "maps", "scenarios", "sites", "map points"}),
)
"""For each kind: a sheet that it always has, the start of its header, and every sheet it may have."""


def is_our_output(path: PathLike) -> bool:
    """Whether the content is that of a result or a comparison, as any version writes them.

    A workbook with an added sheet, or a plan's table with an added column, has become someone's own.
    What cannot be read is not ours.
    """
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as stream:
            start = stream.read(_GLIMPSE)
            if start.startswith(b"PK\x03\x04"):
                return _is_our_workbook(stream)
            stream.seek(max(0, stream.seek(0, 2) - _GLIMPSE))
            end = stream.read()
    except OSError:
        return False
    text = start.decode("utf-8-sig", errors="replace").replace("\r\n", "\n")
    if text.startswith(layout.OPENING):
        return layout.SIGNATURE.encode() in end
    if text.startswith(",".join(CSV_COLUMNS)):
        return EVERY_COLUMN.issuperset(text.partition("\n")[0].split(","))
    openings = (geojson.OPENING, ",".join(FIRST_COLUMNS))
    return text.startswith(openings) or _JSON.match(text) is not None


def _is_our_workbook(stream: BinaryIO) -> bool:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(stream, read_only=True)
            names = {re.sub(r" \d+$", "", name) for name in book.sheetnames}
            tables = (book[name] for name in book.sheetnames if name in ALWAYS)
            if not all(EVERY_COLUMN.issuperset(next(table.values)) for table in tables):
                return False
            return any(
                sheet in names and names <= allowed and next(book[sheet].values)[: len(header)] == header
                for sheet, header, allowed in _WORKBOOKS
            )
    except Exception:  # openpyxl has no one error for a damaged file
        return False
