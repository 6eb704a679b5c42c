"""Filling a grid from rows or columns of cells."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain, compress, count
from typing import Any

import numpy as np

from formats.base import limits
from formats.base.keys import number_text
from formats.instances.cells.grid import Codes, Grid
from formats.instances.cells.numerals import shown_unit
from formats.instances.cells.shapes import passing
from formats.instances.cells.splitting import Column
from formats.instances.cells.words import PERCENT
from formats.instances.cells.workbooks.sheet import Dressed, Value
from formats.instances.text.tokens import number_or_nan
from sscwlp.data.arrays import Floats, Ints

_POOL_WORTH_SEARCHING = 40_000
_MOST_NAMES_POOLED = 200_000
_INVISIBLE = "\u200b\ufeff"
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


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
        self.rows_seen = self._rows_kept = self._width = self._filled = 0

    def add_rows(self, rows: Sequence[Sequence[Any]]) -> None:
        """Cells are text, or floats and `Dressed` for the numbers of a workbook."""
        lengths = np.fromiter(map(len, rows), np.int64, len(rows))
        width = int(lengths.max(initial=0))
        limits.require_cells(len(rows), width, int(lengths.sum()))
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
        """Costs with many digits and order numbers seldom repeat, and looking each up would double the time.

        Names do repeat, though late, as the markets of a list of lanes. So text must first fill a pool.
        """
        sample = cells[:: len(cells) // 16 + 1]
        is_full = len(self._known) > _MOST_NAMES_POOLED
        new = sum(cell not in self._known and (is_full or "." in str(cell)) for cell in sample)
        return 2 * new > len(sample) and cells.count("") < 2

    def _keep(self, codes: Codes, lengths: Ints) -> None:
        filled = np.flatnonzero(codes.any(axis=1))
        used = np.flatnonzero(codes.any(axis=0))
        if len(filled):
            self._rows_kept += len(filled)
            self._width = max(self._width, int(used[-1]) + 1)
            self._filled += int(np.count_nonzero(codes))
            limits.require_cells(self._rows_kept, self._width, self._filled)
            self._batches.append((codes if len(filled) == len(codes) else codes[filled])[:, : used[-1] + 1])
            self._numbers.append(filled + self.rows_seen + 1)
            self._lengths.append(lengths[filled])
        self.rows_seen += len(codes)

    def finish(self, place: str, name: str, delimiter: str) -> Grid:
        pool = np.empty(next(self._counter), object)
        point, stored = np.empty(len(pool)), np.zeros(len(pool), bool)
        units: dict[int, str] = {}
        parts: list[tuple[Any, list[Any]]] = [(np.fromiter(self._known.values(), int), list(self._known))]
        parts += [(np.arange(first, first + len(cells)), cells) for first, cells in self._unpooled]
        for at, cells in parts:
            if delimiter:
                pool[at], point[at] = _tidied(cells)
                continue
            stored[at] = [not isinstance(cell, str) for cell in cells]
            pool[at], point[at] = _tidied(list(map(_bare_text, cells)))
            for code, cell in zip(at, cells, strict=True):
                if isinstance(cell, Dressed) and math.isfinite(cell.value):
                    words, unit = shown_unit(cell.currency, cell.words)
                    if unit:
                        pool[code], units[int(code)] = _dressed_text(cell.value, words), unit
        codes, top = np.zeros((self._rows_kept, self._width), np.int32, order="F"), 0
        while self._batches:
            batch = self._batches.pop(0)
            codes[top : top + len(batch), : batch.shape[1]] = batch
            top += len(batch)
        numbers, lengths = (
            np.concatenate([np.zeros(0, np.int64), *p]) for p in (self._numbers, self._lengths)
        )
        return Grid(
            place, name, delimiter, pool.tolist(), codes, numbers, lengths, point, stored, units=units
        )


def _bare_text(cell: Value) -> str:
    return cell if isinstance(cell, str) else number_text(cell if isinstance(cell, float) else cell.value)


def _dressed_text(value: float, words: str) -> str:
    if words == PERCENT:
        return f"{number_text(float(Decimal(repr(value)) * 100))}%"
    return f"{number_text(value)} {words}"


def _tidied(cells: list[str]) -> tuple[list[str], Floats]:
    """Texts without padding, and the value of each that Python itself reads as a number."""
    try:
        return list(map(str.strip, cells)), np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        texts = list(map(str.strip, cells))
    joined = "".join(texts)
    if any(mark in joined for mark in (*_INVISIBLE, '="')):
        texts = list(map(_unwrapped, texts))
    is_float = passing(texts, lambda text: not math.isnan(number_or_nan(text)))
    values = np.full(len(texts), np.nan)
    values[is_float] = list(map(float, compress(texts, is_float.tolist())))
    return texts, values


def _unwrapped(text: str) -> str:
    """Exports write `="007"` to keep a spreadsheet from dropping the zeros, and leave invisible marks."""
    if not text.isascii():
        text = re.sub(f"[{_INVISIBLE}]", "", text).strip()
    match = _TEXT_FORMULA.fullmatch(text)
    return match[1].strip() if match else text
