"""Giving SQL the columns that a section mentions, each as numbers or as text."""

import math
import re
from collections.abc import Collection
from itertools import compress
from typing import Any

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.cells.grid import BLANK, MARKER, NUMBER, UNCALCULATED, Codes, Grid
from formats.instances.cells.numbers import Numbers
from formats.instances.recipes.sources import POSITION, SourceTable
from formats.instances.recipes.sql.database import Database
from formats.instances.recipes.sql.syntax import quoted
from formats.instances.standard.tables import Names
from sscwlp.data.arrays import Floats, Ints
from sscwlp.data.errors import InputError

_CODE = re.compile(r"0\d|\d{16,}$")
"""Digits that would not survive as a number: 007, and a long account number."""

_WHOLE = re.compile(r"0|[1-9]\d{0,14}")
_BOUNDLESS = {"unlimited": math.inf, "no_lane": math.inf}


class Loader:
    """Loads the tables of one section. `names` are the columns that hold names, in lower case.

    `reasons` says of each column that holds some numbers why it is text all the same.
    """

    def __init__(
        self, tables: Collection[SourceTable], names: set[str], decimal: str | None, log: Log
    ) -> None:
        self._names, self._decimal, self._log = names, decimal, log
        self._name_cells: dict[Grid, list[Codes]] = {table.grid: [] for table in tables}
        for table in tables:
            self._name_cells[table.grid] += [table.codes(h) for h in table.cells if self._is_name(table, h)]
        self.reasons: dict[str, str] = {}
        self.castable: dict[str, bool] = {}
        self.has_infinity = False

    def load(
        self, database: Database, table: SourceTable, needed: set[str], optional: set[str] | None
    ) -> None:
        """A fault in a `needed` column is raised, and makes an `optional` one text. `None` is all others."""
        columns: dict[str, Any] = {}
        for header in table.cells:
            if header.lower() in needed:
                columns[header] = self._column(table, header)
            elif optional is None or header.lower() in optional:
                try:
                    columns[header] = self._column(table, header)
                except InputError:
                    columns[header] = Names.from_cells(table.grid, table.codes(header))
        columns |= table.counted
        if (POSITION in needed or not columns) and POSITION not in map(str.lower, table.cells):
            columns[POSITION] = np.arange(1, table.size + 1)
        columns = columns or {"#": np.zeros(table.size)}
        selection = ", ".join(
            f"CAST(c{at} AS {_sql_type(column)}) AS {quoted(header)}"
            for at, (header, column) in enumerate(columns.items())
        )
        arrays = [
            (each.distinct, each.of_row) if isinstance(each, Names) else each for each in columns.values()
        ]
        database.load(quoted(table.name), selection, arrays)

    def figures(self, table: SourceTable, header: str, rows: Ints | None, boundless: bool) -> Floats:
        """A column as numbers, or only some `rows` of it, of which -1 is an empty cell."""
        codes = cells_at(table, header, rows)
        log = Log(lambda note: self._log.note(note, routine=note.routine, warning=note.warning))
        numbers = Numbers(self._name_cells, self._decimal, log)
        values = numbers.read(
            table.grid,
            codes,
            lambda row: table.at(row if rows is None else rows[row], header),
            _BOUNDLESS if boundless else {},
            "if it stands for an empty cell, list it at the top of the recipe, as in blank = ['n/a', '-']",
            percent=True,
        )
        if log.faults:
            raise InputError(log.faults[0])
        return values

    def _is_name(self, table: SourceTable, header: str) -> bool:
        return header in table.text or header.lower() in self._names

    def _column(self, table: SourceTable, header: str) -> Names | Floats:
        grid, codes = table.grid, table.codes(header)
        require_no_errors(table, header, None)
        present = np.flatnonzero(np.bincount(codes))
        kinds = grid.kinds[present]
        numerals = present[kinds == NUMBER]
        words = present[(kinds != NUMBER) & (kinds != BLANK)]
        if header in table.text or (len(words) and not len(numerals)):
            return Names.from_cells(grid, codes)
        if self._is_name(table, header):
            odd = [
                *words.tolist(),
                *(code for code in numerals.tolist() if not _WHOLE.fullmatch(grid.pool[code])),
            ]
        else:
            odd = [
                code
                for code in words.tolist()
                if grid.kinds[code] != MARKER or grid.marker(code) not in _BOUNDLESS
            ]
            typed = numerals[~grid.stored[numerals]].tolist()
            odd += compress(typed, map(_CODE.match, map(grid.pool.__getitem__, typed)))
        if odd:
            row = int(np.argmax(np.isin(codes, odd)))
            self.reasons[header.lower()] = _reason(table, header, row)
            self.castable[header.lower()] = all(_is_plain(grid, code) for code in numerals.tolist())
            return Names.from_cells(grid, codes)
        self.has_infinity |= bool(len(words))
        return self.figures(table, header, None, boundless=True)


def cells_at(table: SourceTable, header: str, rows: Ints | None) -> Codes:
    codes = table.codes(header)
    return codes if rows is None else np.append(codes, np.int32(0))[rows]


def require_no_errors(table: SourceTable, header: str, rows: Ints | None) -> None:
    """A spreadsheet's error must not pass for a name or a word."""
    grid, codes = table.grid, cells_at(table, header, rows)
    for code in np.unique(codes[grid.kinds[codes] == MARKER]).tolist():
        if (text := grid.pool[code]).startswith("#"):
            row = int(np.argmax(codes == code))
            cause = (
                "the formula was never calculated; recalculate the workbook in a spreadsheet, and save it"
                if text == UNCALCULATED
                else f"it holds an error; if that stands for an empty cell, say blank = [{shown(text)}]"
            )
            raise InputError(f"{table.at(row if rows is None else rows[row], header)}: {cause}")


def _sql_type(column: Any) -> str:
    """Whole numbers stay whole, so that `'W' || id` is W7 and not W7.0."""
    if isinstance(column, Names):
        return "VARCHAR"
    whole = np.isnan(column) | ((np.abs(column) < 2**53) & (column == np.round(column)))
    return "BIGINT" if whole.all() else "DOUBLE"


def _is_plain(grid: Grid, code: int) -> bool:
    """Whether SQL's own cast would read a number as the reader of cells does."""
    may_have_point = grid.stored[code] or (grid.delimiter == "," and not grid.has_commas)
    return re.fullmatch(r"-?[\d.]+" if may_have_point else r"-?\d+(\.\d\d?)?", grid.pool[code]) is not None


def _reason(table: SourceTable, header: str, row: int) -> str:
    code = table.codes(header)[row]
    text = shown(table.grid.pool[code])
    is_word = table.grid.kinds[code] != NUMBER
    way_out = (
        f"if that stands for an empty cell, put blank = [{text}] at the top"
        if is_word
        else "cast it if it is a number"
    )
    return f"{shown(header)} is text, as {table.at(row)} holds {text}; {way_out}"
