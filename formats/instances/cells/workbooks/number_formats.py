"""What a cell's format adds to its number: a currency, a unit, a percent sign, leading zeros, or a date."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import lru_cache, partial

from formats.instances.cells.workbooks.sheet import Dressed, Value

NumberFormat = Callable[[float], Value]

BUILT_IN = {9: "0%", 10: "0.00%"} | dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47), "yyyy")
"""The formats that matter among those that a workbook names by a number alone."""

_PIECE = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<sign>[^\]-]*)-?(?P<locale>[^\]]*)\]|\[[^\]]*\]'
    r"|[_*].|(?P<bare>.)"
)
_BY_LOCALE = {
    ("$", "USD"): "409 en-us",
    ("$", "CAD"): "1009 c0c en-ca fr-ca",
    ("$", "AUD"): "c09 en-au",
    ("$", "NZD"): "1409 en-nz",
    ("$", "SGD"): "1004 4809 en-sg",
    ("$", "MXN"): "80a es-mx",
    ("¥", "JPY"): "411 ja-jp",
    ("¥", "CNY"): "804 zh-cn",
    ("kr", "SEK"): "41d sv-se",
    ("kr", "NOK"): "414 814 nb-no",
    ("kr", "DKK"): "406 da-dk",
}
"""Where currencies share a sign, a format such as `[$$-C09]` tells which by its locale."""
_DAY_ZERO = datetime(1899, 12, 30)


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat | None:
    """How a number is read under a format such as `#,##0 "kg"`; `None` if just as it is."""
    pattern, literal, sign = "", "", ""
    for piece in _PIECE.finditer(code[:255].replace("General", "0")):
        if piece["bare"] == ";":  # the sections for negative numbers and zero say the same of the unit
            break
        pattern += piece["bare"] or ""
        sign += _currency(piece["sign"], piece["locale"]) if piece["sign"] else ""
        literal += piece["quoted"] or piece["escaped"] or re.sub(r"[\d#?.,@()+-]", "", piece["bare"] or "")
    if re.fullmatch("00+", code):
        return partial(_padded, len(code))
    if "%" in pattern:
        return percentage
    if re.search("[dmyhs]", pattern, re.IGNORECASE) and not re.search(r"[#?]|(?<![s.0])0", pattern):
        return _date
    words = literal.strip()
    if words == "%":
        return lambda value: percentage(value / 100)
    if re.search(r",(?![#0?])", pattern):
        # A comma after the digits shows thousands, so a unit there is not that of the stored number.
        words = re.sub(r"[^$€£¥₹]", "", words)
    return partial(Dressed, currency=sign, words=words) if sign or words else None


def _currency(sign: str, locale: str) -> str:
    for (shared, code), locales in _BY_LOCALE.items():
        if sign.removesuffix(".") == shared and locale.lower().lstrip("0") in locales.split():
            return code
    return sign


def percentage(value: float) -> Value:
    return Dressed(value, words="%")


def _padded(digits: int, value: float) -> Value:
    """A code such as 007 is a name."""
    return str(int(value)).zfill(digits) if value.is_integer() else value


def _date(days: float) -> Value:
    """As text, so that it never passes for a figure."""
    if not 0 <= days < 2_958_465:
        return "#VALUE!"
    moment = _DAY_ZERO + timedelta(days=1 <= days < 60, seconds=round(days * 86400))
    return str(moment.time()) if days < 1 else str(moment).removesuffix(" 00:00:00")
