"""From a file or a folder to a grid for each file or sheet."""

from pathlib import Path

from formats.base import limits
from formats.base.decoding import decode
from formats.base.files import is_workbook, read_bytes, table_files
from formats.base.notes import Log, located
from formats.instances.cells.delimited import HeaderTest, delimited_grid, swallowing_line
from formats.instances.cells.grid import Grid
from formats.results.tables.columns import ALWAYS, CSV_COLUMNS
from sscwlp.data.errors import InputError

_COMPARISON = ("name", "status", "objective", "change")
"""How the table of a comparison starts. The module that writes it is slow to import."""


def read_grids(
    content: Path | bytes | str, place: str, name: str, encoding: str | None, log: Log
) -> list[Grid]:
    """`content` is the path of a folder, the bytes of a workbook, or the text of the CSV file `name`."""
    if isinstance(content, Path):
        return _folder_grids(content, encoding, log)
    with located(place):
        if isinstance(content, str):
            return [_text_grid(content, place, name, log)]
        from formats.instances.cells.workbook import workbook_grids

        return workbook_grids(content, place)


def path_grids(path: Path, encoding: str | None, log: Log, is_needed: HeaderTest | None = None) -> list[Grid]:
    """The grids of a folder or of any file of tables. Each is named after its sheet, or its file's stem.

    In a long CSV file, the columns whose headers fail `is_needed` are left unread.
    """
    if path.is_dir():
        return _folder_grids(path, encoding, log)
    with located(str(path)):
        data = read_bytes(path)
        if not is_workbook(data):
            text = decode(data, str(path), log, encoding)
            del data  # a second copy of a file that may be large
            return [_text_grid(text, str(path), path.stem, log, is_needed)]
    return read_grids(data, str(path), path.stem, encoding, log)


def _text_grid(text: str, place: str, name: str, log: Log, is_needed: HeaderTest | None = None) -> Grid:
    grid = delimited_grid(text, place, name, is_needed)
    if line := swallowing_line(text, grid):
        log.warn(
            f"{place}, line {line}: a quoted cell seems to hold whole rows; is its quotation mark astray?"
        )
    return grid


def _folder_grids(folder: Path, encoding: str | None, log: Log) -> list[Grid]:
    with located(str(folder)):
        files = table_files(folder)
        if not files:
            raise InputError("the folder has no .csv, .tsv or .txt tables, and no workbooks")
        limits.require_bytes(sum(file.stat().st_size for file in files))
    if files[0].parent != folder:
        log.warn(
            f"{folder}: a write to it was cut short, so the earlier tables in {files[0].parent} are read; "
            "write it again, or move those tables back and delete their folder"
        )
    names = {file.name for file in files}
    for other in sorted(other for other in folder.iterdir() if other.name not in names):
        log.note(f"{other}: ignored", routine=other.suffix.lower() != ".json")
    grids = []
    for file in files:
        found = path_grids(file, encoding, log)
        if _is_our_result(found):
            log.note(f"{file}: ignored, as it is a result")
        else:
            grids += found
    return grids


def _is_our_result(grids: list[Grid]) -> bool:
    """Whether a file holds a plan or a comparison that was saved beside the tables it came from."""
    headers = {
        grid.name: tuple(grid.pool[code] for code in grid.codes[0, : len(CSV_COLUMNS)].tolist())
        for grid in grids
        if len(grid.codes)
    }
    return headers.get("summary") == ALWAYS["summary"] or any(
        header == CSV_COLUMNS or header[: len(_COMPARISON)] == _COMPARISON for header in headers.values()
    )
