"""From a file or a folder to a grid for each file or sheet."""

from pathlib import Path

from formats.base import limits
from formats.base.decoding import decode
from formats.base.files import is_workbook, read_bytes, table_files
from formats.base.notes import Log, located
from formats.instances.cells.delimited import delimited_grid
from formats.instances.cells.grid import Grid
from sscwlp.data.errors import InputError


def read_grids(
    content: Path | bytes | str, place: str, name: str, encoding: str | None, log: Log
) -> list[Grid]:
    """`content` is the path of a folder, the bytes of a workbook, or the text of the CSV file `name`."""
    if isinstance(content, Path):
        return _folder_grids(content, encoding, log)
    with located(place):
        if isinstance(content, str):
            return [delimited_grid(content, place, name)]
        from formats.instances.cells.workbook import workbook_grids

        return workbook_grids(content, place)


def path_grids(path: Path, encoding: str | None, log: Log) -> list[Grid]:
    """The grids of a folder or of any file of tables. Each is named after its sheet, or its file's stem."""
    if path.is_dir():
        return _folder_grids(path, encoding, log)
    with located(str(path)):
        data = read_bytes(path)
        content = data if is_workbook(data) else decode(data, str(path), log, encoding)
    return read_grids(content, str(path), path.stem, encoding, log)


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
    return [grid for file in files for grid in path_grids(file, encoding, log)]
