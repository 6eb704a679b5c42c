"""What the user said outright of columns and tables, and the options by which to say it."""

import os
import re
import shlex
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from formats.base.keys import COORDINATES, SITE_TYPES
from formats.base.notes import shown
from formats.instances.guesser.words.headers import DIMENSIONS, SETTINGS, SWITCHES, Header, parse_header
from formats.instances.options import Columns
from sscwlp.data.errors import InputError, suggestion

FIELDS = (
    *("name", *SITE_TYPES, "from", "to", "type", *DIMENSIONS),
    *("supply", "capacity", "min_throughput", "demand", "fixed_cost", "unit_cost", "total_cost", "penalty"),
    *("distance", "distance_rate", "load_size", "volume"),
    *("status", *SWITCHES, *COORDINATES, *SETTINGS, "ignore"),
)
MODIFIERS = ("shared", "by_product", "by_size", "by_position")
"""These say how a column or a table is to be read, as does a factor such as `x1000` or `x1/52`."""

_NUMBER = r"(\d{1,15}(?:\.\d{1,20})?)"
_FACTOR = re.compile(rf"x{_NUMBER}(?:/{_NUMBER})?")


def quoted(argument: str) -> str:
    """An argument as this system's shell takes it."""
    return '"' + argument.replace('"', '\\"') + '"' if os.name == "nt" else shlex.quote(argument)


def column_option(field: str, header: str) -> str:
    argument = quoted(f"{field}={header}")
    return f"--column {argument}" if argument[0] in "'\"" else f"--column '{argument}'"


def factor_in(said: Iterable[str]) -> float | None:
    for word in said:
        if (match := _FACTOR.fullmatch(word)) and float(match[2] or 1):
            return float(match[1]) / float(match[2] or 1)
    return None


class NamedColumns:
    """Reads headers, letting the user's word override the vocabulary."""

    def __init__(self, columns: Columns | None) -> None:
        self._said: dict[str, list[str]] = {}
        self._unused: dict[str, str] = {}
        self._seen: set[str] = set()
        self._uses: Counter[str] = Counter()
        for field, headers in (columns or {}).items():
            for header in [headers] if isinstance(headers, str) else headers:
                self._add(field, header)

    def _add(self, field: str, header: str) -> None:
        if _meaning(field) is None and _meaning(header) is not None:
            field, header = header, field
        meaning = _meaning(field)
        if meaning is None:
            choices = (*FIELDS, *MODIFIERS)
            raise InputError(
                f"--column: there is no field {shown(field)}{suggestion(field, choices)}; "
                f"the fields are {', '.join(choices)}, and a factor such as x1000"
            )
        self._said.setdefault(_key(header), []).insert(0, meaning)
        self._unused[_key(header)] = header

    def said(self, text: str, sheet: str) -> list[str]:
        """What the user said of a text, latest first. `sheet:text` speaks of one sheet only."""
        if not self._said or not text:
            return []
        self._seen.add(text)
        keys = [key for key in (_key(f"{sheet}:{text}"), _key(text)) if key in self._said]
        for key in keys:
            self._unused.pop(key, None)
        return [word for key in keys for word in self._said[key]]

    def header(self, text: str, sheet: str, cell: str = "") -> Header:
        """A header may be named by its text, or by its `cell`, as in `cell C4`."""
        header = parse_header(text)
        if not (said := self.said(cell and f"cell {cell}", sheet) + self.said(text, sheet)):
            return header
        header = replace(header, factor=factor_in(said), shared="shared" in said)
        field = next((word for word in said if word in FIELDS), None)
        if field in SITE_TYPES:
            return Header(text, "name", sure=True, named=True, tiers=(str(field),))
        return header if field is None else replace(header, field=field, sure=True, named=True)

    def count(self, texts: Iterable[str], sheet: str) -> None:
        """Learn the headers and the name of a table, so that an option can tell them from their namesakes."""
        self._uses.update(_key(key) for text in texts for key in (text, f"{sheet}:{text}"))

    def option(self, field: str, text: str, sheet: str, address: str, *, is_row: bool = False) -> str:
        """The shortest option that means only this header or table. The labels of rows were not counted."""
        address = address if " " in address else f"cell {address}"
        plain = " ".join(text.split())
        choices = [plain, f"{sheet}:{plain}"] if plain and plain.isprintable() and len(plain) <= 60 else []
        unique = (choice for choice in choices if self._uses[_key(choice)] <= (not is_row))
        fallback = f"{sheet}:{address}" if sheet and sheet.isprintable() else address
        return column_option(field, next(unique, fallback))

    def first_unused(self, place: str) -> str | None:
        """The fault, if the user named a header that no table has."""
        for header in self._unused.values():
            hint = suggestion(header, self._seen)
            return f"{place}: --column names {shown(header)}, but there is no such header{hint}"
        return None


def _key(text: str) -> str:
    return " ".join(text.casefold().split())


def _meaning(word: str) -> str | None:
    key = _key(word).replace("-", "_").replace(" ", "_")
    if key in (*FIELDS, *MODIFIERS) or factor_in([key]) is not None:
        return key
    return "unit_cost" if key == "cost" else None
