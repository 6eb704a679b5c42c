"""The user's tables as a recipe sees them: named columns over the cells of a grid. Nothing is guessed."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.base.cell_text import TOTAL
from formats.base.notes import Log, listed, shown
from formats.instances.cells.grid import BLANK, UNCALCULATED, Codes, Grid, column_letters
from formats.instances.recipes.sections import Cut
from sscwlp.data.arrays import Ints
from sscwlp.data.errors import InputError, suggestion

POSITION = "row_position"
"""A column that every table has without showing it: 1 for its first row, 2 for the next."""

_RANGE = re.compile(r"([A-Z]{1,3})([1-9]\d{0,8})?(?::([A-Z]{1,3})?([1-9]\d{0,8})?)?")


@dataclass(eq=False)
class SourceTable:
    """`cells` has, for each header, the grid's row and column of every cell; one of the two may be a number.

    `counted` has the columns that only count, such as a matrix's `row_number`. `text` names the columns that
    are never numbers, and `blank` has the codes of the texts that stand for an empty cell.
    """

    name: str
    grid: Grid
    size: int
    cells: dict[str, tuple[Any, Any]]
    counted: dict[str, NDArray[np.integer[Any]]] = field(default_factory=dict)
    text: set[str] = field(default_factory=set)
    blank: list[int] = field(default_factory=list)
    spellings: dict[str, str] = field(default_factory=dict)

    @property
    def headers(self) -> list[str]:
        return [*self.cells, *self.counted]

    def header_of(self, text: str) -> str | None:
        """The column whose header stands so on the sheet, under the name that SQL knows it by."""
        return text if text in self.cells else self.spellings.get(text.strip())

    def codes(self, header: str) -> Codes:
        codes = self.grid.codes[self.cells[header]]
        return np.where(np.isin(codes, self.blank), 0, codes) if self.blank else codes

    def at(self, row: int, header: str | None = None) -> str:
        """Where a cell is, or with no header a row, as a spreadsheet shows it."""
        down, across = self.cells[header or list(self.cells)[-1]]
        place = [self.grid.place]
        if header or np.ndim(down):
            place.append(f"row {self.grid.row_numbers[down[row] if np.ndim(down) else down]}")
        if header or np.ndim(across):
            place.append(f"column {column_letters(int(across[row] if np.ndim(across) else across))}")
        return ", ".join(place) + (f" ({shown(header)})" if header and not self.counted else "")

    def row_texts(self, most: int) -> list[list[str]]:
        columns = [[self.grid.text(code) for code in self.codes(name)[:most].tolist()] for name in self.cells]
        columns += [list(map(str, numbers[:most].tolist())) for numbers in self.counted.values()]
        return [list(row) for row in zip(*columns, strict=True)]


def cut_table(name: str, grid: Grid, cut: Cut, blank: Sequence[str], log: Log) -> SourceTable:
    """The first row of the range that is not empty is the header, and rows that are empty are left out."""
    rows, columns = _extent(grid, cut.range, log)
    if cut.header and not cut.range and not cut.turned and not cut.matrix:
        _check_row_lengths(grid, log)
    lines, places = (columns, rows) if cut.turned else (rows, columns)

    def cell(line: Any, place: Any) -> tuple[Any, Any]:
        return (place, line) if cut.turned else (line, place)

    blanks = {*blank, *cut.blank} - {UNCALCULATED}
    table = SourceTable(name, grid, 0, {})
    table.blank = [code for code, text in enumerate(grid.pool) if text in blanks] if blanks else []
    if cut.matrix:
        _unpivot(table, cut, lines, places)
    else:
        texts = [
            grid.text(code) if cut.header else "" for code in grid.codes[cell(lines[0], places)].tolist()
        ]
        spares = [
            f"row_{grid.row_numbers[at]}" if cut.turned else f"column_{column_letters(at)}"
            for at in places.tolist()
        ]
        body = lines[cut.header :]
        if cut.skip:
            body = body[
                _kept([grid.text(code) for code in grid.codes[cell(body, places[0])].tolist()], cut.skip, [])
            ]
        headers = _distinct_headers(texts, spares)
        table.size = len(body)
        table.cells = {
            header: cell(body, place) for header, place in zip(headers, places.tolist(), strict=True)
        }
        times = Counter(texts)
        table.spellings = {text: name for text, name in zip(texts, headers, strict=True) if times[text] == 1}
    table.text |= {_known_header(table, header, "text") for header in cut.text}
    for header in cut.fill_down:
        _fill_down(table, _known_header(table, header, "fill_down"))
    return table


def _extent(grid: Grid, reference: str, log: Log) -> tuple[Ints, Ints]:
    """The rows and the columns of the grid that have something within the range."""
    left, top, right, bottom = _corners(reference) if reference else (0, 1, None, None)
    first = int(np.searchsorted(grid.row_numbers, top))
    last = len(grid.codes) if bottom is None else int(np.searchsorted(grid.row_numbers, bottom, "right"))
    across = slice(left, None if right is None else right + 1)
    filled = (grid.kinds != BLANK)[grid.codes[first:last, across]]
    if not filled.any():
        raise InputError(
            f"{grid.place} has nothing in {reference}" if reference else f"{grid.place} is empty"
        )
    if last < len(grid.codes) and grid.row_numbers[last] == grid.row_numbers[last - 1] + 1:
        following = grid.codes[last, across]
        is_total = any(TOTAL.fullmatch(grid.pool[code]) for code in following[:5].tolist())
        if not is_total and (grid.kinds[following] == grid.kinds[grid.codes[last - 1, across]]).all():
            log.note(f"{grid.place}: the range {reference} ends just above a row that looks like its last")
    return first + np.flatnonzero(filled.any(axis=1)), left + np.flatnonzero(filled.any(axis=0))


def _corners(reference: str) -> tuple[int, int, int | None, int | None]:
    """Columns count from 0 and rows from 1. `None` is as far as the sheet goes."""

    def position(letters: str) -> int:
        return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1])) - 1

    if found := _RANGE.fullmatch(reference.upper().replace("$", "").replace(" ", "")):
        left, top = position(found[1]), int(found[2] or 1)
        right, bottom = position(found[3]) if found[3] else None, int(found[4]) if found[4] else None
        if (right is None or left <= right) and (bottom is None or top <= bottom):
            return left, top, right, bottom
    raise InputError(f"range must be like B4:H30, or B4:H to run to the last row, not {shown(reference)}")


def _check_row_lengths(grid: Grid, log: Log) -> None:
    """In a CSV file, a row with more cells than the header has slipped, as at a comma that was not quoted.

    So may one with fewer, unless such rows are common: some programs leave out the empty cells at the end.
    """
    width = int(grid.row_lengths[0])
    is_title = np.count_nonzero(grid.codes[0]) == 1 and len(grid.codes) > 1 and grid.row_lengths[1] > 1
    if not grid.delimiter or is_title:
        return
    if len(longer := np.flatnonzero((grid.kinds != BLANK)[grid.codes[:, width:]].any(axis=1))):
        raise InputError(
            f"{grid.place}, row {grid.row_numbers[longer[0]]} has more cells than the header; if none has "
            f"slipped at a {shown(grid.delimiter)} in its text, cut the table with a range under "
            "[tables.NAME]"
        )
    if 0 < len(shorter := grid.row_numbers[grid.row_lengths < width]) <= len(grid.codes) / 5:
        log.warn(
            f"{grid.place}, row {listed(shorter.tolist(), 3)}: there are fewer cells than in the header, so "
            "some may have slipped to the left"
        )


def _distinct_headers(texts: list[str], spares: list[str]) -> list[str]:
    """Headers that clash, capitals aside, all get a suffix, so that none is taken unawares."""
    times = Counter(text.lower() for text in [*texts, "rowid"])
    headers, taken = [], set(times)
    for text, spare in zip(texts, spares, strict=True):
        header = text
        if not text or times[text.lower()] > 1:
            header = f"{text}_{spare.partition('_')[2]}" if text else spare
            while header.lower() in taken:
                header += "_"
        taken.add(header.lower())
        headers.append(header)
    return headers


def _unpivot(table: SourceTable, cut: Cut, lines: Ints, places: Ints) -> None:
    grid = table.grid
    if cut.turned:
        raise InputError("a matrix need not be turned: use row_name in place of column_name")
    if cut.header:
        top, left, lines, places = lines[0], places[0], lines[1:], places[1:]
        down, across = (
            [grid.text(code) for code in codes.tolist()]
            for codes in (grid.codes[lines, left], grid.codes[top, places])
        )
        lines, places = lines[_kept(down, cut.skip, across)], places[_kept(across, cut.skip, down)]
    filled = grid.kinds != BLANK
    filled[table.blank] = False
    rows, columns = (axis.astype(np.int32) for axis in np.nonzero(filled[grid.codes[np.ix_(lines, places)]]))
    if cut.header:
        table.cells = {"row_name": (lines[rows], left), "column_name": (top, places[columns])}
        table.text = set(table.cells)
    table.cells["value"] = (lines[rows], places[columns])
    table.counted = {"row_number": rows + 1, "column_number": columns + 1}
    table.size = len(rows)


def _kept(labels: list[str], skip: list[str], others: list[str]) -> Ints:
    for label in skip:
        if label not in labels and label not in others:
            raise InputError(f"skip: nothing is labelled {shown(label)}{suggestion(label, labels + others)}")
    return np.flatnonzero([label not in skip for label in labels])


def _known_header(table: SourceTable, text: str, key: str) -> str:
    header = table.header_of(text)
    if header is None:
        hint = suggestion(text, table.cells) or f"; there are {listed(table.cells, 12)}"
        raise InputError(f"{key}: there is no column {shown(text)}{hint}")
    return header


def _fill_down(table: SourceTable, header: str) -> None:
    """An empty cell stands for the one above it, as under a merged cell or in a pivot table."""
    filled = table.grid.kinds[table.codes(header)] != BLANK
    above = np.maximum.accumulate(np.where(filled, np.arange(table.size), 0))
    down, across = (axis[above] if np.ndim(axis) else axis for axis in table.cells[header])
    table.cells[header] = (down, across)
