"""What the cells of a column say that its header does not: that it is a switch, a size or a mode."""

from dataclasses import replace

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.cells.numbers import first_few
from formats.instances.guesser.layout.table import SheetTable, distinct, folded
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import COSTS, LABELS, QUANTITIES, SITE_FIELDS, Header
from formats.instances.guesser.words.vocabulary import take, words
from sscwlp.data.arrays import Mask

_ANSWERS = dict.fromkeys(known.YES, "yes") | dict.fromkeys(known.NO, "no") | {"": "", "-": ""}
_AROUND_SWITCH = {*known.SWITCH_FILLER, *known.FILLER, *known.PLACES}
_LOOK = 60
"""How many columns are looked at. Those beyond belong to a matrix."""


def with_cell_evidence(table: SheetTable) -> SheetTable:
    changed = {}
    for column, header in enumerate(table.headers[:_LOOK]):
        if not header.named and (field := _switch(table, column) or _dimension(table, column)):
            changed[column] = Header(header.text, field, sure=True)
    return _with_unit_from_corner(table.with_headers(changed))


def answers(table: SheetTable, column: int) -> set[str]:
    """Which of `yes`, `no` and `` a column holds, or none of them if it holds anything else."""
    codes = distinct(table.codes(column))
    found = {_ANSWERS.get(_cell(table, code), "other") for code in codes[:12].tolist()}
    return set() if "other" in found or len(codes) > 12 else found


def switched_on(table: SheetTable, column: int, log: Log) -> Mask:
    """The rows that say yes. A blank is the answer that no cell gives, as in a column of ticks."""
    codes = table.codes(column)
    meanings = {code: _ANSWERS.get(_cell(table, code)) for code in distinct(codes).tolist()}

    def rows(meaning: str | None) -> Mask:
        return np.isin(codes, [code for code in meanings if meanings[code] == meaning])

    yes, blank = rows("yes"), rows("")
    for row in first_few(rows(None))[:3]:
        log.fault(f"{table.at(row, column)}: {shown(table.grid.text(codes[row]))} is neither yes nor no")
    if not table.headers[column].holds("available") or not blank.any():
        return yes
    if not yes.any():
        return blank
    if rows("no").any():
        log.fault(f"{table.at(int(blank.argmax()), column)}: the cell is empty; write yes or no")
    else:
        log.warn(f"{table.place}: took an empty cell under {table.heading(column)} for no")
    return yes


def _cell(table: SheetTable, code: int) -> str:
    return folded(table.grid.text(code)) if table.grid.kinds[code] else ""


def _switch(table: SheetTable, column: int) -> str | None:
    header = table.headers[column]
    found = take(words(header.text), known.TIERS)[1]
    field = known.SWITCHES.get("".join(word for word in found if word not in _AROUND_SWITCH))
    if field is None or not answers(table, column) - {""}:
        return None
    # Noughts and ones under `Required` are the demand, unless the table has figures of another kind.
    is_sole_figure = header.holds(*QUANTITIES) and table.having(*QUANTITIES, *COSTS, "distance") == [column]
    return None if is_sole_figure and table.is_numeric(column) else field


def _dimension(table: SheetTable, column: int) -> str | None:
    header = table.headers[column]
    if header.holds(*LABELS, "product", "mode") or table.is_numeric(column):
        return None
    cells = [set(words(label)) for label in table.only_rows(slice(200)).labels(column)]
    if not cells or (column == 0 and not table.having(*LABELS)):
        return None
    if "size" in words(header.text) and not any(text[:1].isdigit() for text in table.texts(column)[:20]):
        return "size"
    if all(cell & known.SIZE_WORDS and not cell & known.TIERS.keys() for cell in cells) and len(cells) < 12:
        return "size" if header.text and table.having("capacity", "supply", "fixed_cost") else None
    return "mode" if all(cell and cell <= known.MODE_WORDS for cell in cells) else None


def _with_unit_from_corner(table: SheetTable) -> SheetTable:
    """A unit such as `(pallets/week)` may stand over the names, and speak for the quantities beside them."""
    corner = table.headers[0]
    is_unit = corner.holds("quantity") and not corner.named and len(table) and not table.is_numeric(0)
    if not is_unit or table.having(*LABELS) or not table.having(*SITE_FIELDS):
        return table
    changed = {0: Header(corner.text, "name", sure=True)}
    for column in table.having("demand", "supply", "capacity", "min_throughput"):
        own = table.headers[column]
        scale = corner.scale if own.scale == 1 else own.scale
        changed[column] = replace(
            own, unit=own.unit or corner.unit, period=own.period or corner.period, scale=scale
        )
    return table.with_headers(changed)
