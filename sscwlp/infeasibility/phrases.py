"""Names and figures inside a sentence."""

import math
from collections.abc import Sequence

NAMES_SHOWN = 5


def joined(words: Sequence[str], last: str = "and") -> str:
    """`a`, `a and b` or `a, b and c`."""
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} {last} {words[-1]}"


def listed(names: Sequence[str]) -> str:
    """The names, or the first few and how many more there are."""
    if len(names) <= NAMES_SHOWN + 1:
        return joined(names)
    return joined([*names[:NAMES_SHOWN], f"{len(names) - NAMES_SHOWN:,} more"])


def agreeing(count: int, one: str, many: str) -> str:
    """The wording that goes with this many."""
    return one if count == 1 else many


def figure(value: float) -> str:
    """Enough digits to tell a shortage from rounding, and not so many as to show the rounding."""
    return f"{value:,.13g}" if not 1e13 <= value < 1e18 else f"{value:,.0f}"


def share_below(share: float) -> float:
    """A share to four decimals, rounded down so that it can still be reached."""
    return math.floor(share * 1e4 + 1e-7) / 1e4


def percent(share: float) -> str:
    """A share as a percentage, without idle zeros."""
    return f"{share * 100:.10g}%"
