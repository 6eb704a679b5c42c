"""Finding the tables on a sheet: below titles, above and beside each other, with gaps inside them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from formats.instances.cells.grid import BLANK, MARKER, NUMBER, TEXT, Grid
from formats.instances.guesser.layout.table import SheetTable, address
from formats.instances.guesser.words.headers import (
    COSTS,
    LABELS,
    SETTINGS,
    SITE_FIELDS,
    VALUES,
    Header,
    parse_header,
)
from formats.instances.guesser.words.named import NamedColumns
from formats.instances.guesser.words.vocabulary import NO, YES, words
from sscwlp.data.arrays import Ints

_SETTING = ("setting", "single_source", *SETTINGS)
_COMMENT = ("%", "//")
_LOOK = 40
"""How many cells of a row are enough to tell whether it is a header."""


def find_tables(grid: Grid, named: NamedColumns) -> list[SheetTable]:
    rows, columns = (np.arange(size) for size in grid.codes.shape)
    return list(_Block(grid, named, rows, columns).tables())


@dataclass
class _Band:
    """Rows of a block: titles from `start`, the header at `top`, and data from `body`."""

    start: int
    top: int
    body: int


class _Block:
    """A rectangle of a grid. It is cut at empty columns and at headers until each piece is one table."""

    def __init__(self, grid: Grid, named: NamedColumns, rows: Ints, columns: Ints) -> None:
        self.grid, self.named = grid, named
        whole = (len(rows), len(columns)) == grid.codes.shape
        kinds = grid.kinds[grid.codes if whole else grid.codes[np.ix_(rows, columns)]]
        filled = np.count_nonzero(kinds, axis=1)
        used = kinds.any(axis=0)
        self.rows, self.columns, self.filled = rows[filled > 0], columns[used], filled[filled > 0]
        self.kinds = kinds if used.all() and filled.all() else kinds[np.ix_(filled > 0, used)]
        self.wordy = ~((self.kinds == NUMBER) | (self.kinds == MARKER)).any(axis=1)
        self.gap_before = np.diff(grid.row_numbers[self.rows], prepend=-1) > 1
        for row in np.flatnonzero((self.filled[:-1] == 1) & (self.filled[1:] > 1))[:1000].tolist():
            self.filled[row] += self._heads_one_column(row)

    def _heads_one_column(self, row: int) -> bool:
        """A lone cell is no title if it stands over a number that ends a row of data."""
        column, below = self.kinds[row].argmax(), self.kinds[row + 1]
        follows_data = row > 0 and not self.gap_before[row] and not self.wordy[row - 1]
        return bool(below[column] == NUMBER and not below[column + 1 :].any() and not follows_data)

    def tables(self) -> Iterator[SheetTable]:
        if not len(self.rows):
            return
        if cuts := self._cuts():
            for columns in np.split(self.columns, cuts):
                yield from _Block(self.grid, self.named, self.rows, columns).tables()
            return
        bands = self._bands()
        for band, end in zip(bands, [*(band.start for band in bands[1:]), len(self.rows)], strict=True):
            part = self if len(bands) == 1 else self._part(band.start, end)
            if part is not self and part._cuts():
                yield from part.tables()
            else:
                yield self._table(band, end)

    def _part(self, start: int, end: int) -> "_Block":
        return _Block(self.grid, self.named, self.rows[start:end], self.columns)

    def _texts(self, row: int, columns: slice = slice(_LOOK)) -> list[str]:
        return [self.grid.text(code) for code in self.grid.codes[self.rows[row], self.columns[columns]]]

    def _headers(self, row: int) -> list[Header]:
        return [self.named.header(text, self.grid.name) for text in self._texts(row) if text] or [Header("")]

    def _cuts(self) -> list[int]:
        """Empty columns with a table on the left, and on the right one with its own column of names."""
        starts = (np.flatnonzero(np.diff(self.columns) > 1) + 1).tolist()
        cuts: list[int] = []
        for start, end in zip(starts, [*starts[1:], len(self.columns)], strict=False):
            wide = np.flatnonzero(np.count_nonzero(self.kinds[:, start:end], axis=1) > 1)
            if len(wide) and start - max(cuts, default=0) > 1 and (self.kinds[:, :start] == NUMBER).any():
                corner = parse_header(self._texts(wide[0], slice(start, start + 1))[0])
                matrix = not corner.text or (corner.holds(*COSTS) and self.kinds[wide[-1], start] == TEXT)
                if matrix or corner.holds("name", "from", *_SETTING):
                    cuts.append(start)
        return cuts

    def _bands(self) -> list[_Band]:
        wide = self.filled > 1
        if not wide.any():
            top = next((row for row in range(min(len(wide), 9)) if self._headers(row)[0].sure), 0)
            return [_Band(0, top, top + 1)]
        first = next(
            (row for row in np.flatnonzero(wide)[:50].tolist() if self._texts(row)[0] not in _COMMENT),
            int(wide.argmax()),
        )
        bands = [_Band(0, first, first + 1)]
        after_break = self.gap_before | np.concatenate([[False], ~wide[:-1]])
        numberless = ~(self.kinds == NUMBER).any(axis=1)
        for row in np.flatnonzero((wide & after_break) | numberless)[:100_000].tolist():
            band = bands[-1]
            if row < band.body or self._repeats(row, band):
                continue
            if row == band.body == band.top + 1 and self._continues_header(row):
                band.body += 1
            elif not wide[row] or not (self.wordy[row] or after_break[row]) or self._holds_answers(row):
                continue
            elif not wide[band.body : row].any() and self.wordy[band.top] and self._outranks(row, band.top):
                band.top, band.body = row, row + 1
            elif self._opens(row, band, bool(after_break[row])):
                bands.append(_Band(self._title_start(row, band.body), row, row + 1))
        return bands

    def _holds_answers(self, row: int) -> bool:
        """`Y, N` after a name is data, though `x, y` is a header."""
        cells = [text.lower() for text in self._texts(row)[1:] if text]
        return (
            bool(self.wordy[row])
            and len(cells) > 1
            and set(cells) <= YES | NO
            and sorted(cells) != ["x", "y"]
        )

    def _repeats(self, row: int, band: _Band) -> bool:
        """A header that comes again is the same table on a new page, unless it has a title of its own."""
        return self.filled[row - 1] > 1 and self._texts(row) == self._texts(band.top)

    def _continues_header(self, row: int) -> bool:
        """A second line of headers, or of units, has nothing new under the first heading."""
        if NUMBER in self.kinds[row] or not self.wordy[row - 1] or self.gap_before[row]:
            return False
        above, below = self._texts(row - 1), self._texts(row)
        if any(kind == MARKER and text != "-" for kind, text in zip(self.kinds[row], below, strict=False)):
            return False
        units = all(_is_unit(text) for text in below if text)
        return (bool(above[0]) and below[0] in ("", above[0], "-")) or (units and self.filled[row] > 1)

    def _outranks(self, row: int, top: int) -> bool:
        """Whether a row is the true header, and the one above it only a caption."""
        upper, lower = (sum(h.holds(*VALUES, "from", "to") for h in self._headers(r)) for r in (top, row))
        if not self.wordy[row]:
            return not upper and self._numbered_header(row)
        if any(header.holds("setting") or (header.holds("type") and upper) for header in self._headers(top)):
            return False
        over, under = self._numbers_below(top), self._numbers_below(row)
        return lower > upper or under > over or (under == over > 0 and not upper and self._is_cornered(row))

    def _is_cornered(self, row: int) -> bool:
        return bool(self.kinds[row, 0] == BLANK) or self._headers(row)[0].sure

    def _opens(self, row: int, band: _Band, after_break: bool) -> bool:
        """Whether a row starts a new table. A row of data with a word for a number must not."""
        current, headers = self._headers(band.top), self._headers(row)
        if all(any(header.holds(field) for header in current) for field in ("type", "name", "from", "to")):
            return False
        if current[0].holds("setting") and not after_break:
            return False
        if after_break and headers[0].holds(*_SETTING):
            return not current[0].holds(*_SETTING)
        if not self.wordy[row]:
            return not any(header.holds("type") for header in current) and self._numbered_header(row)
        understood = sum(header.sure for header in headers)
        if any(header.holds(*VALUES, "to") for header in headers) and understood > (not after_break):
            return True
        below = self._numbers_below(row)
        if not after_break:
            return below > 1 and self.filled[row] > self.filled[band.top : row].max()
        return below > 1 or (below == 1 and self._is_cornered(row))

    def _numbers_below(self, row: int) -> int:
        """How many different words of a row have a number under them."""
        under = (self.kinds[row + 1 : row + 4] == NUMBER).any(axis=0) & (self.kinds[row] == TEXT)
        return len(set(self.grid.codes[self.rows[row], self.columns[under]].tolist()))

    def _numbered_header(self, row: int) -> bool:
        """The header of a matrix whose sites have numbers for names."""
        corner, *labels = self._texts(row)
        labels = [label for label in labels if label]
        return (
            row + 1 < len(self.rows)
            and self.kinds[row + 1, 0] != BLANK
            and (not corner or parse_header(corner).holds(*LABELS) or _is_corner(corner))
            and all(label.isdigit() for label in labels)
            and len(set(labels)) == len(labels)
        )

    def _title_start(self, top: int, floor: int) -> int:
        """Lone cells above a header are its title, unless they hang on to the table before."""
        start = top
        while start > floor and self.filled[start - 1] == 1:
            start -= 1
        return next((row for row in range(start, top + 1) if self.gap_before[row]), max(start, top - 1))

    def _table(self, band: _Band, end: int) -> SheetTable:
        everything = slice(None)
        texts = self._texts(band.top, everything)
        if band.body > band.top + 1:
            texts = list(map(_joined, texts, self._texts(band.top + 1, everything)))
        elif band.top > band.start and not self.gap_before[band.top]:
            texts = _grouped(self._texts(band.top - 1, everything), texts)
        body = np.arange(band.body, end)
        again = [row for row in body[self.wordy[body]].tolist() if self._texts(row) == self._texts(band.top)]
        used = np.flatnonzero(self.kinds[band.top : end].any(axis=0)).tolist()
        cells = {
            column: address(self.grid, self.rows[band.top], int(self.columns[column])) for column in used
        }
        return SheetTable(
            self.grid,
            headers=[self.named.header(texts[column], self.grid.name, cells[column]) for column in used],
            rows=self.rows[np.delete(body, np.searchsorted(body, again))],
            columns=self.columns[used].tolist(),
            top=int(self.rows[band.top]),
            named=self.named,
            anchor=cells[used[0]],
            title=" ".join(
                text for row in range(band.start, band.top)[-3:] for text in self._texts(row) if text
            ),
        )


def _is_unit(text: str) -> bool:
    header = parse_header(text)
    measures = header.unit or header.currency or header.period
    return (
        text.startswith(("(", "["))
        or text == "-"
        or bool(measures and not header.tiers and header.field not in SITE_FIELDS)
    )


def _is_corner(text: str) -> bool:
    header = parse_header(text)
    return {"from", "to"} <= set(words(text)) or len(header.tiers) > 1 or header.holds(*COSTS)


def _grouped(groups: list[str], texts: list[str]) -> list[str]:
    """Where fields repeat under `Small` and `Large`, each of which spans some, they take those words."""
    repeated = {
        text for text, count in Counter(texts).items() if count > 1 and parse_header(text).holds(*SITE_FIELDS)
    }
    if sum(map(bool, groups)) < 2:
        return texts
    spanning: Iterator[str] = accumulate(groups, lambda earlier, group: group or earlier)
    return [
        f"{group} {text}".strip() if text in repeated else text
        for group, text in zip(spanning, texts, strict=True)
    ]


def _joined(above: str, below: str) -> str:
    """One header from two lines: `Capacity` over `t`, or `Costs` over `Fixed`, or `To` over a name."""
    if not above or not below or above == below:
        return above or below
    is_site = below == "A"  # a common name, which would pass for the article
    if not is_site and parse_header(above).holds(*VALUES) and parse_header(f"{above} {below}").sure:
        return f"{above} {below}"
    stands = parse_header(above).sure and not parse_header(above).holds(*LABELS, *COSTS)
    return f"{above} ({below})" if _is_unit(below) or (stands and not parse_header(below).sure) else below
