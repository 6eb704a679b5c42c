"""Numbers as people write them. Each text is read both ways: with a decimal point, and a decimal comma."""

import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from formats.instances.cells.words import CURRENCIES, CURRENCY_CODES, PERCENT, UNITS

_SIGNS = "|".join(map(re.escape, sorted(CURRENCIES, key=len, reverse=True)))
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?)\s*(?:(?P<before>{_SIGNS})\.?)?\s*(?P<late_sign>-?)\s*(?P<open>\(?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.])?(?:e[-+]?\d+)?|-)(?:[.,]-+|/-)?(?P<close>\)?)"
    rf"\s*(?:(?P<after>{_SIGNS})\.?)?\s*(?:/\s*|per )?(?P<unit>[a-z]+3?|%)?"
)
_UNITS = UNITS | {"%": PERCENT}
_PLAIN_COMMA = re.compile(r"-?\d+,(?:\d{1,2}|\d{4,})")
_TIDY = str.maketrans(
    {"\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "−": "-", "–": "-", "．": ".", "，": ","}
)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    """Digits in groups of three, or in the Indian way, or not grouped."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(?:{grouped}|\d*)(?:[{decimal}]\d*)?(?:e[-+]?\d+)?")


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")


class Numeral(NamedTuple):
    """The value under each convention, or NaN where the text breaks it, and any currency and unit."""

    point: float
    comma: float
    unit: str = ""


def numeral(text: str) -> Numeral | None:
    match, bracketed = _parts(text)
    if match is None or len(match["open"]) != len(match["close"]):
        return None
    currency = _currency_unit(match["before"] or match["after"] or "")
    unit = _UNITS.get(match["unit"].removesuffix("s")) if match["unit"] else ""
    minuses = bracketed + (match["sign"] == "-") + bool(match["late_sign"]) + bool(match["open"])
    if unit is None or minuses > 1 or (currency and unit == PERCENT):
        return None
    digits, sign, unit = match["digits"], -1 if minuses else 1, f"{currency} {unit}".strip()
    if digits == "000" and currency:
        return None  # $000 heads a column of thousands
    if digits == "-":
        # An accountant's zero. Without a currency, a dash may as well mean that there is no value.
        return Numeral(0.0, 0.0, unit) if currency else None
    point = sign * _value(digits, _WITH_POINT, ",")
    comma = sign * _value(digits, _WITH_COMMA, ".")
    if unit == PERCENT:
        point, comma = (float(Decimal(repr(value)) / 100) for value in (point, comma))
    return None if math.isnan(point) and math.isnan(comma) else Numeral(point, comma, unit)


def is_plain_comma(text: str) -> bool:
    """Whether a text is digits with a comma that can only be decimal, as `12,5` is and `12,500` is not."""
    return _PLAIN_COMMA.fullmatch(text) is not None


def looks_numeric(text: str) -> bool:
    """Whether a text has the parts of a number, whichever its digits are."""
    return _parts(text)[0] is not None


def _parts(text: str) -> tuple[re.Match[str] | None, bool]:
    """The sign, currency, digits and unit, and whether brackets stand round them all."""
    if len(text) > 60:
        return None, False
    text = text.translate(_TIDY).lower().removeprefix("'")
    bracketed = text.startswith("(") and text.endswith(")")
    return _DRESSED.fullmatch(text[1:-1] if bracketed else text), bracketed


@lru_cache(maxsize=256)
def shown_unit(currency: str, words: str) -> tuple[str, str]:
    """What a cell's format shows beside its number, cut to the part that is understood, and that unit."""
    for text in (f"{currency} {words}".strip(), currency, *(sign for sign in "€£¥₹$" if sign in words)):
        found = numeral(f"1 {text}")
        if found and found.unit:
            return text, found.unit
        if currency and text == currency:
            return text, text.lower()  # one that we have no word for is still not any other
    return "", ""


def _currency_unit(sign: str) -> str:
    """`dollar` for $, `dollar cad` for CAD, and nothing for what is no known currency."""
    return f"{CURRENCIES.get(sign, '')} {CURRENCY_CODES.get(sign, '')}".strip()


def _value(digits: str, pattern: re.Pattern[str], group: str) -> float:
    if not pattern.fullmatch(digits):
        return math.nan
    return float(re.sub(f"[{group}' ]", "", digits).replace(",", "."))
