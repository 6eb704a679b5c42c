"""The files that a recipe names. Each is read once, and only when one of its tables is asked for."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from formats.base.files import table_files
from formats.base.notes import Log, listed, located, shown
from formats.instances.cells.builder import GridBuilder
from formats.instances.cells.grid import Grid
from formats.instances.cells.reading import path_grids
from formats.instances.options import ReadOptions
from formats.instances.recipes.document import Recipe
from formats.instances.recipes.mentions import Mentions
from formats.instances.recipes.sections import Cut, cut_of, texts_of
from formats.instances.recipes.sources import SourceTable, cut_table
from sscwlp.data.errors import InputError, suggestion

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


@dataclass
class TablePreview:
    """The first rows of a table, or the `fault` that keeps it from being read."""

    name: str
    place: str
    headers: list[str] = field(default_factory=list)
    row_count: int = 0
    rows: list[list[str]] = field(default_factory=list)
    fault: str | None = None


class Data:
    """A table is called by its file's stem or its sheet's name. Where two share one, `file/sheet` tells."""

    def __init__(self, paths: list[Path], options: ReadOptions | None = None, log: Log | None = None) -> None:
        self.paths, self.options, self._log = paths, options or ReadOptions(), log or Log()
        self.files: list[Path] = []
        self._read: dict[tuple[Path, Mentions | None], list[Grid] | InputError] = {}
        for path in paths:
            with located(str(path)):
                self.files += [file for file in _files_at(path) if file not in self.files]

    def grid(self, name: str, mentions: Mentions | None = None) -> Grid | None:
        """The cells of the table of this name, if there is one. As in SQL, capitals count only in a tie.

        With `mentions`, only the columns that it has are sure to be read.
        """
        workbooks = [file for file in self.files if file.suffix.lower() not in _TEXT_SUFFIXES]
        called = [file for file in self.files if name.lower() in (file.stem.lower(), file.name.lower())]
        found = [
            (grid, names)
            for file in dict.fromkeys([*called, *workbooks])
            for grid, names in self._named_grids(file, file in called, mentions)
            if name.lower() in map(str.lower, names)
        ]
        found = [(grid, names) for grid, names in found if name in names] or found
        if len(found) > 1:
            raise InputError(f"{shown(name)} could be {' or '.join(shown(names[-1]) for _, names in found)}")
        return found[0][0] if found else None

    def grids(self) -> dict[str, Grid]:
        """Every table that can be read, under the shortest name that is its alone."""
        named = [pair for file in self.files for pair in self._named_grids(file, strict=False)]
        taken = [name.lower() for _, names in named for name in {*names}]
        return {
            next((name for name in names if taken.count(name.lower()) == 1), names[-1]): grid
            for grid, names in named
        }

    def names(self) -> list[str]:
        """The names of the tables, found without reading any text file."""
        return [
            name
            for file in self.files
            for name in (
                [file.stem]
                if file.suffix.lower() in _TEXT_SUFFIXES
                else [names[0] for _, names in self._named_grids(file, strict=False)]
            )
        ]

    def unreadable(self) -> dict[Path, str]:
        """The files that were tried and could not be read, with the reasons."""
        return {file: str(why) for (file, _), why in self._read.items() if isinstance(why, InputError)}

    def previews(self, cuts: Mapping[str, Any] | None = None, rows: int = 30) -> list[TablePreview]:
        """Every table, and after them the `cuts`, which are a recipe's `tables`."""
        catalogue = Catalogue(self, {"tables": cuts or {}}, Log())
        places = {name: grid.place for name, grid in self.grids().items() if len(grid.codes)}
        previews = []
        for name in dict.fromkeys([*places, *(cuts or {})]):
            try:
                table = catalogue.table(name, whole=True)
                previews.append(
                    TablePreview(name, table.grid.place, table.headers, table.size, table.row_texts(rows))
                )
            except InputError as error:
                previews.append(TablePreview(name, places.get(name, ""), fault=str(error)))
        return previews + [
            TablePreview(file.stem, str(file), fault=why) for file, why in self.unreadable().items()
        ]

    def _named_grids(
        self, file: Path, strict: bool, mentions: Mentions | None = None
    ) -> Iterator[tuple[Grid, list[str]]]:
        """Each grid of a file with the names that it goes by, from the plainest to the fullest."""
        if (file, None) in self._read or file.suffix.lower() not in _TEXT_SUFFIXES:
            mentions = None
        if (file, mentions) not in self._read:
            try:
                found = path_grids(file, self.options.encoding, self._log, mentions.has if mentions else None)
                self._read[file, mentions] = found
            except InputError as error:
                self._read[file, mentions] = error
        grids = self._read[file, mentions]
        if isinstance(grids, InputError):
            if strict:
                raise grids
            return
        sheets = [grid for grid in grids if len(grid.codes)]
        for grid in sheets:
            alone = [file.stem, file.name] if len(sheets) == 1 else []
            twin = sum(other.name == file.name for other in self.files) > 1
            full = f"{file.parent.name}/{file.stem}" if twin else file.stem
            yield (
                grid,
                [*alone, *[full] * twin] if grid.delimiter else [grid.name, *alone, f"{full}/{grid.name}"],
            )


