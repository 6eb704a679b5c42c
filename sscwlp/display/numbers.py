"""Numbers for people, the same on a page and in a terminal. Files for programs keep every digit."""

import math
from collections.abc import Iterable, Mapping, Sequence

MISSING = "-"
_NOISE = 1e-9
_LARGE = 1e5
"""A column with a number this large has two decimals at most, however small its others are."""

Amount = float | Mapping[str, float] | None
"""A number, one for each product, or none."""


def amounts(values: Iterable[Amount], *, signed: bool = False, places: int | None = None) -> list[str]:
    """Costs or quantities that stand in one column, all with the same number of decimals."""
    values = list(values)
    if places is None:
        ordinary = {v for v in values if v and isinstance(v, float | int) and _is_ordinary(v)}
        places = max(map(_places, ordinary), default=0)
        if any(abs(value) >= _LARGE for value in ordinary):
            places = min(places, 2)
    return [_written(value, places, signed) for value in values]


def amount(value: Amount, *, signed: bool = False, places: int | None = None) -> str:
    """A cost or a quantity, such as `1,250`, `0.0375`, `unlimited` or `tea 60, rice 40`."""
    return amounts([value], signed=signed, places=places)[0]


def rough_places(values: Iterable[float | None]) -> int:
    """The decimals that give the largest value three digits: enough for a distance or a mean."""
    largest = max((abs(value) for value in values if value and _is_ordinary(value)), default=100)
    return max(0, 2 - math.floor(math.log10(largest)))


def rough(value: float | None) -> str:
    """A distance or a mean, such as `1,284` or `12.7`."""
    return amount(value, places=rough_places([value]))


def round_below(value: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that is no more than `value`: a step for an axis."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * (5 if value >= 5 * power else 2 if value >= 2 * power else 1)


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


def listed(names: Sequence[str], most: int | None = None) -> str:
    """`Agra, Pune and Leh`. Past `most` names, the rest are counted."""
    if most is not None and len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _is_ordinary(value: float) -> bool:
    return value == 0 or 1e-3 <= abs(value) < 1e15


def _places(value: float) -> int:
    """None for a whole number; otherwise two, or enough for three significant digits."""
    most = max(2, 2 - math.floor(math.log10(abs(value))))
    needed = len(f"{value:.{most}f}".rstrip("0").partition(".")[2])
    return needed and max(needed, 2)


def _written(value: Amount, places: int, signed: bool) -> str:
    if value is None:
        return MISSING
    if isinstance(value, Mapping):
        return ", ".join(f"{product} {amount(number)}" for product, number in value.items())
    if value == math.inf:
        return "unlimited"
    sign = "+" if signed and value else ""
    return f"{value + 0.0:{sign},.{places}f}" if _is_ordinary(value) else f"{value:{sign}.6g}"
