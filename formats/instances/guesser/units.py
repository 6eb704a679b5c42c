"""The units of the figures that are read. Scales are applied; anything else that differs is pointed out."""

from dataclasses import replace

import numpy as np

from formats.base.notes import Log, listed, shown
from formats.instances.cells.grid import Codes
from formats.instances.guesser import vocabulary as known
from formats.instances.guesser.shapes.headers import COSTS, Header, parse_header
from formats.instances.guesser.shapes.named import option
from formats.instances.guesser.shapes.scales import caption_scale, times
from formats.instances.guesser.shapes.table import Table, distinct
from formats.instances.guesser.vocabulary import words
from sscwlp.data.arrays import Floats

_ASPECTS = ("unit", "period", "currency")
_MONEY = (*COSTS, "site_cost", "fixed_cost", "penalty")


class Units:
    """Gathers the headers that numbers were read under, so that their units can be compared."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._used: list[Header] = []

    def scaled(self, table: Table, header: Header, codes: Codes, values: Floats) -> Floats:
        """The `values` of the cells `codes`, times any scale that their header or title states."""
        self._used += [header, *_units_in_cells(table, codes)]
        if header.scale == 1 and (scale := caption_scale(table.title)) != 1:
            title = parse_header(table.title)
            if header.field in _fields_meant(title):
                header = replace(title, scale=scale)
            elif not table.having(*_fields_meant(title)) and all(other.scale == 1 for other in table.headers):
                note_unapplied_scale(table.place, table.title, self._log)
        if header.scale != 1:
            self._log.note(f"{table.place}: multiplied {shown(header.text)} by {header.scale:.15g}")
        return times(values, header.scale)

    def compare(self, place: str) -> None:
        for aspect in _ASPECTS:
            first = {getattr(header, aspect): header.text for header in reversed(self._used)}
            texts = [text for value, text in first.items() if value not in (None, "unit")]
            if "load" in first and len(texts) == 1:
                # A demand that names no unit is hardly counted in trucks.
                texts += [h.text for h in self._used if h.field == "demand" and h.unit != "load"][:1]
            if len(texts) > 1:
                self._log.note(
                    f"{place}: {listed(texts)} differ in {aspect}, and nothing is converted; "
                    "the answer holds only if the figures are on one basis"
                )


def _fields_meant(title: Header) -> tuple[str, ...]:
    """The fields that a title surely speaks of. `Costs in thousands` may mean the fixed costs alone."""
    if not title.sure or title.field == "cost":
        return ()
    return COSTS if title.field in COSTS else (str(title.field),)


def _units_in_cells(table: Table, codes: Codes) -> list[Header]:
    """What `250 kg` or `$12` says of its column. One cell is enough, as they must all agree."""
    grid = table.grid
    dressed = codes[np.isin(codes, list(grid.units))][:1].tolist() if grid.units else []
    return [replace(parse_header(grid.units[code]), text=grid.pool[code], field=None) for code in dressed]


def note_unapplied_scale(place: str, text: str, log: Log) -> None:
    """For free text such as `All figures in thousands`, which does not tell the columns that it means."""
    if caption_scale(text) != 1:
        log.note(
            f"{place}: {shown(text)} scales nothing; to scale a column, say so in its header, "
            "as in 'Fixed cost (thousands)'"
        )


def require_one_basis(table: Table, column: int, log: Log) -> None:
    """A column such as `UOM` or `Currency` can be passed over only if it says the same of every row."""
    text = table.headers[column].text
    if known.BASIS.isdisjoint(words(text)):
        return
    cells = [parse_header(table.grid.text(code)) for code in distinct(table.codes(column))[:50].tolist()]
    has_money = any(header.field in _MONEY for header in table.headers)
    for aspect in _ASPECTS:
        kinds = {getattr(cell, aspect): cell.text for cell in cells if getattr(cell, aspect)}
        if len(kinds) > 1 and (has_money or aspect != "currency"):
            log.fault(
                f"{table.at(None, column)}: the rows differ in {aspect} ({listed(kinds.values())}), and "
                f"nothing is converted; put them on one basis, or if they are, pass {option('ignore', text)}"
            )
