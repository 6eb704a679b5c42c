"""Asking a question of a million texts, such as order numbers or times, that differ only in their digits."""

from collections.abc import Callable, Sequence

import numpy as np

from sscwlp.data.arrays import Mask

_BLOCK = 2**13
_ALL_THREES = bytes.maketrans(b"0123456789", b"3" * 10)
"""3 is the one digit that may be part of a unit, as in m3."""


def passing(texts: Sequence[str], test: Callable[[str], bool]) -> Mask:
    """Which texts pass `test` once their digits are all 3, as in `SO3333`. One test serves many texts."""
    passes = np.empty(len(texts), bool)
    for start in range(0, len(texts), _BLOCK):
        passes[start : start + _BLOCK] = _block_passing(texts[start : start + _BLOCK], test)
    return passes


def _block_passing(texts: Sequence[str], test: Callable[[str], bool]) -> bool | list[bool]:
    joined = "\0".join([*texts, ""]).encode(errors="replace").translate(_ALL_THREES)
    if joined.count(0) != len(texts):  # a cell of a workbook may hold a NUL
        return list(map(test, texts))
    first = joined[: joined.index(0) + 1]
    if len(joined) == len(first) * len(texts) and joined == first * len(texts):
        return test(first[:-1].decode())
    shapes = joined[:-1].split(b"\0")
    passes = {shape: test(shape.decode()) for shape in set(shapes)}
    return list(map(passes.__getitem__, shapes))
