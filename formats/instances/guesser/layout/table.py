"""A table: a header and rows of cells, each of which knows where it came from."""

import unicodedata
from collections.abc import Container, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from formats.base.notes import listed, shown
from formats.instances.cells.grid import BLANK, MARKER, NUMBER, TEXT, Codes, Grid, column_letters
from formats.instances.guesser.words.headers import Header
from formats.instances.guesser.words.named import NamedColumns
from formats.instances.guesser.words.vocabulary import words
from sscwlp.data.arrays import Floats, Ints, Mask


@lru_cache(maxsize=2**15)
def folded(name: str) -> str:
    """A name without what a typist would not count as a difference: case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def unpunctuated(name: str) -> str:
    """`folded`, and without a final stop or comma. Two names that are then alike may be one, mistyped."""
    return folded(name).rstrip(".,;")


@lru_cache(maxsize=2**15)
def loose(name: str) -> str:
    """`folded`, and without what a spreadsheet does to digits: 007 and 7.0 are both 7."""
    text = folded(name)
    digits = text.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdigit() else text


def distinct(codes: Codes) -> Ints:
    """The codes that occur, without the cost of sorting many."""
    present = np.zeros(int(codes.max(initial=0)) + 1, bool)
    present[codes] = True
    return np.flatnonzero(present)


@dataclass(eq=False)
class SheetTable:
    """`rows` and `columns` are positions in the grid, and `top` is that of the header.

    In a `flipped` table the header runs down the sheet, and the rows run across it. Tables cut from one
    another share an `identity`, and the `anchor`, which is the address of their first cell.
    """

    grid: Grid
    headers: list[Header]
    rows: Ints
    columns: list[int]
    top: int
    named: NamedColumns
    anchor: str
    title: str = ""
    flipped: bool = False
    identity: object = field(default_factory=object)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def _cells(self) -> Codes:
        return self.grid.codes.T if self.flipped else self.grid.codes

    def codes(self, column: int) -> Codes:
        return self._cells[:, self.columns[column]][self.rows]

    def block(self, columns: Iterable[int]) -> Codes:
        return self._cells[
            np.ix_(self.rows, np.array([self.columns[column] for column in columns], np.int64))
        ]

    def kinds(self, column: int) -> Any:
        return self.grid.kinds[self.codes(column)]

    def values(self, column: int) -> Floats:
        """The numbers as they read with a decimal point, for a rough look."""
        return self.grid.point[self.codes(column)]

    def filled(self, column: int) -> Mask:
        return self.kinds(column) != BLANK

    def counts(self, columns: Iterable[int]) -> Ints:
        """How many of these columns each row fills."""
        return np.count_nonzero(self.grid.kinds[self.block(columns)], axis=1)

    def texts(self, column: int) -> list[str]:
        return [self.grid.text(code) for code in self.codes(column).tolist()]

    def first_text(self, row: int) -> str:
        """The first cell of a row that is not blank."""
        return next(filter(None, map(self.grid.text, self.grid.codes[self.rows[row], self.columns])), "")

    def labels(self, column: int) -> set[str]:
        """The distinct names in a column, as `loose` spells them."""
        return {loose(self.grid.text(code)) for code in distinct(self.codes(column)).tolist()} - {""}

    def is_numeric(self, column: int) -> bool:
        """Whether a column holds numbers, a stray word or two aside."""
        kinds = np.bincount(self.grid.kinds[self._cells[self.rows[:2000], self.columns[column]]], minlength=4)
        return bool(kinds[NUMBER] and kinds[NUMBER] + kinds[MARKER] >= kinds[TEXT])

    @property
    def has_no_header(self) -> bool:
        """Whether even its first line is all numbers."""
        return bool((self.grid.kinds[self._cells[self.top, self.columns]] == NUMBER).all())

    def is_index(self, column: int) -> bool:
        """Whether a column only numbers the rows."""
        header = self.headers[column]
        if header.text not in ("", "#") and not header.irrelevant:
            return False
        numbers = self.values(column)[self.filled(column)]
        leads = column == 0 or (len(numbers) > 2 and bool((np.diff(numbers) == 1).all()))
        return leads and bool((numbers == np.round(numbers)).all())

    def figure_columns(self) -> list[int]:
        """The columns of numbers that might matter."""
        return [
            column
            for column, header in enumerate(self.headers)
            if self.is_numeric(column) and not self.is_index(column) and not header.irrelevant
        ]

    def having(self, *fields: str) -> list[int]:
        """The columns that surely hold one of the fields, those named by the user first."""
        found = [column for column in self._understood if self.headers[column].field in fields]
        return sorted(found, key=lambda column: not self.headers[column].named)

    def other_than(self, columns: Iterable[int | None]) -> list[int]:
        taken = set(columns)
        return [column for column in range(len(self.columns)) if column not in taken]

    def header_texts(self, columns: Iterable[int]) -> list[str]:
        return [self.headers[column].text for column in columns]

    def differ_in_header(self, columns: list[int]) -> bool:
        return len(set(self.header_texts(columns))) == len(columns)

    def are_named_terms(self, columns: list[int]) -> bool:
        """Whether the user named each of the columns, so that they are to be added up."""
        return self.headers[columns[0]].named and self.differ_in_header(columns)

    def are_equal(self, columns: list[int]) -> bool:
        """Whether it makes no difference which of the columns is read."""
        bases = {(self.headers[column].scale, self.headers[column].factor) for column in columns}
        return len(bases) < 2 and all(
            np.array_equal(self.codes(columns[0]), self.codes(c)) for c in columns[1:]
        )

    @cached_property
    def _understood(self) -> list[int]:
        return [column for column, header in enumerate(self.headers) if header.sure]

    def only_rows(self, rows: Any) -> "SheetTable":
        return replace(self, rows=self.rows[rows])

    def only_columns(self, columns: list[int]) -> "SheetTable":
        headers = [self.headers[column] for column in columns]
        return replace(self, headers=headers, columns=[self.columns[column] for column in columns])

    def with_headers(self, changed: dict[int, Header]) -> "SheetTable":
        return replace(self, headers=[changed.get(at, header) for at, header in enumerate(self.headers)])

    def row_header(self, row: int, column: int) -> Header:
        """A cell as the header of its row."""
        line, position = int(self.rows[row]), self.columns[column]
        text = self.grid.text(self.grid.codes[line, position])
        return self.named.header(text, self.grid.name, address(self.grid, line, position))

    @cached_property
    def said(self) -> list[str]:
        """What the user said of the table as a whole."""
        texts = (self.title, self.grid.name, f"table {self.anchor}")
        return [word for text in texts for word in self.named.said(text, self.grid.name)]

    def option(self, field: str, column: int | None = None) -> str:
        """The `--column` option that gives `field` to a column, or else to the table, and to no other."""
        if column is None:
            return self.named.option(field, self.name, self.grid.name, f"table {self.anchor}")
        cell = (self.columns[column], self.top) if self.flipped else (self.top, self.columns[column])
        text = self.headers[column].text
        return self.named.option(field, text, self.grid.name, address(self.grid, *cell), is_row=self.flipped)

    @cached_property
    def captions(self) -> list[list[str]]:
        """The words of the table's title, then those of its sheet's name."""
        return [words(text) for text in (self.title, self.grid.name) if text]

    def caption_says(self, vocabulary: Container[str]) -> bool:
        return any(word in vocabulary for found in self.captions for word in found)

    @property
    def name(self) -> str:
        """What `--column` would call the whole table."""
        return self.title or self.grid.name

    @property
    def summary(self) -> str:
        """The first few headers."""
        return listed((header.text for header in self.headers if header.text), 4)

    @property
    def place(self) -> str:
        """The sheet, and the header's row unless it is the first."""
        number = 1 if self.flipped else self.grid.row_numbers[self.top]
        return self.grid.place + (f", table at row {number}" if number > 1 else "")

    def at(self, row: int | None, column: int | None = None) -> str:
        """Where a row or a cell is, as a spreadsheet shows it. The row `None` is the header."""
        along = self.top if row is None else int(self.rows[row])
        across = None if column is None else self.columns[column]
        down, right = (across, along) if self.flipped else (along, across)
        parts = [self.grid.place]
        if down is not None:
            parts.append(f"row {self.grid.row_numbers[down]}")
        if right is not None:
            parts.append(f"column {column_letters(right)}")
        heading = "" if row is None or column is None else self.headers[column].text
        return ", ".join(parts) + (f" ({shown(heading)})" if heading else "")

    def heading(self, column: int) -> str:
        """What to call a column in a message."""
        text = self.headers[column].text
        return shown(text) if text else f"{column_letters(self.columns[column])} (no header)"


def address(grid: Grid, row: int, column: int) -> str:
    """A cell as a spreadsheet calls it, such as `C4`."""
    return f"{column_letters(column)}{grid.row_numbers[row]}"
