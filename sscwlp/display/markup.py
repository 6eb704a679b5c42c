"""Elements of HTML and SVG. Every plain string that passes through here is escaped."""

import re
from html import escape

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Markup(str):
    """Text that is already markup."""


def element(name: str, /, *children: str, **attributes: str | float | None) -> Markup:
    """One element. In attribute names `_` stands for `-`, and a trailing one is dropped, as in `class_`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_attribute(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    content = "".join(child if isinstance(child, Markup) else _escaped(child) for child in children)
    return Markup(f"<{name}{written}>{content}</{name}>")


def printable(text: str) -> str:
    """`text` without the characters that XML forbids, or that would reorder what follows."""
    return _CONTROL.sub("\ufffd", text)


def _attribute(value: str | float) -> str:
    return _escaped(value) if isinstance(value, str) else f"{value:.1f}"


def _escaped(text: str) -> str:
    return escape(printable(text))
