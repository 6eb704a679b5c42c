"""Running a section's query, with every check, to get its standard table."""

from contextlib import suppress
from typing import Any

import numpy as np

from formats.base.keys import number_text
from formats.base.notes import Log, listed, shown
from formats.instances.cells.grid import NUMBER
from formats.instances.recipes.sections import DROPPED, REPEATED, RESTATED
from formats.instances.recipes.sql import database as limits
from formats.instances.recipes.sql import syntax
from formats.instances.recipes.sql.blanks import check_filter, check_sums
from formats.instances.recipes.sql.database import LimitError, SqlError
from formats.instances.recipes.sql.joins import check_joins
from formats.instances.recipes.sql.loading import cells_at, require_no_errors
from formats.instances.recipes.sql.query import SectionQuery
from formats.instances.recipes.sql.scopes import EXAMPLES, counted_rows, examples, row_place
from formats.instances.standard.columns import LEG_TIERS, kind_of
from formats.instances.standard.tables import Column, Names, Origin, StandardTable
from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.data.errors import InputError

_NUMERIC = ("INT", "DOUBLE", "FLOAT", "DECIMAL", "NULL", "BIGNUM")
_LIMITS = ("supply", "capacity", "penalty")


class SectionRun:
    """`positions` has, for each of the user's tables, which of its rows each row of the result came from."""

    def __init__(self, query: SectionQuery, log: Log) -> None:
        self._query, self._log = query, log
        self._section, self._scope, self._database = query.section, query.scope, query.scope.database
        self._ids = self._scope.row_ids()
        self._computed = {key: node for key, node in self._scope.expressions if key not in query.plain}
        self._positions: dict[str, Ints] = {}

    def table(self) -> StandardTable:
        filters = self._checked_filter()
        selected = {key: self._selected(key, node) for key, node in self._computed.items()}
        self._audit()
        answers = self._answers(selected, filters)
        positions, size = answers[len(selected) :], len(answers[-1][1])
        self._positions = {
            row_id: np.where(nulls, -1, rows)
            for row_id, (rows, nulls) in zip(self._ids, positions, strict=False)
        }
        columns: dict[str, Column] = {}
        for key, value in self._section.keys.items():
            with self._query.blaming(key):
                if key in self._query.plain:
                    columns[key] = self._cells(key)
                elif key in selected:
                    columns[key] = self._checked(key, answers[list(selected).index(key)])
                else:
                    columns[key] = _constant(key, value, size)
        origin = Origin(self._section.label(), self._at)
        return StandardTable(self._section.name, columns, origin, may_repeat=RESTATED in self._section.allow)

    def _checked_filter(self) -> list[str]:
        scope, blaming = self._scope, self._query.blaming
        with blaming("table"):
            self._database.rows(f"DESCRIBE {scope.query('1')}")
        with blaming("where" if scope.where else "table"):
            filters = [self._database.text(scope.where)] if scope.where else []
            count = self._count(filters)
        if count > limits.ROWS:
            raise LimitError(
                f"{self._section.label('table')}: it gives more than the limit of {limits.ROWS:,} rows"
            )
        if not count:
            with blaming("table"):
                total = self._count([])
                if not total:
                    raise InputError(f"{shown(self._section.table)} gives no rows{self._unmatched()}")
            with blaming("where"):
                raise InputError(
                    f"{shown(self._section.where)} leaves none of the {counted_rows(total)}{self._seen()}"
                )
        return filters

    def _count(self, filters: list[str]) -> int:
        query = f"{self._scope.query('1', filters)} LIMIT {limits.ROWS + 1}"
        return self._database.rows(f"SELECT count(*) FROM ({query})")[0][0]

    def _unmatched(self) -> str:
        """The rows that the joins drop, which show how the keys of two tables differ."""
        said: list[str] = []
        log = Log(said.append)
        for scope in self._scope.with_subqueries():
            check_joins(scope, (DROPPED, REPEATED), lambda _: "", log)
        return "".join(f". T{note.removeprefix(': t')}" for note in said[:2])

    def _seen(self) -> str:
        """What the columns of the filter do hold."""
        columns = dict.fromkeys(map(self._database.text, syntax.column_references(self._scope.where)))
        seen = ""
        for column in list(columns)[:3]:
            query = f"{self._scope.query(f'DISTINCT CAST({column} AS VARCHAR)')} ORDER BY 1 LIMIT 7"
            if self._database.binds(query):
                values = [value or "" for (value,) in self._database.rows(query)]
                seen += f"; {column} holds {listed(values[:6])}{' and more' * (len(values) > 6)}"
        return seen

    def _selected(self, key: str, node: syntax.Node) -> str:
        """The SQL that gives a key's values, as numbers or as text."""
        with self._query.blaming(key):
            text = self._database.text(node)
            try:
                held = self._database.rows(f"DESCRIBE {self._scope.query(text)}")[0][1]
            except SqlError:
                groups = self._groups()
                if key not in self._query.aggregated or not groups:
                    raise
                held = self._database.rows(f"DESCRIBE {self._scope.query(text)} GROUP BY {groups}")[0][1]
            is_number = (
                any(word in held for word in _NUMERIC)
                and held[-1] != "]"
                and not held.startswith(("INTERVAL", "STRUCT", "MAP"))
            )
            kind = kind_of(key)
            if kind in ("number", "any") and is_number:
                return f"CAST({text} AS DOUBLE)"
            if kind == "number":
                reasons = [self._query.loader.reasons.get(name) for name in sorted(syntax.column_names(node))]
                what = "text" if held == "VARCHAR" else held.lower()
                raise InputError(
                    ". ".join(filter(None, [f"it gives {what}, where a number is needed", *reasons]))
                )
            if held.endswith("[]") and kind == "list":
                return f"CAST(to_json(CAST({text} AS VARCHAR[])) AS VARCHAR)"
            if held.endswith("]") or held.startswith(("STRUCT", "MAP")):
                raise InputError("it gives several values in each row, where one is needed")
            as_text = f"CAST({text} AS VARCHAR)"
            return rf"regexp_replace({as_text}, '\.0+$', '')" if is_number else as_text

    def _groups(self) -> str:
        """With an aggregate, rows are grouped by the other keys."""
        return ", ".join(
            self._database.text(node)
            for key, node in self._scope.expressions
            if key not in self._query.aggregated and syntax.column_names(node)
        )

    def _audit(self) -> None:
        label = self._section.label
        for scope in self._scope.with_subqueries():
            # An expression that fails here fails again in the query itself, where the fault gets its key.
            with self._query.blaming(scope.key), suppress(SqlError):
                check_joins(scope, self._section.allow, label, self._log)
            with self._query.blaming(scope.key), suppress(SqlError):
                check_sums(scope, label, self._log)
            with self._query.blaming(scope.key), suppress(SqlError):
                check_filter(scope, label, self._log)

    def _answers(self, selected: dict[str, str], filters: list[str]) -> list[Any]:
        """The computed columns, and then the positions. Rows keep the order of the tables."""
        is_grouped = bool(self._query.aggregated)
        ids = [f"min({row_id})" if is_grouped else row_id for row_id in self._ids]
        with self._query.blaming(None):
            groups = self._groups() if is_grouped else ""
        order = ", ".join(ids) if is_grouped or len(ids) > 1 else ""
        ending = f" GROUP BY {groups}" * bool(groups) + f" ORDER BY {order or groups}" * bool(order or groups)

        def fetch(texts: list[str]) -> list[Any]:
            selection = ", ".join(f'{text} AS "#{at}"' for at, text in enumerate([*texts, *(ids or ["0"])]))
            return self._database.columns(
                f"{self._scope.query(selection, filters)}{ending} LIMIT {limits.ROWS + 1}"
            )

        try:
            answers = fetch(list(selected.values()))
        except (SqlError, LimitError) as error:
            for key, text in selected.items() if isinstance(error, SqlError) else ():
                with self._query.blaming(self._culprit(key, error)):
                    fetch([text])
            with self._query.blaming(next(iter(selected)) if len(selected) == 1 else None):
                raise
        if len(answers[-1][1]) > limits.ROWS:
            raise LimitError(f"{self._section.label()}: it gives more than the limit of {limits.ROWS:,} rows")
        return answers

    def _culprit(self, key: str, error: InputError) -> str:
        """A column that a subquery computes fails only when a key asks for it."""
        divides = syntax.calls(self._computed[key], ("/", "//", "%"), subqueries=True)
        return "table" if "Division by zero" in str(error) and not divides else key

    def _cells(self, key: str) -> Column:
        row_id, header = self._query.plain[key]
        table, rows = self._ids[row_id], self._positions[row_id]
        if kind_of(key) == "number":
            return self._query.loader.figures(
                table, header, rows, key in _LIMITS or self._section.name in LEG_TIERS
            )
        require_no_errors(table, header, rows)
        codes = cells_at(table, header, rows)
        texts = Names.from_cells(table.grid, codes)
        if kind_of(key) != "any":
            return texts
        is_number = table.grid.kinds[codes] == NUMBER
        figures = self._query.loader.figures(table, header, np.where(is_number, rows, -1), False)
        return [figures[row].item() if is_number[row] else texts[row] for row in range(len(rows))]

    def _checked(self, key: str, answer: tuple[Any, Any]) -> Column:
        if isinstance(answer[0], list):
            return Names(*answer)
        (values, nulls), node = answer, self._computed[key]
        may_be_infinite = self._query.loader.has_infinity or "inf" in self._section.keys[key].lower()
        broken = ~nulls & (
            np.isnan(values) | (values == -np.inf) | (np.isinf(values) & (not may_be_infinite))
        )
        if broken.any():
            raise InputError(f"it gives no finite number in {self._some(broken)}")
        combines = len(syntax.column_names(node)) > 1 or any(
            len(c["arguments"]) == 2 for c in syntax.calls(node, ("+", "-"))
        )
        if nulls.any() and combines and not syntax.means_blanks(node):
            raise InputError(
                f"a blank cell makes all of it blank in {self._some(nulls)}. "
                "Say what a blank stands for, as in coalesce(cost, 0), or leave such rows out with where"
            )
        figures: Floats = np.where(nulls, np.nan, values)
        return figures

    def _some(self, chosen: Mask) -> str:
        rows = np.flatnonzero(chosen)
        return (
            f"{counted_rows(len(rows))}: "
            f"{examples([self._row(row) for row in rows[:EXAMPLES].tolist()], len(rows))}"
        )

    def _row(self, row: int) -> str:
        positions = [int(rows[row]) for rows in self._positions.values()]
        return (
            row_place(list(self._ids.values()), positions) if positions else ""
        ) or f"row {row + 1} of the result"

    def _at(self, row: int | None, key: str | None) -> str:
        label = self._section.label(key)
        if row is None or self._section.table is None:
            return label
        if key in self._query.plain:
            row_id, header = self._query.plain[key]
            if (position := int(self._positions[row_id][row])) >= 0:
                return f"{label}, {self._ids[row_id].at(position, header)}"
        return f"{label}, {self._row(row)}"


def _constant(key: str, value: Any, size: int) -> Column:
    if kind_of(key) == "text":
        return Names.repeated(number_text(value), size)
    return np.full(size, float(value)) if kind_of(key) == "number" else [value] * size
