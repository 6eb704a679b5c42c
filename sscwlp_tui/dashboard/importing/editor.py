"""A recipe as the user changes it."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from formats.instances.standard.columns import COLUMNS, LEG_TIERS, SETTING_NAMES, kind_of

SETTINGS = "settings"
ROLES = tuple(name for name in COLUMNS if name != SETTINGS)
"""The sections of a recipe that take their rows from a table."""

_FROM_A_MATRIX = {"from": "row_name", "to": "column_name", "unit_cost": "value"}
_SWITCHES = {"yes": True, "true": True, "no": False, "false": False}


class TableUse(NamedTuple):
    """A table in one of its roles, or in none. `part` tells apart the tables that a section stacks."""

    table: str
    role: str | None = None
    part: int = 0


def keys_of_role(role: str | None) -> tuple[str, ...]:
    """What a section may say, in the order to ask for it."""
    if role is None:
        return ()
    return SETTING_NAMES if role == SETTINGS else (*COLUMNS.get(role, ()), "where", "table", "allow")


class RecipeEditor:
    """Holds each section as a list of parts. Call `remember` before a change, and `undo` can take it back."""

    def __init__(self, recipe: dict[str, Any]) -> None:
        self._recipe = _copied(recipe)
        misspelt = [
            name for name, content in recipe.items() if isinstance(content, dict) and name != "tables"
        ]
        self._sections = list(dict.fromkeys([*COLUMNS, *misspelt]))
        for name in self._sections:
            self._recipe[name] = [part for part in _parts(self._recipe.get(name)) if isinstance(part, dict)]
        self._recipe[SETTINGS] = self._recipe[SETTINGS] or [{}]
        if not isinstance(self._recipe.get("tables"), dict):
            self._recipe["tables"] = {}
        self._earlier: list[dict[str, Any]] = []

    @property
    def recipe(self) -> dict[str, Any]:
        """A copy of the recipe as a file holds it."""
        recipe = {}
        for name, content in _copied(self._recipe).items():
            if content not in ([], {}, [{}]):
                recipe[name] = content[0] if name in self._sections and len(content) == 1 else content
        return recipe

    @property
    def cuts(self) -> dict[str, dict[str, Any]]:
        """The tables that are cut from others, by name."""
        return {name: cut for name, cut in self._recipe["tables"].items() if isinstance(cut, dict)}

    def uses(self, tables: Sequence[str]) -> list[TableUse]:
        """Each of the tables in each of its roles, then the sections that name a join or no table."""
        found: dict[str, list[TableUse]] = {table: [] for table in tables}
        for role in self._sections:
            for at, part in enumerate(self._recipe[role]):
                table = str(part.get("table", ""))
                found.setdefault(table, []).append(TableUse(table, role, at))
        return [use for table, uses in found.items() for use in uses or [TableUse(table)]]

    def entries(self, use: TableUse) -> dict[str, Any]:
        """What the recipe says for this use."""
        if use.role is None:
            return {}
        section: dict[str, Any] = self._recipe[use.role][use.part]
        return section

    def remember(self) -> None:
        """Mark the state that `undo` goes back to."""
        self._earlier.append(_copied(self._recipe))

    def undo(self) -> bool:
        """Go back one change, and return whether there was one."""
        while self._earlier:
            if (earlier := self._earlier.pop()) != self._recipe:
                self._recipe = earlier
                return True
        return False

    def revert(self) -> None:
        """Go back to the last state that was marked."""
        self._recipe = self._earlier.pop()

    def give_role(self, use: TableUse, role: str | None, headers: Sequence[str]) -> TableUse:
        """Replace a role of a table. Keys but `allow` carry over, and a column named as a key fills it."""
        if role == use.role:
            return use
        before = self._recipe[use.role].pop(use.part) if use.role else {}
        if role is None:
            return TableUse(use.table)
        entries = {re.sub(r"\W+", "_", header.strip().lower()): header for header in headers}
        if role in LEG_TIERS and self.cuts.get(use.table, {}).get("matrix"):
            entries |= _FROM_A_MATRIX
        entries = {key: value for key, value in entries.items() if key in COLUMNS[role]}
        entries |= {
            key: value for key, value in before.items() if key in keys_of_role(role) and key != "allow"
        }
        self._recipe[role].append({"table": use.table} | entries)
        return TableUse(use.table, role, len(self._recipe[role]) - 1)

    def give_column(self, use: TableUse, header: str, key: str | None) -> None:
        """Make one column fill `key`, in place of whatever it filled."""
        entries = self.entries(use)
        for old in [old for old, value in entries.items() if value == header and old != "table"]:
            del entries[old]
        if key is not None:
            entries[key] = header

    def type_value(self, use: TableUse, key: str, text: str, headers: Sequence[str]) -> None:
        """Set a key to a header, a constant or an expression. No text removes the key."""
        entries = self.entries(use)
        if text == as_text(entries.get(key)):
            return
        if not text.strip():
            entries.pop(key, None)
        elif key == "allow":
            entries[key] = as_list(text)
        elif text in headers or key in ("table", "where"):
            entries[key] = text
        else:
            entries[key] = _constant(text.strip(), kind_of(key))

    def cut(self, name: str, keys: dict[str, Any]) -> None:
        """Define a table as part of another, or as its matrix turned into a list."""
        self._recipe["tables"][name] = keys

    def drop_cut(self, name: str) -> None:
        """Forget a table that was cut from another."""
        self._recipe["tables"].pop(name, None)


def as_text(value: object) -> str:
    """A key's value as the user would type it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return "" if value is None else str(value)


def as_list(text: str) -> list[str]:
    """The items of a list that was typed with commas."""
    return [item.strip() for item in text.split(",") if item.strip()]


def _copied(recipe: dict[str, Any]) -> dict[str, Any]:
    """The values of keys are shared: none is changed in place, and one may hold thousands of rows."""

    def copy(content: Any) -> Any:
        if isinstance(content, list):
            return [copy(part) for part in content]
        return dict(content) if isinstance(content, dict) else content

    return {name: copy(content) for name, content in recipe.items()}


def _parts(parts: Any) -> list[Any]:
    return parts if isinstance(parts, list) else [parts]


def _constant(text: str, kind: str) -> str | float | bool:
    if kind == "flag":
        return _SWITCHES.get(text.lower(), text)
    if kind in ("number", "count") and re.fullmatch(r"[-+]?[0-9.]+([eE][-+]?[0-9]+)?", text):
        with suppress(ValueError):
            if math.isfinite(number := float(text)):
                return int(number) if number.is_integer() and abs(number) < 1e15 else number
    return text
