"""Rows that are not data, and rows whose cells have slipped."""

import re

import numpy as np

from formats.cell_text import TOTAL
from formats.notes import shown
from formats.tables.cells.grid import NUMBER, TEXT
from formats.tables.cells.numbers import first_few
from formats.tables.context import Context
from formats.tables.shapes.mentions import Mentions
from formats.tables.shapes.table import Table, distinct

_SPLIT_NUMBER = re.compile(r"(?:^|,)\D{0,3}\d+,\d[\d.]*(?:,|$)")


def without_asides(table: Table, mentions: Mentions, context: Context) -> Table:
    """Leave out totals, comments, and lone cells that name no site, such as footnotes and subheadings."""
    if len(table.columns) < 2:
        return table
    grid, aside = table.grid, np.zeros(len(table), bool)
    filled = sum(table.filled(column).astype(np.int16) for column in range(min(len(table.columns), 9000)))
    for row in np.flatnonzero(filled == 1).tolist():
        text = table.first_text(row)
        aside[row] = (
            not mentions.elsewhere(table, text)
            and not (table.grid.kinds[grid.codes[table.rows[row]]] == NUMBER).any()
        )
    for column in range(min(len(table.columns), 3)):
        if table.is_numeric(column):
            continue
        codes = table.codes(column)
        for code in distinct(codes).tolist():
            text = grid.pool[code]
            if grid.kinds[code] == TEXT and column == 0 and text.startswith(("# ", "//")):
                aside |= (codes == code) & (not mentions.elsewhere(table, text))
            elif grid.kinds[code] == TEXT and TOTAL.fullmatch(text):
                for row in np.flatnonzero(codes == code)[:100].tolist():
                    aside[row] |= not mentions.elsewhere(table, text) or _sums_up(table, row)
    if len(table) > 2 and not table.only_rows(slice(-1, None)).filled(0)[0]:
        aside[-1] |= not (grid.kinds[grid.codes[table.rows[-1], table.columns]] == TEXT).any() and _sums_up(
            table, -1
        )
    for row in np.flatnonzero(aside)[:20].tolist():
        context.log.note(f"{table.at(row)}: ignored the row {shown(table.first_text(row))}")
    return table.only_rows(~aside) if aside.any() else table


def _sums_up(table: Table, row: int) -> bool:
    """Whether some number in a row is the sum of those above it."""
    above = table.only_rows(slice(row))
    for column in range(min(len(table.columns), 50)):
        for values in (table.grid.point, table.grid.comma):
            total = values[table.codes(column)[row]]
            if total and np.isclose(np.nansum(values[above.codes(column)]), total, rtol=1e-4, atol=0):
                return True
    return False


def require_aligned(table: Table, context: Context) -> None:
    """An unquoted comma in a name or a number pushes the rest of its row one cell to the right."""
    grid = table.grid
    headed = [column for column, header in enumerate(table.headers) if header.text]
    if not grid.delimiter or not headed:
        return
    last = headed[-1]
    beyond = last + 1 < len(table.columns) and table.columns[last + 1] == table.columns[last] + 1
    slipped = table.kinds(last + 1) == NUMBER if beyond else np.zeros(len(table), bool)
    longer = grid.row_lengths[table.rows] > grid.row_lengths[table.top]
    if grid.delimiter == "," and 0 < longer.sum() < len(table) / 2:
        # A row may simply end in a spare comma. But if the last column is often empty, or holds text,
        # then a row with two numbers side by side may as well have had one cut in two.
        kinds = table.kinds(last)
        if not (kinds[~longer] == NUMBER).all():
            for row in np.flatnonzero(longer)[:1000].tolist():
                slipped[row] |= _cut_in_two(table, row, ~longer)
    for row in first_few(slipped):
        context.log.fault(
            f"{table.at(row)}: the row has more cells than the header; "
            f"put quotation marks round any name or number with {grid.delimiter!r} in it"
        )


def _cut_in_two(table: Table, row: int, sound: np.ndarray) -> bool:
    """Whether a row has two numbers side by side, and a pattern of cells that no sound row has."""
    grid = table.grid
    cells = grid.codes[table.rows[row], table.columns]
    usual = grid.kinds[table.only_rows(np.flatnonzero(sound)[:5000]).block(range(len(table.columns)))]
    line = ",".join(grid.pool[code] for code in cells.tolist())
    return bool(_SPLIT_NUMBER.search(line)) and not (usual == grid.kinds[cells]).all(axis=1).any()
