"""What the cells of a column say that its header does not: that it is a switch, status, size or mode."""

from functools import partial

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.cells.grid import Codes
from formats.instances.cells.numbers import Where, first_few
from formats.instances.guesser.layout.table import SheetTable, distinct, folded
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import AMOUNTS, COSTS, LABELS, QUANTITIES, SITE_FIELDS, Header
from formats.instances.guesser.words.vocabulary import take, words
from sscwlp.data.arrays import Mask

_ANSWERS = dict.fromkeys(known.YES, "yes") | dict.fromkeys(known.NO, "no") | {"": "", "-": ""}
_AROUND_SWITCH = {*known.SWITCH_FILLER, *known.FILLER, *known.PLACES}
_LOOK = 60
"""How many columns are looked at. Those beyond belong to a matrix."""


def with_cell_evidence(table: SheetTable) -> SheetTable:
    changed = {}
    for column, header in enumerate(table.headers[:_LOOK]):
        if header.named:
            continue
        if field := _switch(table, column) or _dimension(table, column) or _status(table, column):
            changed[column] = Header(header.text, field, sure=True)
    # Over figures, `Production` is a supply. Over names, it lists the plants.
    if table.headers[0].words == ["production"] and not table.headers[0].named and not table.is_numeric(0):
        changed[0] = Header(table.headers[0].text, "name", sure=True, tiers=("plant",))
    return _with_unit_from_corner(table.with_headers(changed))


def answers(table: SheetTable, column: int) -> set[str]:
    """Which of `yes`, `no` and `` a column holds, or none of them if it holds anything else."""
    codes = distinct(table.codes(column))
    found = {_ANSWERS.get(_cell(table, code), "other") for code in codes[:12].tolist()}
    return set() if "other" in found or len(codes) > 12 else found


def switched_on(table: SheetTable, column: int, log: Log) -> Mask:
    """The rows that say yes."""
    where = partial(table.at, column=column)
    return said_yes(table, table.codes(column), table.headers[column], where, log)


def said_yes(table: SheetTable, codes: Codes, header: Header, where: Where, log: Log) -> Mask:
    """A blank is the answer that no cell gives, as in a column of ticks."""
    meanings = {code: _ANSWERS.get(_cell(table, code)) for code in distinct(codes).tolist()}

    def cells(meaning: str | None) -> Mask:
        return np.isin(codes, [code for code in meanings if meanings[code] == meaning])

    yes, blank = cells("yes"), cells("")
    for at in first_few(cells(None))[:3]:
        log.fault(f"{where(at)}: {shown(table.grid.text(codes[at]))} is neither yes nor no")
    if not header.holds("available") or not blank.any():
        return yes
    if not yes.any():
        return blank
    if cells("no").any():
        log.fault(f"{where(int(blank.argmax()))}: the cell is empty; write yes or no")
    else:
        log.warn(f"{table.place}: took an empty cell under {shown(header.text)} for no")
    return yes


def _cell(table: SheetTable, code: int) -> str:
    return folded(table.grid.text(code)) if table.grid.kinds[code] else ""


def switch_named(text: str) -> str | None:
    """What yes means under a header or a title such as `Lane allowed?`."""
    found = take(words(text), known.TIERS)[1]
    return known.SWITCHES.get("".join(word for word in found if word not in _AROUND_SWITCH))


def are_statuses(table: SheetTable, column: int) -> bool:
    return all(label in known.STATUSES for label in table.only_rows(slice(2000)).labels(column))


def _status(table: SheetTable, column: int) -> str | None:
    """`keep open` can only force a site, whatever its header. `open` and `required` may describe one."""
    if table.headers[column].sure or not table.having("fixed_cost") or table.having("status", "demand"):
        return None
    forces = any(" " in label and ("open" in label or "close" in label) for label in table.labels(column))
    return "status" if forces and are_statuses(table, column) else None


def _switch(table: SheetTable, column: int) -> str | None:
    header = table.headers[column]
    field = switch_named(header.text)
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
    counted = {column: table.headers[column].counted_as(corner) for column in table.having(*AMOUNTS)}
    return table.with_headers(counted | {0: Header(corner.text, "name", sure=True)})
