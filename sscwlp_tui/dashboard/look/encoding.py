"""Terminals that do not speak UTF-8: each character that one lacks gets a plain one of the same width."""

import codecs
import io
import os
import sys
import unicodedata
from functools import cache, partial
from importlib import import_module
from typing import Any, TextIO

from rich.cells import cell_len

_ERRORS = "sscwlp-stand-in"
_STAND_INS = {
    "-": "─╌–—−▔▁",
    "=": "━",
    "|": "│┃┤├▏▕▎▊▌▐‖·",
    "+": "╭╮╰╯┌┐└┘┏┓┗┛┬┴┼✓□△",
    "#": "■█▂▃▄▅▆▇▀",
    "o": "◌",
    "*": "•●",
    "^": "▲↑",
    "v": "▼↓",
    "<": "←≤",
    ">": "→≥",
    "x": "×✗",
    "~": "…",
    "/": "÷",
    '"': "“”",
    "'": "‘’",
    "l": "ł",
    "L": "Ł",
    "s": "ß",
}
_PLAIN = {fancy: plain for plain, group in _STAND_INS.items() for fancy in group} | {"ø": "o", "Ø": "O"}
_BRAILLE = range(0x2800, 0x2900)
_UPPER_DOTS, _LOWER_DOTS = 0x1B, 0xE4


def fitted_to_terminal(stream: TextIO) -> TextIO:
    """A stream for Textual to draw on. The Windows console takes any character, whatever its code page."""
    if sys.platform == "win32":
        return stream
    encoding = _terminal_encoding(stream)
    _read_keys_as(encoding)
    if encoding == "utf-8":
        return stream
    codecs.register_error(_ERRORS, _replace)
    # Other code pages may have our signs, but at twice the width.
    return _Borrowed(stream.buffer, encoding if encoding.startswith("iso8859") else "ascii", _ERRORS)


def _terminal_encoding(stream: TextIO) -> str:
    """What the terminal understands, by the locale.

    Python writes UTF-8 in the C locale and in one that is not installed, so there the names decide.
    """
    encoding = codecs.lookup(stream.encoding).name
    told = os.environ.get("PYTHONUTF8") == "1" or os.environ.get("PYTHONIOENCODING")
    if encoding != "utf-8" or told or not sys.flags.utf8_mode:
        return encoding
    names = [os.environ.get(key, "") for key in ("LC_ALL", "LC_CTYPE", "LANG")]
    if names[1] in ("C.UTF-8", "C.utf8", "UTF-8"):  # Python's own replacement for the C locale
        del names[1]
    name = next(filter(None, names), "UTF-8")
    return "utf-8" if "utf8" in name.lower().replace("-", "") else "ascii"


def _read_keys_as(encoding: str) -> None:
    """Textual takes every key for UTF-8, and fails on the first byte that is not."""
    driver: Any = import_module("textual.drivers.linux_driver")
    decoder = codecs.getincrementaldecoder("utf-8" if encoding == "ascii" else encoding)
    driver.getincrementaldecoder = lambda _: partial(decoder, "replace")


class _Borrowed(io.TextIOWrapper):
    def close(self) -> None:
        """The buffer belongs to the stream that it came from."""


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(stand_in, error.object[error.start : error.end])), error.end


@cache
def stand_in(character: str) -> str:
    """ASCII that takes as many cells as the character does."""
    if character in _PLAIN:
        return _PLAIN[character]
    if (code := ord(character)) in _BRAILLE:
        return " .':"[bool(code & _LOWER_DOTS) + 2 * bool(code & _UPPER_DOTS)]
    bare, width = unicodedata.normalize("NFKD", character)[0], cell_len(character)
    return bare if bare.isascii() and width == 1 else "?" * width
