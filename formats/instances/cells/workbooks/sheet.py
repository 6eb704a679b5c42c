"""What the reader of each kind of workbook gives."""

from collections.abc import Iterable
from typing import NamedTuple

from formats.base.notes import shown
from sscwlp.data.errors import InputError

SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384
UNCALCULATED = "#formula with no stored value!"
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
"""What the binary formats mean by the code in a cell."""


class Dressed(NamedTuple):
    """A number, with the currency that its format names outright, and any other `words` that it shows."""

    value: float
    currency: str = ""
    words: str = ""


Value = str | float | Dressed


class Merged(NamedTuple):
    """The first row and column of a merged range, and those after its last. They count from 0."""

    top: int
    bottom: int
    left: int
    right: int


class Sheet(NamedTuple):
    """`rows` starts at the first row, and each at column A. An empty cell is the empty text."""

    name: str
    hidden: bool
    rows: Iterable[list[Value]]
    merged: Iterable[Merged]


def require_within_sheet(name: str, rows: int, columns: int) -> None:
    for count, most, what in ((rows, SHEET_ROWS, "rows"), (columns, SHEET_COLUMNS, "columns")):
        if count > most:
            raise InputError(f"sheet {shown(name)} has more than the limit of {most:,} {what}")
