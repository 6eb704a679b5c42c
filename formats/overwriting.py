"""Which existing files an output may replace unasked: those that hold nobody's work."""

import json
import re
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from formats.base.decoding import decode
from formats.base.files import STREAM, PathLike, read_bytes, table_files
from formats.base.notes import Log
from formats.instances.standard.columns import COLUMNS, SETTING_NAMES
from formats.instances.template.writing import is_template
from formats.results.recognition import is_our_output
from sscwlp.data.errors import InputError

Kind = Literal["result", "instance", "table", "study", "recipe"]

_START_BYTES = 4096
_FORMAT_KEY = re.compile(r"""["']?\bformat["']?\s*[:=]\s*["']sscwlp-([a-z-]+)["']""")
_PLACEHOLDER = re.compile(r'(?!\d|.*":)[^,;|=<\x00-\x1f\ufffd]{,80}')
_COUNTS = re.compile(r"\d+\s+\d+[\d .\t]*\r?(\n|$)")
_HEADERS = {"type", *SETTING_NAMES}.union(*COLUMNS.values())
_ZIP = "PK\x03\x04"


class WouldOverwrite(InputError):
    """`fact` says what is in the way. The message adds the ways round it."""

    def __init__(self, fact: str) -> None:
        super().__init__(f"{fact}; choose another name, or give --force to replace it")
        self.fact = fact


def require_replaceable(path: PathLike, kind: Kind) -> None:
    """Raise unless `path` is absent, as good as empty, or an earlier output of this kind.

    A comparison and a report count as results. A recipe is there to be edited, so none is an earlier output.
    """
    file = Path(path)
    if str(path) == STREAM or not file.is_file():
        return
    try:
        with file.open("rb") as stream:
            start = stream.read(_START_BYTES).decode("utf-8-sig", "replace").strip()
    except OSError as error:
        raise WouldOverwrite(f"{path}: cannot tell what this file holds ({error.strerror})") from None
    # A few words, such as a script leaves to hold the place, are neither a table nor a document.
    if file.stat().st_size < _START_BYTES and _PLACEHOLDER.fullmatch(start):
        return
    if kind not in _RECOGNISERS or not _RECOGNISERS[kind](file, start):
        raise WouldOverwrite(f"{path}: {_described(file, start, kind)}")


def require_replaceable_tables(folder: Path) -> None:
    """Raise if writing an instance into `folder` could replace a table of someone's own."""
    if is_template(folder):
        raise WouldOverwrite(f"{folder}: this folder was made by `sscwlp init`, and may have been filled in")
    for file in table_files(folder) if folder.is_dir() else []:
        if file.suffix.lower() == ".csv" and file.stem.lower() in COLUMNS:
            require_replaceable(file, "table")


def recipe_inputs(source: PathLike) -> list[Path]:
    """The files and folders that a recipe reads; none if `source` is no recipe, or one at fault."""
    if Path(source).suffix.lower() != ".toml" or not Path(source).is_file():
        return []
    from formats.instances.recipes.document import parse_recipe
    from formats.instances.recipes.reading import data_paths

    try:
        return data_paths(parse_recipe(decode(read_bytes(source), str(source), Log())), source)
    except InputError:
        return []


def _is_result(file: Path, start: str) -> bool:
    """A plan from elsewhere, which `--start` and `check` take, states no format."""
    if is_our_output(file):
        return True
    members = _members(file) if start.startswith("{") else {}
    if "format" in members:
        return members["format"] in ("sscwlp-result", "sscwlp-comparison")
    return {"objective", "open", "flows"} <= members.keys()


def _is_study(file: Path, start: str) -> bool:
    return _stated_format(start) == "study" or start.startswith("class,size,seed,part,method,")


def _is_instance(file: Path, start: str) -> bool:
    """JSON and the text layouts have one form. Tables count only in the form in which they are written."""
    if start.startswith(_ZIP):
        return _is_written_workbook(file)
    if start.startswith("{"):
        return _stated_format(start) == "instance" or "markets" in _members(file)
    if start.startswith(("\\", "*", "NAME ")):  # LP and MPS
        return "Pyomo" in start or "sscwlp" in start
    return bool(_COUNTS.match(start)) or (start.startswith("type,") and _is_table(file, start))


def _is_table(file: Path, start: str) -> bool:
    """One of a folder's standard tables."""
    return _HEADERS.issuperset(start.splitlines()[0].split(","))


_RECOGNISERS: dict[Kind, Callable[[Path, str], bool]] = {
    "result": _is_result,
    "study": _is_study,
    "instance": _is_instance,
    "table": _is_table,
}


def _is_written_workbook(file: Path) -> bool:
    """It has only standard sheets and columns, and no spreadsheet program has saved it since."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(file) as archive, archive.open("xl/workbook.xml") as part:
            if b"fileVersion" in part.read(_START_BYTES):
                return False
        with file.open("rb") as stream, warnings.catch_warnings(action="ignore"):
            return all(
                sheet.title.rstrip(" 0123456789") in COLUMNS and _HEADERS.issuperset(next(sheet.values))
                for sheet in load_workbook(stream, read_only=True).worksheets
            )
    except Exception:  # a damaged file fails in many ways
        return False


def _stated_format(start: str) -> str | None:
    found = _FORMAT_KEY.search(start)
    return found[1] if found else None


def _members(file: Path) -> dict[str, object]:
    try:
        return dict(json.loads(file.read_bytes()))
    except (OSError, ValueError, RecursionError):
        return {}


def _described(file: Path, start: str, kind: Kind) -> str:
    stated = _stated_format(start)
    if stated is not None and stated != kind:
        return f"this file holds {'an' if stated[0] in 'aeiou' else 'a'} {stated.replace('-', ' ')}"
    if kind == "recipe":
        return "this file holds a recipe" if stated else "this file exists"
    what = "workbook" if start.startswith(_ZIP) else "table" if file.suffix.lower() == ".csv" else "file"
    wanted = "an instance" if kind in ("instance", "table") else f"a {kind}"
    return f"this {what} is not {wanted} as sscwlp wrote it"
