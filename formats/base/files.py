"""Opening files: reading within limits, and writing all or nothing. The path `-` is a standard stream."""

import os
import re
import shutil
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import BinaryIO

from formats.base import limits
from sscwlp.data.errors import InputError, suggestion

PathLike = str | os.PathLike[str]
Content = str | bytes | Iterable[str]
STREAM = "-"
# Not hidden files, a spreadsheet's lock files, or the prose that comes with a data set.
_TABLE_FILE = re.compile(
    r"(?!\.|~\$|(licen[cs]e|readme|notes?|notice|copying|about)\b.*\.txt$).+\.(csv|tsv|txt|xlsx|xlsm)",
    re.IGNORECASE,
)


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
    """The files of a folder that are read as tables."""
    try:
        return sorted(
            file for file in folder.iterdir() if _TABLE_FILE.fullmatch(file.name) and file.is_file()
        )
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None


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
            _staged(_target(path), b"").unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def atomic_write(path: PathLike, content: Content) -> None:
    """Replace `path` with text (as UTF-8), bytes or pieces of text; on any failure it stays as it was."""
    if os.fspath(path) == STREAM:
        sys.stdout.flush()
        _pour(content, sys.stdout.buffer)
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
            temporary.replace(path)
    except OSError as error:
        raise _unwritable(path, error) from None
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


def _staged(target: Path, content: Content) -> Path:
    temporary = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    stream = temporary.open("xb")
    try:
        with stream:
            _pour(content, stream)
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
    except BaseException:
        temporary.unlink(missing_ok=True)
        raise
    return temporary


def _pour(content: Content, stream: BinaryIO) -> None:
    if isinstance(content, bytes):
        stream.write(content)
    else:
        for piece in [content] if isinstance(content, str) else content:
            stream.write(piece.encode(errors="backslashreplace"))
    stream.flush()


def _unwritable(path: PathLike, error: OSError) -> InputError:
    cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror
    return InputError(f"{path}: cannot write it: {cause}")
