"""Cells as numbers. `1,250` is settled by the other numbers in its column, its file, or its folder."""

from collections.abc import Callable, Mapping
from itertools import combinations, islice

import numpy as np

from formats.base.notes import MOST_FAULTS, Log, shown
from formats.instances.cells.grid import BLANK, NUMBER, UNCALCULATED, Codes, Grid
from formats.instances.cells.words import PERCENT
from sscwlp.data.arrays import Floats, Mask
from sscwlp.data.numbers import LARGEST

Where = Callable[[int], str]
"""The place of a cell, given its position among those being read."""


def first_few(mask: Mask) -> list[int]:
    """Enough of the true positions to fill a report of faults."""
    return np.flatnonzero(mask)[: MOST_FAULTS + 1].tolist()


class Numbers:
    """Reads the numbers of one instance. With each grid come its cells of names, which prove nothing."""

    def __init__(self, grids: dict[Grid, list[Codes]], decimal: str | None, log: Log) -> None:
        self._grids, self._decimal, self._log = grids, decimal, log
        commas = decimal == "," or any(grid.has_commas for grid in grids)
        for grid in grids:
            if commas or grid.delimiter != ",":
                grid.doubt_points()

    def read(
        self,
        grid: Grid,
        codes: Codes,
        where: Where,
        markers: Mapping[str, float],
        advice: str = "",
        *,
        percent: bool = False,
    ) -> Floats:
        """NaN for a blank. A word that is not among `markers` is a fault, and stands as 0.

        A percentage is a fault too, unless `percent` allows it; then 90% is 0.9.
        """
        values, comma = grid.point[codes], grid.comma[codes]
        is_number = grid.kinds[codes] == NUMBER
        if (is_number & (values != comma)).any():
            values = self._settled(grid, codes, values, comma, where)
        if not is_number.all():
            words = ~is_number & (grid.kinds[codes] != BLANK)
            for code in islice(dict.fromkeys(codes[words].tolist()), 100):
                if (marker := grid.marker(code)) and marker in markers:
                    values[codes == code] = markers[marker]
                    words &= codes != code
            for at in first_few(words):
                self._log.fault(f"{where(at)}: {_not_a_number(grid.pool[codes[at]], advice)}")
            values[words] = 0.0
        for at in first_few(is_number & (np.abs(values) > LARGEST)):
            self._log.fault(f"{where(at)}: {shown(grid.pool[codes[at]])} is beyond the limit of {LARGEST:g}")
            values[at] = 0.0
        if grid.units:
            self._require_one_unit(grid, codes, where, percent)
        return values

    def _settled(self, grid: Grid, codes: Codes, point: Floats, comma: Floats, where: Where) -> Floats:
        values = np.where(np.isnan(point), comma, point)
        marks = _evidence(point, comma)
        if len(marks) > 1:
            self._log.note(f"{grid.place}: some numbers have a decimal point and others a decimal comma")
        elif marks == {","}:
            self._log.note(f"{grid.place}: read with decimal commas", routine=True)
        doubtful = (point != comma) & ~np.isnan(point) & ~np.isnan(comma)
        if not doubtful.any():
            return values
        at = int(doubtful.argmax())
        text = grid.pool[codes[at]]
        mark = self._decimal or self._mark(grid, marks)
        if mark is None:
            readings = sorted((point[at], comma[at]))
            self._log.fault(
                f"{where(at)}: {shown(text)} may be {readings[0]:.15g} or {readings[1]:.15g}; "
                "say which mark is decimal with --decimal . or --decimal ,"
            )
        values = np.where(doubtful & (mark == ","), comma, values)
        if mark and not self._decimal and (mark == "," or "," in text):
            self._log.note(f"{where(at)}: read {shown(text)} as {values[at]:.15g}", routine=bool(marks))
        return values

    def _mark(self, grid: Grid, in_column: set[str]) -> str | None:
        marks = in_column or self._marks_in(grid)
        if not marks:
            alike = (other for other in self._grids if other.delimiter == grid.delimiter)
            marks = set().union(*map(self._marks_in, alike))
        if marks:
            return next(iter(marks)) if len(marks) == 1 else None
        return "." if grid.delimiter == "," else None  # commas between cells speak for a decimal point

    def _marks_in(self, grid: Grid) -> set[str]:
        figures = np.ones(len(grid.pool), bool)
        for names in self._grids[grid]:
            figures[names] = False
        return _evidence(grid.point[figures], grid.comma[figures])

    def _require_one_unit(self, grid: Grid, codes: Codes, where: Where, percent: bool) -> None:
        """`$5` goes with `USD 5` and with `$5/t`, which only say more."""
        first: dict[str, int] = {}
        dressed = np.flatnonzero(np.isin(codes, list(grid.units)))
        for at, code in zip(dressed.tolist(), codes[dressed].tolist(), strict=True):
            first.setdefault(grid.units[code], at)
        if PERCENT in first and not percent:
            at = first[PERCENT]
            self._log.fault(f"{where(at)}: {shown(grid.pool[codes[at]])} is not a number but a percentage")
            return
        for one, other in combinations(first, 2):
            words, other_words = set(one.split()), set(other.split())
            if not (words <= other_words or other_words <= words):
                earlier, text = (shown(grid.pool[codes[first[unit]]]) for unit in (one, other))
                self._log.fault(f"{where(first[other])}: {text} is not in the same unit as {earlier}")
                return


def _evidence(point: Floats, comma: Floats) -> set[str]:
    """The decimal marks that some number leaves no doubt about."""
    no_point, no_comma = np.isnan(point), np.isnan(comma)
    return {mark for mark, only in ((".", no_comma & ~no_point), (",", no_point & ~no_comma)) if only.any()}


def _not_a_number(text: str, advice: str) -> str:
    if text == UNCALCULATED:
        return (
            "the formula was never calculated, so it has no stored value; "
            "open the workbook in a spreadsheet, recalculate it, and save it again"
        )
    return f"{shown(text)} is not a number{advice and '; '}{advice}"
