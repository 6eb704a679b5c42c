"""Reading an instance: find its format, and hand it to the right parser."""

import os
from pathlib import Path

from formats.base.decoding import decode
from formats.base.files import STREAM, PathLike, is_workbook, label, read_bytes
from formats.base.notes import Log, OnNote, located
from formats.instances.document import parse_instance
from formats.instances.kinds import READABLE, require_format
from formats.instances.options import Columns, ReadOptions
from formats.instances.overrides import with_capacity, without_plant_costs
from formats.instances.recognition import text_format, without_stray_bytes
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.numbers import checked_number

TABLE_FORMATS = ("csv", "folder", "xlsx")


def read(
    path: PathLike,
    *,
    format: str | None = None,
    capacity: float | None = None,
    ignore_plant_costs: bool = False,
    columns: Columns | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    on_note: OnNote | None = None,
    candidates: str | None = None,
) -> Instance:
    """Read an instance from a file, a folder of CSV files, or `-` for standard input.

    `format` overrides what the content and the extension say. `capacity` is given to every warehouse.
    `ignore_plant_costs` drops the fixed costs of plants, so that all are open. For tables,
    `columns` names columns outright, as in `{"demand": "Volume 2027", "ignore": ["Area"]}`,
    `decimal` is `"."` or `","`, and `candidates="markets"` makes every market a candidate warehouse.
    `encoding` names a code page. `on_note` hears what was inferred, ignored or defaulted.
    Bad input raises `sscwlp.InputError`.
    """
    if capacity is not None:
        capacity = checked_number(capacity, "--capacity", 0, unlimited=True)
    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal must be '.' or ',', not {decimal!r}")
    kind = None if format is None else require_format(format, READABLE)
    options = ReadOptions(capacity, ignore_plant_costs, columns, decimal, encoding, candidates)
    log = Log(on_note)
    instance = _read(path, kind, options, log)
    if ignore_plant_costs:
        instance = without_plant_costs(instance, log)
    with located(label(path)):
        return instance if capacity is None else with_capacity(instance, capacity, log)


def format_of(path: PathLike, format: str | None = None, options: ReadOptions | None = None) -> str:
    """The format that `read` would take a file or folder for. It uses up standard input."""
    kind = None if format is None else require_format(format, READABLE)
    with located(label(path)):
        return _open(path, kind, options or ReadOptions(), Log())[0]


def default_name(path: PathLike) -> str:
    """What an instance is called when its file does not say."""
    if os.fspath(path) == STREAM:
        return ""
    return Path(os.path.abspath(path)).stem.encode(errors="replace").decode()  # noqa: PTH100


def _read(path: PathLike, kind: str | None, options: ReadOptions, log: Log) -> Instance:
    place, name = label(path), default_name(path)
    with located(place):
        kind, content = _open(path, kind, options, log)
    if kind in TABLE_FORMATS:
        from formats.instances.guesser.reading import read_tables

        return read_tables(content, place, name, options, log)
    assert isinstance(content, str)
    if options.columns:
        log.note(f"{place}: --column has no effect, as this is not a table whose columns are guessed")
    if kind == "recipe":
        from formats.instances.recipes.reading import read_recipe

        return read_recipe(content, path, name, options, log)
    if options.candidates:
        raise InputError(f"{place}: --candidates is for tables; this file lists its warehouses itself")
    if kind == "json":
        return parse_instance(content, place, name, log)
    from formats.instances.text.klose import parse_klose
    from formats.instances.text.layouts import parse_layout

    with located(place):
        if kind == "klose":
            return parse_klose(content, name, log)
        return parse_layout(content, kind, name, options, log)


def _open(path: PathLike, kind: str | None, options: ReadOptions, log: Log) -> tuple[str, Path | bytes | str]:
    """The format, and the path of a folder, the bytes of a workbook or the text of any other file."""
    if os.fspath(path) != STREAM and os.path.isdir(path):  # noqa: PTH112 - Path.is_dir can raise
        if kind not in (None, "folder", "csv"):
            raise InputError(f"it is a folder, not a {kind} file")
        return "folder", Path(path)
    data = read_bytes(path)
    if kind == "folder":
        raise InputError("it is not a folder")
    if data and (kind == "xlsx" or (kind is None and is_workbook(data))):
        return "xlsx", data
    if kind not in ("csv", "json"):
        data = without_stray_bytes(data, label(path), log)
    text = decode(data, label(path), log, options.encoding)
    return kind or text_format(text[:65536], Path(path).suffix), text
