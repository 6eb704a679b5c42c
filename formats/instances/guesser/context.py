"""What every step of reading tables needs."""

from dataclasses import dataclass, field

from formats.base.notes import Log
from formats.instances.cells.numbers import Numbers
from formats.instances.guesser.shapes.named import NamedColumns
from formats.instances.guesser.shapes.table import Table
from formats.instances.guesser.units import Units, require_one_basis
from formats.instances.options import ReadOptions


@dataclass
class Context:
    """`unread` gathers the tables that were not understood, or were taken not to be input."""

    place: str
    options: ReadOptions
    log: Log
    named: NamedColumns
    numbers: Numbers
    units: Units
    unread: list[Table] = field(default_factory=list)

    def ignore_columns(self, table: Table, columns: list[int]) -> None:
        """Note the columns that were passed over. Few of them might have mattered."""
        for column in columns:
            require_one_basis(table, column, self.log)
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


def _may_matter(table: Table, column: int) -> bool:
    """Figures may, and so may a column of yes and no or of ticks, which often rules rows in or out."""
    if table.is_numeric(column):
        return not table.is_index(column)
    answers = table.only_rows(slice(2000)).labels(column)
    ticks_some = answers <= {"yes", "y", "true", "x"} and not table.filled(column).all()
    return ticks_some or not answers.isdisjoint(("no", "n", "false"))
