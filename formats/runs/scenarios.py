"""Scenario files, in TOML.

baseline = ["Pune", "Patna"]        # today's network: these open and no other

[[scenario]]
name = "Growth in the east"
scale.demand = { "*" = 1.05, Patna = 1.4 }
set.capacity = { Kolkata = 30000 }
close = ["Ranchi"]
max_open = 9
"""

import math
import tomllib
from collections.abc import Collection
from typing import Any

from formats.base.decoding import decode
from formats.base.files import PathLike, label, read_bytes
from formats.base.notes import Log, located, shown
from formats.instances.standard.columns import SETTING_NAMES
from sscwlp.data.declarations import checked_value
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import TABLES, Instance
from sscwlp.data.lanes import LEGS
from sscwlp.data.numbers import LARGEST, checked_number
from sscwlp.planning.changes import EVERY, Change
from sscwlp.planning.scenarios import Scenario
from sscwlp.planning.site_changes import SITE_FIGURES

BASELINE = "baseline"
BASE = "base"
_SHAPE = "each scenario begins with the line [[scenario]]"
_LIMITS = ("max_open", "max_distance")
_SETTINGS = (*(key for key in SETTING_NAMES if key != "name"), "service")
_SITE_LISTS = {
    "warehouse": ("open", "close", "only"),
    "plant": ("open_plants", "close_plants", "only_plants"),
}
_FIGURES = (*SITE_FIGURES, *TABLES)


def read_scenarios(path: PathLike, instance: Instance) -> list[Scenario]:
    """The baseline if there is one, the unchanged instance, and then the file's scenarios.

    Each is tried on `instance` now, so that a mistake in the last does not wait for the first to be solved.
    """
    with located(label(path)):
        scenarios = parse_scenarios(decode(read_bytes(path), label(path), Log()))
        for scenario in scenarios:
            with located(f"scenario {shown(scenario.name)}"):
                _ = scenario.apply(instance).lanes
        return scenarios


def parse_scenarios(text: str) -> list[Scenario]:
    """The scenarios of a file's text, in the order of `read_scenarios`."""
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not valid TOML: {error}") from None
    _require_keys(document, (BASELINE, "scenario"), otherwise=_SHAPE)
    tables = document.get("scenario", [])
    if not document or not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError(_SHAPE)
    scenarios = [Scenario(name=BASE)]
    if BASELINE in document:
        scenarios.insert(0, _baseline(document[BASELINE]))
    for number, table in enumerate(tables, start=1):
        name = table.get("name")
        if not isinstance(name, str) or not name.strip():
            raise InputError(f'scenario {number} needs a name, as in name = "Growth"')
        with located(f"scenario {shown(name)}"):
            scenario = _scenario(table)
            if name == BASE and scenario == Scenario(name=BASE):
                continue
            if any(name == other.name for other in scenarios):
                raise InputError("another row of the comparison has that name")
            scenarios.append(scenario)
    return scenarios


def _baseline(value: Any) -> Scenario:
    """A list of warehouses, or a table that can give the plants and the sizes too."""
    if not isinstance(value, dict):
        return Scenario(name=BASELINE, only=_names(value, BASELINE, "warehouse"))
    _require_keys(value, ("warehouses", "plants", "sizes"), f"{BASELINE}.")
    only, only_plants = (
        _names(value[f"{kind}s"], f"{BASELINE}.{kind}s", kind) if f"{kind}s" in value else None
        for kind in _SITE_LISTS
    )
    return Scenario(name=BASELINE, only=only, only_plants=only_plants, sizes=_sizes(value.get("sizes", {})))


def _scenario(table: dict[str, Any]) -> Scenario:
    for key in table:
        if key in _FIGURES and key not in _SETTINGS:
            raise InputError(f"write scale.{key} to multiply it, or set.{key} to replace it")
        if key == BASELINE:
            raise InputError("baseline belongs above the first [[scenario]]; within one, use only = [...]")
    list_keys = [key for keys in _SITE_LISTS.values() for key in keys]
    _require_keys(table, ("name", "scale", "set", "sizes", *list_keys, *_SETTINGS))
    lists: dict[str, Any] = {}
    for kind, (opened, closed, only) in _SITE_LISTS.items():
        if only in table and (opened in table or closed in table):
            raise InputError(f"{only} decides every {kind}, so it cannot go with {opened} or {closed}")
        lists |= {key: _names(table[key], key, kind) for key in (opened, closed, only) if key in table}
    return Scenario(
        name=table["name"],
        settings={key: _setting(key, table[key]) for key in _SETTINGS if key in table},
        values=_changes(table.get("set", {}), "set"),
        factors=_changes(table.get("scale", {}), "scale"),
        sizes=_sizes(table.get("sizes", {})),
        **lists,
    )


def _setting(key: str, value: Any) -> Any:
    if key == "service":
        levels = [value] if isinstance(value, dict) else value
        if not isinstance(levels, list) or not all(
            isinstance(level, dict) and level.keys() == {"within", "share"} for level in levels
        ):
            raise InputError("write service = [{ within = 300, share = 0.9 }], or service = [] for none")
        return levels
    return None if key in _LIMITS and value == math.inf else value


def _changes(table: Any, verb: str) -> dict[str, Change]:
    if not isinstance(table, dict):
        raise InputError(f"say what to {verb}, as in {verb}.demand = ...")
    for key in table:
        if key in _SETTINGS and (key not in _FIGURES or verb == "scale"):
            raise InputError(f"{verb}.{key} is not a figure; write {key} = ... on a line of its own")
    _require_keys(table, _FIGURES, f"{verb}.")
    changes = {}
    for name, value in table.items():
        levels = 2 if name in TABLES or SITE_FIGURES[name].kind == "size" else 1
        changes[name] = _by_name(value, name, f"{verb}.{name}", levels)
    return changes


def _by_name(value: Any, figure: str, place: str, levels: int) -> Any:
    """Nested tables of names. A value that stands above the bottom is for every name below it."""
    if levels == 0:
        return _bottom(value, figure, place)
    if not isinstance(value, dict):
        return {EVERY: _by_name(value, figure, place, levels - 1)}
    return {name: _by_name(inner, figure, f"{place}.{name}", levels - 1) for name, inner in value.items()}


def _bottom(value: Any, figure: str, place: str) -> Any:
    key = SITE_FIGURES[figure].key if figure in SITE_FIGURES else None
    if key is not None and key.kind == "switch":
        return checked_value(key, value, place)
    if value and isinstance(value, dict) and (figure in LEGS or (key is not None and key.kind == "figure")):
        return {product: _number(number, f"{place}.{product}") for product, number in value.items()}
    return _number(value, place)


def _number(value: Any, place: str) -> float:
    scaling = place.startswith("scale")
    return checked_number(value, place, 0 if scaling else -LARGEST, unlimited=not scaling)


def _names(value: Any, key: str, kind: str) -> list[str]:
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f'{key} must be a list of {kind} names in quotes, as in {key} = ["Pune"]')
    return names


def _sizes(value: Any) -> dict[str, str]:
    if not isinstance(value, dict) or not all(isinstance(size, str) for size in value.values()):
        raise InputError('sizes names a size for each warehouse, as in sizes = { Pune = "large" }')
    return value


def _require_keys(
    table: dict[str, Any], known: Collection[str], prefix: str = "", otherwise: str = ""
) -> None:
    for key in table:
        if key not in known:
            hint = suggestion(key, known) or "; " + (otherwise or f"the keys here are {', '.join(known)}")
            raise InputError(f"unknown key {shown(prefix + key)}{hint}")
