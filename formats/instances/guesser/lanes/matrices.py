"""The lanes of a matrix."""

from dataclasses import replace

import numpy as np

from formats.base.cell_text import TOTAL
from formats.base.notes import Log
from formats.instances.cells.grid import BLANK
from formats.instances.guesser.figures import FigureReader
from formats.instances.guesser.lanes.rows import NO_LANE, LaneEnd, LaneRows, note_markers
from formats.instances.guesser.layout.shared_names import bare_label
from formats.instances.guesser.layout.table import folded
from formats.instances.guesser.roles.parts import CostMatrix
from formats.instances.guesser.sites.roster import UNKNOWN, Roster
from formats.instances.guesser.words.headers import Header, parse_header
from formats.instances.guesser.words.vocabulary import words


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
    values = figures.matrix(table, _with_units_of_edges(part), key, codes, where, NO_LANE)
    rows = LaneRows(part, ends, key, values, part.measure, where, table_rows=down)
    note_markers(rows, codes, "leave the cell empty for no lane", log)
    if len(down) < block.size:
        log.note(f"{table.place}: {block.size - len(down):,} of the cells are empty: no lane")
    if key != "distance":
        _warn_of_free_lanes(rows, log)
    return rows


def _warn_of_free_lanes(rows: LaneRows, log: Log) -> None:
    for lane in np.flatnonzero(rows.values == 0)[:5000].tolist():
        if len({folded(end.name(lane)) for end in rows.ends}) > 1:
            log.warn(f"{rows.where(lane)}: read 0 as a free lane; an empty cell would be no lane")
            return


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
