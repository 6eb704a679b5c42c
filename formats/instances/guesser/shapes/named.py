"""The columns and sheets that the user named outright."""

from dataclasses import replace

from formats.base.keys import COORDINATES, SETTINGS, SITE_TYPES
from formats.base.notes import shown
from formats.instances.guesser.shapes.headers import Header, parse_header
from formats.instances.options import Columns
from sscwlp.data.errors import InputError, suggestion

FIELDS = (
    *("name", *SITE_TYPES, "from", "to", "type", "supply", "capacity", "demand", "fixed_cost", "unit_cost"),
    *("penalty", "status", *COORDINATES, *SETTINGS, "ignore"),
)


def option(field: str, header: str) -> str:
    """How to name a column on the command line, for a message."""
    return f"--column {shown(f'{field}={header}')}"


def _key(text: str) -> str:
    return " ".join(text.casefold().split())


class NamedColumns:
    """Reads headers, letting the user's word override the vocabulary."""

    def __init__(self, columns: Columns | None) -> None:
        self._fields: dict[str, str] = {}
        self._unused: dict[str, str] = {}
        self._seen: set[str] = set()
        for field, headers in (columns or {}).items():
            for header in [headers] if isinstance(headers, str) else headers:
                self._add(field, header)

    def _add(self, field: str, header: str) -> None:
        if _field(field) is None and _field(header) is not None:
            field, header = header, field
        meaning = _field(field)
        if meaning is None:
            raise InputError(
                f"--column: there is no field {shown(field)}{suggestion(field, FIELDS)}; "
                f"the fields are {', '.join(FIELDS)}"
            )
        self._fields[_key(header)] = meaning
        self._unused[_key(header)] = header

    def field(self, text: str, sheet: str = "") -> str | None:
        """What the user said of a header or a sheet. `sheet:header` speaks of one sheet only."""
        if not self._fields:
            return None
        self._seen.add(text)
        for key in (_key(f"{sheet}:{text}"), _key(text)):
            if key in self._fields:
                self._unused.pop(key, None)
                return self._fields[key]
        return None

    def header(self, text: str, sheet: str) -> Header:
        header, field = parse_header(text), self.field(text, sheet)
        if field is None:
            return header
        if field in SITE_TYPES:
            return Header(text, "name", sure=True, named=True, tiers=(field,))
        return replace(header, field=field, sure=True, named=True)

    def require_all_used(self, place: str) -> None:
        for header in self._unused.values():
            hint = suggestion(header, self._seen)
            raise InputError(f"{place}: --column names {shown(header)}, but there is no such header{hint}")


def _field(word: str) -> str | None:
    key = _key(word).replace("-", "_").replace(" ", "_")
    return "unit_cost" if key == "cost" else key if key in FIELDS else None
