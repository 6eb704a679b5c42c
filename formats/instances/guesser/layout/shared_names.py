"""Which names each table mentions. A text that two tables share is most likely the name of a site."""

import re
from collections import Counter
from collections.abc import Collection

from formats.instances.guesser.layout.table import SheetTable, loose
from formats.instances.guesser.words.headers import (
    COSTS,
    DIMENSIONS,
    LABELS,
    QUANTITIES,
    VALUES,
    parse_header,
)

_AROUND_NAME = re.compile(r"^(?:[\w ]*?\b(?:to|from)[ _:]+)?(.+?)(?:\s*[(\[].*)?$", re.IGNORECASE | re.DOTALL)


def bare_label(header: str) -> str:
    """The name in a header such as `Cost to Leeds (£)`."""
    match = _AROUND_NAME.match(header[:200])
    return match[1] if match else header


def label_columns(table: SheetTable) -> list[int]:
    """The columns that might hold names. Names may be numbers, and may stand under a matrix's title."""
    first = int(_starts_with_index(table))
    while first in table.having(*DIMENSIONS):
        first += 1
    found = []
    for column, header in enumerate(table.headers):
        if 40 < column < len(table.headers) - 1:
            continue
        if header.holds(*LABELS):
            found.append(column)
        elif column == first:
            corner = header.holds(*COSTS, "distance") and not table.having(*LABELS)
            is_unit = header.holds("quantity") and not header.named and not table.is_numeric(column)
            if corner or (is_unit and not table.having(*LABELS)) or not header.holds(*VALUES):
                found.append(column)
        elif column > first and not table.is_numeric(column) and table.filled(column).any():
            is_corner = column == 1 and header.holds(*COSTS)
            if is_corner or not header.sure:
                found.append(column)
    return found


def pairs_sites(table: SheetTable) -> bool:
    """Whether two columns name sites of different tiers, each again and again, as in a list of lanes."""
    names = [c for c in table.having("name") if table.headers[c].tiers and not table.headers[c].loose]
    return len({table.headers[c].tiers for c in names if 1 < len(table.labels(c)) < len(table)}) > 1


def _starts_with_index(table: SheetTable) -> bool:
    """Whether the first column numbers the rows, with the names in another."""
    if len(table.columns) < 3 or not table.is_numeric(0) or not table.is_index(0):
        return False
    second = table.headers[1]
    is_corner = not second.text or second.holds(*COSTS) or "to" in second.text.lower().split()
    return not table.is_numeric(1) or is_corner or any(table.having(*LABELS))


class SharedNames:
    """Tables cut from one another by `only_rows` and the like count as the same table."""

    def __init__(self, tables: list[SheetTable]) -> None:
        self._listed = {table.identity: _listed(table) for table in tables}
        self._own = {table.identity: self._listed[table.identity] | _headed(table) for table in tables}
        self._counts = Counter(name for names in self._own.values() for name in names)
        self.tables = tables

    def elsewhere(self, table: SheetTable, name: str) -> bool:
        return self.share(table, [loose(name)]) > 0

    def listed_elsewhere(self, table: SheetTable, name: str) -> bool:
        """Whether another table has a row, not just a column, of this name."""
        key = loose(name)
        return any(key in names for other, names in self._listed.items() if other is not table.identity)

    def share(self, table: SheetTable, labels: Collection[str]) -> float:
        """The part of the (loose) labels that some other table has too."""
        own = self._own.get(table.identity, set())
        return sum(self._counts[label] > (label in own) for label in labels) / max(len(labels), 1)

    def known_share(self, table: SheetTable) -> float:
        """The same for the best known of a table's columns of names."""
        columns = [column for column in label_columns(table) if not table.is_index(column)]
        return max((self.share(table, table.labels(column)) for column in columns), default=0.0)


def _headed(table: SheetTable) -> set[str]:
    headers = [header.text for header in table.headers if header.text and not header.sure]
    return {loose(text) for header in headers for text in (header, bare_label(header))}


def _listed(table: SheetTable) -> set[str]:
    """The names that have a row, or a column in a table whose rows are fields."""
    columns = label_columns(table)
    headed = [column for column in columns if table.headers[column].sure]
    if len(headed) > 1 or (headed and table.having(*QUANTITIES)):
        columns = headed
    edges = table.only_rows(slice(3)).texts(0) + table.only_rows(slice(-3, None)).texts(0)
    turned = any(parse_header(text).holds(*QUANTITIES) for text in edges)
    if 1 < len(table.columns) < 40 and len(table) < 50_000:  # a footnote that two sheets share is no name
        table = table.only_rows(table.counts(range(len(table.columns))) > 1)
    return (_headed(table) if turned else set()).union(*map(table.labels, columns))
