"""From bytes to text: byte-order marks, UTF-16 without one, and Windows code pages."""

import codecs
import re

from formats.base.notes import Log, shown
from sscwlp.data.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


def decode(data: bytes, place: str, log: Log, encoding: str | None = None) -> str:
    """The text of a file, with `\\n` for every line end. `encoding` serves where the file has no mark."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _wide_encoding(data[:4096])
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"there is no text encoding {shown(encoding)}; try cp1252 or utf-8") from None
    except UnicodeError as error:
        if known:
            raise InputError(f"it is not valid {known} text: {error}") from None
        text = _legacy_text(data, place, log)
    text = (
        text.lstrip("\ufeff").rstrip("\x00\x1a") if text.endswith(("\x00", "\x1a")) else text.lstrip("\ufeff")
    )
    if "\x00" in text:
        raise InputError("it is not a text file or a workbook")
    if not text or text.isspace():
        raise InputError("the file is empty")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _wide_encoding(start: bytes) -> str | None:
    """Mostly Latin text in UTF-16 has a zero in every other byte."""
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _legacy_text(data: bytes, place: str, log: Log) -> str:
    """Code pages agree on digits and separators, so a wrong one can only garble the letters of a name."""
    text, name = data.decode("utf-8", "surrogateescape"), "UTF-8 with some Windows-1252"
    strays = len(re.findall("[\udc80-\udcff]", text))
    if len(re.findall("[^\x00-\x7f]", text)) < 2 * strays:
        text, name = data.decode("ascii", "surrogateescape"), "Windows-1252"
    text = text.translate(_WINDOWS)
    example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    log.note(
        f"{place}: not pure UTF-8, so read as {name}; "
        f"if {shown(example and example[0])} looks wrong, name the code page with --encoding"
    )
    return text
