"""One SELECT of a section, be it the section itself or a subquery, and ways to ask about its rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from formats.instances.recipes.sources import SourceTable
from formats.instances.recipes.sql.database import Database
from formats.instances.recipes.sql.syntax import Node, conjuncts, leaves, quoted

EXAMPLES = 3


@dataclass
class Scope:
    """`expressions` come each with the recipe's key that holds it. `tables` are by their lower-case names."""

    database: Database
    tables: Mapping[str, SourceTable]
    source: Node
    where: Node | None
    expressions: list[tuple[str, Node]]
    key: str = "table"
    defined: list[Node] = field(default_factory=list)

    def query(self, selection: str, conditions: Sequence[str] = (), source: Node | None = None) -> str:
        clause = self.database.source_text(source or self.source)
        filters = " WHERE " + " AND ".join(f"({each})" for each in conditions) if conditions else ""
        return f"{self.database.with_text(self.defined)}SELECT {selection}{clause}{filters}"

    def binds(self, expression: Node, source: Node | None = None) -> bool:
        """Whether an expression needs no columns but those of `source`."""
        return self.database.binds(self.query(self.database.text(expression), source=source))

    def filters(self, source: Node | None = None) -> list[str]:
        """The parts of the filter that can be tested on `source` alone."""
        return [self.database.text(part) for part in conjuncts(self.where) if self.binds(part, source)]

    def row_ids(self, source: Node | None = None) -> dict[str, SourceTable]:
        """For each of the user's tables that is joined, the SQL that gives the position of its row."""
        own = {table["key"].lower() for table in self.defined}
        return {
            f"{quoted(leaf['alias'] or leaf['table_name'])}.rowid": self.tables[leaf["table_name"].lower()]
            for leaf in leaves(source or self.source)
            if leaf["type"] == "BASE_TABLE" and leaf["table_name"].lower() in self.tables.keys() - own
        }

    def find(self, conditions: Sequence[str], source: Node | None = None) -> tuple[int, str]:
        """How many rows meet the conditions, and where the first few are, to end a sentence."""
        ids = self.row_ids(source)
        count = self.database.rows(self.query("count(*)", conditions, source))[0][0]
        if not count:
            return 0, ""
        selection = ", ".join(ids) or "CAST(COLUMNS(*) AS VARCHAR)"
        rows = self.database.rows(f"{self.query(selection, conditions, source)} LIMIT {EXAMPLES}")
        return count, examples([row_place(list(ids.values()), row) for row in rows], count)

    def with_subqueries(self) -> Iterator["Scope"]:
        yield self
        for key, tree in [("table", self.source), ("where", self.where), *self.expressions]:
            yield from self._within(key, tree, self.defined)

    def _within(self, key: str, tree: Any, defined: list[Node]) -> Iterator["Scope"]:
        if isinstance(tree, dict):
            for table in tree.get("cte_map", {}).get("map", ()):
                yield from self._within(key, table["value"], defined)
                defined = [*defined, table]
            if tree.get("type") == "SELECT_NODE":
                expressions = [(key, node) for node in (*tree["select_list"], tree["having"]) if node]
                yield Scope(
                    self.database,
                    self.tables,
                    tree["from_table"],
                    tree["where_clause"],
                    expressions,
                    key,
                    defined,
                )
            tree = [part for name, part in tree.items() if name != "cte_map"]
        for part in tree if isinstance(tree, list) else ():
            yield from self._within(key, part, defined)


def row_place(tables: Sequence[SourceTable], row: Sequence[Any]) -> str:
    """Where a row came from, given its position in each table. A subquery's row can only be shown."""
    if not tables:
        return "(" + ", ".join("blank" if cell is None else repr(str(cell)[:40]) for cell in row[:6]) + ")"
    return " with ".join(
        table.at(at) for table, at in zip(tables, row, strict=False) if at is not None and at >= 0
    )


def examples(places: Sequence[str], count: int) -> str:
    """The places, with a file that they share named once."""
    file = places[0].partition(", row ")[0] + ", "
    shortened = [places[0], *(place.removeprefix(file) for place in places[1:])]
    return "; ".join(shortened) + (f"; and {count - len(places):,} more" if count > len(places) else "")


def counted_rows(count: int) -> str:
    return f"{count:,} row{'s' * (count != 1)}"
