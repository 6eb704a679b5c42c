"""The instance that a command works on."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from formats import Note
from formats.base.files import label
from sscwlp import InputError, Instance
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading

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
