"""What the guesser made of each table, for a draft of a recipe."""

from dataclasses import dataclass, field
from typing import Any, Literal

from formats.instances.cells.grid import Grid


@dataclass(eq=False)
class FoundTable:
    """A table on a sheet. `range` runs from the header to the last row, as in `B4:H30`.

    `headers` has a text for each column of the range. `ignored` says why the table was passed over.
    """

    grid: Grid
    range: str
    title: str
    headers: list[str]
    header_rows: int = 1
    ignored: str = ""


@dataclass
class TableUse:
    """How a table feeds the standard table `section`. Columns are positions among the table's headers.

    In a `list`, `columns` gives the column of each key. In a `matrix` it gives only the keys that label the
    rows: the cells of the columns `across` hold the `value_key`, and their headers the `across_key`. In a
    `turned` table the sites run across, and `columns` gives the number on the sheet of each key's row.

    Figures were multiplied by `scales`. `rows` are the numbers of the sheet's rows that were read, if not
    all, and `only` is a column with the texts in it that picked them. `respelt` maps a cell to the name
    that it was taken for.
    """

    table: FoundTable
    section: str
    shape: Literal["list", "matrix", "turned"]
    columns: dict[str, int]
    scales: dict[str, float] = field(default_factory=dict)
    constants: dict[str, Any] = field(default_factory=dict)
    rows: list[int] | None = None
    only: tuple[int, list[str]] | None = None
    value_key: str = ""
    across_key: str = ""
    across: list[int] = field(default_factory=list)
    respelt: dict[str, str] = field(default_factory=dict)


@dataclass
class Findings:
    """`questions` are the faults that stopped the guesser. Without any, there are `standard` tables."""

    tables: list[FoundTable] = field(default_factory=list)
    uses: list[TableUse] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    questions: list[str] = field(default_factory=list)
    standard: Any = None
