"""Which names each table mentions. A text that two tables share is most likely the name of a site."""

import re
from collections import Counter
from collections.abc import Collection

from formats.instances.guesser.shapes.headers import COSTS, LABELS, QUANTITIES, VALUES, parse_header
from formats.instances.guesser.shapes.table import Table, loose

_AROUND_NAME = re.compile(r"^(?:[\w ]*?\b(?:to|from)[ _:]+)?(.+?)(?:\s*[(\[].*)?$", re.IGNORECASE | re.DOTALL)


def bare_label(header: str) -> str:
    """The name in a header such as `Cost to Leeds (£)`."""
    match = _AROUND_NAME.match(header[:200])
    return match[1] if match else header


def label_columns(table: Table) -> list[int]:
    """The columns that might hold names. Names may be numbers, and may stand under a matrix's title."""
    first = int(_starts_with_index(table))
    found = []
    for column, header in enumerate(table.headers):
        if 40 < column < len(table.headers) - 1:
            continue
        if header.holds(*LABELS):
            found.append(column)
        elif column == first:
            corner = header.holds(*COSTS, "distance") and not table.having(*LABELS)
            found += [column] * (corner or not header.holds(*VALUES))
        elif column > first and not table.is_numeric(column) and table.filled(column).any():
            found += [column] * (not header.sure or (column == 1 and header.holds(*COSTS)))
    return found


def _starts_with_index(table: Table) -> bool:
    """Whether the first column numbers the rows, with the names in another."""
    if len(table.columns) < 3 or not table.is_numeric(0) or not table.is_index(0):
        return False
    second = table.headers[1]
    is_corner = not second.text or second.holds(*COSTS) or "to" in second.text.lower().split()
    return not table.is_numeric(1) or is_corner or any(table.having(*LABELS))


class Mentions:
    """Tables cut from one another by `only_rows` and the like count as the same table."""

    def __init__(self, tables: list[Table]) -> None:
        self._listed = {table.identity: _listed(table) for table in tables}
        self._own = {table.identity: self._listed[table.identity] | _headed(table) for table in tables}
        self._counts = Counter(name for names in self._own.values() for name in names)

    def elsewhere(self, table: Table, name: str) -> bool:
        return self.share(table, [loose(name)]) > 0

    def listed_elsewhere(self, table: Table, name: str) -> bool:
        """Whether another table has a row, not just a column, of this name."""
        key = loose(name)
        return any(key in names for other, names in self._listed.items() if other is not table.identity)

    def share(self, table: Table, labels: Collection[str]) -> float:
        """The part of the (loose) labels that some other table has too."""
        own = self._own.get(table.identity, set())
        return sum(self._counts[label] > (label in own) for label in labels) / max(len(labels), 1)


def _headed(table: Table) -> set[str]:
    headers = [header.text for header in table.headers if header.text and not header.sure]
    return {loose(text) for header in headers for text in (header, bare_label(header))}


def _listed(table: Table) -> set[str]:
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
