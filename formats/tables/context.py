"""What every step of reading tables needs."""

from dataclasses import dataclass, field

from formats.notes import Log, listed
from formats.options import ReadOptions
from formats.tables.cells.numbers import Numbers
from formats.tables.shapes.headers import Header
from formats.tables.shapes.named import NamedColumns
from formats.tables.shapes.table import Table


@dataclass
class Context:
    """`used` gathers the headers that numbers were read under, so that their units can be compared.

    `unread` gathers the tables that were not understood, or were taken not to be input.
    """

    place: str
    options: ReadOptions
    log: Log
    named: NamedColumns
    numbers: Numbers
    used: list[Header] = field(default_factory=list)
    unread: list[Table] = field(default_factory=list)

    def use(self, table: Table, header: Header) -> float:
        """Record that a header's numbers are read, and return what to multiply them by."""
        self.used.append(header)
        if header.scale != 1:
            self.log.note(f"{table.place}: multiplied {listed([header.text])} by {header.scale:.15g}")
        return header.scale

    def ignore_columns(self, table: Table, columns: list[int]) -> None:
        """Note the columns that were passed over. Few of them might have mattered."""
        for matters in (True, False):
            found = [
                column
                for column in columns
                if table.filled(column).any() and matters == _may_matter(table, column)
            ]
            if found:
                more = f" and {len(found) - 12} more" if len(found) > 12 else ""
                names = ", ".join(table.heading(column) for column in found[:12]) + more
                word = "row" if table.flipped else "column"
                self.log.note(
                    f"{table.place}: ignored {word}{'s' * (len(found) > 1)} {names}", routine=not matters
                )

    def compare_units(self) -> None:
        for aspect in ("unit", "period", "currency"):
            first = {getattr(header, aspect): header.text for header in reversed(self.used)}
            texts = [text for value, text in first.items() if value not in (None, "unit")]
            if len(texts) > 1:
                self.log.note(
                    f"{self.place}: {listed(texts)} differ in {aspect}, and nothing is converted; "
                    "the answer holds only if the figures are on one basis"
                )


def _may_matter(table: Table, column: int) -> bool:
    """Figures may, and so may a column of yes and no, which is often meant to leave rows out."""
    if table.is_numeric(column):
        return not table.is_index(column)
    return not table.only_rows(slice(2000)).labels(column).isdisjoint(("no", "n", "false"))
