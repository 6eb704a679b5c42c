"""The plainest SQL that turns some cells into the values that were read from them, or picks some rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from formats.base.keys import number_text
from formats.instances.cells.grid import BLANK, NUMBER
from formats.instances.recipes.sections import literal
from formats.instances.recipes.sources import POSITION, SourceTable
from formats.instances.recipes.sql.syntax import quoted
from formats.instances.standard.cell_values import flag_text, name_list_text
from formats.instances.standard.columns import kind_of
from formats.instances.standard.tables import Names, StandardTable
from sscwlp.data.arrays import Floats, Ints, Mask

_MOST_CASES = 300
_MOST_CHOICES = 12


def key_value(table: SourceTable, header: str | None, rows: Ints, wanted: StandardTable, key: str) -> Any:
    """What a recipe says for `key`, or `None` if nothing simple will do."""
    if kind_of(key) == "number":
        figures = wanted.figures(key)
        if header is not None and (found := _scaled(table, header, rows, figures)):
            return found
        return float(figures[0]) if (figures == figures[0]).all() else None
    texts = cell_texts(wanted, key)
    if header is not None:
        return _respelt(header, Names.from_cells(table.grid, table.codes(header)[rows]), texts)
    if (texts.of_row == texts.of_row[0]).all():
        return literal(texts[0])
    for other in table.cells if key == "status" else ():  # such as a column "Must open" of yes and no
        cells = Names.from_cells(table.grid, table.codes(other)[rows])
        if len(cells.distinct) == len(texts.distinct) and (found := _respelt(other, cells, texts)):
            return found
    return None


def cell_texts(table: StandardTable, key: str) -> Names:
    """A column that is not of numbers, as it would stand in cells."""
    if isinstance(table.columns[key], Names):
        return table.names(key)

    def text(value: Any) -> str | None:
        if isinstance(value, bool):
            return flag_text(value)
        return name_list_text(value) if isinstance(value, list | tuple) else value

    return Names.of(map(text, table.values(key)))


def cell_figures(table: SourceTable, header: str, decimal: str = ".") -> Floats:
    grid, codes = table.grid, table.codes(header)
    first, second = (grid.point, grid.comma) if decimal == "." else (grid.comma, grid.point)
    figures = np.where(np.isnan(first[codes]), second[codes], first[codes])
    for code in np.unique(codes[grid.kinds[codes] > NUMBER]).tolist():
        figures[codes == code] = np.inf if grid.marker(code) in ("unlimited", "no_lane") else np.nan
    return figures


def row_filter(table: SourceTable, chosen: Mask, ends: Sequence[str] = ()) -> str | None:
    """A test of one column where one will do, or of a lane's two `ends`, or else of the rows' positions."""
    if chosen.all():
        return None
    tests = [test for header in table.cells if (test := _column_test(table, header, chosen))]
    if tests:
        return min(tests, key=lambda test: test[0])[1]
    if paired := _test_of_two(table, ends, chosen):
        return paired
    kept, dropped = ((np.flatnonzero(mask) + 1).tolist() for mask in (chosen, ~chosen))
    if kept[-1] - kept[0] + 1 == len(kept):
        return f"{POSITION} BETWEEN {kept[0]} AND {kept[-1]}"
    return _membership(POSITION, list(map(str, kept)), list(map(str, dropped)))


def are_close(first: Floats, second: Floats) -> bool:
    return first.shape == second.shape and np.allclose(first, second, rtol=1e-14, atol=0, equal_nan=True)


def _scaled(table: SourceTable, header: str, rows: Ints, wanted: Floats) -> str | None:
    for decimal in ".,":
        cells = cell_figures(table, header, decimal)[rows]
        text, gaps = quoted(header), np.isnan(cells) & ~np.isnan(wanted)
        if gaps.any() and (wanted[gaps] == 0).all():
            text, cells = f"coalesce({text}, 0)", np.where(gaps, 0.0, cells)
        elif gaps.any() and np.isinf(wanted[gaps]).all():  # a blank limit is no limit anyway
            cells = np.where(gaps, np.inf, cells)
        if are_close(cells, wanted):
            return header if text == quoted(header) else text
        for at in np.flatnonzero(np.isfinite(cells) & np.isfinite(wanted) & (cells != 0))[:1]:
            factor = float(f"{wanted[at] / cells[at]:.12g}")
            if factor and are_close(cells * factor, wanted):
                return f"{text} * {number_text(factor)}"
        for other in list(table.cells)[:100]:
            if are_close(cells + cell_figures(table, other, decimal)[rows], wanted):
                return f"{text} + {quoted(other)}"
    return None


def _respelt(header: str, cells: Names, wanted: Names) -> str | None:
    width = len(wanted.distinct)
    pairs = [
        divmod(pair, width)
        for pair in np.unique(cells.of_row.astype(np.int64) * width + wanted.of_row).tolist()
    ]
    meanings = {cells.distinct[cell]: wanted.distinct[name] for cell, name in pairs}
    changed = {cell: name for cell, name in meanings.items() if cell != name}
    if len(meanings) < len(pairs) or len(changed) > _MOST_CASES:
        return None
    if not changed:
        return header
    column = quoted(header)
    subject = f"coalesce({column}::TEXT, '')" if "" in changed else f"{column}::TEXT"
    cases = " ".join(f"WHEN {literal(cell)} THEN {literal(name)}" for cell, name in changed.items())
    return f"CASE {subject} {cases} ELSE {column}::TEXT END"


def _column_test(
    table: SourceTable, header: str, chosen: Mask, most: int = _MOST_CHOICES
) -> tuple[tuple[bool, int], str] | None:
    """How far-fetched the test is, and the test."""
    codes = table.codes(header)
    kinds = table.grid.kinds[codes]
    if np.array_equal(kinds != BLANK, chosen):
        return (kinds[chosen][0] == NUMBER, 2), f"{quoted(header)} IS NOT NULL"
    kept, dropped = (
        [table.grid.text(code) for code in np.flatnonzero(np.bincount(codes[mask])).tolist()]
        for mask in (chosen, ~chosen)
    )
    if min(len(kept), len(dropped)) > most or not set(kept).isdisjoint(dropped):
        return None
    column = f"coalesce({quoted(header)}::TEXT, '')" if (kinds == BLANK).any() else quoted(header)
    test = _membership(column, [*map(literal, dict.fromkeys(kept))], [*map(literal, dict.fromkeys(dropped))])
    return (bool((kinds == NUMBER).any()), min(len(kept), len(dropped))), test


def _test_of_two(table: SourceTable, headers: Sequence[str], chosen: Mask) -> str | None:
    tests, passed = [], np.ones(table.size, bool)
    for header in headers:
        within = np.isin(codes := table.codes(header), codes[chosen])
        if not within.all() and (test := _column_test(table, header, within, _MOST_CASES)):
            tests.append(test[1])
            passed &= within
    return " AND ".join(tests) if np.array_equal(passed, chosen) else None


def _membership(column: str, kept: Sequence[str], dropped: Sequence[str]) -> str:
    if len(kept) <= len(dropped):
        return f"{column} = {kept[0]}" if len(kept) == 1 else f"{column} IN ({', '.join(kept)})"
    return f"{column} <> {dropped[0]}" if len(dropped) == 1 else f"{column} NOT IN ({', '.join(dropped)})"
