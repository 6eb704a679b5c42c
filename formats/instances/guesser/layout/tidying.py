"""Rows that are not data, and rows whose cells have slipped."""

import re
from collections.abc import Iterator

import numpy as np

from formats.base.cell_text import TOTAL
from formats.base.notes import Log, shown
from formats.instances.cells.grid import BLANK, NUMBER, TEXT
from formats.instances.cells.numbers import first_few
from formats.instances.guesser.layout.shared_names import SharedNames, label_columns
from formats.instances.guesser.layout.table import SheetTable, distinct
from formats.instances.guesser.words.headers import SITE_FIELDS, parse_header

_SPLIT_NUMBER = re.compile(r"(?:^|,)\D{0,3}\d+,\d[\d.]*(?:,|$)")
_GROUP_TOTAL = re.compile(r".+ (?:sub-?)?total:?|all(?: \w+)?", re.IGNORECASE)


def without_asides(table: SheetTable, shared: SharedNames, log: Log) -> tuple[SheetTable, list[str]]:
    """Part from the data the totals, the comments, and lone cells that name no site, such as footnotes."""
    if len(table.columns) < 2:
        return table, []
    aside = sorted({*_lone_cells(table, shared), *_totals_and_comments(table, shared)})
    texts = [table.first_text(row) for row in aside[:20]]
    for row, text in zip(aside, texts, strict=False):
        log.note(f"{table.at(row)}: ignored the row {shown(text)}")
    if len(aside) > 20:
        log.note(f"{table.place}: ignored {len(aside) - 20} more such rows")
    return table.only_rows(np.delete(np.arange(len(table)), aside)) if aside else table, texts


def without_totals(table: SheetTable, log: Log) -> SheetTable:
    """For a list of products, in which a name may well stand alone."""
    rows = [row for row, code in enumerate(table.codes(0).tolist()) if TOTAL.fullmatch(table.grid.pool[code])]
    for row in rows:
        log.note(f"{table.at(row)}: ignored the row {shown(table.first_text(row))}")
    return table.only_rows(np.delete(np.arange(len(table)), rows))


def _lone_cells(table: SheetTable, shared: SharedNames) -> Iterator[int]:
    kinds = table.grid.kinds[table.block(range(len(table.columns)))]
    lone = (np.count_nonzero(kinds, axis=1) == 1) & (kinds.max(axis=1) == TEXT)
    for row in np.flatnonzero(lone).tolist():
        if not shared.elsewhere(table, table.first_text(row)):
            yield row
    if len(table) > 2 and kinds[-1, 0] == BLANK and TEXT not in kinds[-1] and _sums_up(table, -1):
        yield len(table) - 1


def _totals_and_comments(table: SheetTable, shared: SharedNames) -> Iterator[int]:
    for column in label_columns(table):
        codes = table.codes(column)
        for code in distinct(codes).tolist():
            text = table.grid.pool[code]
            is_comment = column == 0 and text.startswith(("# ", "//"))
            if is_comment or (TOTAL.fullmatch(text) and not _is_field_row(table, text)):
                for row in np.flatnonzero(codes == code).tolist():
                    # Total Energies is a customer if it has lanes, or a place on the map.
                    placed = any(table.filled(at)[row] for at in table.having("lat", "x"))
                    if not (placed or shared.elsewhere(table, text)) or _sums_up(table, row):
                        yield row
            elif _GROUP_TOTAL.fullmatch(text) and not shared.elsewhere(table, text):
                rows = np.flatnonzero(codes == code)[:100].tolist()
                yield from (row for row in rows if not table.having("lat", "x") and _sums_group(table, row))


def _is_field_row(table: SheetTable, text: str) -> bool:
    """`Total demand` under a matrix is the demand of each column, and no sum."""
    header = parse_header(text)
    return header.holds(*SITE_FIELDS) and not table.having(str(header.field))


def _sums_up(table: SheetTable, row: int) -> bool:
    """Whether some number in a row is the sum of those above it."""
    above = table.only_rows(slice(row))
    for column in range(min(len(table.columns), 50)):
        for values in (table.grid.point, table.grid.comma):
            total = values[table.codes(column)[row]]
            if total and np.isclose(np.nansum(values[above.codes(column)]), total, rtol=1e-4, atol=0):
                return True
    return False


def _sums_group(table: SheetTable, row: int) -> bool:
    """Whether each number in a row, such as `North total`, is the sum of the last few above it."""
    block = table.only_rows(slice(max(row - 5000, 0), row + 1)).block(range(min(len(table.columns), 50)))
    for values in (table.grid.point[block], table.grid.comma[block]):
        figures = values[:, np.nan_to_num(values[-1]) != 0]
        sums = np.nancumsum(figures[-2::-1], axis=0)
        if figures.size and np.isclose(sums, figures[-1], rtol=1e-4, atol=0).all(axis=1).any():
            return True
    return False


def require_aligned(table: SheetTable, log: Log) -> None:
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
        log.fault(
            f"{table.at(row)}: the row has more cells than the header; "
            f"put quotation marks round any name or number with {grid.delimiter!r} in it"
        )


def _cut_in_two(table: SheetTable, row: int, sound: np.ndarray) -> bool:
    """Whether a row has two numbers side by side, and a pattern of cells that no sound row has."""
    grid = table.grid
    cells = grid.codes[table.rows[row], table.columns]
    usual = grid.kinds[table.only_rows(np.flatnonzero(sound)[:5000]).block(range(len(table.columns)))]
    line = ",".join(grid.pool[code] for code in cells.tolist())
    return bool(_SPLIT_NUMBER.search(line)) and not (usual == grid.kinds[cells]).all(axis=1).any()
