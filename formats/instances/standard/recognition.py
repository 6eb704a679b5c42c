"""Cells that are standard tables already, as the writers leave them, go to the builder with no guessing.

That is so if every table and header has its exact name, and some part of the general model is used. Anything
less tidy, such as a row of totals or a name in other capitals, is left to the guesser.
"""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from formats.base.cell_text import TOTAL
from formats.base.notes import Log, shown
from formats.instances.cells.grid import BLANK, NUMBER, UNCALCULATED, Codes, Grid, column_letters
from formats.instances.cells.numbers import Numbers
from formats.instances.options import ReadOptions
from formats.instances.standard.columns import (
    COLUMNS,
    KEYS,
    LEG_TIERS,
    REQUIRED,
    SETTING_NAMES,
    TIERS,
    TYPE_OF_TABLE,
    kind_of,
    may_be_infinite,
)
from formats.instances.standard.tables import Column, Names, Origin, StandardTable
from sscwlp.data.arrays import Ints
from sscwlp.data.instance import RULE_OF_KEY

_TABLE_OF_TYPE = {kind: name for name, kind in TYPE_OF_TABLE.items()}
_PROSE = re.compile(r"read ?me|help|about|notes", re.IGNORECASE)
_WORDS = {"unlimited": math.inf, "no_lane": math.inf}


@dataclass(eq=False)
class StandardCells:
    """The cells of one standard table: some rows of a grid, and the grid's column for each key."""

    name: str
    grid: Grid
    rows: Ints
    columns: dict[str, int]

    def codes(self, key: str) -> Codes:
        return self.grid.codes[:, self.columns[key]][self.rows]

    def names(self, key: str) -> Names:
        return Names.from_cells(self.grid, self.codes(key))

    def at(self, row: int | None, key: str | None) -> str:
        place = self.grid.place + ("" if row is None else f", row {self.grid.row_numbers[self.rows[row]]}")
        return place + (f", column {column_letters(self.columns[key])} ({shown(key)})" if key else "")


def as_standard(grids: list[Grid], options: ReadOptions, log: Log) -> list[StandardTable] | None:
    """The standard tables that `grids` are, or `None` if they have to be guessed at."""
    blocks = standard_cells(grids, options)
    return None if blocks is None else read_standard(blocks, options, log)


def standard_cells(grids: list[Grid], options: ReadOptions) -> list[StandardCells] | None:
    if options.columns or options.candidates:
        return None
    blocks: list[StandardCells] = []
    for grid in grids:
        if len(grid.codes) and not (_PROSE.fullmatch(grid.name) and len(grids) > 1):
            found = None if grid.hidden else _blocks(grid)
            if found is None:
                return None
            blocks += found
    if not any(map(_is_general, blocks)) and any(block.name == "warehouses" for block in blocks):
        return None
    if not any(block.name == "markets" for block in blocks) or not _are_tidy(blocks):
        return None
    return blocks


def read_standard(blocks: list[StandardCells], options: ReadOptions, log: Log) -> list[StandardTable]:
    names = {
        grid: [
            b.codes(key) for b in blocks if b.grid is grid for key in b.columns if kind_of(key) != "number"
        ]
        for grid in {block.grid for block in blocks}
    }
    numbers = Numbers(names, options.decimal, log)
    for block in blocks:
        log.note(f"{block.grid.place}: {block.name} in standard form, {len(block.rows):,} rows", routine=True)
    return [
        _settings(block, numbers) if block.name == "settings" else _table(block, numbers) for block in blocks
    ]


def _blocks(grid: Grid) -> list[StandardCells] | None:
    headers = [grid.pool[code] for code in grid.codes[0].tolist()]
    columns = {header: column for column, header in enumerate(headers)}
    if len(columns) < len(headers):
        return None
    rows = np.arange(1, len(grid.codes))
    name = re.sub(r" \d+$", "", grid.name)
    if "type" in columns:
        return _typed_blocks(grid, rows, columns)
    if name not in COLUMNS or not set(REQUIRED[name]) <= columns.keys() <= set(COLUMNS[name]):
        return None
    return [StandardCells(name, grid, rows, columns)] if len(rows) else []


