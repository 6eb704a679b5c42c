"""An instance as a folder of CSV files."""

from itertools import chain
from pathlib import Path

from formats.base.files import table_files
from formats.base.folders import atomic_write_folder
from formats.base.notes import listed, located
from formats.base.rows import csv_lines, marked
from formats.instances.table_writers.lanes import lane_lines
from formats.instances.table_writers.sheets import lane_headers, record_sheets
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance


def write_folder(
    instance: Instance, folder: Path, implied_name: str, every_column: bool = False, bom: bool = False
) -> None:
    sheets = {
        name: csv_lines(rows) for name, rows in record_sheets(instance, implied_name, every_column).items()
    }
    for leg, header in lane_headers(instance, every_column).items():
        sheets[leg] = chain(csv_lines([header]), lane_lines(instance, leg, header))
    contents = {f"{name}.csv": marked(lines, bom) for name, lines in sheets.items()}
    with located(str(folder)):
        present = table_files(folder) if folder.is_dir() else []
        if others := [file.name for file in present if file.name not in contents]:
            raise InputError(
                f"the folder holds {listed(others)}, which would be read as part of this instance; "
                "choose another folder, or move them"
            )
    atomic_write_folder(folder, contents)
