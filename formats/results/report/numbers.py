"""Earlier names, until nothing imports them."""

from sscwlp.display.numbers import MISSING, amount, amounts, counted, duration, percent

__all__ = ["MISSING", "amount", "amounts", "counted", "duration", "percent"]
