"""Lists and matrices, brought to one shape: pairs of names, each with a cost."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from formats.base.cell_text import TOTAL
from formats.base.notes import shown
from formats.instances.cells.grid import BLANK, MARKER, Codes
from formats.instances.cells.numbers import Where, first_few
from formats.instances.guesser.context import Context
from formats.instances.guesser.network.roster import UNKNOWN, Roster
from formats.instances.guesser.shapes.headers import Header
from formats.instances.guesser.shapes.mentions import bare_label
from formats.instances.guesser.shapes.parts import LaneList, Matrix
from formats.instances.guesser.shapes.table import distinct, folded
from formats.instances.guesser.vocabulary import words
from sscwlp.data.arrays import Floats

_NO_LANE = dict.fromkeys(("no_lane", "unlimited", "dash"), math.inf)


@dataclass
class End:
    """One end of many lanes: the distinct `names`, and which of them each lane has."""

    names: list[str]
    of_lane: Codes
    where: Callable[[int], str]

    def positions(self, roster: Roster) -> Codes:
        """Where each distinct name stands in a tier, or UNKNOWN."""
        return np.array([roster.find(name) if name else UNKNOWN for name in self.names], np.int32)


@dataclass
class Pairs:
    """`ends` are in the order of the table, which need not be that of the goods."""

    part: LaneList | Matrix
    ends: tuple[End, End]
    costs: Floats
    where: Where


def pairs_of(part: LaneList | Matrix, rosters: dict[str, Roster], context: Context) -> Pairs:
    return _from_list(part, context) if isinstance(part, LaneList) else _from_matrix(part, rosters, context)


def _from_list(part: LaneList, context: Context) -> Pairs:
    table = part.table
    ends = (_list_end(part, part.ends[0], context), _list_end(part, part.ends[1], context))
    codes = table.codes(part.cost)

    def where(row: int) -> str:
        return table.at(row, part.cost)

    costs = _costs(part, codes, ends, where, "remove the row if there is no such lane", context)
    blank = np.isnan(costs)
    for row in first_few(blank) if part.typed else []:
        context.log.fault(f"{where(row)}: the lane has no cost; remove the row if there is no such lane")
    if blank.any():
        context.log.note(f"{where(int(blank.argmax()))}: {blank.sum()} with an empty cost: no lane")
        costs[blank] = math.inf
    return Pairs(part, ends, context.units.scaled(table, table.headers[part.cost], codes, costs), where)


def _list_end(part: LaneList, column: int, context: Context) -> End:
    table = part.table
    codes = table.codes(column)
    filled = table.grid.kinds[codes] != BLANK
    if (
        not part.typed
        and filled[0]
        and 3 * filled.sum() <= 2 * len(codes)
        and len(distinct(codes[filled])) == filled.sum()
    ):
        # As in a pivot table, each name stands once, at the head of its group.
        codes = codes[np.maximum.accumulate(np.where(filled, np.arange(len(codes)), 0))]
        context.log.note(f"{table.place}: an empty cell under {table.heading(column)} repeats the name above")
    found = distinct(codes)
    position = np.zeros(found[-1] + 1, np.int32)
    position[found] = np.arange(len(found))
    return End(
        [table.grid.text(code) for code in found.tolist()], position[codes], lambda row: table.at(row, column)
    )


def _from_matrix(part: Matrix, rosters: dict[str, Roster], context: Context) -> Pairs:
    def is_site(text: str) -> bool:
        return any(roster.find(text) != UNKNOWN for roster in rosters.values())

    table = part.table
    headings = {column: table.headers[column].text for column in part.columns}
    untotalled = [column for column, text in headings.items() if is_site(text) or not TOTAL.fullmatch(text)]
    part = replace(part, columns=untotalled or part.columns)
    block = table.block(part.columns)
    rows, columns = (axis.astype(np.int32) for axis in np.nonzero(table.grid.kinds[block] != BLANK))

    def label(text: str) -> str:
        return bare_label(text) if not is_site(text) and is_site(bare_label(text)) else text

    def where(lane: int) -> str:
        return table.at(rows[lane], part.columns[columns[lane]])

    across = [label(table.headers[column].text) for column in part.columns]
    ends = (
        End(list(map(label, table.texts(part.labels))), rows, lambda lane: table.at(rows[lane], part.labels)),
        End(across, columns, lambda lane: table.at(None, part.columns[columns[lane]])),
    )
    codes = block[rows, columns]
    costs = _costs(part, codes, ends, where, "leave the cell empty for no lane", context)
    if len(rows) < block.size:
        context.log.note(f"{table.place}: {block.size - len(rows):,} of the cells are empty: no lane")
    pairs = Pairs(part, ends, context.units.scaled(table, part.measure, codes, costs), where)
    if not part.distances:
        _note_doubtful_costs(pairs, part.measure, context)
    return pairs


def _note_doubtful_costs(pairs: Pairs, measure: Header, context: Context) -> None:
    """Some matrices hold 0 for no lane, and some the cost of a market's whole demand."""
    for lane in np.flatnonzero(pairs.costs == 0)[:5000].tolist():
        if len({folded(end.names[end.of_lane[lane]]) for end in pairs.ends}) > 1:
            context.log.note(f"{pairs.where(lane)}: read 0 as a free lane; an empty cell would be no lane")
            break
    if "total" in words(measure.text) and not measure.unit:
        context.log.note(f"{pairs.part.table.place}: took {shown(measure.text)} for the cost per unit")


def _costs(
    part: LaneList | Matrix, codes: Codes, ends: tuple[End, End], where: Where, advice: str, context: Context
) -> Floats:
    grid = part.table.grid
    costs = context.numbers.read(grid, codes, where, _NO_LANE, advice)
    marked = np.flatnonzero(np.isinf(costs))
    if len(marked) and (text := grid.pool[codes[marked[0]]]) != "no lane":
        context.log.note(f"{where(marked[0])}: read {shown(text)} as no lane")
    dashes = [
        code
        for code in distinct(codes[marked]).tolist()
        if grid.kinds[code] == MARKER and grid.marker(code) == "dash"
    ]
    for lane in marked[np.isin(codes[marked], dashes)].tolist():
        source, target = (end.names[end.of_lane[lane]] for end in ends)
        if source == target:
            context.log.fault(
                f"{where(lane)}: a dash from {shown(source)} to itself may mean no cost or no lane; write 0, "
                f"or {advice}"
            )
    return costs
