"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from sscwlp.vd.kernels import cache

Function = TypeVar("Function", bound=Callable[..., Any])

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
    if cache.HOME is not None and hasattr(compiled, "enable_caching"):
        compiled._cache = cache.KernelCache(function, cache.HOME)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """A part of a kernel. It has no entry from Python, which saves much of the time to compile it."""
    return cast(Function, numba.njit(**_FLAGS, no_cpython_wrapper=True)(function))


def inlined(function: Function) -> Function:
    """An `inner` function so short that passing it its arrays would cost as much as running it."""
    return cast(Function, numba.njit(**_FLAGS, no_cpython_wrapper=True, forceinline=True)(function))
