"""The cells of one file or sheet.

Each distinct text is kept once, in a pool, and the grid is an array of positions in the pool. So a text
is parsed once however often it occurs, and work on a million rows is done by NumPy.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats import limits
from formats.cell_text import plain_text
from formats.keys import number_text
from formats.tables.cells.numerals import numeral
from formats.tables.cells.splitting import Column
from formats.tables.vocabulary import MARKERS
from formats.text.tokens import number_or_nan
from sscwlp.data.arrays import Floats, Ints, Mask

Codes = NDArray[np.int32]
BLANK, NUMBER, MARKER, TEXT = range(4)
"""The kinds of cell. A marker stands where a number would, as `unlimited` and `#N/A` do."""

UNCALCULATED = "#formula with no stored value!"
_POOL_WORTH_SEARCHING = 40_000
_INVISIBLE = re.compile("[\u200b\ufeff]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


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
        for code in np.flatnonzero(~np.isfinite(self.point)).tolist():
            self._classify(code)

    def _classify(self, code: int) -> None:
        text = self.pool[code]
        self.point[code] = self.comma[code] = np.nan
        if found := numeral(text):
            self.point[code], self.comma[code] = found.point, found.comma
            if found.unit:
                self.units[code] = found.unit
        elif self.marker(code) in ("unlimited", "dash") or text.lower() == "no lane" or _is_error(text):
            self.kinds[code] = MARKER
        else:
            self.kinds[code] = TEXT if text else BLANK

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


def _is_error(text: str) -> bool:
    return text.startswith("#") and (text.endswith(("!", "?")) or text in ("#N/A", "#NV"))


class GridBuilder:
    """Takes a sheet's rows a batch at a time, so that only their codes pile up."""

    def __init__(self) -> None:
        self._counter = count()
        self._known: defaultdict[Any, int] = defaultdict(self._counter.__next__)
        self._known[""]
        self._unpooled: list[tuple[int, list[str]]] = []
        self._batches: list[Codes] = []
        self._numbers: list[Ints] = []
        self._lengths: list[Ints] = []
        self.rows_seen = self._rows_kept = self._width = 0

    def add_rows(self, rows: Sequence[Sequence[Any]]) -> None:
        """Cells are text, or floats for the numbers of a workbook."""
        lengths = np.fromiter(map(len, rows), np.int64, len(rows))
        width = int(lengths.max(initial=0))
        limits.require_cells(len(rows), width)
        codes = np.zeros((len(rows), width), np.int32)
        codes[np.arange(width) < lengths[:, None]] = self._encode(list(chain.from_iterable(rows)))
        self._keep(codes, lengths)

    def add_columns(self, columns: list[Column]) -> None:
        codes = np.stack([self._encode(cells)[of_row] for cells, of_row in columns]).T
        self._keep(codes, np.full(len(codes), len(columns)))

    def _encode(self, cells: list[Any]) -> Codes:
        if len(self._known) > _POOL_WORTH_SEARCHING and self._mostly_new(cells):
            first = next(self._counter)
            self._known.default_factory = (counter := count(first + len(cells))).__next__
            self._counter = counter
            self._unpooled.append((first, cells))
            return np.arange(first, first + len(cells), dtype=np.int32)
        return np.fromiter(map(self._known.__getitem__, cells), np.int32, len(cells))

    def _mostly_new(self, cells: list[Any]) -> bool:
        """Costs with many digits seldom repeat, and looking each up would double the time."""
        sample = cells[:: len(cells) // 16 + 1]
        new = sum(cell not in self._known and "." in str(cell) for cell in sample)
        return 2 * new > len(sample) and cells.count("") < 2

    def _keep(self, codes: Codes, lengths: Ints) -> None:
        filled = np.flatnonzero(codes.any(axis=1))
        used = np.flatnonzero(codes.any(axis=0))
        if len(filled):
            self._rows_kept += len(filled)
            self._width = max(self._width, int(used[-1]) + 1)
            limits.require_cells(self._rows_kept, self._width)
            self._batches.append((codes if len(filled) == len(codes) else codes[filled])[:, : used[-1] + 1])
            self._numbers.append(filled + self.rows_seen + 1)
            self._lengths.append(lengths[filled])
        self.rows_seen += len(codes)

    def finish(self, place: str, name: str, delimiter: str) -> Grid:
        pool = np.empty(next(self._counter), object)
        point, stored = np.empty(len(pool)), np.zeros(len(pool), bool)
        parts: list[tuple[Any, list[Any]]] = [(list(self._known.values()), list(self._known))]
        parts += [(slice(first, first + len(cells)), cells) for first, cells in self._unpooled]
        for at, cells in parts:
            if not delimiter:
                stored[at] = [isinstance(cell, float) for cell in cells]
                cells = [number_text(cell) if isinstance(cell, float) else cell for cell in cells]
            pool[at], point[at] = _tidied(cells)
        codes, top = np.zeros((self._rows_kept, self._width), np.int32, order="F"), 0
        while self._batches:
            batch = self._batches.pop(0)
            codes[top : top + len(batch), : batch.shape[1]] = batch
            top += len(batch)
        numbers, lengths = (
            np.concatenate([np.zeros(0, np.int64), *p]) for p in (self._numbers, self._lengths)
        )
        return Grid(place, name, delimiter, pool.tolist(), codes, numbers, lengths, point, stored)


def _tidied(cells: list[str]) -> tuple[list[str], Floats]:
    """Texts without padding, and the value of each that Python itself reads as a number."""
    try:
        return list(map(str.strip, cells)), np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        texts = [cell.strip() if cell.isascii() else _INVISIBLE.sub("", cell).strip() for cell in cells]
        texts = [_unwrapped(text) if text.startswith('="') else text for text in texts]
        return texts, np.fromiter(map(number_or_nan, texts), np.float64, len(texts))


def _unwrapped(text: str) -> str:
    """Exports write `="007"` to keep a spreadsheet from dropping the zeros."""
    match = _TEXT_FORMULA.fullmatch(text)
    return match[1].strip() if match else text
