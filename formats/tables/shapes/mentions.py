"""Which names each table mentions. A text that two tables share is most likely the name of a site."""

import re
from collections import Counter
from collections.abc import Collection

from formats.tables.shapes.headers import LABELS, VALUES, parse_header
from formats.tables.shapes.table import Table, loose

_AROUND_NAME = re.compile(r"^(?:[\w ]*?\b(?:to|from)[ _:]+)?(.+?)(?:\s*[(\[].*)?$", re.IGNORECASE | re.DOTALL)


def bare_label(header: str) -> str:
    """The name in a header such as `Cost to Leeds (£)`."""
    match = _AROUND_NAME.match(header[:200])
    return match[1] if match else header


def label_columns(table: Table) -> list[int]:
    """The columns that might hold names."""
    return [
        column
        for column, header in enumerate(table.headers[:12])
        if header.holds(*LABELS)
        or (column == 0 and not header.holds(*VALUES))
        or (not table.is_numeric(column) and table.filled(column).any() and (column == 0 or not header.sure))
        or (column == 1 and not header.text)
    ]


class Mentions:
    """Tables cut from one another by `only_rows` and the like count as the same table."""

    def __init__(self, tables: list[Table]) -> None:
        listed = {table.identity: _listed(table) for table in tables}
        self._own = {table.identity: listed[table.identity] | _headed(table) for table in tables}
        self._listed = listed
        self._counts = Counter(name for names in self._own.values() for name in names)

    def elsewhere(self, table: Table, name: str) -> bool:
        return self.share(table, [loose(name)]) > 0

    def listed_elsewhere(self, table: Table, name: str) -> bool:
        """Whether another table has a row, not just a column, of this name."""
        return any(
            loose(name) in names for other, names in self._listed.items() if other is not table.identity
        )

    def share(self, table: Table, labels: Collection[str]) -> float:
        """The part of the (loose) labels that some other table has too."""
        own = self._own.get(table.identity, set())
        return sum(self._counts[label] > (label in own) for label in labels) / max(len(labels), 1)


def _headed(table: Table) -> set[str]:
    headers = [header.text for header in table.headers if header.text and not header.sure]
    return {loose(text) for header in headers for text in (header, bare_label(header))}


def _listed(table: Table) -> set[str]:
    """The names that have a row, or a column in a table whose rows are fields."""
    edges = table.only_rows(slice(3)).texts(0) + table.only_rows(slice(-3, None)).texts(0)
    turned = any(parse_header(text).holds("demand", "capacity", "supply", "fixed_cost") for text in edges)
    return (_headed(table) if turned else set()).union(
        *(table.labels(column) for column in label_columns(table) if not _counts_rows(table, column))
    )


def _counts_rows(table: Table, column: int) -> bool:
    """An index before a column of names is not itself one."""
    return column + 1 < len(table.columns) and table.is_index(column) and not table.is_numeric(column + 1)
