"""`sscwlp recipe`."""

from pathlib import Path
from typing import Annotated

import typer

from formats.base.files import STREAM, atomic_write, require_writable
from formats.instances.reading import TABLE_FORMATS, default_name, format_of
from formats.overwriting import require_replaceable
from sscwlp import InputError
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.cli.terminal.delivery import Force
from sscwlp_tui.cli.terminal.printing import tell


@with_groups
def recipe(
    source: Annotated[
        str, typer.Argument(metavar="DATA", help="A CSV file, a workbook, or a folder of them.")
    ],
    reading: Reading,
    output: Annotated[
        str,
        typer.Option("--output", "-o", metavar="FILE", help="A new .toml file, or - for standard output."),
    ] = STREAM,
    force: Force = False,
) -> None:
    """Draft a recipe: a short file that says outright how your own tables become a network.

    It lists every table and column, and marks what could not be told. Every command takes it as an instance.
    """
    from formats.instances.recipes.data import Data
    from formats.instances.recipes.document import data_entry
    from formats.instances.recipes.draft import draft

    if source == STREAM:
        raise InputError("a recipe names its data, so the data must be a file or a folder")
    if (kind := format_of(source, reading.format, reading.options())) not in TABLE_FORMATS:
        raise InputError(
            f"{source}: a recipe is for tables, and this is a {kind} file, which is read as it is"
        )
    data = Data([Path(source)], reading.options())
    if output != STREAM:
        _require_output(Path(output), data.files, force)
    drafted = draft(data, data_entry(Path(source), Path(output)), default_name(source))
    atomic_write(output, drafted.text)
    if output != STREAM and (count := len(drafted.questions)):
        tell(
            f"wrote {output}, with {count} open question{'s' * (count > 1)}; edit it, and run `sscwlp "
            "check` on it"
        )
    elif output != STREAM:
        tell(f"wrote {output}; it gives what {source} gives, and every command takes it as an instance")


def _require_output(output: Path, data_files: list[Path], force: bool) -> None:
    if output.exists() and any(map(output.samefile, data_files)):
        raise InputError(f"{output}: writing it would overwrite the data; choose another name")
    if not force:
        require_replaceable(output, "recipe")
    require_writable(output)
