"""Handing over a result: to the `-o` file first, since the terminal may be gone, and then to the screen."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import formats
from formats.base.files import STREAM, require_writable, table_files
from formats.overwriting import recipe_inputs, require_replaceable, require_replaceable_tables
from formats.results.document import result_json
from formats.results.files import require_result_path
from sscwlp import InputError, Instance, Result, Status
from sscwlp_tui.cli.terminal import signals
from sscwlp_tui.cli.terminal.printing import emit, note, show
from sscwlp_tui.render import summary

_DRAWN = (".html", ".htm", ".geojson")
"""These need the instance, which a signal may have kept from being read."""

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document in place of the tables.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")]
Force = Annotated[
    bool,
    typer.Option("--force", help="Let the output replace a file that is not an earlier one of its kind."),
]
Bom = Annotated[
    bool, typer.Option("--bom", help="Begin CSV files with the mark that tells Excel that they are UTF-8.")
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write the result as .json, .csv, .xlsx, .html or .geojson."
    ),
]


def require_spare(output: Path, inputs: Iterable[Path]) -> None:
    """Refuse an `-o` that cannot be written, or that would replace an input."""
    require_writable(output)
    for source in inputs:
        if output.suffix.lower() == ".csv" and output.resolve().parent == source.resolve():
            raise InputError(f"{output}: the CSV files in that folder are the instance; write elsewhere")
        if output.exists() and any(output.samefile(file) for file in _files_read(source)):
            raise InputError(f"{output}: this is an input, and -o would overwrite it; choose another name")


def _files_read(source: Path) -> Iterator[Path]:
    for path in (source, *recipe_inputs(source)):
        if path.is_dir():
            with suppress(InputError):  # the reader will say what is wrong with the folder
                yield from table_files(path)
        elif path.exists():
            yield path


def require_output(output: Path | None, instance_path: Path, force: bool = False) -> None:
    """Refuse, before the solve, an `-o` that could not take its result, or that holds someone's work."""
    if output == Path(STREAM):
        raise InputError("-o takes a file; for the result on standard output, use --json")
    if output is not None:
        require_result_path(output)
        require_spare(output, [instance_path])
        if not force:
            require_replaceable(output, "result")


def require_instance_output(target: str, kind: str, force: bool) -> None:
    """Refuse a file or folder that could not take an instance, or that holds someone's work."""
    if kind != "folder":
        require_writable(target)
    if force:
        return
    if kind == "folder":
        require_replaceable_tables(Path(target))
    else:
        require_replaceable(target, "instance")


def deliver(
    result: Result,
    instance: Instance | None,
    output: Path | None,
    as_json: bool,
    *,
    start: Path | None = None,
    bom: bool = False,
) -> None:
    """Write and print a result. It is printed even if the file fails, so that the work is not lost."""
    try:
        if output is not None and _would_lose_a_plan(result, output, start):
            note(f"there is no plan to write, so {output} is left as it was")
        elif output is not None and (instance is not None or output.suffix.lower() not in _DRAWN):
            formats.write_result(result, output, instance=instance, bom=bom)
    finally:
        # A reader who has stopped reading must not make the process deaf to signals.
        with signals.handled(signals.interrupt):
            if as_json:
                emit(result_json(result))
            else:
                show(summary(result, instance))


def _would_lose_a_plan(result: Result, output: Path, start: Path | None) -> bool:
    """An early Ctrl-C is usually second thoughts, and the starting plan may be the only copy."""
    if result.plan is not None or not output.is_file():
        return False
    return result.status == Status.INTERRUPTED or (start is not None and start.resolve() == output.resolve())
