"""Writing an instance: find the format, and hand the instance to the right writer."""

import os
from pathlib import Path

from formats.base.files import STREAM, Content, PathLike, atomic_write, unwritable
from formats.base.notes import Log, OnNote, located
from formats.base.rows import marked
from formats.instances.document import instance_json
from formats.instances.kinds import WRITABLE, known_format, require_format
from formats.instances.reading import default_name
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance


def write(
    instance: Instance,
    path: PathLike,
    *,
    format: str | None = None,
    on_note: OnNote | None = None,
    bom: bool = False,
) -> None:
    """Write an instance to a file, a folder (a path that ends in `/`), or `-` for standard output.

    `format` overrides the extension. `on_note` hears what the format cannot hold. If that would change
    the optimum, `sscwlp.InputError` is raised. On any failure an existing file stays as it was.
    `bom` starts CSV files with a byte-order mark, by which Excel knows UTF-8.
    """
    kind = output_format(path, format)
    if kind == "folder":
        from formats.instances.table_writers.folder import write_folder

        write_folder(instance, Path(path), default_name(path), bom=bom)
        return
    place = "standard output" if os.fspath(path) == STREAM else os.fspath(path)
    try:
        with located(place):
            content = _content(instance, kind, default_name(path), bom, Log(on_note))
    except OSError as error:  # workbooks and models are put together in scratch files
        raise unwritable(place, error) from None
    atomic_write(path, content)


def output_format(path: PathLike, format: str | None = None) -> str:
    """The format in which `write` would write `path`. Standard output takes JSON unless told otherwise."""
    text = os.fspath(path)
    if text == STREAM:
        kind = require_format(format or "json", WRITABLE)
        if kind == "folder":
            raise InputError("a folder cannot go to standard output")
        return kind
    if format is not None:
        return require_format(format, WRITABLE)
    if text.endswith(("/", os.sep)) or (not Path(path).suffix and os.path.isdir(path)):  # noqa: PTH112
        return "folder"
    if known_format(Path(path).suffix) is None:
        raise InputError(
            f"{text}: cannot tell the format; end the name in .json, .csv, .xlsx, .txt, .lp or .mps, "
            "or in / for a folder of CSV files"
        )
    return require_format(Path(path).suffix, WRITABLE)


def _content(instance: Instance, kind: str, implied_name: str, bom: bool, log: Log) -> Content:
    if kind == "json":
        return instance_json(instance)
    if kind == "csv":
        from formats.instances.table_writers.one_table import one_table_csv

        return marked(one_table_csv(instance, implied_name), bom)
    if kind == "xlsx":
        from formats.base.workbook import workbook_bytes
        from formats.instances.table_writers.sheets import instance_sheets

        return workbook_bytes(instance_sheets(instance, implied_name))
    if kind in ("lp", "mps"):
        from sscwlp.lp.export import model_text

        return model_text(instance, "lp" if kind == "lp" else "mps")
    from formats.instances.text.writing import layout_text

    return layout_text(instance, kind, log)
