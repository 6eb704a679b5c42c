"""Cells as figures, with the scale that their header, their title or the user gives them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.cells.grid import Codes, Grid
from formats.instances.cells.numbers import Numbers, Where
from formats.instances.guesser.figures.units import ReadFigure, basis_of_rows, filled_in, require_one_basis
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.words.headers import COSTS, LABELS, Header, parse_header
from formats.instances.guesser.words.scales import caption_scale, doubtful_scale, times
from formats.instances.guesser.words.vocabulary import ONE_OFF, words
from sscwlp.data.arrays import Floats

_SUBSCRIPT = re.compile(r"_(?:i|j|ij|jk|ik|ijk)$", re.IGNORECASE)
_STATED_RULE = re.compile(
    r"\b(?:at (?:most|least)|no more than|exactly|up to) (?:\d+|one|two|three) "
    r"(?:of|\w* ?(?:wareh|dc|depot|site|facil))"
    r"|\bmust (?:stay|remain|be (?:open|kept|closed))|(?:by|from) (?:a single|only one)|single[ -]sourc",
    re.IGNORECASE,
)
_IN_A_YEAR = {"day": 365, "week": 52}
_STATED_SCALE = re.compile(r"\bin\W+(?:\w{3}\W+)?(?:thousand|million|lakh|crore|0{3})|[(\[]", re.IGNORECASE)


class FigureReader:
    """Remembers what it has read, so that `finish` can compare the units."""

    def __init__(self, grids: list[Grid], tables: list[SheetTable], decimal: str | None, log: Log) -> None:
        self.numbers = Numbers({grid: _name_cells(grid, tables) for grid in grids}, decimal, log)
        self._log = log
        self._read: list[ReadFigure] = []
        self._remarks: list[tuple[str, str]] = []
        self._has_subscripts = any(_SUBSCRIPT.search(h.text) for table in tables for h in table.headers[:60])

    def heed(self, remarks: list[tuple[str, str]]) -> None:
        """Take in free text, such as footnotes, each with its place. It may state a scale or a unit."""
        self._remarks += remarks

    def column(
        self, table: SheetTable, column: int, key: str, markers: Mapping[str, float], advice: str = ""
    ) -> Floats:
        """NaN for a blank."""
        codes = table.codes(column)
        values = self.numbers.read(table.grid, codes, lambda row: table.at(row, column), markers, advice)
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
        values = self.numbers.read(table.grid, codes, where, markers, "leave the cell empty for no lane")
        measure = replace(measure, text=measure.text or table.name)
        return self._scaled(table, ReadFigure(key, measure, table.place, table.option), codes, values)

    def finish(self, has_degrees: bool) -> None:
        """`has_degrees` if distances may come from latitudes and longitudes, which give kilometres."""
        for place, text in self._remarks:
            if caption_scale(text) != 1:
                self._report_loose_scale(place, text)
            elif _STATED_RULE.search(text):
                self._log.warn(f"{place}: {shown(text)} seems to state a rule, but free text sets none")
        periods = [figure.header.period for figure in self._read if figure.header.period]
        for figure in self._read if periods else []:
            header = figure.header
            is_once = figure.key == "fixed_cost" and ONE_OFF.intersection(words(header.text))
            if is_once and not header.period and header.factor is None:
                self._log.warn(
                    f"{figure.place}: {shown(header.text)} counts in full against one {periods[0]}; to "
                    f"spread it over ten pass {figure.option('x1/10')}"
                )
        self._warn_of_short_periods()
        if has_degrees and not any(figure.key in ("distance", "road_factor") for figure in self._read):
            self._read.insert(0, ReadFigure("distance", Header("lat and lon", length="km"), "", str))
        require_one_basis(self._read, self._log)

    def _warn_of_short_periods(self) -> None:
        """Rent is often quoted by the day or the week, and demand seldom."""
        if any(figure.key == "demand" and figure.header.period for figure in self._read):
            return
        for figure in self._read:
            header = figure.header
            if figure.key == "fixed_cost" and header.period in _IN_A_YEAR and header.factor is None:
                self._log.warn(
                    f"{figure.place}: {shown(header.text)} is for a {header.period}, so the demand was taken "
                    f"to be too; if that is for a year pass {figure.option(f'x{_IN_A_YEAR[header.period]}')}"
                )

    def _scaled(self, table: SheetTable, figure: ReadFigure, codes: Codes, values: Floats) -> Floats:
        header = self._described(table, figure, codes)
        figure = replace(figure, header=header)
        self._read.append(figure)
        if header.scale == 1 and header.factor is None and not (self._has_subscripts or header.named):
            self._require_no_doubtful_scale(figure)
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
        for code in codes[np.isin(codes, list(grid.units))][:1].tolist() if grid.units else []:
            in_cell = parse_header(grid.units[code])  # one is enough, as they must all agree
            header = replace(
                header, unit=in_cell.unit or header.unit, currency=in_cell.currency or header.currency
            )
        header = filled_in(header, basis_of_rows(table, figure.key, self._log))
        title = parse_header(table.title)
        for caption in (title, parse_header(grid.name)):
            if header.field in _fields_of(caption):
                header = filled_in(header, caption)
        if header.field in ("cost", "lane_cost") and not header.unit:
            for remark in (parse_header(text) for _, text in self._remarks):
                if remark.field in COSTS and remark.unit == "load":
                    header = replace(header, unit="load")
        corner = table.headers[0]
        is_unscaled = header.scale == 1 and all(other.scale == 1 for other in table.headers[1:60])
        if (
            is_unscaled
            and caption_scale(corner.text) != 1
            and corner.text != header.text
            and not table.is_numeric(0)
        ):
            self._remarks.append((table.place, corner.text))
        if header.scale == 1 and (scale := caption_scale(table.title)) != 1:
            # `Costs in thousands` may mean the fixed costs alone.
            meant = _fields_of(title) if title.sure and title.field != "cost" else ()
            if header.field in meant:
                return replace(header, text=table.title, scale=scale)
            if not table.having(*meant) and all(other.scale == 1 for other in table.headers):
                self._remarks.append((table.place, table.title))
        return header

    def _require_no_doubtful_scale(self, figure: ReadFigure) -> None:
        if figure.key != "distance" and (scale := doubtful_scale(figure.header.text)):
            self._log.fault(
                f"{figure.place}: {shown(figure.header.text)} may be in "
                f"{'thousands' if scale == 1000 else 'millions'}; if so pass {figure.option(f'x{scale}')}, "
                f"and if not {figure.option('x1')}"
            )

    def _report_loose_scale(self, place: str, text: str) -> None:
        """Free text such as `All figures in thousands` does not tell the columns that it means."""
        scale, meant = caption_scale(text), parse_header(text).field
        is_settled = any(f.header.scale == scale or f.header.factor is not None for f in self._read)
        if is_settled or not self._read or not _STATED_SCALE.search(text):
            self._log.warn(f"{place}: {shown(text)} scales nothing; only a header or a factor does")
            return
        near = [figure for figure in self._read if figure.place == place] or self._read
        likely = min(
            near, key=lambda f: (f.key != meant, f.key != ("demand" if meant == "quantity" else "fixed_cost"))
        )
        self._log.fault(
            f"{place}: {shown(text)} does not say which columns it scales; give each its factor, as in "
            f"{likely.option(f'x{scale:.15g}')}, or if it scales none pass {likely.option('x1')}"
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
