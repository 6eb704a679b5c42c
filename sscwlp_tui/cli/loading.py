"""The instance that a command works on."""

from pathlib import Path
from typing import Annotated

import typer

from sscwlp import InputError, Instance
from sscwlp_tui.cli.modelling import Modelling
from sscwlp_tui.cli.printing import note
from sscwlp_tui.cli.reading import Reading

InstancePath = Annotated[
    Path, typer.Argument(metavar="INSTANCE", help="A file or folder in any format; - is standard input.")
]


def load(path: Path, reading: Reading, modelling: Modelling) -> Instance:
    """Read an instance, apply the options, and make sure that every leg has its costs."""
    instance = reading.read(path, on_note=note)
    try:
        instance = modelling.apply(instance)
        _ = instance.lanes
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return instance
