"""Tables with a `type` column that says what each row is, as in the one-table CSV."""

import numpy as np

from formats.base.cell_text import TOTAL
from formats.base.keys import COORDINATES, SITE_TYPES
from formats.base.notes import Log, shown
from formats.instances.cells.grid import BLANK, Grid
from formats.instances.cells.numbers import first_few
from formats.instances.guesser.layout.table import SheetTable, distinct
from formats.instances.guesser.roles.parts import LEG_ENDS, leg_in
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import COSTS, QUANTITIES, SETTINGS, SITE_FIELDS, parse_header
from formats.instances.guesser.words.vocabulary import words
from sscwlp.data.errors import suggestion

_SITE = (*COORDINATES, "name", "place", "quantity")
_SOURCE = (*_SITE, "supply", "capacity", "fixed_cost", "site_cost", *COSTS)
_LANE = ("from", "to", "site_cost", "distance", "distance_rate", *COSTS)
_APPLIES = {
    "plant": _SOURCE,
    "warehouse": (*(field for field in _SOURCE if field != "supply"), "min_throughput"),
    "market": (*_SITE, "demand", "penalty"),
    "size": (*_SOURCE, "min_throughput"),
    "product": (),
    "service": (),
    "instance": ("name",),
} | dict.fromkeys((*LEG_ENDS, "lane"), _LANE)
_STRICT = (*SITE_FIELDS, *COSTS, "from", "to")
"""A value in one of these, on a row that has no such field, shows that cells have slipped."""


def record_type(text: str) -> str | None:
    found = words(text)
    return (known.TIERS | known.LOOSE_TIERS | known.RECORDS).get("".join(found)) or leg_in(found)


def type_column(table: SheetTable) -> int | None:
    """The column that sorts the rows into tiers and legs, unlike one that says `owned` or `leased`."""
    for column in table.having("type"):
        codes = table.only_rows(slice(5000)).codes(column)
        codes = codes[table.grid.kinds[codes] != BLANK]
        found = distinct(codes)
        counts = np.bincount(codes)[found]
        texts = [table.grid.text(code) for code in found[:50].tolist()]
        types = list(map(record_type, texts))
        understood = sum(count for count, kind in zip(counts, types, strict=False) if kind)
        if table.headers[column].named or (2 * understood > counts.sum() and not _of_one_tier(table, texts)):
            return column
    return None


def _of_one_tier(table: SheetTable, texts: list[str]) -> bool:
    """A list of customers stays one, though their types be `store` and `DC`."""
    if table.having("from") and table.having("to"):
        return False
    keyed = any(table.headers[column].tiers for column in table.having("name")[:1])
    all_need = any(table.filled(column).all() for column in table.having("demand"))
    lone_field = len(table.having(*QUANTITIES)) == 1
    types = [record_type(text) for text in texts if table.having("demand") or not parse_header(text).loose]
    return keyed or (all_need and lone_field) or len(set(types) - {None}) < 2


def split_by_type(table: SheetTable, column: int, log: Log) -> dict[str, SheetTable]:
    """A table for each type of row, with the columns that apply to it, and one of the `settings` columns."""
    codes, grid = table.codes(column), table.grid
    masks: dict[str | None, np.ndarray] = {}
    meanings = {code: record_type(grid.text(code)) for code in distinct(codes)[:500].tolist()}
    for kind in {*meanings.values()} - {None}:
        masks[kind] = np.isin(codes, [code for code, meaning in meanings.items() if meaning == kind])
    _report_untyped(table, column, ~np.logical_or.reduce([np.zeros(len(table), bool), *masks.values()]), log)
    rest = table.only_columns([other for other in range(len(table.columns)) if other != column])
    parts = {kind: rest.only_rows(masks[kind]) for kind in _APPLIES if kind in masks}
    _blank_out_nulls(grid, parts, log)
    fitted = {kind: _fitted(part, kind, log) for kind, part in parts.items()}
    return fitted | (
        {"settings": rest.only_columns(settings)} if (settings := rest.having(*SETTINGS)) else {}
    )


def _report_untyped(table: SheetTable, column: int, untyped: np.ndarray, log: Log) -> None:
    types = [*SITE_TYPES, *LEG_ENDS]
    for row in np.flatnonzero(untyped)[:1000].tolist():
        cells = [text for text in map(table.grid.text, table.grid.codes[table.rows[row]]) if text]
        text = table.grid.text(table.codes(column)[row])
        if (
            cells[0].startswith(("#", "//"))
            or TOTAL.fullmatch(cells[0])
            or (len(cells) == 1 and not suggestion(cells[0], types))
        ):
            log.note(f"{table.at(row)}: ignored {shown(cells[0])}", routine=len(cells) == 1)
        elif text:
            hint = suggestion(text, types) or f"; the types are {', '.join(types)}"
            log.fault(f"{table.at(row, column)}: unknown type {shown(text)}{hint}")
        else:
            log.fault(f"{table.at(row, column)}: the type is missing")
    if untyped.sum() > 1000:
        log.fault(f"{table.place}: over 1000 rows have no known type")


def _foreign(part: SheetTable, kind: str) -> list[int]:
    return [column for column in part.having(*_STRICT) if part.headers[column].field not in _APPLIES[kind]]


def _blank_out_nulls(grid: Grid, parts: dict[str, SheetTable], log: Log) -> None:
    """R and databases write NA or NULL for an empty cell. The cells that must be empty give it away."""
    samples = [part.only_rows(slice(50)).block(_foreign(part, kind)).ravel() for kind, part in parts.items()]
    codes = {code for sample in samples for code in sample.tolist()}
    if len(codes) == 1 and grid.marker(code := codes.pop()) in ("null", "dash"):
        grid.kinds[code] = BLANK
        log.note(f"{grid.place}: read {shown(grid.pool[code])} as an empty cell")


def _fitted(part: SheetTable, kind: str, log: Log) -> SheetTable:
    if kind == "instance":
        return part
    foreign = _foreign(part, kind)
    for column in foreign:
        codes = part.codes(column)
        if codes.any():
            for row in first_few(part.filled(column) & (part.grid.point[codes] != 0)):
                log.fault(
                    f"{part.at(row, column)}: {shown(part.grid.pool[codes[row]])} does not belong in "
                    f"a row of type {kind}; have the cells slipped?"
                )
    is_lane = kind in (*LEG_ENDS, "lane")
    names = [column for column in part.having("name") if not part.headers[column].tiers] or part.having(
        "name"
    )
    needed = part.having(*_LANE) if is_lane else names + part.having("demand")
    dropped = {*foreign, *part.having(*SETTINGS), *(part.having("name") if is_lane else [])}
    kept = [column for column in range(len(part.columns)) if column not in dropped]
    return part.only_columns([column for column in kept if column in needed or part.filled(column).any()])
