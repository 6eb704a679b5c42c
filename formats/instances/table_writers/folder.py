"""An instance as a folder of CSV files."""

from contextlib import suppress
from itertools import chain
from pathlib import Path

from formats.base.files import Content, PathLike, atomic_write_all, table_files
from formats.base.notes import listed, located
from formats.base.rows import csv_lines
from formats.instances.table_writers.lanes import lane_lines
from formats.instances.table_writers.sheets import lane_headers, record_sheets
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance


def write_folder(instance: Instance, folder: Path, implied_name: str, every_column: bool = False) -> None:
    sheets = {
        name: csv_lines(rows) for name, rows in record_sheets(instance, implied_name, every_column).items()
    }
    for leg, header in lane_headers(instance, every_column).items():
        sheets[leg] = chain(csv_lines([header]), lane_lines(instance, leg, header))
    contents: dict[PathLike, Content] = {folder / f"{name}.csv": lines for name, lines in sheets.items()}
    with located(str(folder)):
        made = _make(folder)
        if others := [file.name for file in table_files(folder) if file not in contents]:
            raise InputError(
                f"the folder holds {listed(others)}, which would be read as part of this instance; "
                "choose another folder, or move them"
            )
    try:
        atomic_write_all(contents)
    except BaseException:
        if made:
            with suppress(OSError):
                folder.rmdir()
        raise


def _make(folder: Path) -> bool:
    """Whether the folder had to be made."""
    try:
        if folder.is_dir():
            return False
        folder.mkdir(parents=True)
    except FileExistsError:
        raise InputError("cannot write a folder: there is a file of that name") from None
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}") from None
    return True
