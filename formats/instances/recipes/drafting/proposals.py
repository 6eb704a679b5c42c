"""A section of a recipe for each use of a table: by its headers if that can be, or else written out."""

import json
import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from formats.base.cell_text import literal_text
from formats.base.notes import Log
from formats.instances.cells.grid import BLANK, NUMBER
from formats.instances.recipes.drafting.expressions import (
    are_close,
    cell_figures,
    cell_texts,
    key_value,
    row_filter,
)
from formats.instances.recipes.drafting.survey import Use
from formats.instances.recipes.sections import Cut
from formats.instances.recipes.sources import SourceTable, cut_table
from formats.instances.standard.columns import LEG_TIERS, REQUIRED, kind_of
from formats.instances.standard.tables import Column, Names, StandardTable
from sscwlp.data.arrays import Ints
from sscwlp.data.errors import InputError

_COSTS = ("unit_cost", "total_cost", "distance")


@dataclass
class Proposal:
    """`keys` are those of the section but for its table, which is `cut`. It should give the `wanted` rows."""

    use: Use
    cut: dict[str, Any]
    keys: dict[str, Any] = field(default_factory=dict)
    wanted: StandardTable | None = None

    def is_met_by(self, table: StandardTable | None) -> bool:
        if self.wanted is None or table is None:
            return self.wanted is None
        return len(table) == len(self.wanted) and all(
            _agree(table, self.wanted, key) for key in self.wanted.columns
        )


def propose(use: Use) -> Proposal | None:
    """`None` if there is no way to say it by the table's headers."""
    try:
        return _for_matrix(use) if use.matrix_places else _for_list(use)
    except InputError:
        return None


def written_out(use: Use, table: StandardTable) -> Proposal:
    table = _without_blank_columns(table)
    columns = [
        [_number_cell(table.name, value) for value in table.figures(key).tolist()]
        if kind_of(key) == "number"
        else list(map(_text_cell, _each_text(table, key)))
        for key in table.columns
    ]
    rows = [list(table.columns), *map(list, zip(*columns, strict=True))]
    return Proposal(use, {"rows": rows}, {key: key for key in table.columns}, table)


def _for_list(use: Use) -> Proposal | None:
    area = use.area
    cut: dict[str, Any] = {"source": area.source, "range": area.range(), "turned": area.turned}
    table = _table(use, cut)
    axis = int(not area.turned)
    header_at = {int(cell[axis]): header for header, cell in table.cells.items()}
    lines = next(iter(table.cells.values()))[1 - axis]
    if not np.isin(use.lines, lines).all() or not len(use.lines) or not use.places:
        return None
    rows = np.searchsorted(lines, use.lines)
    headers = {key: header_at[place] for key, place in use.places.items() if place in header_at}
    if use.standard is None:
        return _proposal(use, cut, table, rows, headers, None)
    if len(use.standard) != len(rows):
        return None
    cut["blank"] = _words_among_figures(
        table, [header for key, header in headers.items() if kind_of(key) == "number"]
    )
    cut["fill_down"] = [
        header
        for key, header in headers.items()
        if key in REQUIRED[use.name]
        and kind_of(key) == "text"
        and (table.grid.kinds[table.codes(header)[rows]] == BLANK).any()
    ]
    table = _table(use, cut)
    wanted = _without_blank_columns(use.standard)
    if use.name in LEG_TIERS:  # a lane that is blank or switched off needs no row
        stated = [np.isfinite(wanted.figures(key)) for key in _COSTS if key in wanted.columns]
        stated += [np.isinf(cell_figures(table, headers[key])[rows]) for key in _COSTS if key in headers]
        kept = np.flatnonzero(np.logical_or.reduce(stated))
        wanted, rows = _only(wanted, kept), rows[kept]
    return _proposal(use, cut, table, rows, headers, wanted)


