"""`sscwlp convert`."""

import os
from pathlib import Path
from typing import Annotated

import typer

import formats
from formats.base.decoding import decode
from formats.base.files import STREAM, label, read_bytes, table_files
from formats.base.notes import Log, located
from formats.instances.writing import output_format
from sscwlp import InputError
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading, print_note
from sscwlp_tui.cli.terminal.delivery import Bom, Force, require_instance_output


@with_groups
def convert(
    source: Annotated[
        str, typer.Argument(metavar="IN", help="A file or folder in any format; - is standard input.")
    ],
    target: Annotated[
        str,
        typer.Argument(
            metavar="OUT",
            help="A .json, .csv, .xlsx, .txt, .lp or .mps file, or a folder ending in /; - is standard "
            "output.",
        ),
    ],
    reading: Reading,
    modelling: Modelling,
    to: Annotated[
        str | None,
        typer.Option(
            "--to",
            metavar="FORMAT",
            help="json, csv, folder, xlsx, orlib, cap, two-stage, lp or mps. By default, as OUT's name says.",
        ),
    ] = None,
    force: Force = False,
    bom: Bom = False,
) -> None:
    """Write an instance in another format. Whatever would change the optimum is refused."""
    kind = output_format(target, to)
    _require_apart(source, target)
    require_instance_output(target, kind, force)
    instance = reading.read(source)
    with located(label(source)):
        instance = modelling.apply(instance)
    formats.write(instance, target, format=kind, on_note=print_note, bom=bom)


def _require_apart(source: str, target: str) -> None:
    """The input is never overwritten: not through a link, nor as one of a folder's files or a recipe's."""
    if STREAM in (source, target):
        return
    for path in (source, *_data_of(source)):
        if not _identities(path).isdisjoint(_identities(target)):
            raise InputError(f"{target}: writing it would overwrite the input, {path}; choose another name")


def _data_of(source: str) -> list[str]:
    """What a recipe reads. One that is at fault is left for the reader to explain."""
    if Path(source).suffix.lower() != ".toml" or not Path(source).is_file():
        return []
    from formats.instances.recipes.document import parse_recipe
    from formats.instances.recipes.reading import data_paths

    try:
        recipe = parse_recipe(decode(read_bytes(source), source, Log()))
        return [str(path) for path in data_paths(recipe, Path(source))]
    except InputError:
        return []


def _identities(path: str) -> set[tuple[int, int]]:
    try:
        files = [Path(path), *(table_files(Path(path)) if Path(path).is_dir() else [])]
        return {(status.st_dev, status.st_ino) for status in map(os.stat, files)}
    except OSError:
        return set()
