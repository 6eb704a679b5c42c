"""An instance as JSON. `instance.schema.json` in the package describes the keys."""

import json
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from formats.base import limits
from formats.base.keys import (
    COUNTS,
    LEG_ENDS,
    SETTINGS,
    SITE_KEYS,
    SITE_TYPES,
    numbers_text,
    settings_of,
    site_values,
    whole,
)
from formats.base.notes import Log, listed, located, shown
from formats.base.strict_json import VERSION, parse_document
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance

KIND = "sscwlp-instance"
_KEYS = ("$schema", "format", "version", "name", "plants", "warehouses", "markets", *LEG_ENDS, *SETTINGS)
_COST_TYPES = {int, float, type(None)}


def parse_instance(text: str, place: str, name: str, log: Log) -> Instance:
    """`name` serves if the document has none."""
    with located(place):
        document = parse_document(text, KIND)
    _check_keys(document, _KEYS, place, log)
    if document.get("name") is not None:
        with log.catching(place):
            name = _name(document["name"])
    sites = {tier: _sites(document.get(f"{tier}s"), tier, place, log) for tier in SITE_TYPES}
    log.stop_if_faulty()
    with located(place):
        has_direct = any(document.get(key) is not None for key in ("direct", "direct_rate"))
        limits.require_lanes(*map(len, sites.values()), direct=has_direct)
    values: dict[str, Any] = {f"{tier}s": found for tier, found in sites.items()}
    for leg, (source, target) in LEG_ENDS.items():
        if document.get(leg) is not None:
            values[leg] = _costs(document[leg], leg, sites[source], sites[target], place, log)
    log.stop_if_faulty()
    values |= {key: whole(document.get(key)) if key in COUNTS else document.get(key) for key in SETTINGS}
    with located(place):
        return Instance(name=name, **values)


def _check_keys(found: dict[str, Any], known: Collection[str], place: str, log: Log) -> bool:
    unknown = [key for key in found if key not in known]
    for key in unknown:
        hint = suggestion(key, known) or f"; the keys are {', '.join(known)}"
        log.fault(f"{place}: unknown key {shown(key)}{hint}")
    return not unknown


def _name(value: Any) -> str:
    if type(value) is int:
        return str(value)
    if not isinstance(value, str) or value != value.encode(errors="replace").decode():
        raise InputError(f"name must be text, not {shown(value)}")
    return value


def _sites(entries: Any, tier: str, place: str, log: Log) -> list[Any]:
    if not entries and tier != "plant":
        log.fault(f"{place}: there are no {tier}s")
    if entries is None:
        return []
    if not isinstance(entries, list):
        log.fault(f"{place}: {tier}s must be a list of objects, not {shown(entries)}")
        return []
    sites, free, known = [], [], ("name", *SITE_KEYS[tier])
    for index, entry in enumerate(entries):
        where = f"{place}, {tier}s[{index}]"
        if not isinstance(entry, dict):
            log.fault(f"{where}: expected an object with a name, not {shown(entry)}")
        elif _check_keys(entry, known, where, log):
            with log.catching(where):
                sites.append(_site(entry, tier))
                if tier == "warehouse" and entry.get("fixed_cost") is None:
                    free.append(sites[-1].name)
    if free:
        log.note(f"{place}: no fixed_cost for {listed(free)}: 0")
    return sites


def _site(entry: dict[str, Any], tier: str) -> Any:
    values = {key: value for key, value in entry.items() if value is not None}
    for key in ("name", "demand") if tier == "market" else ("name",):
        if key not in values:
            owner = f" {shown(values['name'])}" if "name" in values else ""
            raise InputError(f"{tier}{owner} has no {key}")
    values["name"] = _name(values["name"])
    return SITE_TYPES[tier](**values)


def _costs(rows: Any, leg: str, sources: list[Any], targets: list[Any], place: str, log: Log) -> Any:
    """A cost table as an array. One of the wrong shape is passed on for `Instance` to describe."""
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        log.fault(f"{place}: {leg} must be a list of rows, each a list of costs, not {shown(rows)}")
        return None
    if len(rows) != len(sources) or any(len(row) != len(targets) for row in rows):
        return rows
    costs = np.empty((len(sources), len(targets)))
    for i, row in enumerate(rows):
        if _fill(costs[i], row):
            continue
        for k, cost in enumerate(row):
            if not _fill(costs[i, k : k + 1], [cost]):
                log.fault(
                    f"{place}, {leg}[{i}][{k}]: the cost from {shown(sources[i].name)} to "
                    f"{shown(targets[k].name)} must be a number, or null for no lane, not {_json_text(cost)}"
                )
    return costs


def _json_text(value: Any) -> str:
    return json.dumps(value) if isinstance(value, bool | float) else shown(value)


def _fill(costs: Floats, row: list[Any]) -> bool:
    """Copy a row if it is sound. NumPy alone would take `true` and `"7"`, and confuse null with NaN."""
    kinds = set(map(type, row))
    if not kinds <= _COST_TYPES:
        return False
    try:
        costs[:] = [np.inf if cost is None else cost for cost in row] if type(None) in kinds else row
    except OverflowError:
        return False
    return not np.isnan(costs).any()


def instance_json(instance: Instance) -> Iterator[str]:
    """The document, in pieces, with a line for each site and each row of costs."""
    yield f'{{\n  "format": "{KIND}",\n  "version": {VERSION},\n  "name": {_dumps(instance.name)}'
    for key, value in settings_of(instance).items():
        yield f',\n  "{key}": {_dumps(value)}'
    for tier in SITE_TYPES:
        if sites := getattr(instance, f"{tier}s"):
            entries = (
                {"name": site.name} | {key: _short(value) for key, value in site_values(site).items()}
                for site in sites
            )
            yield from _list(f"{tier}s", map(_dumps, entries))
    for leg in LEG_ENDS:
        if (costs := getattr(instance, leg)) is not None:
            yield from _list(leg, (f"[{numbers_text(row, ', ')}]" for row in costs))
    yield "\n}\n"


def _short(value: Any) -> Any:
    return whole(value) if isinstance(value, float) and abs(value) < 1e15 else value


def _dumps(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _list(key: str, items: Iterator[str]) -> Iterator[str]:
    yield f',\n  "{key}": ['
    for index, item in enumerate(items):
        yield f"{',' if index else ''}\n    {item}"
    yield "\n  ]"
