"""An instance as JSON. The keys are those that `sscwlp.data` declares, and `schema.py` describes them."""

import json
import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import MISSING
from typing import Any

from formats.base import limits
from formats.base.keys import COUNTS, INSTANCE_SETTINGS, stated_settings, stated_values, whole
from formats.base.notes import Log, listed, located, shown
from formats.base.strict_json import parse_document
from formats.instances.json_tables import parse_table, table_json
from formats.instances.standard.columns import LEG_TIERS
from sscwlp.data.declarations import Key, keys_of
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import LISTS, TABLES, Instance
from sscwlp.data.sites import Size, Warehouse

KIND = "sscwlp-instance"
PLAIN_VERSION, GENERAL_VERSION = 1, 2
_KEYS = ("$schema", "format", "version", "name", *LISTS, *TABLES, *INSTANCE_SETTINGS)


def parse_instance(text: str, place: str, name: str, log: Log) -> Instance:
    """`name` serves if the document has none."""
    with located(place):
        document = parse_document(text, KIND, GENERAL_VERSION)
    _check_keys(document, _KEYS, place, log)
    given = {key: value for key, value in document.items() if value is not None}
    if "name" in given:
        with log.catching(place):
            name = _name(given["name"])
    for key in ("markets",) if given.get("plants") else ("warehouses", "markets"):
        if not given.get(key):
            log.fault(f"{place}: there are no {key}")
    values: dict[str, Any] = {
        key: _records(given.get(key, []), record, key, place, log) for key, record in LISTS.items()
    }
    log.stop_if_faulty()
    _note_free_warehouses(given.get("warehouses", []), place, log)
    with located(place):
        _require_size(values, given)
    for key in TABLES:
        if key in given:
            sources, targets = (values[tier] for tier in LEG_TIERS[key.removesuffix("_distance")])
            values[key] = parse_table(given[key], key, sources, targets, values["products"], place, log)
    log.stop_if_faulty()
    for key in given.keys() & INSTANCE_SETTINGS:
        values[key] = whole(given[key]) if key in COUNTS else given[key]
    with located(place):
        return Instance(name=name, **values)


def _require_size(lists: dict[str, Any], given: dict[str, Any]) -> None:
    legs = {key.partition("_")[0] for key in given}
    limits.require_lanes(
        *(len(lists[tier]) for tier in ("plants", "warehouses", "markets")),
        direct="direct" in legs or not lists["warehouses"],
        transfer="transfer" in legs,
        products=len(lists["products"]),
    )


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


def _records(entries: Any, record: Any, key: str, place: str, log: Log) -> list[Any]:
    """The sound entries of a list. The others are logged as faults."""
    if not isinstance(entries, list):
        log.fault(f"{place}: {key} must be a list of objects, not {shown(entries)}")
        return []
    made, keys = [], {each.name: each for each in keys_of(record)}
    required = [each.name for each in keys.values() if each.default is MISSING]
    for index, entry in enumerate(entries):
        where = f"{place}, {key}[{index}]"
        if not isinstance(entry, dict):
            log.fault(f"{where}: expected an object with a {' and a '.join(required)}, not {shown(entry)}")
        elif _check_keys(entry, keys, where, log):
            given = {name: value for name, value in entry.items() if value is not None}
            owner = f"{record.kind} {shown(given['name'])}" if "name" in given else record.kind
            if "sizes" in given:
                given["sizes"] = _records(given["sizes"], Size, "sizes", f"{where}, {owner}", log)
            with log.catching(where):
                if missing := [name for name in required if name not in given]:
                    raise InputError(f"{owner} has no {missing[0]}")
                made.append(record(**{name: _value(keys[name], value) for name, value in given.items()}))
    return made


def _value(key: Key, value: Any) -> Any:
    """JSON has no infinity. For one product, null is no limit or no penalty, and otherwise left out."""
    if key.kind == "name":
        return _name(value)
    if key.kind == "names" and isinstance(value, list):
        return [str(name) if type(name) is int else name for name in value]
    if key.kind == "figure" and isinstance(value, dict):
        if key.unlimited or key.default is None:
            return {name: math.inf if number is None else number for name, number in value.items()}
        return {name: number for name, number in value.items() if number is not None}
    return value


def _note_free_warehouses(entries: list[dict[str, Any]], place: str, log: Log) -> None:
    free = [
        entry["name"]
        for entry in entries
        if any(priced.get("fixed_cost") is None for priced in entry.get("sizes") or [entry])
    ]
    if free:
        log.note(f"{place}: no fixed_cost for {listed(map(str, free))}: 0")


def instance_json(instance: Instance) -> Iterator[str]:
    """The document, in pieces, with a line for each site and each row of costs."""
    version = GENERAL_VERSION if instance.rules else PLAIN_VERSION
    yield f'{{\n  "format": "{KIND}",\n  "version": {version},\n  "name": {_dumps(instance.name)}'
    for key, value in stated_settings(instance).items():
        yield f',\n  "{key}": {_dumps(value)}'
    for key in LISTS:
        if records := getattr(instance, key):
            yield f',\n  "{key}": [\n    '
            yield ",\n    ".join(_dumps(_plain(record)) for record in records)
            yield "\n  ]"
    for key in TABLES:
        if (table := getattr(instance, key)) is not None:
            yield f',\n  "{key}": '
            yield from table_json(table)
    yield "\n}\n"


def _plain(value: Any) -> Any:
    """A record, or one of its values, as JSON holds it."""
    if isinstance(value, str | bool):
        return value
    if isinstance(value, float):
        return None if value == math.inf else whole(value) if abs(value) < 1e15 else value
    if isinstance(value, tuple):
        return list(map(_plain, value))
    if not isinstance(value, Mapping):
        has_price = isinstance(value, Size) or (isinstance(value, Warehouse) and not value.sizes)
        value = stated_values(value, always=("fixed_cost",) if has_price else ())
    return {key: _plain(item) for key, item in value.items()}


def _dumps(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
