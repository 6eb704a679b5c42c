"""What the guesser made of the tables, for the builder and for a draft of a recipe."""

from dataclasses import dataclass, field

from formats.instances.guesser.layout.table import SheetTable
from formats.instances.standard.tables import Column, Origin, StandardTable


@dataclass
class Source:
    """`table` feeds the standard table `name`, and `columns` says which of its columns gave each key.

    In a matrix they give the names of the rows, and the figures stand in the `matrix_columns`. Where reading
    stopped too soon there is no `standard` table, and `matrix_key` is what those figures seem to be.
    """

    name: str
    table: SheetTable
    columns: dict[str, int]
    standard: StandardTable | None = None
    matrix_columns: list[int] = field(default_factory=list)
    matrix_key: str = "unit_cost"


@dataclass
class GuesserFindings:
    """`found` has every table on the sheets.

    `passed_over` is a sentence on the tables that were not used, for a refusal that finds something missing.
    `withheld` are the faults that such a refusal leaves out, as they may only follow from it.
    """

    sources: list[Source] = field(default_factory=list)
    found: list[SheetTable] = field(default_factory=list)
    passed_over: str = ""
    withheld: list[str] = field(default_factory=list)

    @property
    def tables(self) -> list[StandardTable]:
        """The standard tables, as far as the guesser got."""
        return [source.standard for source in self.sources if source.standard is not None]


def row_for_row(name: str, table: SheetTable, columns: dict[str, int], values: dict[str, Column]) -> Source:
    """A standard table with a row for each row of `table`."""
    origin = Origin(table.place, lambda row, key: table.at(row, columns.get(str(key))))
    return Source(name, table, columns, StandardTable(name, values, origin, may_repeat=True))
