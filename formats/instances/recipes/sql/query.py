"""One section as a query: its parts parsed, its tables loaded, and each part tried by itself."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from formats.base.notes import Log, shown
from formats.instances.recipes.data import Catalogue
from formats.instances.recipes.sections import Section
from formats.instances.recipes.sources import SourceTable
from formats.instances.recipes.sql import syntax
from formats.instances.recipes.sql.database import Database, LimitError, SqlError
from formats.instances.recipes.sql.explaining import explained, unknown_column, zero_divisors
from formats.instances.recipes.sql.loading import Loader
from formats.instances.recipes.sql.scopes import Scope
from formats.instances.recipes.sql.syntax import Node, quoted
from formats.instances.recipes.sql.traps import require_no_traps
from formats.instances.standard.columns import kind_of
from sscwlp.data.errors import InputError

_IS_QUERY = re.compile(r"\s*(select|with|values|from|unpivot)\b", re.IGNORECASE)


class SectionQuery:
    """`plain` has the keys that are just a header of one table: their cells are read as the key needs them.

    It gives the SQL for the position of the row, and the header. Every other key with text is computed.
    """

    def __init__(
        self, section: Section, catalogue: Catalogue, database: Database, decimal: str | None, log: Log
    ) -> None:
        self.section, self._catalogue, self._database = section, catalogue, database
        self._tables: dict[str, SourceTable] = {}
        self._reasons: dict[str, str] = {}
        self.plain: dict[str, tuple[str, str]] = {}
        self.scope = Scope(database, self._tables, {"type": "EMPTY"}, None, [])
        with self.blaming("table"):
            self.scope.source = self._source()
        with self.blaming("where"):
            self.scope.where = self._expression(section.where) if section.where else None
        for key, value in section.keys.items():
            if isinstance(value, str):
                with self.blaming(key):
                    self.scope.expressions.append((key, self._expression(value, key)))
        self.computed = {key: node for key, node in self.scope.expressions if key not in self.plain}
        self.aggregated = [key for key, node in self.computed.items() if self._aggregates(node)]
        if syntax.takes_any_column([self.scope.source, self.scope.where, *self.computed.values()]):
            with self.blaming("table"):
                for name, table in self._tables.items():
                    self._tables[name] = catalogue.table(table.name, whole=True)
        names = {
            node["column_names"][-1].lower()
            for key, node in self.scope.expressions
            if node["class"] == "COLUMN_REF" and kind_of(key) in ("text", "list")
        }
        self.loader = Loader(self._tables.values(), names, decimal, log)
        self._reasons = self.loader.reasons
        self._load()

    @property
    def filters(self) -> list[str]:
        return [self._database.text(self.scope.where)] if self.scope.where else []

    @property
    def groups(self) -> str:
        """With an aggregate, rows are grouped by the other keys."""
        others = [node for key, node in self.scope.expressions if key not in self.aggregated]
        return ", ".join(
            self._database.text(node) for node in others if self.aggregated and syntax.column_names(node)
        )

    @contextmanager
    def blaming(self, key: str | None) -> Iterator[None]:
        """Put the section and the key before any fault."""
        try:
            yield
        except SqlError as error:
            raise InputError(f"{self.section.label(key)}: {self._cause(error, key)}") from None
        except InputError as error:
            kind = LimitError if isinstance(error, LimitError) else InputError
            raise kind(f"{self.section.label(key)}: {error}") from None

    def _cause(self, error: SqlError, key: str | None) -> str:
        if "Division by zero" in str(error) and key:
            places = zero_divisors(self.scope, key)
            cause = f"division by zero: {places}" if places else "division by zero"
            return f"{cause}. Leave such rows out with where, or use CASE"
        text = (
            getattr(self.section, key) if key in ("table", "where") else self.section.keys.get(key or "", "")
        )
        if key == "table" and error.kind == "ParserException" and (hint := self._catalogue.nearest(text)):
            return f"there is no table {shown(text)}{hint}"
        return explained(error, str(text), self._tables.values(), self._reasons)

    def _source(self) -> Node:
        text = self.section.table
        if text is None:
            return self._database.parse_source('(SELECT 1 AS "#")')
        if self._catalogue.has(text):
            text = quoted(text)
        source = self._database.parse_source(f"({text}\n)" if _IS_QUERY.match(text) else text)
        try:
            self._find_tables(source)
        except InputError:
            if source["type"] == "BASE_TABLE":
                self._catalogue.table(self.section.table or "")  # 'Sales 2027' is not Sales, called 2027
            raise
        return source

    def _expression(self, text: str, key: str | None = None) -> Node:
        ids = self.scope.row_ids()
        owners = [(row_id, header) for row_id, table in ids.items() if (header := table.header_of(text))]
        is_header = bool(owners) or any(text in table.counted for table in ids.values())
        is_closed = len(ids) == len(syntax.leaves(self.scope.source))
        if not is_closed and not is_header:
            is_header = any(table.header_of(text) for table in self._tables.values()) or self._is_alias(text)
        node = self._database.parse_expression(
            quoted(owners[0][1] if owners else text) if is_header else text
        )
        if node["class"] == "COLUMN_REF" and len(node["column_names"]) <= 2:
            *alias, name = (part.lower() for part in node["column_names"])
            owners = [
                (row_id, header)
                for row_id, table in ids.items()
                for header in table.cells
                if header.lower() == name and all(row_id.lower() == f"{quoted(part)}.rowid" for part in alias)
            ]
            if key and len(owners) == 1 and (is_closed or alias):
                self.plain[key] = owners[0]
        elif text.strip().isdigit() and any(h.isdigit() for table in ids.values() for h in table.headers):
            raise InputError(
                unknown_column(text, ids.values(), False) + ". A constant is written without quotes"
            )
        self._find_tables(node)
        return node

    def _is_alias(self, text: str) -> bool:
        """Whether a subquery gives a column this name."""
        return any(node.get("alias") == text and "class" in node for node in syntax.walk(self.scope.source))

    def _find_tables(self, tree: Node) -> None:
        for name in syntax.table_names(tree):
            self._tables[name.lower()] = self._catalogue.table(name)

    def _aggregates(self, node: Node) -> bool:
        """The list of aggregates takes a moment to get, and operators need no look at it."""
        functions = (part for part in syntax.walk(node) if part.get("class") == "FUNCTION")
        is_calling = any(not function["is_operator"] for function in functions)
        return is_calling and bool(syntax.calls(node, self._database.aggregates))

    def _load(self) -> None:
        scope = self.scope
        parts = [("table", scope.source), ("where", scope.where), *self.computed.items()]
        trees = [tree for _, tree in parts]
        grouped_by = {header.lower() for _, header in self.plain.values()} if self.aggregated else set()
        for table in self._tables.values():
            headers = {header.lower() for header in table.headers}
            user = next((key for key, tree in parts[::-1] if headers & syntax.column_names(tree)), "table")
            with self.blaming(user if len(headers & syntax.column_names(trees)) == 1 else None):
                optional = None if syntax.takes_any_column(trees) else grouped_by
                self.loader.load(self._database, table, syntax.column_names(trees), optional)
        for key, tree in parts:
            with self.blaming(key):
                require_no_traps(tree, self._tables.values(), self.loader)
