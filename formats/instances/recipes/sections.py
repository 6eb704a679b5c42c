"""The parts of a recipe, checked for their keys and types before any data is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from formats.base.notes import Log, listed, shown
from formats.instances.recipes.document import Recipe
from formats.instances.standard.building import require_columns
from formats.instances.standard.columns import COLUMNS, SETTING_NAMES, kind_of
from sscwlp.data.errors import InputError, suggestion

DROPPED, REPEATED, RESTATED = _ALLOWANCES = ("dropped rows", "repeated rows", "repeated names")
_TOP_KEYS = ("data", "decimal", "encoding", "blank", "tables")
_CLAUSES = ("table", "where", "allow")


@dataclass(frozen=True)
class Section:
    """Rows for the standard table `name`. `part` counts from 1 in a stack, and is 0 otherwise.

    `allow` lists what is no fault in it. A section made for one `setting` is called by that in messages.
    """

    name: str
    part: int
    keys: Mapping[str, Any]
    table: str | None = None
    where: str | None = None
    allow: tuple[str, ...] = ()
    setting: str | None = None

    def label(self, key: str | None = None) -> str:
        """What messages call the section, or one of its keys."""
        key = self.setting if self.setting and key not in _CLAUSES else key
        return _heading(self.name, self.part) + (f" {key}" if key else "")


@dataclass(frozen=True)
class Cut:
    """A `[tables.NAME]`: a table cut from a sheet, turned, unpivoted, or written out in `rows`."""

    source: str = ""
    range: str = ""
    matrix: bool = False
    turned: bool = False
    header: bool = True
    rows: list[list[str | float]] = field(default_factory=list)
    blank: list[str] = field(default_factory=list)
    text: list[str] = field(default_factory=list)
    fill_down: list[str] = field(default_factory=list)
    skip: list[str] = field(default_factory=list)


def sections_of(recipe: Recipe, log: Log) -> list[Section]:
    """The sections that are sound. The others are faults in `log`."""
    sections: list[Section] = []
    for name, content in recipe.items():
        if name in _TOP_KEYS:
            continue
        if name not in COLUMNS:
            log.fault(_unknown_section(name))
            continue
        for part, keys in enumerate(content, 1) if isinstance(content, list) else [(0, content)]:
            with log.catching(_heading(name, part)):
                sections += _sections(name, part, keys)
    return sections


def cut_of(keys: Any) -> Cut:
    if not isinstance(keys, Mapping):
        raise InputError(f"expected keys such as source and range, not {shown(keys)}")
    known = [key.name for key in fields(Cut)]
    checked = {}
    for key, value in keys.items():
        if key not in known:
            hint = suggestion(key, known) or f"; the keys are {', '.join(known)}"
            raise InputError(f"there is no key {shown(key)}{hint}")
        default = getattr(Cut(), key)
        if key == "rows":
            value = _rows(value)
        elif isinstance(default, list):
            value = texts_of(value, key)
        elif type(value) is not type(default):
            raise InputError(
                f"{key} must be {'text' if default == '' else 'true or false'}, not {shown(value)}"
            )
        checked[key] = value
    if ("source" in keys) == ("rows" in keys):
        raise InputError("give either a source, which is a file's stem or a sheet's name, or rows")
    return Cut(**checked)


def texts_of(value: Any, key: str) -> list[str]:
    texts = [value] if isinstance(value, str) else value
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"{key} must be text in quotes, or a list of such, not {shown(value)}")
    return texts


def _heading(name: str, part: int) -> str:
    return f"[[{name}]] #{part}" if part else f"[{name}]"


def _unknown_section(name: str) -> str:
    if name in SETTING_NAMES:
        return f"{name} belongs under [settings]"
    known = [*COLUMNS, *_TOP_KEYS]
    hint = suggestion(name, known) or f"; there are {', '.join(known)}"
    return f"there is no section or key {shown(name)}{hint}"


def _sections(name: str, part: int, content: Any) -> list[Section]:
    if not isinstance(content, Mapping):
        raise InputError(f"expected keys under a heading [{name}], not {shown(content)}")
    keys = {key: value for key, value in content.items() if key not in _CLAUSES}
    clauses: dict[str, Any] = {key: content[key] for key in ("table", "where") if key in content}
    for key, value in clauses.items():
        if not isinstance(value, str) or not value.strip():
            raise InputError(f"{key} must be text in quotes, not {shown(value)}")
    clauses["allow"] = tuple(texts_of(content.get("allow", []), "allow"))
    if not set(clauses["allow"]) <= set(_ALLOWANCES):
        raise InputError(f"allow takes {listed(_ALLOWANCES)}, not {shown(content['allow'])}")
    lists_settings = name == "settings" and "setting" not in keys
    known = SETTING_NAMES if lists_settings else COLUMNS[name]
    for key, value in keys.items():
        if key not in known and (key != "total_cost" or "unit_cost" not in known or "from" not in known):
            hint = suggestion(key, [*known, *_CLAUSES]) or f"; the keys are {', '.join([*_CLAUSES, *known])}"
            raise InputError(f"there is no key {shown(key)}{hint}")
        _require_value(key, value)
    if lists_settings:
        return [_setting(part, key, value, clauses) for key, value in keys.items()]
    require_columns(name, list(keys), may_repeat=RESTATED in clauses["allow"])
    return [Section(name, part, keys, **clauses)]


def _setting(part: int, key: str, value: Any, clauses: dict[str, Any]) -> Section:
    """The name of the instance is plain text. Any other text is a header or an expression, as elsewhere."""
    if kind_of(key) == "text" and isinstance(value, str):
        value, clauses = literal(value), {}
    return Section("settings", part, {"setting": literal(key), "value": value}, setting=key, **clauses)


def _require_value(key: str, value: Any) -> None:
    kind = kind_of(key)
    if isinstance(value, str):
        fits = bool(value.strip()) or key == "name"
    elif isinstance(value, bool):
        fits = kind in ("flag", "any")
    elif isinstance(value, int | float):
        fits = kind != "list" and (value == float("inf") or abs(value) < 1e300)
    else:
        fits = kind == "list" and isinstance(value, list) and all(isinstance(name, str) for name in value)
    if not fits:
        constant = {"flag": "true or false", "list": "a list of names"}.get(kind, "a number")
        raise InputError(f"{key} must be a header, an expression or {constant}, not {shown(value)}")


def _rows(rows: Any) -> list[list[str | float]]:
    if not isinstance(rows, list) or not rows or not all(isinstance(row, list) for row in rows):
        raise InputError('rows must be a list of rows, headers first, as in [["zone", "rate"], ["A", 1.5]]')
    for cell in (cell for row in rows for cell in row):
        if not isinstance(cell, str | int | float) or (not isinstance(cell, str) and not abs(cell) < 1e300):
            raise InputError(f"a cell of rows must be text or a finite number, not {shown(cell)}")
    return [[str(cell) if isinstance(cell, str | bool) else float(cell) for cell in row] for row in rows]


def literal(text: str) -> str:
    """The text as a constant in SQL."""
    return "'" + text.replace("'", "''") + "'"
