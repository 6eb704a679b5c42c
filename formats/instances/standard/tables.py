"""The standard tables as plain data: the one form from which tables become an instance.

They are held by column, so that a million lanes take three arrays and no Python object each.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.instances.cells.grid import Codes, Grid
from sscwlp.data.arrays import Floats


@dataclass(frozen=True, eq=False)
class Names:
    """A column of text: the `distinct` texts, and which of them each row has. A blank is `""`."""

    distinct: list[str]
    of_row: NDArray[np.integer[Any]]

    @classmethod
    def of(cls, texts: Iterable[str | None]) -> "Names":
        positions: dict[str, int] = {}
        of_row = np.fromiter((positions.setdefault(text or "", len(positions)) for text in texts), np.int32)
        return cls(list(positions), of_row)

    @classmethod
    def from_cells(cls, grid: Grid, codes: Codes) -> "Names":
        present = np.zeros(int(codes.max(initial=0)) + 1, bool)
        present[codes] = True
        texts = cls.of(grid.text(code) for code in np.flatnonzero(present).tolist())
        return cls(texts.distinct, texts.of_row[(np.cumsum(present, dtype=np.int32) - 1)[codes]])

    @classmethod
    def repeated(cls, text: str, count: int) -> "Names":
        return cls([text], np.zeros(count, np.int32))

    def __len__(self) -> int:
        return len(self.of_row)

    def __getitem__(self, row: int) -> str:
        return self.distinct[self.of_row[row]]


Column = Names | Floats | Sequence[Any]
"""Text, or figures with NaN for a blank and `inf` for no limit or no lane, or values with `None`."""


@dataclass(frozen=True)
class Origin:
    """Where a table came from, in the user's own words. `at` takes a row and a standard column."""

    place: str
    at: Callable[[int | None, str | None], str]


@dataclass(frozen=True, eq=False)
class StandardTable:
    """Rows of the standard table `name`. If it `may_repeat`, a row may restate a site or a lane."""

    name: str
    columns: Mapping[str, Column]
    origin: Origin
    may_repeat: bool = False

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def at(self, row: int | None, key: str | None = None) -> str:
        return self.origin.at(row, key if key in self.columns else None)

    def names(self, key: str) -> Names:
        """A column of text. One that the table lacks is blank."""
        if key not in self.columns:
            return Names.repeated("", len(self))
        column = self.columns[key]
        return column if isinstance(column, Names) else Names.of(self.values(key))

    def figures(self, key: str) -> Floats:
        return np.asarray(self.columns[key], np.float64)

    def values(self, key: str, most: int | None = None) -> list[Any]:
        return column_values(self.columns[key], most)

    def records(self, most: int | None = None) -> list[dict[str, Any]]:
        """The first rows, or all of them, each without its blanks."""
        rows = zip(*(self.values(key, most) for key in self.columns), strict=True)
        return [
            {key: cell for key, cell in zip(self.columns, row, strict=True) if cell is not None}
            for row in rows
        ]


def column_values(column: Column, most: int | None = None) -> list[Any]:
    """The first cells of a column, or all of them, with `None` for a blank."""
    if isinstance(column, Names):
        return [column.distinct[code] or None for code in column.of_row[:most].tolist()]
    cells = column[:most].tolist() if isinstance(column, np.ndarray) else column[:most]
    return [None if _is_blank(cell) else cell for cell in cells]


def _is_blank(cell: object) -> bool:
    return cell == "" or (isinstance(cell, float) and math.isnan(cell))
