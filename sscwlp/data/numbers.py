"""Checking one number."""

import math
from numbers import Real

from sscwlp.data.errors import InputError

LARGEST = 1e30
"""No finite quantity or cost may be larger, so that products and sums stay far from overflow."""


def checked_number(
    value: object, what: str, low: float = -LARGEST, high: float = LARGEST, *, unlimited: bool = False
) -> float:
    """Return `value` as a float, or raise an InputError that starts with `what`."""
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"{what} must be a number, not {value!r}")
    if unlimited and value == math.inf:
        return math.inf
    try:
        number = float(value)
    except OverflowError:
        raise InputError(f"{what} must lie between {low:g} and {high:g}") from None
    if number < 0 and low == 0:
        raise InputError(f"{what} must not be negative, but is {number:.15g}")
    if not low <= number <= high:
        raise InputError(f"{what} must lie between {low:g} and {high:g}, but is {number:.15g}")
    return number
