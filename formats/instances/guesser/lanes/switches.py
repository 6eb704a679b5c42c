"""Tables that say only which lanes may be used, beside those that give their costs."""

from itertools import compress, product

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.guesser.lanes.columns import LaneColumns
from formats.instances.guesser.lanes.rows import LaneRows
from formats.instances.guesser.layout.cell_evidence import said_yes
from formats.instances.guesser.layout.table import SheetTable, loose
from formats.instances.guesser.roles.parts import CostMatrix

_Pair = tuple[str, str]


def switch_lanes(
    matrices: list[CostMatrix], lists: list[LaneColumns], costs: list[LaneRows], log: Log
) -> None:
    """Take out of `costs` the lanes that the `matrices` or the `lists` rule out."""
    for part in matrices:
        _rule_out(part.table, _matrix_pairs(part, log), costs, log)
    for found in lists:
        table, is_off = found.table, found.switched_off(log)
        if not is_off.any() and table.having("available"):
            log.fault(
                f"{table.place}: it says yes of every lane, which may rule out the others; add those with a "
                f"no, or to do without it pass {table.option('ignore')}"
            )
        pairs = zip(*map(table.texts, found.part.ends), strict=True)
        _rule_out(table, list(compress(pairs, is_off)), costs, log)


def _matrix_pairs(part: CostMatrix, log: Log) -> list[_Pair]:
    table, width = part.table, len(part.columns)

    def where(cell: int) -> str:
        return table.at(cell // width, part.columns[cell % width])

    is_yes = said_yes(table, table.block(part.columns).ravel(), part.measure, where, log)
    pairs = product(table.texts(part.labels), table.header_texts(part.columns))
    return list(compress(pairs, is_yes != part.measure.holds("available")))


def _rule_out(table: SheetTable, pairs: list[_Pair], costs: list[LaneRows], log: Log) -> None:
    """A pair may be written either way round, so it must fit the costs in just one."""
    places = [[{loose(name): at for at, name in enumerate(end.names)} for end in rows.ends] for rows in costs]
    keys: list[list[int]] = [[] for _ in costs]
    for pair in pairs:
        fits = {
            (number, first[loose(a)] * len(costs[number].ends[1].names) + second[loose(b)])
            for number, (first, second) in enumerate(places)
            for a, b in (pair, pair[::-1])
            if loose(a) in first and loose(b) in second
        }
        if len(fits) != 1:
            log.fault(
                f"{table.place}: it rules out the lane between {shown(pair[0])} and {shown(pair[1])}, which "
                "is not just one of the lanes with costs; leave those costs empty that it rules out, or to "
                f"do without it pass {table.option('ignore')}"
            )
            return
        for number, key in fits:
            keys[number].append(key)
    for rows, own in zip(costs, keys, strict=True):
        first_end, second_end = rows.ends
        lanes = first_end.of_lane.astype(np.int64) * len(second_end.names) + second_end.of_lane
        rows.values[np.isin(lanes, own)] = np.inf
    log.note(f"{table.place}: it rules out {len(pairs):,} of the lanes")
