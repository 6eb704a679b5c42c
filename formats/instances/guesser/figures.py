"""Cells as figures, with the scale that their header, their title or the user gives them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from formats.base.notes import Log, listed, shown
from formats.instances.cells.grid import Codes, Grid
from formats.instances.cells.numbers import Numbers, Where
from formats.instances.cells.words import PERCENT
from formats.instances.guesser.layout.table import SheetTable, distinct
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import AMOUNTS, ASPECTS, COSTS, LABELS, Header, parse_header
from formats.instances.guesser.words.scales import caption_scale, times
from formats.instances.guesser.words.vocabulary import words
from sscwlp.data.arrays import Floats

_WEIGHTS = ("kg", "tonne", "kilotonne", "lb")


@dataclass(frozen=True)
class ReadFigure:
    """A column or matrix that was read as `key`. `option` spells a `--column` option for it."""

    key: str
    header: Header
    place: str
    option: Callable[[str], str]


class FigureReader:
    """Keeps what it has `read`, and the `remarks`: free texts, such as footnotes, each with its place."""

    def __init__(
        self,
        grids: list[Grid],
        tables: list[SheetTable],
        remarks: list[tuple[str, str]],
        decimal: str | None,
        log: Log,
    ) -> None:
        self._numbers = Numbers({grid: _name_cells(grid, tables) for grid in grids}, decimal, log)
        self._log = log
        self.read: list[ReadFigure] = []
        self.remarks = list(remarks)

    def unscaled(self, table: SheetTable, column: int, *, percent: bool = False) -> Floats:
        """For figures, such as coordinates, that have no unit to agree in."""
        where = partial(table.at, column=column)
        return self._numbers.read(table.grid, table.codes(column), where, {}, percent=percent)

    def column(
        self, table: SheetTable, column: int, key: str, markers: Mapping[str, float], advice: str = ""
    ) -> Floats:
        """NaN for a blank."""
        codes = table.codes(column)
        values = self._numbers.read(table.grid, codes, lambda row: table.at(row, column), markers, advice)
        figure = ReadFigure(key, table.headers[column], table.place, partial(table.option, column=column))
        return self._scaled(table, figure, codes, values)

    def matrix(
        self,
        table: SheetTable,
        measure: Header,
        key: str,
        codes: Codes,
        where: Where,
        markers: Mapping[str, float],
    ) -> Floats:
        values = self._numbers.read(table.grid, codes, where, markers, "leave the cell empty for no lane")
        measure = replace(measure, text=measure.text or table.name)
        return self._scaled(table, ReadFigure(key, measure, table.place, table.option), codes, values)

    def _scaled(self, table: SheetTable, figure: ReadFigure, codes: Codes, values: Floats) -> Floats:
        header = self._described(table, figure, codes)
        self.read.append(replace(figure, header=header))
        # The user's factor comes on top of a scale that the header states.
        scale = header.scale * (1 if header.factor is None else header.factor)
        if scale == 1:
            return values
        self._log.note(f"{table.place}: multiplied {shown(header.text)} by {scale:.15g}")
        return np.where(np.isinf(values), values, times(np.where(np.isinf(values), 0, values), scale))

    def _described(self, table: SheetTable, figure: ReadFigure, codes: Codes) -> Header:
        """The header, with what the cells, the other columns, the title and any remarks add to it."""
        header, grid = figure.header, table.grid
        if header.field is None and figure.key == "unit_cost":
            header = replace(header, field="cost")
        if grid.units and len(dressed := codes[np.isin(codes, list(grid.units))]):
            header = _with_unit_of_cell(header, grid.units[dressed[0]])  # they must all agree
        header = header.filled_in(_basis_of_rows(table, figure.key, self._log))
        for caption in map(parse_header, (table.title, grid.name)):
            if header.field in _fields_of(caption):
                header = header.filled_in(caption)
        if header.field in ("cost", "lane_cost") and not header.unit:
            remarks = [parse_header(text) for _, text in self.remarks]
            if any(remark.field in COSTS and remark.unit == "load" for remark in remarks):
                header = replace(header, unit="load")
        return self._with_scale_of_title(table, header) if header.scale == 1 else header

    def _with_scale_of_title(self, table: SheetTable, header: Header) -> Header:
        """Only a title that names the field scales it: `Costs in thousands` may mean the fixed costs alone.

        Any other scale in the title or the corner is kept as a remark.
        """
        corner, title = table.headers[0].text, parse_header(table.title)
        is_unscaled = all(other.scale == 1 for other in table.headers[1:60])
        if is_unscaled and caption_scale(corner) != 1 and corner != header.text and not table.is_numeric(0):
            self.remarks.append((table.place, corner))
        if (scale := caption_scale(table.title)) != 1:
            meant = _fields_of(title) if title.sure and title.field != "cost" else ()
            if header.field in meant:
                return replace(header, text=table.title, scale=scale)
            if not table.having(*meant) and all(other.scale == 1 for other in table.headers):
                self.remarks.append((table.place, table.title))
        return header


def _with_unit_of_cell(header: Header, text: str) -> Header:
    """`text` is like `dollar cad tonne`, with the more exact name of a currency last."""
    units = [word for word in text.split() if word in known.UNITS.values()]
    currencies = [word for word in text.split() if word not in (*units, PERCENT)]
    return replace(header, unit=[header.unit, *units][-1], currency=[header.currency, *currencies][-1])


def _basis_of_rows(table: SheetTable, key: str, log: Log) -> Header:
    """What columns such as `UOM` or `Currency` say of a figure. They must say the same of every row."""
    found = Header("")
    aspects = {"fixed_cost": ("period", "currency")}.get(key, ASPECTS[: 2 if key in AMOUNTS else 3])
    for column, header in enumerate(table.headers[:60]):
        if table.is_numeric(column):
            continue
        texts = [table.grid.text(code) for code in distinct(table.codes(column))[:50].tolist()]
        if known.BASIS.isdisjoint(words(header.text)) and (header.sure or not _are_bases(texts)):
            continue
        cells = list(map(parse_header, texts))
        for aspect in aspects:
            kinds = {getattr(cell, aspect): cell.text for cell in cells if getattr(cell, aspect)}
            if len(kinds) > 1:
                log.fault(
                    f"{table.at(None, column)}: the rows differ in {aspect} ({listed(kinds.values())}), and "
                    f"nothing is converted; put them on one basis, or if they are, pass "
                    f"{table.option('ignore', column)}"
                )
            elif kinds:
                found = replace(found, **{aspect: next(iter(kinds))})
    return found


def _are_bases(texts: list[str]) -> bool:
    """Whether cells can only be units or currencies, whatever their header: `per truck`, `kg`, `EUR`."""
    cells = {text.lower() for text in texts if text}
    return (
        all(cell.startswith(("per ", "/")) for cell in cells)
        or all(cell in known.CURRENCIES and len(cell) != 2 for cell in cells)
        or all(known.UNITS.get("".join(words(cell))) in _WEIGHTS for cell in cells)
    )


def _fields_of(caption: Header) -> tuple[str, ...]:
    """The fields that a title or a sheet's name speaks of."""
    return COSTS if caption.field in COSTS else (caption.field,) if caption.field else ()


def _name_cells(grid: Grid, tables: list[SheetTable]) -> list[Codes]:
    """The columns of names, and the settings, among which is the name of the instance."""
    return [
        grid.codes[table.top : table.rows[-1] + 1, table.columns[column]]
        for table in tables
        if table.grid is grid and len(table)
        for column in (range(len(table.columns)) if table.having("setting") else table.having(*LABELS))
    ]
