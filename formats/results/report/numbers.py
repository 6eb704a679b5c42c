"""Numbers for people, the same on a page and in a terminal. Files for programs keep every digit."""

import math
from collections.abc import Iterable

MISSING = "-"
_NOISE = 1e-9


def amounts(values: Iterable[float | None], *, signed: bool = False) -> list[str]:
    """Costs or quantities that stand in one column, all with the same number of decimals."""
    values = list(values)
    places = max((_places(value) for value in values if value and _is_ordinary(value)), default=0)
    return [_written(value, places, signed) for value in values]


def amount(value: float | None, *, signed: bool = False) -> str:
    """A cost or a quantity, such as `1,250`, `0.0375` or `unlimited`."""
    return amounts([value], signed=signed)[0]


def percent(fraction: float | None, places: int = 2, *, signed: bool = False) -> str:
    """A fraction as a percentage. A gap too small to show is `<0.01%`, and not zero."""
    if fraction is None:
        return MISSING
    rounded = round(fraction, places + 2) + 0.0
    if not rounded and fraction > _NOISE and not signed:
        return f"<{10**-places:.{places}f}%"
    return f"{rounded:{'+' if signed and rounded else ''},.{places}%}"


def duration(seconds: float) -> str:
    """A length of time, such as `0.42 s` or `3 min 07 s`."""
    if seconds < 59.95:
        return f"{seconds:.{2 if seconds < 10 else 1}f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest:02} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60:02} min"


def counted(count: int, noun: str) -> str:
    """`1 node` or `2,048 nodes`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _is_ordinary(value: float) -> bool:
    return value == 0 or 1e-3 <= abs(value) < 1e15


def _places(value: float) -> int:
    """None for a whole number; otherwise two, or enough for three significant digits."""
    most = max(2, 2 - math.floor(math.log10(abs(value))))
    needed = len(f"{value:.{most}f}".rstrip("0").partition(".")[2])
    return needed and max(needed, 2)


def _written(value: float | None, places: int, signed: bool) -> str:
    if value is None:
        return MISSING
    if value == math.inf:
        return "unlimited"
    sign = "+" if signed and value else ""
    return f"{value + 0.0:{sign},.{places}f}" if _is_ordinary(value) else f"{value:{sign}.6g}"
