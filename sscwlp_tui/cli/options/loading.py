"""The instance that a command works on."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated

import typer

from formats import Note
from formats.base.files import label
from sscwlp import InputError, Instance
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading, brief, print_note

InstancePath = Annotated[
    Path, typer.Argument(metavar="INSTANCE", help="A file or folder in any format; - is standard input.")
]


def load(
    path: Path, reading: Reading, modelling: Modelling, on_note: Callable[[Note], object] | None = None
) -> Instance:
    """Read an instance, apply the options, and make sure that every leg has its costs."""
    instance = reading.read(path, on_note=on_note)
    try:
        instance = modelling.apply(instance)
        _ = instance.lanes
    except InputError as error:
        raise InputError(f"{label(path)}: {error}") from None
    return instance


def load_with_warnings(path: Path, reading: Reading, modelling: Modelling) -> tuple[Instance, list[str]]:
    """As `load`, and also the reader's warnings, which belong in every result's `notes`."""
    notes: list[Note] = []
    instance = load(path, reading, modelling, notes.append)
    for line in brief(notes):
        print_note(line)
    return instance, warnings_of(notes)


def warnings_of(notes: Iterable[Note]) -> list[str]:
    """The notes on which the answer rests."""
    return [str(note) for note in notes if note.warning]
