"""Writing a folder of tables all or nothing.

A new folder is made under a hidden name, and renamed. One that exists may hold other files, or be
someone's working folder, so its tables are replaced one by one. Meanwhile a hidden folder keeps all the
earlier ones: a failure puts them back, and if the process is killed, `table_files` gives them to readers.
"""

import os
import shutil
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

from formats.base.files import (
    EARLIER,
    Content,
    atomic_write_all,
    hidden_beside,
    replace_file,
    table_files,
    unwritable,
    write_new,
)
from formats.base.notes import located
from sscwlp.data.errors import InputError


def atomic_write_folder(folder: Path, contents: Mapping[str, Content], remove: Collection[str] = ()) -> None:
    """Write the files named in `contents`, and delete the tables named in `remove`."""
    try:
        if folder.is_dir():
            _rewrite(folder, contents, remove)
        elif os.path.lexists(folder):
            raise InputError(f"{folder}: cannot write a folder: there is a file of that name")
        else:
            _create(folder, contents)
    except OSError as error:
        raise unwritable(folder, error) from None


def _create(folder: Path, contents: Mapping[str, Content]) -> None:
    staged = hidden_beside(folder)
    staged.mkdir(parents=True)
    try:
        for name, content in contents.items():
            write_new(staged / name, content)
        replace_file(staged, folder)
    finally:
        shutil.rmtree(staged, ignore_errors=True)


def _rewrite(folder: Path, contents: Mapping[str, Content], remove: Collection[str]) -> None:
    with located(str(folder)):
        tables = table_files(folder)
    if not (folder / EARLIER).is_dir():
        _keep(tables, folder)
    try:
        atomic_write_all({folder / name: content for name, content in contents.items()})
        for name in remove:
            (folder / name).unlink(missing_ok=True)
    except BaseException:
        with suppress(OSError):  # then the earlier tables stay where they are kept, as after a kill
            _restore(folder, {*contents, *remove})
        raise
    _forget(folder)


def _keep(tables: list[Path], folder: Path) -> None:
    staged = hidden_beside(folder / EARLIER)
    staged.mkdir()
    try:
        for table in tables:
            try:
                os.link(table.resolve(), staged / table.name)
            except OSError:  # not every file system has links
                shutil.copy2(table, staged / table.name)
        replace_file(staged, folder / EARLIER)
    finally:
        shutil.rmtree(staged, ignore_errors=True)


def _restore(folder: Path, names: set[str]) -> None:
    for name in names:
        kept, table = folder / EARLIER / name, (folder / name).resolve()
        if not kept.exists():
            if table.is_file():
                table.unlink()
        elif not (table.exists() and table.samefile(kept)):
            copy = hidden_beside(table)
            try:
                replace_file(Path(shutil.copy2(kept, copy)), table)
            finally:
                copy.unlink(missing_ok=True)
    _forget(folder)


def _forget(folder: Path) -> None:
    """Renaming is one step, and deleting is not."""
    litter = hidden_beside(folder / EARLIER)
    replace_file(folder / EARLIER, litter)
    shutil.rmtree(litter, ignore_errors=True)
