"""Writing a template. It never replaces a file."""

import os
from collections.abc import Iterator
from pathlib import Path

from formats.base.files import Content, atomic_write, table_files
from formats.base.folders import atomic_write_folder
from formats.base.notes import listed, located
from formats.base.rows import Row, csv_lines, marked
from formats.instances.template.content import PURPOSES, explanations, introduction, template_tables
from sscwlp.data.errors import InputError

_GUIDE = "README.txt"
_TITLE = "sscwlp: a network to fill in"


def write_template(target: str, *, bom: bool = False) -> None:
    """Write a workbook if `target` ends in .xlsx, and a folder if it has no extension or ends in a slash."""
    path = Path(target)
    name = f'"{target}"' if " " in target else target
    if target.endswith(("/", os.sep)) or path.is_dir() or (target != "-" and not path.suffix):
        _write_folder(path, name, bom)
    elif path.suffix.lower() != ".xlsx":
        raise InputError(
            f"{target}: give the name of a workbook, as in mine.xlsx, or of a folder, as in mine/"
        )
    elif os.path.lexists(path):
        raise InputError(f"{target}: this file exists, and init never replaces one; choose another name")
    else:
        from formats.instances.template.workbook import template_workbook

        atomic_write(path, template_workbook(path.name if name == target else f'"{path.name}"'))


def is_template(folder: Path) -> bool:
    """Whether `folder` began as a template."""
    try:
        with (folder / _GUIDE).open(encoding="utf-8-sig", errors="replace") as guide:
            return guide.read(len(_TITLE)) == _TITLE
    except OSError:
        return False


def _write_folder(folder: Path, name: str, bom: bool) -> None:
    tables = template_tables()
    contents: dict[str, Content] = {
        f"{table}.csv": marked(csv_lines(rows), bom) for table, rows in tables.items()
    }
    contents[_GUIDE] = (f"{line}\n" for line in _guide(name, tables))
    with located(str(folder)):
        held = {file.name for file in table_files(folder)} if folder.is_dir() else set()
        held |= {file for file in contents if os.path.lexists(folder / file)}
        if held:
            raise InputError(f"the folder holds {listed(sorted(held))}; init needs a new or an empty one")
    atomic_write_folder(folder, contents)


def _guide(name: str, tables: dict[str, list[Row]]) -> Iterator[str]:
    yield _TITLE
    yield ""
    yield from introduction(name)
    for table, rows in tables.items():
        yield f"\n{table}.csv\n  {PURPOSES[table]}"
        for key, text in explanations(table, rows):
            yield f"    {key:16}{text}"
