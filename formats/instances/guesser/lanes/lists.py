"""The lanes of a list."""

import math

import numpy as np

from formats.base.notes import Log
from formats.instances.cells.grid import BLANK
from formats.instances.cells.numbers import first_few
from formats.instances.guesser.figures import FigureReader
from formats.instances.guesser.lanes.columns import LaneColumns
from formats.instances.guesser.lanes.rows import (
    NO_LANE,
    LaneEnd,
    LaneRows,
    cell_names,
    is_readable,
    note_markers,
)
from formats.instances.guesser.layout.table import distinct
from formats.instances.guesser.roles.parts import LaneList
from sscwlp.data.arrays import Floats

_ADVICE = "remove the row if there is no such lane"


def list_rows(found: LaneColumns, figures: FigureReader, log: Log) -> LaneRows:
    part, table, column = found.part, found.table, (found.costs or [found.distance or 0])[0]
    ends = (_list_end(part, part.ends[0], log), _list_end(part, part.ends[1], log))

    def read(column: int, key: str) -> Floats:
        return figures.column(table, column, key, NO_LANE, _ADVICE)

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
    note_markers(rows, table.codes(column), _ADVICE, log)
    if len(found.costs) > 1 or found.load_size is not None or _has_rate(found):
        rows.values = _combined(
            rows, found, [rows.values, *(read(other, key) for other in found.costs[1:])], figures, log
        )
    rows.values[found.switched_off(log)] = math.inf
    _settle_blanks(rows, log)
    return rows


def _settle_blanks(rows: LaneRows, log: Log) -> None:
    """An empty cell is no lane. But in the one-table form, a row is there to give a cost or a distance."""
    blank = np.isnan(rows.values)
    if not blank.any():
        return
    if rows.part.typed:
        for row in first_few(blank if rows.distances is None else blank & np.isnan(rows.distances)):
            log.fault(f"{rows.where(row)}: the lane has no cost; {_ADVICE}")
    log.note(f"{rows.where(int(blank.argmax()))}: {blank.sum()} with an empty cell: no lane")
    rows.values[blank] = math.inf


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


def _list_end(part: LaneList, column: int, log: Log) -> LaneEnd:
    table = part.table
    codes = table.codes(column)
    filled = table.grid.kinds[codes] != BLANK
    is_sparse = not part.typed and filled[0] and 3 * filled.sum() <= 2 * len(codes)
    if is_sparse and len(distinct(codes[filled])) == filled.sum():
        # As in a pivot table, each name stands once, at the head of its group.
        codes = codes[np.maximum.accumulate(np.where(filled, np.arange(len(codes)), 0))]
        log.note(f"{table.place}: an empty cell under {table.heading(column)} repeats the name above")
    names = cell_names(table, codes)
    return LaneEnd(
        names.distinct, names.of_row.astype(np.int32, copy=False), lambda row: table.at(row, column)
    )
