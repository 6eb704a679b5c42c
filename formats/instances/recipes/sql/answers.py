"""From the answer to a section's query to its standard table."""

from typing import Any

import numpy as np

from formats.base.keys import number_text
from formats.instances.cells.grid import NUMBER
from formats.instances.recipes.sections import RESTATED
from formats.instances.recipes.sql import syntax
from formats.instances.recipes.sql.loading import cells_at, require_no_errors
from formats.instances.recipes.sql.query import SectionQuery
from formats.instances.recipes.sql.scopes import EXAMPLES, counted_rows, examples, row_place
from formats.instances.standard.columns import kind_of, may_be_infinite
from formats.instances.standard.tables import Column, Names, Origin, StandardTable
from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.data.errors import InputError


class SectionAnswer:
    """`columns` are those of the computed keys, and then each row's position in each of the user's tables."""

    def __init__(self, query: SectionQuery, columns: list[Any]) -> None:
        self._query, self._section, self._tables = query, query.section, query.scope.row_ids()
        self._size = len(columns[-1][1])
        self._computed = dict(zip(query.computed, columns, strict=False))
        self._positions: dict[str, Ints] = {
            row_id: np.where(nulls, -1, rows)
            for row_id, (rows, nulls) in zip(self._tables, columns[len(query.computed) :], strict=False)
        }

    def table(self) -> StandardTable:
        columns: dict[str, Column] = {}
        for key, value in self._section.keys.items():
            with self._query.blaming(key):
                if key in self._query.plain:
                    columns[key] = self._cells(key)
                elif key not in self._computed:
                    columns[key] = _constant(key, value, self._size)
                elif isinstance(self._computed[key][0], list):
                    columns[key] = Names(*self._computed[key])
                else:
                    columns[key] = self._figures(key)
        origin = Origin(self._section.label(), self._at)
        return StandardTable(self._section.name, columns, origin, may_repeat=RESTATED in self._section.allow)

    def _cells(self, key: str) -> Column:
        row_id, header = self._query.plain[key]
        table, rows, loader = self._tables[row_id], self._positions[row_id], self._query.loader
        if kind_of(key) == "number":
            return loader.figures(table, header, rows, may_be_infinite(self._section.name, key))
        require_no_errors(table, header, rows)
        codes = cells_at(table, header, rows)
        texts = Names.from_cells(table.grid, codes)
        if kind_of(key) != "any":
            return texts
        is_number = table.grid.kinds[codes] == NUMBER
        figures = loader.figures(table, header, np.where(is_number, rows, -1), boundless=False)
        return [figures[row].item() if is_number[row] else texts[row] for row in range(len(rows))]

    def _figures(self, key: str) -> Floats:
        """Infinity is no limit or no lane only if it was there to begin with, and not from an overflow."""
        (values, nulls), node = self._computed[key], self._query.computed[key]
        broken = ~nulls & ~np.isfinite(values)
        if self._query.loader.has_infinity or "'inf" in self._section.keys[key].lower():
            broken &= values != np.inf
        if broken.any():
            raise InputError(f"it gives no finite number in {self._some(broken)}")
        adds = any(len(call["arguments"]) == 2 for call in syntax.calls(node, ("+", "-")))
        if nulls.any() and (adds or len(syntax.column_names(node)) > 1) and not syntax.means_blanks(node):
            raise InputError(
                f"a blank cell makes all of it blank in {self._some(nulls)}. "
                "Say what a blank stands for, as in coalesce(cost, 0), or leave such rows out with where"
            )
        return np.where(nulls, np.nan, values)

    def _some(self, chosen: Mask) -> str:
        rows = np.flatnonzero(chosen)
        places = [self._row(row) for row in rows[:EXAMPLES].tolist()]
        return f"{counted_rows(len(rows))}: {examples(places, len(rows))}"

    def _row(self, row: int) -> str:
        positions = [int(rows[row]) for rows in self._positions.values()]
        if max(positions, default=-1) < 0:
            return f"row {row + 1} of the result"
        return row_place(list(self._tables.values()), positions)

    def _at(self, row: int | None, key: str | None) -> str:
        label = self._section.label(key)
        if row is None or self._section.table is None:
            return label
        if key in self._query.plain:
            row_id, header = self._query.plain[key]
            if (position := int(self._positions[row_id][row])) >= 0:
                return f"{label}, {self._tables[row_id].at(position, header)}"
        return f"{label}, {self._row(row)}"


def _constant(key: str, value: Any, size: int) -> Column:
    if kind_of(key) == "text":
        return Names.repeated(number_text(value), size)
    return np.full(size, float(value)) if kind_of(key) == "number" else [value] * size
