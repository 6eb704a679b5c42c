"""How kernels are compiled, and where the machine code is kept."""

import hashlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def _fingerprint() -> str:
    """Names one build. Numba alone would miss a change to a callee in another file."""
    digest = hashlib.sha256(
        f"{sys.version} {numba.__version__} {llvmlite.binding.get_host_cpu_name()}".encode()
    )
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(os.fsencode(f"{source} {source.stat().st_mtime}") + source.read_bytes())
    return digest.hexdigest()[:16]


def _cache_folder() -> Path | None:
    """The first writable place for this build, if there is one."""
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111 (never raises)
    homes = [os.environ.get("NUMBA_CACHE_DIR"), user_cache, Path(__file__).parent / "__pycache__"]
    build = _fingerprint()
    for home in filter(None, homes):
        folder = Path(home, "sscwlp", build)
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(folder, os.W_OK):
            return folder
    return None


CACHE = _cache_folder()


# Sums may be reordered so that they vectorise, but infinities keep their meaning. Without Numba's
# reference counting a kernel cannot allocate, and threads do not contend for the arrays they share.
_FLAGS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc"},
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and keep the machine code."""
    compiled = numba.njit(**_FLAGS)(function)
    if CACHE is not None and hasattr(compiled, "enable_caching"):
        shared, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE)
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = shared
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """A part of a kernel. It has no entry from Python, which saves much of the time to compile it."""
    return cast(Function, numba.njit(**_FLAGS, no_cpython_wrapper=True)(function))


def inlined(function: Function) -> Function:
    """An `inner` function so short that passing it its arrays would cost as much as running it."""
    return cast(Function, numba.njit(**_FLAGS, no_cpython_wrapper=True, forceinline=True)(function))
