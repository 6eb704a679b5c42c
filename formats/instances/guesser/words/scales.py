"""Thousands, millions and cents, as headers and titles state them."""

import math
import re
from decimal import Decimal
from itertools import pairwise

import numpy as np

from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.vocabulary import respelt, words
from sscwlp.data.arrays import Floats

_SPELLINGS = {
    r"(?<!\d)1?[,.']?000[,.']000(?![,.']?\d)|10\^6|10⁶|\b1[eE]6\b": " million ",
    r"(?<=\d),(?=000)": "",
    r"10\^3|10³|\b1[eE]3\b|\bT(?=€)": " thousand ",
    "/": " per ",
}
_BARE_MILLION = re.compile(r"[(\[](?:in )?MM?[)\]]")
_LETTERS = {"k": 1000, "m": 1_000_000, "mm": 1_000_000}
_COUNTED = {"per", "in", "s", *known.UNITS, *known.CURRENCIES}


def header_scale(text: str, *, is_distance: bool = False) -> float:
    """1000 for `Fixed cost ($000)`, and 0.001 for `Cost per 1,000 units`."""
    text = respelt(text[:200], _SPELLINGS)
    found = words(text if is_distance else _BARE_MILLION.sub(" million ", text))
    factors, per = set(), 1.0  # a scale may be stated twice: in thousands ($000)
    for at, word in enumerate(found):
        beside = found[max(at - 1, 0) : at + 2]
        factor = float(known.SCALES.get(word, 1))
        counted = any(other in known.CURRENCIES or other == "unit" for other in beside)
        if word in ("m", "mm") and counted:
            factor = 1e6
        elif word == "k" and not counted and not re.search(r"[(\[ ]k\b", text, re.IGNORECASE):
            factor = 1.0  # a subscript, as in demand_k
        if beside[0] == "per":
            per *= float(word) if word in ("10", "100") else max(factor, 1.0)
        else:
            factors.add(factor)
    return math.prod(factors) / per


def caption_scale(text: str) -> float:
    """As for a header, but in `costs_1000` or `Freight to 1000 stores` the number only counts sites."""
    found = words(text.replace("/", " per "))
    for at, word in enumerate(found):
        is_bare = _COUNTED.isdisjoint(found[max(at - 1, 0) : at + 2]) and not re.search(r"[(\[]", text)
        if word.isdigit() and word in known.SCALES and is_bare:
            return 1.0
    return header_scale(text)


def doubtful_scale(text: str) -> int | None:
    """What the last letter of `fixed_cost_k` multiplies by, if it is no subscript."""
    found = words(text.replace("/", " per "))
    letters = (word for before, word in pairwise(found) if before not in ("per", "sq", "cu", "cubic"))
    return next((_LETTERS[word] for word in letters if word in _LETTERS), None)


def times(values: Floats, scale: float) -> Floats:
    """The product in decimal, so that 0.009 lakh is 900 and not 899.9999999999999."""
    if scale == 1:
        return values
    distinct, positions = np.unique(values, return_inverse=True)
    factor = Decimal(f"{scale:.15g}")
    return np.array([float(Decimal(repr(value)) * factor) for value in distinct.tolist()])[positions]
