"""Lists and matrices, brought to one shape: a row for each lane, with two names and its figures."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from formats.base.cell_text import TOTAL
from formats.base.notes import Log, shown
from formats.instances.cells.grid import BLANK, MARKER, NUMBER, Codes
from formats.instances.cells.numbers import Where, first_few
from formats.instances.guesser.figures import FigureReader
from formats.instances.guesser.lanes.columns import LaneColumns
from formats.instances.guesser.layout.shared_names import bare_label
from formats.instances.guesser.layout.table import SheetTable, distinct, folded
from formats.instances.guesser.roles.parts import CostMatrix, LaneList, LaneTable
from formats.instances.guesser.sites.roster import UNKNOWN, Roster
from formats.instances.guesser.words.headers import Header, parse_header
from formats.instances.guesser.words.vocabulary import words
from formats.instances.standard.tables import Names
from sscwlp.data.arrays import Floats, Mask

_NO_LANE = dict.fromkeys(("no_lane", "unlimited", "dash"), math.inf)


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
        names = _names(self.part.table, self.part.table.codes(column))
        return names if self.table_rows is None else Names(names.distinct, names.of_row[self.table_rows])

    def option(self, field: str) -> str:
        return self.part.table.option(field, self.columns.get(self.key))


def list_rows(found: LaneColumns, figures: FigureReader, log: Log) -> LaneRows:
    part, table, column = found.part, found.table, (found.costs or [found.distance or 0])[0]
    ends = (_list_end(part, part.ends[0], log), _list_end(part, part.ends[1], log))

    def read(column: int, key: str) -> Floats:
        return figures.column(table, column, key, _NO_LANE, "remove the row if there is no such lane")

    def where(row: int) -> str:
        return table.at(row, column)

    header = table.headers[column]
    is_standard_total = header.text == "total_cost" and part.directed and not header.named
    key = "total_cost" if header.holds("total_cost") or is_standard_total else "unit_cost"
    key = key if found.costs else "distance"
    rows = LaneRows(part, ends, key, read(column, key), header, where, {key: column})
    rows.product = found.products[0] if found.products else ""
    if found.costs and found.distance is not None:
        if is_readable(table, [found.distance]) or _has_rate(found):
            rows.distances, rows.columns["distance"] = read(found.distance, "distance"), found.distance
        else:
            heading = table.heading(found.distance)
            log.warn(f"{table.place}: ignored {heading}, as not all its cells are distances")
    _note_markers(rows, table.codes(column), "remove the row if there is no such lane", log)
    if len(found.costs) > 1 or found.load_size is not None or _has_rate(found):
        rows.values = _combined(
            rows, found, [rows.values, *(read(other, key) for other in found.costs[1:])], figures, log
        )
    rows.values[found.switched_off(log)] = math.inf
    if (blank := np.isnan(rows.values)).any():
        unexplained = blank if rows.distances is None else blank & np.isnan(rows.distances)
        for row in first_few(unexplained) if part.typed else []:
            log.fault(f"{where(row)}: the lane has no cost; remove the row if there is no such lane")
        log.note(f"{where(int(blank.argmax()))}: {blank.sum()} with an empty cell: no lane")
        rows.values[blank] = math.inf
    return rows


def _has_rate(found: LaneColumns) -> bool:
    return any(found.table.headers[column].holds("distance_rate") for column in found.costs)


def _combined(
    rows: LaneRows, found: LaneColumns, parts: list[Floats], figures: FigureReader, log: Log
) -> Floats:
    table = found.table
    for part, column in zip(parts, found.costs, strict=True):
        if table.headers[column].holds("distance_rate") and rows.distances is not None:
            np.multiply(part, rows.distances, out=part, where=np.isfinite(rows.distances) & np.isfinite(part))
            part[~np.isfinite(rows.distances)] = np.inf
    if found.cheapest:
        return np.fmin.reduce(parts)
    costs = np.where(np.isnan(parts[0]), np.nan, np.nansum(parts, axis=0))
    if (load := found.load_size) is None:
        return costs
    sizes = figures.unscaled(table, load)
    for row in first_few(~(sizes > 0) & np.isfinite(costs))[:3]:
        log.fault(f"{table.at(row, load)}: the size of a load must be above 0")
    return costs / np.where(sizes > 0, sizes, 1)


def is_readable(table: SheetTable, columns: list[int]) -> bool:
    """Whether distances that the costs do not need can be had without a fault."""
    grid, codes = table.grid, distinct(table.block(columns).ravel())
    others = codes[~np.isin(grid.kinds[codes], (BLANK, NUMBER))].tolist()
    return all(grid.marker(code) in _NO_LANE for code in others) and not (grid.point[codes] < 0).any()


def _names(table: SheetTable, codes: Codes) -> Names:
    found = distinct(codes)
    position = np.zeros(found[-1] + 1, np.int32)
    position[found] = np.arange(len(found))
    return Names(
        [table.grid.text(code) if table.grid.kinds[code] else "" for code in found.tolist()], position[codes]
    )


def _list_end(part: LaneList, column: int, log: Log) -> LaneEnd:
    table = part.table
    codes = table.codes(column)
    filled = table.grid.kinds[codes] != BLANK
    is_sparse = not part.typed and filled[0] and 3 * filled.sum() <= 2 * len(codes)
    if is_sparse and len(distinct(codes[filled])) == filled.sum():
        # As in a pivot table, each name stands once, at the head of its group.
        codes = codes[np.maximum.accumulate(np.where(filled, np.arange(len(codes)), 0))]
        log.note(f"{table.place}: an empty cell under {table.heading(column)} repeats the name above")
    names = _names(table, codes)
    return LaneEnd(
        names.distinct, names.of_row.astype(np.int32, copy=False), lambda row: table.at(row, column)
    )


def holds_distances(part: CostMatrix) -> bool:
    """`Cost per km` is no distance, but `Distances, at 2 a km` is."""
    caption = part.measure
    return caption.field == "distance" or (
        caption.field == "distance_rate" and "distance" in words(caption.text)
    )


def matrix_rows(part: CostMatrix, rosters: dict[str, Roster], figures: FigureReader, log: Log) -> LaneRows:
    def is_site(text: str) -> bool:
        return any(roster.find(text) != UNKNOWN for roster in rosters.values())

    def label(text: str) -> str:
        return bare_label(text) if not is_site(text) and is_site(bare_label(text)) else text

    table = part.table
    headings = {column: table.headers[column].text for column in part.columns}
    untotalled = [column for column, text in headings.items() if is_site(text) or not TOTAL.fullmatch(text)]
    part = replace(part, columns=untotalled or part.columns)
    block = table.block(part.columns)
    down, across = (axis.astype(np.int32) for axis in np.nonzero(table.grid.kinds[block] != BLANK))

    def where(lane: int) -> str:
        return table.at(down[lane], part.columns[across[lane]])

    ends = (
        LaneEnd(
            list(map(label, table.texts(part.labels))), down, lambda lane: table.at(down[lane], part.labels)
        ),
        LaneEnd(
            [label(headings[c]) for c in part.columns],
            across,
            lambda lane: table.at(None, part.columns[across[lane]]),
        ),
    )
    key = "total_cost" if part.measure.holds("total_cost") else "unit_cost"
    key = "distance" if holds_distances(part) else key
    codes = block[down, across]
    values = figures.matrix(table, _with_units_of_edges(part), key, codes, where, _NO_LANE)
    rows = LaneRows(part, ends, key, values, part.measure, where, table_rows=down)
    _note_markers(rows, codes, "leave the cell empty for no lane", log)
    if len(down) < block.size:
        log.note(f"{table.place}: {block.size - len(down):,} of the cells are empty: no lane")
    for lane in np.flatnonzero(values == 0)[:5000].tolist() if key != "distance" else []:
        if len({folded(end.name(lane)) for end in ends}) > 1:
            log.warn(f"{where(lane)}: read 0 as a free lane; an empty cell would be no lane")
            break
    return rows


def _with_units_of_edges(part: CostMatrix) -> Header:
    """The measure, with a unit that stands in the corner, or after the name of every column."""
    measure, headers = part.measure, part.table.headers
    suffixes = {headers[column].text.partition("(")[2] for column in part.columns}
    edges = [f"cost ({suffixes.pop()}"] if len(suffixes) == 1 and len(part.columns) > 1 else []
    if "per" in words(headers[part.labels].text):
        edges.append(headers[part.labels].text)
    for edge in map(parse_header, edges):
        measure = replace(measure.filled_in(edge), scale=edge.scale if measure.scale == 1 else measure.scale)
    return measure


def _note_markers(rows: LaneRows, codes: Codes, advice: str, log: Log) -> None:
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