def _typed_blocks(grid: Grid, rows: Ints, columns: dict[str, int]) -> list[StandardCells] | None:
    types = Names.from_cells(grid, grid.codes[:, columns.pop("type")][rows])
    if not set(types.distinct) <= _TABLE_OF_TYPE.keys():
        return None
    if not columns.keys() <= set(SETTING_NAMES).union(*COLUMNS.values()):
        return None
    blocks = []
    for code, kind in enumerate(types.distinct):
        name = _TABLE_OF_TYPE[kind]
        block = StandardCells(name, grid, rows[types.of_row == code], columns)
        filled = {key: column for key, column in columns.items() if grid.kinds[block.codes(key)].any()}
        allowed, needed = (
            (SETTING_NAMES, {"name"} & columns.keys())
            if kind == "instance"
            else (COLUMNS[name], set(REQUIRED[name]))
        )
        if not filled.keys() <= set(allowed) or not needed <= columns.keys():
            return None
        block.columns = filled | {key: columns[key] for key in needed}
        blocks.append(block)
    return blocks


def _is_general(block: StandardCells) -> bool:
    if block.name == "settings":
        named = block.names("setting").distinct if "setting" in block.columns else block.columns
        return not RULE_OF_KEY.keys().isdisjoint(named)
    keys = KEYS.get(block.name, {})
    return block.name in (*RULE_OF_KEY, "sizes") or any(
        key in ("product", "distance", "total_cost") or (key in keys and keys[key].rule)
        for key in block.columns
    )


def _are_tidy(blocks: list[StandardCells]) -> bool:
    """Whether the cells need none of the guesser's allowances."""
    sites: dict[str, set[str]] = {tier: set() for tier in TIERS}
    for block in blocks:
        if block.name in sites:
            sites[block.name].update(block.names("name").distinct)
        if not all(_is_tidy_column(block, key) for key in block.columns):
            return False
    for block in (block for block in blocks if block.name in LEG_TIERS):
        for key, tier in zip(("from", "to"), LEG_TIERS[block.name], strict=True):
            strangers = set(map(_loose, set(block.names(key).distinct) - sites[tier]))
            if strangers and not (sites[tier] and strangers.isdisjoint(["", *map(_loose, sites[tier])])):
                return False
    return True


def _is_tidy_column(block: StandardCells, key: str) -> bool:
    grid, codes = block.grid, block.codes(key)
    if kind_of(key) == "number":
        return key == "share" or not grid.units or not np.isin(codes, list(grid.units)).any()
    texts = [grid.pool[code] for code in np.flatnonzero(np.bincount(codes)).tolist()]
    if key == "status":
        return set(texts) <= {"", "open", "closed"}
    return not any(
        text == UNCALCULATED or text.startswith(("# ", "//")) or TOTAL.fullmatch(text) for text in texts
    )


def _loose(name: str) -> str:
    return "".join(name.casefold().split()).removesuffix(".0").lstrip("0")


def _table(block: StandardCells, numbers: Numbers) -> StandardTable:
    def column(key: str) -> Column:
        if kind_of(key) != "number":
            return block.names(key)
        words = _WORDS if may_be_infinite(block.name, key) else {}
        return numbers.read(
            block.grid, block.codes(key), lambda row: block.at(row, key), words, percent=key == "share"
        )

    return StandardTable(
        block.name, {key: column(key) for key in block.columns}, Origin(block.grid.place, block.at)
    )


def _settings(block: StandardCells, numbers: Numbers) -> StandardTable:
    """From a list of settings and values, or from the columns of the one CSV's `instance` row."""
    if "setting" in block.columns:
        named = block.names("setting")
        cells = [(named[row], row, "value") for row in range(len(named))]
    else:
        cells = [(key, row, key) for key in block.columns for row in range(len(block.rows))]

    def at(entry: int | None, key: str | None) -> str:
        return (
            block.at(None, None)
            if entry is None
            else block.at(cells[entry][1], cells[entry][2] if key == "value" else None)
        )

    def value(entry: int) -> Any:
        setting, row, key = cells[entry]
        codes = block.codes(key)[row : row + 1]
        if kind_of(setting) in ("number", "count") and block.grid.kinds[codes[0]] == NUMBER:
            return numbers.read(block.grid, codes, lambda _: at(entry, "value"), {}).item()
        return None if block.grid.kinds[codes[0]] == BLANK else block.grid.text(codes[0])

    columns = {"setting": [setting for setting, _, _ in cells], "value": list(map(value, range(len(cells))))}
    return StandardTable("settings", columns, Origin(block.grid.place, at))
