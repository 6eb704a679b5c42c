"""The cells of one file or sheet.

Each distinct text is kept once, in a pool, and the grid is an array of positions in the pool. So a text
is parsed once however often it occurs, and work on a million rows is done by NumPy.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.base.cell_text import plain_text
from formats.instances.cells.numerals import is_plain_comma, looks_numeric, numeral
from formats.instances.cells.shapes import passing
from formats.instances.cells.words import MARKERS
from formats.instances.cells.workbooks.sheet import UNCALCULATED as UNCALCULATED
from sscwlp.data.arrays import Floats, Ints, Mask

Codes = NDArray[np.int32]
BLANK, NUMBER, MARKER, TEXT = range(4)
"""The kinds of cell. A marker stands where a number would, as `unlimited` and `#N/A` do."""


@dataclass(eq=False)
class Grid:
    """`codes` has the rows that are not blank; `row_numbers` and `row_lengths` describe each of them.

    `point` and `comma` hold each text's value under either decimal mark, or NaN. `stored` marks the
    numbers of a workbook, which are beyond doubt. `delimiter` is empty for a workbook.
    """

    place: str
    name: str
    delimiter: str
    pool: list[str]
    codes: Codes
    row_numbers: Ints
    row_lengths: Ints
    point: Floats
    stored: Mask
    hidden: bool = False
    units: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.comma = self.point.copy()
        self.kinds = np.full(len(self.pool), NUMBER, np.int8)
        unread = np.flatnonzero(~np.isfinite(self.point))
        self.point[unread] = self.comma[unread] = np.nan
        texts = list(map(self.pool.__getitem__, unread.tolist()))
        has_comma = passing(texts, is_plain_comma)
        self.comma[unread[has_comma]] = [float(text.replace(",", ".")) for text in compress(texts, has_comma)]
        self.kinds[unread[~has_comma]] = TEXT
        for code in unread[~has_comma & passing(texts, _may_be_more_than_text)].tolist():
            self._classify(code)

    def _classify(self, code: int) -> None:
        text = self.pool[code]
        if found := numeral(text):
            self.kinds[code] = NUMBER
            self.point[code], self.comma[code] = found.point, found.comma
            if found.unit:
                self.units[code] = found.unit
        elif _is_marker(text):
            self.kinds[code] = MARKER
        elif not text:
            self.kinds[code] = BLANK

    def doubt_points(self) -> None:
        """Where decimal commas are possible, `1.250` has a second reading and `1.25` is evidence."""
        for code in np.flatnonzero((self.point == self.comma) & ~self.stored).tolist():
            text = self.pool[code]
            if "." in text:
                found = numeral(text) if len(text.rpartition(".")[2]) == 3 or code in self.units else None
                self.comma[code] = found.comma if found else np.nan

    def marker(self, code: int) -> str | None:
        return MARKERS.get(self.pool[code].lower())

    def text(self, code: Any) -> str:
        """A cell as a name."""
        return plain_text(self.pool[code])

    @cached_property
    def has_commas(self) -> bool:
        """Whether some number can be read with a decimal comma."""
        return bool((~np.isnan(self.comma) & (self.comma != self.point)).any())


def column_letters(column: int) -> str:
    """What a spreadsheet calls a column; 0 is A."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _may_be_more_than_text(text: str) -> bool:
    return not text or _is_marker(text) or looks_numeric(text)


def _is_marker(text: str) -> bool:
    is_error = text.startswith("#") and (text.endswith(("!", "?")) or text in ("#N/A", "#NV"))
    return is_error or MARKERS.get(text.lower()) in ("unlimited", "dash") or text.lower() == "no lane"