def _for_matrix(use: Use) -> Proposal | None:
    area, grid = use.area, use.area.grid
    down_key = "from" if "from" in use.places else "to"
    label = use.places[down_key]
    if area.turned or label > min(use.matrix_places):
        return None
    others = [
        grid.codes[area.top, place]
        for place in area.places
        if place > label and place not in use.matrix_places
    ]
    others += grid.codes[np.setdiff1d(area.lines, use.lines), label].tolist()
    cut: dict[str, Any] = {"source": area.source, "range": area.range(label), "matrix": True}
    cut["skip"] = list(dict.fromkeys(map(grid.text, others)))
    cut["blank"] = _words_among_figures(_table(use, cut), ["value"])
    table = _table(use, cut)
    headers = {down_key: "row_name", "to" if down_key == "from" else "from": "column_name"}
    if use.standard is None:
        return _proposal(use, cut, table, np.arange(table.size), headers | {use.matrix_key: "value"}, None)
    key = next(key for key in _COSTS if key in use.standard.columns)
    wanted = _only(use.standard, np.flatnonzero(np.isfinite(use.standard.figures(key))))
    chosen = np.isfinite(cell_figures(table, "value"))
    tests = [] if chosen.all() else ["isfinite(value)"]
    if chosen.sum() != len(wanted):  # the matrix has other legs too
        for end, header in headers.items():
            names, ends = Names.from_cells(grid, table.codes(header)), wanted.names(end)
            present = {ends.distinct[code] for code in np.unique(ends.of_row).tolist()}
            within = np.array([name in present for name in names.distinct], bool)[names.of_row]
            tests += filter(None, [row_filter(table, within) if within.any() else None])
            chosen &= within
    if chosen.sum() != len(wanted):
        return None
    where = " AND ".join(tests)
    return _proposal(use, cut, table, np.flatnonzero(chosen), headers | {key: "value"}, wanted, where)


def _proposal(
    use: Use,
    cut: dict[str, Any],
    table: SourceTable,
    rows: Ints,
    headers: dict[str, str],
    wanted: StandardTable | None,
    where: str | None = None,
) -> Proposal | None:
    if not len(rows):
        return None
    keys: dict[str, Any] = dict(headers)
    if wanted is not None:
        keys = {key: key_value(table, headers.get(key), rows, wanted, key) for key in wanted.columns}
    if where is None:
        ends = [headers[end] for end in ("from", "to") if end in headers]
        where = row_filter(table, np.isin(np.arange(table.size), rows), ends)
    if None in keys.values():
        return None
    return Proposal(
        use,
        {key: value for key, value in cut.items() if value},
        ({"where": where} if where else {}) | keys,
        wanted,
    )


def _table(use: Use, cut: dict[str, Any]) -> SourceTable:
    return cut_table(use.area.source, use.area.grid, Cut(**cut), [], Log())


def _words_among_figures(table: SourceTable, headers: list[str]) -> list[str]:
    """Such as `-` and `n/a`. The words for no limit and no lane are understood as they stand."""
    grid = table.grid
    codes = {
        code
        for header in headers
        for code in np.flatnonzero(np.bincount(table.codes(header))).tolist()
        if grid.kinds[code] > NUMBER and grid.marker(code)
    }
    return [
        grid.pool[code]
        for code in sorted(codes)
        if grid.pool[code].lower() not in ("unlimited", "no lane", "inf")
    ]


def _only(table: StandardTable, rows: Ints) -> StandardTable:
    def part(key: str) -> Column:
        if kind_of(key) == "number":
            return table.figures(key)[rows]
        return Names((texts := cell_texts(table, key)).distinct, texts.of_row[rows])

    return StandardTable(table.name, {key: part(key) for key in table.columns}, table.origin)


def _without_blank_columns(table: StandardTable) -> StandardTable:
    def is_blank(key: str) -> bool:
        if kind_of(key) == "number":
            return bool(np.isnan(table.figures(key)).all())
        texts = cell_texts(table, key)
        return not any(texts.distinct[code] for code in np.unique(texts.of_row).tolist())

    columns = {key: column for key, column in table.columns.items() if not is_blank(key)}
    return StandardTable(table.name, columns, table.origin)


def _agree(table: StandardTable, wanted: StandardTable, key: str) -> bool:
    if kind_of(key) == "number":
        found, expected = table.figures(key), wanted.figures(key)
        if key in ("supply", "capacity"):
            found, expected = (np.where(np.isnan(limits), np.inf, limits) for limits in (found, expected))
        return are_close(found, expected)
    return _each_text(table, key) == _each_text(wanted, key)


def _each_text(table: StandardTable, key: str) -> list[str]:
    texts = cell_texts(table, key)
    return np.array(texts.distinct, object)[texts.of_row].tolist()


def _number_cell(table: str, value: float) -> float | str:
    if math.isinf(value):
        return "no lane" if table in LEG_TIERS else "unlimited"
    return "" if math.isnan(value) else value


def _text_cell(text: str) -> str:
    """A name such as #N/A must not be taken for a spreadsheet's error."""
    return "'" + json.dumps(text) if text.startswith("#") else literal_text(text)
