"""Opening files: reading within limits, and writing all or nothing. The path `-` is a standard stream."""

import os
import re
import shutil
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from formats.base import limits
from sscwlp.data.errors import InputError, suggestion

PathLike = str | os.PathLike[str]
Content = str | bytes | Iterable[str]
STREAM = "-"
EARLIER = ".sscwlp-earlier"
"""Where a folder's tables are kept while they are being replaced."""
# Not hidden files, a spreadsheet's lock files, or the prose that comes with a data set.
_TABLE_FILE = re.compile(
    r"(?!\.|~\$|(licen[cs]e|readme|notes?|notice|copying|about)\b.*\.txt$).+\.(csv|tsv|txt|xls[xmb]?|ods)",
    re.IGNORECASE,
)
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PAUSES = (0.01, 0.05, 0.2, 0.5) if os.name == "nt" else ()


def label(path: PathLike) -> str:
    """What messages call an input."""
    return "standard input" if os.fspath(path) == STREAM else os.fspath(path)


def read_bytes(path: PathLike) -> bytes:
    """The content of a file. The message of an InputError leaves naming the file to the caller."""
    try:
        if os.fspath(path) == STREAM:
            return _drain(sys.stdin.buffer)
        file = Path(path)
        limits.require_bytes(file.stat().st_size)
        with file.open("rb") as stream:
            return stream.read() if file.is_file() else _drain(stream)
    except FileNotFoundError:
        raise InputError(f"there is no such file{_near_file(Path(path))}") from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


def table_files(folder: Path) -> list[Path]:
    """The files of a folder that are read as tables. After a write that was cut short, the earlier ones."""
    try:
        files = (folder / EARLIER if (folder / EARLIER).is_dir() else folder).iterdir()
        return sorted(file for file in files if _TABLE_FILE.fullmatch(file.name) and file.is_file())
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


def _drain(stream: BinaryIO) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**22):
        chunks.append(chunk)
        size += len(chunk)
        limits.require_bytes(size)
    return b"".join(chunks)


def _near_file(path: Path) -> str:
    try:
        return suggestion(path.name, (other.name for other in path.parent.iterdir()))
    except OSError:
        return ""


def require_writable(path: PathLike) -> None:
    """Raise an InputError unless `atomic_write` could write `path`. Nothing is left behind."""
    if os.fspath(path) == STREAM:
        return
    try:
        if not _is_device(Path(path)):
            target = _target(path)
            _staged(target, b"").unlink()
            if _PAUSES and target.exists():
                target.open("r+b").close()  # fails while a spreadsheet has it open
    except OSError as error:
        raise unwritable(path, error) from None


def atomic_write(path: PathLike, content: Content) -> None:
    """Replace `path` with text (as UTF-8), bytes or pieces of text; on any failure it stays as it was."""
    if os.fspath(path) == STREAM:
        try:
            sys.stdout.flush()
            _pour(content, sys.stdout.buffer)
        except BrokenPipeError:
            raise
        except OSError as error:
            raise unwritable("standard output", error) from None
    else:
        atomic_write_all({path: content})


def atomic_write_all(contents: Mapping[PathLike, Content]) -> None:
    """Write several files, replacing none until all are safely on disk."""
    staged: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if _is_device(Path(path)):
                with Path(path).open("wb") as stream:
                    _pour(content, stream)
            else:
                target = _target(path)
                staged[target] = _staged(target, content)
        for path, temporary in staged.items():
            replace_file(temporary, path)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)


def _is_device(path: Path) -> bool:
    """A pipe or a device, such as /dev/null, is written into and must never be replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _target(path: PathLike) -> Path:
    """The file to replace, behind any symbolic link."""
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError(f"{path}: cannot write it: it is a folder")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path}: cannot write it: it is read-only")
    return target


def hidden_beside(target: Path) -> Path:
    """An unused name in the same folder, from which a rename to `target` is one step."""
    return target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")


def write_new(path: Path, content: Content) -> None:
    """Make a file, and wait until it is on the disk."""
    with path.open("xb") as stream:
        _pour(content, stream)
        os.fsync(stream.fileno())


def replace_file(source: Path, target: Path) -> None:
    """Windows will not replace a file that is open. A virus scanner or a reader soon lets go of it."""
    for pause in _PAUSES:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    source.replace(target)


def _staged(target: Path, content: Content) -> Path:
    temporary = hidden_beside(target)
    try:
        write_new(temporary, content)
        if target.exists():
            shutil.copymode(target, temporary)
    except BaseException:
        with suppress(OSError):
            temporary.unlink()
        raise
    return temporary


def _pour(content: Content, stream: BinaryIO) -> None:
    if isinstance(content, bytes):
        stream.write(content)
    else:
        for piece in [content] if isinstance(content, str) else content:
            stream.write(piece.encode(errors="backslashreplace"))
    stream.flush()


def unwritable(path: PathLike, error: OSError) -> InputError:
    cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
    if isinstance(error, PermissionError) and _PAUSES:
        cause = f"{cause}; is it open in another program?"
    return InputError(f"{path}: cannot write it: {cause}")
