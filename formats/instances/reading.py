"""Reading an instance: find its format, and hand it to the right parser."""

import os
import re
from dataclasses import replace
from pathlib import Path

from formats.base.decoding import decode
from formats.base.files import STREAM, PathLike, label, read_bytes
from formats.base.notes import Log, OnNote, located
from formats.instances.document import parse_instance
from formats.instances.kinds import READABLE, known_format, require_format
from formats.instances.options import Columns, ReadOptions
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.sites import checked_number

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TABLES = ("csv", "folder", "xlsx")
_COUNTS_LINE = re.compile(r"\s*(#.*\s*)*+\d[\d.]*(\s+\d[\d.]*){1,2}(\s|$)")
_KLOSE_SECTION = re.compile(
    r"^[ \t]*\[(DEPOTS|CUSTOMERS|\w+-PROBLEMFILE)\]\s*$", re.MULTILINE | re.IGNORECASE
)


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
) -> Instance:
    """Read an instance from a file, a folder of CSV files, or `-` for standard input.

    `format` overrides what the content and the extension say. `capacity` is given to every warehouse.
    `ignore_plant_costs` drops the fixed costs of plants, which are otherwise refused. For tables,
    `columns` names columns outright, as in `{"demand": "Volume 2027", "ignore": ["Area"]}`, and
    `decimal` is `"."` or `","`. `encoding` names a code page. `on_note` hears what was inferred,
    ignored or defaulted. Bad input raises `sscwlp.InputError`.
    """
    if capacity is not None:
        capacity = checked_number(capacity, "--capacity", 0, unlimited=True)
    if decimal not in (None, ".", ","):
        raise InputError(f"--decimal must be '.' or ',', not {decimal!r}")
    kind = None if format is None else require_format(format, READABLE)
    options = ReadOptions(capacity, ignore_plant_costs, columns, decimal, encoding)
    log = Log(on_note)
    instance = _read(path, kind, options, log)
    if capacity is None or all(site.capacity == capacity for site in instance.warehouses):
        return instance
    log.note(f"--capacity sets every warehouse's capacity to {capacity:.15g}")
    return replace(instance, warehouses=[replace(site, capacity=capacity) for site in instance.warehouses])


def default_name(path: PathLike) -> str:
    """What an instance is called when its file does not say."""
    if os.fspath(path) == STREAM:
        return ""
    return Path(os.path.abspath(path)).stem.encode(errors="replace").decode()  # noqa: PTH100


def _read(path: PathLike, kind: str | None, options: ReadOptions, log: Log) -> Instance:
    place, name = label(path), default_name(path)
    with located(place):
        kind, content = _open(path, kind, options, log)
    if kind in _TABLES:
        from formats.instances.guesser.reading import read_tables

        return read_tables(content, place, name, options, log)
    assert isinstance(content, str)
    if options.columns:
        log.note(f"{place}: --column has no effect, as this is not a table")
    if kind == "json":
        return parse_instance(content, place, name, log)
    from formats.instances.text.klose import parse_klose
    from formats.instances.text.layouts import parse_layout

    with located(place):
        if kind == "klose":
            return parse_klose(content, name, options, log)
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
    if data.startswith(_OLD_OFFICE):
        raise InputError("it is an old .xls workbook, or has a password; save it as a plain .xlsx")
    if data and (kind == "xlsx" or (kind is None and data.startswith(_ZIP))):
        return "xlsx", data
    text = decode(data, label(path), log, options.encoding)
    return kind or _text_format(text[:65536], Path(path).suffix), text


def _text_format(start: str, suffix: str) -> str:
    """Content counts for more than the extension, which people change freely."""
    implied = known_format(suffix)
    if implied in ("lp", "mps"):
        require_format(implied, READABLE)
    if re.match(r'\s*\{\s*["}]', start):
        return "json"
    if _KLOSE_SECTION.search(start):
        return "klose"
    if _COUNTS_LINE.match(start):
        return "orlib"
    if implied == "json" and re.match(r"\s*type[,;\t]", start, re.IGNORECASE) is None:
        return "json"
    if implied == "klose":
        return "klose"
    return "csv"