class Catalogue:
    """The tables that one recipe can name: its own `[tables.NAME]`, and then those of its data."""

    def __init__(self, data: Data, recipe: Recipe, log: Log) -> None:
        self._data, self._log = data, log
        self._cuts = recipe.get("tables", {})
        if not isinstance(self._cuts, Mapping):
            raise InputError("each of the tables needs a heading with its name, as in [tables.haul]")
        self._blank = texts_of(recipe.get("blank", []), "blank")
        self._mentions = Mentions.of(recipe)
        self._tables: dict[tuple[str, bool], SourceTable] = {}

    def has(self, name: str) -> bool:
        return self._cut_name(name) is not None or self._data.grid(name, self._mentions) is not None

    def table(self, name: str, *, whole: bool = False) -> SourceTable:
        """Unless it is to be `whole`, a long table is read only in the columns that the recipe names."""
        if (name, whole) not in self._tables:
            if (own := self._cut_name(name)) is None:
                grid = self._grid(name, list(self._cuts), None if whole else self._mentions)
                self._tables[name, whole] = cut_table(name, grid, Cut(), self._blank, self._log)
            else:
                with located(f"[tables.{own}]"):
                    cut = cut_of(self._cuts[own])
                    grid = _written_grid(own, cut) if cut.rows else self._grid(cut.source, [], None)
                    self._tables[name, whole] = cut_table(name, grid, cut, self._blank, self._log)
        return self._tables[name, whole]

    def unused_cuts(self) -> list[str]:
        used = {self._cut_name(name) for name, _ in self._tables}
        return [name for name in self._cuts if name not in used]

    def nearest(self, name: str) -> str:
        return suggestion(name, [*self._cuts, *self._data.names()])

    def _cut_name(self, name: str) -> str | None:
        return (
            name
            if name in self._cuts
            else next((own for own in self._cuts if own.lower() == name.lower()), None)
        )

    def _grid(self, name: str, others: list[str], mentions: Mentions | None) -> Grid:
        grid = self._data.grid(name, mentions)
        if grid is None:
            known = [*others, *self._data.names()]
            hint = suggestion(name, known) or (
                f"; there are {listed(known, 12)}" if known else "; name the files with data = ..."
            )
            unread = "".join(f". {why}" for why in self._data.unreadable().values())
            raise InputError(f"there is no table {shown(name)}{hint}{unread}")
        return grid


def _files_at(path: Path) -> list[Path]:
    try:
        if path.is_dir():
            return table_files(path)
        if path.is_file():
            return [path]
        if path.exists():
            raise InputError("it is not a file or a folder")
        neighbours = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    raise InputError(f"there is no such file or folder{suggestion(path.name, neighbours)}")


def _written_grid(name: str, cut: Cut) -> Grid:
    builder = GridBuilder()
    builder.add_rows(cut.rows)
    return builder.finish(f"[tables.{name}]", name, "")
