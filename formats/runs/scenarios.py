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
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LEGS
from sscwlp.data.sites import LARGEST, checked_number
from sscwlp.planning.scenarios import EVERY, SITE_FIGURES, Change, Scenario

BASELINE = "baseline"
BASE = "base"
_SHAPE = "each scenario begins with the line [[scenario]]"
_LIMITS = ("max_open", "max_distance")
_SETTINGS = ("min_open", *_LIMITS, "inbound_rate", "outbound_rate", "direct_rate", "road_factor")
_SITE_LISTS = ("open", "close", "only")
_FIGURES = (*SITE_FIGURES, *LEGS)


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
        scenarios.insert(0, Scenario(name=BASELINE, only=_names(document[BASELINE], BASELINE)))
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


def _scenario(table: dict[str, Any]) -> Scenario:
    for key in table:
        if key in _FIGURES:
            raise InputError(f"write scale.{key} to multiply it, or set.{key} to replace it")
        if key == BASELINE:
            raise InputError("baseline belongs above the first [[scenario]]; within one, use only = [...]")
    _require_keys(table, ("name", "scale", "set", *_SITE_LISTS, *_SETTINGS))
    if "only" in table and ("open" in table or "close" in table):
        raise InputError("only decides every warehouse, so it cannot go with open or close")
    lists: dict[str, Any] = {key: _names(table[key], key) for key in _SITE_LISTS if key in table}
    return Scenario(
        name=table["name"],
        settings={
            key: None if key in _LIMITS and table[key] == math.inf else table[key]
            for key in _SETTINGS
            if key in table
        },
        values=_changes(table.get("set", {}), "set"),
        factors=_changes(table.get("scale", {}), "scale"),
        **lists,
    )


def _changes(table: Any, verb: str) -> dict[str, Change]:
    if not isinstance(table, dict):
        raise InputError(f"say what to {verb}, as in {verb}.demand = ...")
    _require_keys(table, _FIGURES, f"{verb}.")
    return {key: _by_site(value, f"{verb}.{key}", 2 if key in LEGS else 1) for key, value in table.items()}


def _by_site(value: Any, place: str, levels: int) -> Any:
    """Nested tables of site names with numbers at the bottom. A bare number is for every site."""
    if levels == 0:
        scaling = place.startswith("scale")
        return checked_number(value, place, 0 if scaling else -LARGEST, unlimited=not scaling)
    if not isinstance(value, dict):
        return {EVERY: _by_site(value, place, levels - 1)}
    return {name: _by_site(inner, f"{place}.{name}", levels - 1) for name, inner in value.items()}


def _names(value: Any, key: str) -> list[str]:
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f'{key} must be a list of warehouse names in quotes, as in {key} = ["Pune"]')
    return names


def _require_keys(
    table: dict[str, Any], known: Collection[str], prefix: str = "", otherwise: str = ""
) -> None:
    for key in table:
        if key not in known:
            hint = suggestion(key, known) or "; " + (otherwise or f"the keys here are {', '.join(known)}")
            raise InputError(f"unknown key {shown(prefix + key)}{hint}")
