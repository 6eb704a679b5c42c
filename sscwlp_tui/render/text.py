"""A user's text stays text: never markup, and never a command to the terminal."""

import re

from rich.text import Text

# Control characters, line separators, the marks that reorder what follows, and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(text: str) -> str:
    """`text` on one line, with control characters spelt out as in `\\x1b`."""
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def safe(text: str, style: str = "") -> Text:
    """`text` for Rich or Textual, which would read a plain string as markup."""
    return Text(plain(text), style)
