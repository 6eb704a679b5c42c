"""The options that every command which reads an instance shares."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from formats import Note
    from formats.instances.options import ReadOptions
    from sscwlp import Instance

_PANEL = "Reading"
_BRIEF = 6


@dataclass(frozen=True)
class Reading:
    """How to read an instance."""

    format: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="FORMAT",
            help="json, csv, folder, xlsx, recipe, orlib, cap, two-stage, avella, klose, holmberg, mauri, "
            "ufllib or p-median. Found out if not given.",
            rich_help_panel=_PANEL,
        ),
    ] = None
    capacity: Annotated[
        float | None,
        typer.Option("--capacity", help="Give every warehouse this capacity.", rich_help_panel=_PANEL),
    ] = None
    ignore_plant_costs: Annotated[
        bool,
        typer.Option(
            "--ignore-plant-costs",
            help="Drop the fixed costs of plants, so that all are open.",
            rich_help_panel=_PANEL,
        ),
    ] = False
    column: Annotated[
        list[str] | None,
        typer.Option(
            "--column",
            metavar="FIELD=HEADER",
            help="What a column holds, as in demand='Volume 2027', x1000=Rent or ignore=Area. Repeatable.",
            rich_help_panel=_PANEL,
        ),
    ] = None
    decimal: Annotated[
        str | None,
        typer.Option(
            "--decimal",
            metavar="MARK",
            help="The decimal mark in tables, '.' or ',', where 1,250 could mean either.",
            rich_help_panel=_PANEL,
        ),
    ] = None
    encoding: Annotated[
        str | None,
        typer.Option(
            "--encoding",
            metavar="NAME",
            help="The code page of a text file that is not Unicode, such as cp1250.",
            rich_help_panel=_PANEL,
        ),
    ] = None
    candidates: Annotated[
        str | None,
        typer.Option(
            "--candidates",
            metavar="markets",
            help="Make every market a candidate warehouse too.",
            rich_help_panel=_PANEL,
        ),
    ] = None

    def options(self) -> "ReadOptions":
        from formats.instances.options import ReadOptions

        return ReadOptions(
            self.capacity,
            self.ignore_plant_costs,
            self._columns(),
            self.decimal,
            self.encoding,
            self.candidates,
        )

    def read(self, path: str | Path, on_note: "Callable[[Note], object] | None" = None) -> "Instance":
        """Read an instance. Notes go to `on_note` in full, or else briefly to standard error."""
        import formats

        notes: list[Note] = []
        instance = formats.read(
            path,
            format=self.format,
            capacity=self.capacity,
            ignore_plant_costs=self.ignore_plant_costs,
            columns=self._columns(),
            decimal=self.decimal,
            encoding=self.encoding,
            candidates=self.candidates,
            on_note=on_note or notes.append,
        )
        for line in brief(notes):
            print_note(line)
        return instance

    def _columns(self) -> dict[str, list[str]]:
        from sscwlp import InputError

        columns: dict[str, list[str]] = {}
        for choice in self.column or []:
            field, _, header = choice.partition("=")
            if not field.strip() or not header.strip():
                raise InputError(f"--column takes FIELD=HEADER, such as demand=Volume, not {choice!r}")
            columns.setdefault(field.strip(), []).append(header.strip())
        return columns


def brief(notes: "Sequence[Note]") -> list[str]:
    """Every warning, a few of the lesser notes, and where to find the rest."""
    lesser = [str(note) for note in notes if not (note.routine or note.warning)]
    lines = [str(note) for note in notes if note.warning] + lesser[:_BRIEF]
    rest = len(notes) - len(lines)
    if rest and lines:
        lines.append(f"`sscwlp check` tells in full how the file was read ({len(notes)} notes)")
    return lines


def print_note(note: str) -> None:
    """Write a note to standard error, with anything that a terminal would act on escaped."""
    text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in note)
    print(f"note: {text}", file=sys.stderr)
