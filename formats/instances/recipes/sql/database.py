"""The database of one recipe: parsing its SQL, running queries, and the limits on them."""

import json
from functools import cached_property
from typing import Any, ClassVar

from formats.instances.recipes.sql.process import EngineProcess
from formats.instances.recipes.sql.syntax import Node, calls, require_harmless, walk
from sscwlp.data.errors import InputError

ROWS = 10_000_000
"""The most rows that one section may take in, after its joins and its filter."""

MEGABYTES = 1000
SECONDS = 30.0
"""For all the SQL of a recipe."""

_LONGEST_TEXT = 100_000
_AGGREGATE_MACROS = ("weighted_avg", "wavg", "geomean", "geometric_mean", "json_group_array")


class SqlError(InputError):
    """DuckDB refused a query. `kind` is the name of its exception."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind


class LimitError(InputError):
    """A limit was passed, after which nothing more is run."""


class Database:
    """Close it after use."""

    _aggregates: ClassVar[set[str]] = set()

    def __init__(self) -> None:
        self._rendered: dict[str, str] = {}
        self._engine = EngineProcess(MEGABYTES, SECONDS)

    def close(self) -> None:
        self._engine.close()

    def load(self, name: str, selection: str, columns: list[Any]) -> None:
        self._call("load", name, selection, columns)

    def rows(self, query: str, *parameters: Any) -> list[tuple[Any, ...]]:
        return self._call("rows", query, list(parameters))

    def columns(self, query: str) -> list[Any]:
        return self._call("columns", query)

    def binds(self, query: str) -> bool:
        """Whether every name in a query is known, and every type fits."""
        try:
            self.rows(f"DESCRIBE {query}")
        except SqlError:
            return False
        return True

    def parse_expression(self, text: str) -> Node:
        select = self._parse(f"SELECT (\n{text}\n)", "select_list")
        (expression, *others) = select["select_list"]
        is_list = calls(expression, ("row",))[:1] == [expression]
        if others or is_list or expression["alias"] or expression["class"] == "STAR":
            raise SqlError("ParserException", "it must be one expression")
        return expression

    def parse_source(self, text: str) -> Node:
        return self._parse(f"SELECT NULL FROM\n{text}\n", "from_table")["from_table"]

    def text(self, node: Node) -> str:
        """The SQL of an expression."""
        return self._render(select_list=[node | {"alias": ""}]).removeprefix("SELECT ")

    def source_text(self, source: Node) -> str:
        """The SQL of a FROM clause, with that word, or nothing if it is empty."""
        return self._render(from_table=source).removeprefix("SELECT NULL")

    def with_text(self, tables: list[Node]) -> str:
        """The WITH clause that defines these tables, or nothing."""
        return self._render(cte_map={"map": tables}).removesuffix("SELECT NULL") if tables else ""

    @property
    def aggregates(self) -> set[str]:
        if not Database._aggregates:
            query = "SELECT DISTINCT function_name FROM duckdb_functions() WHERE function_type = 'aggregate'"
            Database._aggregates = {name for (name,) in self.rows(query)}.union(_AGGREGATE_MACROS)
        return Database._aggregates

    @cached_property
    def _bare_select(self) -> Node:
        return self._statements("SELECT NULL")[0]["node"]

    def _parse(self, query: str, part: str) -> Node:
        """A query whose text may have changed only one `part` of a bare SELECT."""
        if len(query) > _LONGEST_TEXT or "\0" in query:
            raise InputError(f"it has a NUL, or more than the limit of {_LONGEST_TEXT:,} characters")
        first, *others = self._statements(query)
        select = first["node"]
        clauses = (
            "type",
            "from_table",
            "where_clause",
            "group_sets",
            "having",
            "qualify",
            "modifiers",
            "sample",
            "aggregate_handling",
        )
        if others or any(
            _bare(select.get(key)) != _bare(self._bare_select[key]) for key in clauses if key != part
        ):
            what = (
                "one expression"
                if part == "select_list"
                else "only what follows FROM; a filter goes in where"
            )
            raise SqlError("ParserException", f"it must be {what}")
        if any(node.get("class") == "PARAMETER" for node in walk(select)):
            raise SqlError("ParserException", "? and $ mean nothing outside quotes")
        require_harmless(select)
        return select

    def _statements(self, query: str) -> list[Node]:
        try:
            parsed = json.loads(self.rows("SELECT json_serialize_sql(?)", query)[0][0])
        except RecursionError:
            raise InputError("it is nested too deeply") from None
        if parsed["error"]:
            is_syntax = parsed["error_type"] == "parser"
            raise SqlError(
                "ParserException",
                parsed["error_message"] if is_syntax else "it must be one expression, and no statement",
            )
        return parsed["statements"]

    def _render(self, **parts: Any) -> str:
        tree = {"error": False, "statements": [{"node": self._bare_select | parts, "named_param_map": []}]}
        if (serialised := json.dumps(tree)) not in self._rendered:
            self._rendered[serialised] = self.rows("SELECT json_deserialize_sql(?)", serialised)[0][0]
        return self._rendered[serialised]

    def _call(self, *request: Any) -> Any:
        kind, answer = self._engine.call(*request)
        if kind == "Timeout":
            raise LimitError(f"the recipe's SQL ran for longer than the limit of {SECONDS:g} s")
        if kind in ("MemoryError", "OutOfMemoryException"):
            raise LimitError(f"the recipe's SQL needs more than the limit of {MEGABYTES:,} MB of memory")
        if kind in ("Crash", "FatalException"):
            raise LimitError(
                "DuckDB stopped without an answer; is it installed, and is there memory to spare?"
            )
        if kind:
            raise SqlError(kind, answer)
        return answer


def _bare(clause: Any) -> Any:
    return clause["type"] if isinstance(clause, dict) and "type" in clause else clause
