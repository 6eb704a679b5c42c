"""A run of numbers that may wrap anywhere, with a way back to the line of each."""

import math
import re
from functools import cached_property
from itertools import islice

import numpy as np

from formats.base.notes import shown
from sscwlp.data.arrays import Floats, Ints
from sscwlp.data.errors import InputError

_CHUNK = 2**20


class Tokens:
    """The words of `text` as numbers, with NaN for each that is not a finite number."""

    def __init__(self, text: str, first_line: int = 1) -> None:
        self._text, self._first_line = text, first_line
        parts, start = [np.empty(0)], 0
        while start < len(text):
            end = text.find("\n", start + _CHUNK) + 1 or len(text)
            parts.append(_numbers(text[start:end].split()))
            start = end
        self.values: Floats = np.concatenate(parts)

    @cached_property
    def line_lengths(self) -> Ints:
        """How many words each line has, apart from the empty lines."""
        lines = re.finditer(r"\S.*", self._text)
        return np.fromiter((len(line[0].split()) for line in lines), np.int64)

    def word(self, index: int) -> str:
        return self._match(index)[0]

    def line(self, index: int) -> int:
        return self._first_line + self._text.count("\n", 0, self._match(index).start())

    def words(self, count: int) -> list[str]:
        """The first `count` words."""
        return [match[0] for match in islice(re.finditer(r"\S+", self._text), count)]

    def require_numbers(self) -> None:
        faults = [
            f"line {self.line(index)}: {shown(self.word(index))} is not a number"
            for index in np.flatnonzero(np.isnan(self.values))[:5].tolist()
        ]
        if faults:
            raise InputError("; ".join(faults))

    def _match(self, index: int) -> re.Match[str]:
        return next(islice(re.finditer(r"\S+", self._text), index, None))


def _numbers(words: list[str]) -> Floats:
    try:
        values = np.fromiter(map(float, words), np.float64, len(words))
    except ValueError:
        values = np.fromiter(map(number_or_nan, words), np.float64, len(words))
    values[np.isinf(values)] = np.nan
    return values


def number_or_nan(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return math.nan


def per_unit(whole_costs: Floats, demand: Floats) -> Floats:
    """Costs for each market's whole demand, as costs per unit. A market that needs nothing costs nothing."""
    with np.errstate(over="ignore"):
        costs = np.divide(whole_costs, demand, out=np.zeros_like(whole_costs), where=demand > 0)
    if np.isinf(costs).any():
        raise InputError("a cost is too large for its market's demand")
    return costs
