"""Lists and matrices, brought to one shape: a row for each lane, with two names and its figures."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.cells.grid import BLANK, MARKER, NUMBER, Codes
from formats.instances.cells.numbers import Where
from formats.instances.guesser.layout.table import SheetTable, distinct
from formats.instances.guesser.roles.parts import LaneTable
from formats.instances.guesser.sites.roster import UNKNOWN, Roster
from formats.instances.guesser.words.headers import Header
from formats.instances.standard.tables import Names
from sscwlp.data.arrays import Floats, Mask

NO_LANE = dict.fromkeys(("no_lane", "unlimited", "dash"), math.inf)


@dataclass(eq=False)
class LaneEnd:
    """One end of many lanes: the distinct `names`, and which of them each lane has."""

    names: list[str]
    of_lane: Codes
    where: Callable[[int], str]

    def positions(self, roster: Roster) -> Codes:
        """Where each distinct name stands in a tier, or UNKNOWN."""
        return np.array([roster.find(name) if name else UNKNOWN for name in self.names], np.int32)

    def known(self, *rosters: Roster) -> Mask:
        return np.logical_or.reduce([self.positions(roster) != UNKNOWN for roster in rosters])

    def name(self, lane: int) -> str:
        return self.names[self.of_lane[lane]]


@dataclass(eq=False)
class LaneRows:
    """`ends` are in the order of the table, which need not be that of the goods.

    `values` are the standard column `key`, with infinity for no lane, and `header` is what stood over them.
    A list of costs may have `distances` too. `table_rows` has the row of each lane of a matrix.
    """

    part: LaneTable
    ends: tuple[LaneEnd, LaneEnd]
    key: str
    values: Floats
    header: Header
    where: Where
    columns: dict[str, int] = field(default_factory=dict)
    distances: Floats | None = None
    table_rows: Codes | None = None
    product: str = ""

    @property
    def ways(self) -> list[tuple[LaneEnd, LaneEnd]]:
        """The ends from which and to which the goods may go."""
        return [self.ends] if self.part.directed else [self.ends, self.ends[::-1]]

    @property
    def is_square(self) -> bool:
        """Whether the same places stand at both ends, as in a table of all distances."""
        return set(self.ends[0].names) == set(self.ends[1].names)

    def texts(self, column: int) -> Names:
        """What another column of the table says of each lane."""
        names = cell_names(self.part.table, self.part.table.codes(column))
        return names if self.table_rows is None else Names(names.distinct, names.of_row[self.table_rows])

    def option(self, field: str) -> str:
        return self.part.table.option(field, self.columns.get(self.key))


def is_readable(table: SheetTable, columns: list[int]) -> bool:
    """Whether distances that the costs do not need can be had without a fault."""
    grid, codes = table.grid, distinct(table.block(columns).ravel())
    others = codes[~np.isin(grid.kinds[codes], (BLANK, NUMBER))].tolist()
    return all(grid.marker(code) in NO_LANE for code in others) and not (grid.point[codes] < 0).any()


def cell_names(table: SheetTable, codes: Codes) -> Names:
    found = distinct(codes)
    position = np.zeros(found[-1] + 1, np.int32)
    position[found] = np.arange(len(found))
    return Names(
        [table.grid.text(code) if table.grid.kinds[code] else "" for code in found.tolist()], position[codes]
    )


def note_markers(rows: LaneRows, codes: Codes, advice: str, log: Log) -> None:
    grid = rows.part.table.grid
    marked = np.flatnonzero(np.isinf(rows.values))
    if len(marked) and (text := grid.pool[codes[marked[0]]]) != "no lane":
        log.note(f"{rows.where(marked[0])}: read {shown(text)} as no lane")
    dashes = [
        c for c in distinct(codes[marked]).tolist() if grid.kinds[c] == MARKER and grid.marker(c) == "dash"
    ]
    for lane in marked[np.isin(codes[marked], dashes)].tolist():
        source, target = (end.name(lane) for end in rows.ends)
        if source == target and rows.key == "distance":
            rows.values[lane] = 0.0
        elif source == target and rows.part.leg != "transfer":
            log.fault(
                f"{rows.where(lane)}: a dash from {shown(source)} to itself may mean no cost or no lane; "
                f"write 0, or {advice}"
            )
