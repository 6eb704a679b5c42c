"""The layouts that are nothing but numbers: which one a file has, and whether it is complete.

Each starts with its counts, from which the length of the file follows. That tells them apart, except for
the three of `one_stage.py`.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from formats.base import limits
from formats.base.notes import Log
from formats.instances.options import ReadOptions
from formats.instances.text.one_stage import ONE_STAGE, one_stage, one_stage_layout
from formats.instances.text.tokens import Tokens
from formats.instances.text.two_stage import two_stage
from formats.instances.text.uncapacitated import p_median, ufllib
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance

_COUNT = re.compile(r"\d{1,18}(\.0*)?", re.ASCII)
_TITLE = re.compile(r"\A(\s*)FILE:.*", re.IGNORECASE)


class _Header(NamedTuple):
    """What the counts stand for, and how many numbers they call for after them."""

    counts: tuple[str, ...]
    length: Callable[..., int]


def _staged_length(plants: int, warehouses: int, markets: int, products: int = 1) -> int:
    sites = plants + warehouses
    return sites + products * (sites + markets + warehouses * (plants + markets))


_HEADERS = {
    "one-stage": _Header(("warehouses", "markets"), lambda *counts: _staged_length(0, *counts)),
    "two-stage": _Header(("plants", "warehouses", "markets"), _staged_length),
    "mauri": _Header(("plants", "warehouses", "markets", "products"), _staged_length),
    "ufllib": _Header(("warehouses", "markets", "0"), lambda sites, markets, _: sites * (markets + 2)),
    "p-median": _Header(("vertices", "edges", "medians"), lambda _, edges, __: 3 * edges),
}


def parse_layout(text: str, layout: str, name: str, options: ReadOptions, log: Log) -> Instance:
    """`layout` is the name of one, or orlib to find out which."""
    if "#" in text:
        text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    text, titled = _TITLE.subn(r"\1", text)
    tokens = Tokens(text)
    if layout == "orlib":
        family = "ufllib" if titled else _family(tokens)
    else:
        family = "one-stage" if layout in ONE_STAGE else layout
    counts = _checked_counts(tokens, family)
    _require_length(tokens, family, counts)
    if family == "one-stage":
        layout = one_stage_layout(tokens, log) if layout == "orlib" else layout
        return Instance(name=name, **one_stage(tokens, layout, options.capacity, log))
    if layout == "orlib":
        log.note(f"read in the {family} layout", routine=True)
    tokens.require_numbers()
    return Instance(name=name, **_keys(tokens, family, counts))


def _keys(tokens: Tokens, family: str, counts: list[int]) -> dict[str, Any]:
    if family == "ufllib":
        return ufllib(tokens, counts[0], counts[1])
    if family == "p-median":
        return p_median(tokens, counts[0], counts[2])
    return two_stage(tokens.values[len(counts) :], *counts)


def _family(tokens: Tokens) -> str:
    """The one whose counts are alone on the first line, or else any, that has the right length."""
    fitting = [family for family in _HEADERS if _fits(tokens, family)]
    suggested = _suggested_by_lines(tokens)
    if suggested in fitting or not fitting:
        return suggested
    first_line = tokens.line_lengths[0]
    fitting = [family for family in fitting if len(_HEADERS[family].counts) == first_line] or fitting
    # A truncated file may by chance have the length of a layout with other counts.
    if len(fitting) == 1 and (first_line != 3 or len(_HEADERS[fitting[0]].counts) == 3):
        return fitting[0]
    layouts = [name for family in fitting for name in (ONE_STAGE if family == "one-stage" else [family])]
    choices = " or ".join(f"--from {layout}" for layout in layouts)
    raise InputError(
        f"its lines do not tell which layout it has; unless it is truncated, say so with {choices}"
    )


def _suggested_by_lines(tokens: Tokens) -> str:
    first_lines = tokens.line_lengths[:50].tolist()
    if first_lines[:1] != [3]:
        return "mauri" if first_lines[:1] == [4] else "one-stage"
    if tokens.values[2] == 0:
        return "ufllib"
    return "p-median" if set(first_lines[:-1] or first_lines) == {3} else "two-stage"


def _counts(tokens: Tokens, family: str) -> list[int] | None:
    size = len(_HEADERS[family].counts)
    words = tokens.words(size)
    if len(words) < size or not all(map(_COUNT.fullmatch, words)):
        return None
    return [int(word.partition(".")[0]) for word in words]


def _zeros_are_right(family: str, counts: list[int]) -> bool:
    return all(
        (count == 0) == (what == "0") for what, count in zip(_HEADERS[family].counts, counts, strict=True)
    )


def _fits(tokens: Tokens, family: str) -> bool:
    counts = _counts(tokens, family)
    if counts is None or not _zeros_are_right(family, counts):
        return False
    return len(counts) + _HEADERS[family].length(*counts) == len(tokens.values)


def _checked_counts(tokens: Tokens, family: str) -> list[int]:
    counts, (*first, last) = _counts(tokens, family), _HEADERS[family].counts
    words = " ".join(tokens.words(len(first) + 1))[:60]
    line = f"line {tokens.line(0) if words else 1}"
    if counts is None or (family == "ufllib" and counts[2]):
        raise InputError(f"{line}: expected the numbers of {', '.join(first)} and {last}, not {words!r}")
    if not _zeros_are_right(family, counts):
        raise InputError(f"{line}: the counts {words} must all be above 0")
    sizes = dict(zip(_HEADERS[family].counts, counts, strict=True))
    tiers = (sizes.get(tier, sizes.get("vertices", 0)) for tier in ("warehouses", "markets"))
    limits.require_lanes(sizes.get("plants", 0), *tiers, products=sizes.get("products", 0))
    return counts


def _require_length(tokens: Tokens, family: str, counts: list[int]) -> None:
    found, needed = len(tokens.values), len(counts) + _HEADERS[family].length(*counts)
    layout = "" if family == "one-stage" else f" in the {family} layout"
    sizes = f"the counts {' '.join(map(str, counts))} call for {needed:,} numbers{layout}"
    if found < needed:
        line = tokens.line(found - 1)
        raise InputError(f"line {line}: the file ends after {found:,}, but {sizes}; is it truncated?")
    if found > needed:
        raise InputError(f"line {tokens.line(needed)}: {sizes}, but there are {found:,}")
