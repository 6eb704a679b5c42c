"""Where the kernels' machine code is kept. A cache that is damaged, full or read-only only costs time."""

import hashlib
import os
import re
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

_KERNELS = Path(__file__).parent
_in_use: set[Path] = set()


def _home() -> Path | None:
    """The first writable place, if there is one."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    for place in filter(None, [os.environ.get("NUMBA_CACHE_DIR"), user_cache, _KERNELS / "__pycache__"]):
        folder = Path(place, "sscwlp")
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


HOME = _home()


def _fingerprint(sources: Iterable[Path]) -> str:
    """Names one build. Numba alone would miss a change to a callee in another file."""
    machine = f"{sys.version} {numba.__version__} {llvmlite.binding.get_host_cpu_name()}"
    return hashlib.sha256(b"".join([machine.encode(), *map(Path.read_bytes, sorted(sources))])).hexdigest()[
        :16
    ]


@cache
def _sources_of(source: Path) -> frozenset[Path]:
    """A file, and every file of kernels that it imports."""
    modules = re.findall(
        r"^from sscwlp\.vd\.kernels\.([\w.]+) import", source.read_text("utf-8"), re.MULTILINE
    )
    files = (_KERNELS / f"{module.replace('.', '/')}.py" for module in modules)
    return frozenset({source}).union(*map(_sources_of, files))


class KernelCache(FunctionCache):
    """Numba's cache of one function, in the folder of its build."""

    def __init__(self, function: Callable[..., Any], home: Path) -> None:
        shared, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(home)
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_DIR = shared
        with suppress(OSError):
            Path(self.cache_path).rmdir()  # Numba's own choice, which goes by the path of the source
        self._folder = home / _fingerprint(_sources_of(Path(function.__code__.co_filename)))
        name = f"{function.__module__}.{function.__name__}"
        self._cache_file = IndexDataCacheFile(str(self._folder), name, self._folder.name)
        self._impl.locator.ensure_cache_path = lambda: self._folder.mkdir(parents=True, exist_ok=True)
        _in_use.add(self._folder)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled function, or `None` if it must be compiled."""
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep the compiled function, if that can be done."""
        with suppress(Exception):
            super().save_overload(signature, compiled)


def is_whole(name: str) -> bool:
    """Whether every file that was there at `mark_whole` still is, at the same size."""
    try:
        lines = _marker(name).read_text(encoding="utf-8").splitlines()
        return bool(lines) and lines[-1] == "end" and all(map(_is_as_listed, lines[:-1]))
    except (OSError, ValueError):
        return False


def mark_whole(name: str) -> None:
    """Record that the kernels known by `name` are compiled."""
    with suppress(OSError):
        files = [file for folder in _in_use for file in folder.glob("*.nb[ci]")]
        lines = [f"{file.parent.name}/{file.name} {file.stat().st_size}" for file in files]
        _marker(name).write_text("\n".join([*lines, "end"]), encoding="utf-8")


def _is_as_listed(line: str) -> bool:
    assert HOME is not None
    file, size = line.split()
    return (HOME / file).stat().st_size == int(size)


def _marker(name: str) -> Path:
    if HOME is None:
        raise FileNotFoundError("there is no cache")
    return HOME / f"{_fingerprint(_KERNELS.rglob('*.py'))}-{name}"
