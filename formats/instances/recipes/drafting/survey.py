"""What the data holds and how it would be read without a recipe, in the terms of its grids."""

import copy
from dataclasses import dataclass, field

import numpy as np

from formats.base.notes import Log, Note
from formats.instances.cells.grid import Grid, column_letters
from formats.instances.guesser.findings import Source
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.reading import guess
from formats.instances.recipes.data import Data
from formats.instances.standard.building import build_instance
from formats.instances.standard.recognition import StandardCells, read_standard, standard_cells
from formats.instances.standard.tables import StandardTable
from sscwlp.data.arrays import Ints
from sscwlp.data.errors import InputError


@dataclass(frozen=True, eq=False)
class Area:
    """A table on the sheet that recipes call `source`: the line of its header, and the lines of its body.

    Lines are the grid's rows and places its columns, or the other way round if it is `turned`.
    """

    source: str
    grid: Grid
    top: int
    lines: Ints
    places: list[int]
    turned: bool = False
    title: str = ""

    def range(self, first_place: int | None = None) -> str:
        """The rectangle, open at the end where the table runs to the edge of the sheet."""
        along = (self.top, int(self.lines.max(initial=self.top)))
        across = (min(self.places) if first_place is None else first_place, max(self.places))
        (top, bottom), (left, right) = (across, along) if self.turned else (along, across)
        rows, columns = self.grid.codes.shape
        if (top, left, bottom, right) == (0, 0, rows - 1, columns - 1):
            return ""
        last_row = "" if bottom == rows - 1 else self.grid.row_numbers[bottom]
        return f"{column_letters(left)}{self.grid.row_numbers[top]}:{column_letters(right)}{last_row}"


@dataclass
class Use:
    """The `lines` of an area feed the standard table `name`, and `places` says which gave each key.

    A matrix has its figures in `matrix_places`. There is no `standard` table where reading stopped too soon.
    """

    name: str
    area: Area
    lines: Ints
    places: dict[str, int]
    standard: StandardTable | None
    matrix_places: list[int] = field(default_factory=list)
    matrix_key: str = "unit_cost"


@dataclass
class Survey:
    """`questions` are the faults that would stop the reading."""

    areas: list[Area] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def survey(data: Data) -> Survey:
    found, place = Survey(), ", ".join(map(str, data.paths))
    log = Log(found.notes.append)
    is_one_text = len(data.paths) == 1 and not data.paths[0].is_dir()
    originals = {_copy(grid, is_one_text): (name, grid) for name, grid in data.grids().items()}
    try:
        if (blocks := standard_cells(list(originals), data.options)) is not None:
            _add_standard(found, blocks, read_standard(blocks, data.options, log), originals)
        else:
            findings = guess(list(originals), place, data.options, log)
            _add_guessed(found, findings.found, findings.sources, originals)
            found.notes += map(Note, findings.withheld)
        log.stop_if_faulty()
        build_instance([use.standard for use in found.uses if use.standard is not None], place, "", log)
    except InputError as error:
        found.questions = log.faults or [str(error)]
    found.questions = [*data.unreadable().values(), *found.questions]
    return found


def _copy(grid: Grid, is_one_text: bool) -> Grid:
    """The guesser marks cells as it learns of them, and takes no hint from the name of a lone CSV file."""
    fresh = copy.copy(grid)
    for name, value in vars(grid).items():
        setattr(fresh, name, copy.copy(value))
    fresh.name = "" if is_one_text and grid.delimiter else grid.name
    return fresh


def _add_standard(
    found: Survey,
    blocks: list[StandardCells],
    tables: list[StandardTable],
    originals: dict[Grid, tuple[str, Grid]],
) -> None:
    areas = {
        grid: Area(*originals[grid], 0, np.arange(1, len(grid.codes)), list(range(grid.codes.shape[1])))
        for grid in originals
    }
    found.areas = list(areas.values())
    for block, table in zip(blocks, tables, strict=True):
        found.uses.append(Use(block.name, areas[block.grid], block.rows, block.columns, table))


def _add_guessed(
    found: Survey, tables: list[SheetTable], sources: list[Source], originals: dict[Grid, tuple[str, Grid]]
) -> None:
    def area_of(table: SheetTable) -> Area:
        return Area(*originals[table.grid], table.top, table.rows, table.columns, table.flipped, table.title)

    areas = {table.identity: area_of(table) for table in tables if table.columns}
    found.areas = list(areas.values())
    for source in sources:
        table = source.table
        area = areas.get(table.identity)
        if area is None or (area.turned, area.top) != (table.flipped, table.top):
            area = area_of(table)
        places = {key: table.columns[column] for key, column in source.columns.items()}
        matrix_places = [table.columns[column] for column in source.matrix_columns]
        found.uses.append(
            Use(source.name, area, table.rows, places, source.standard, matrix_places, source.matrix_key)
        )
