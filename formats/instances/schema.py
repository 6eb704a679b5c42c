"""The JSON Schema of an instance. `python -m formats.instances.schema` writes it to instance.schema.json."""

import json
from dataclasses import MISSING
from pathlib import Path
from typing import Any

from formats.base.files import atomic_write
from formats.base.keys import COUNTS, INSTANCE_SETTINGS
from formats.instances.document import GENERAL_VERSION, KIND, PLAIN_VERSION
from sscwlp.data.declarations import Key, keys_of
from sscwlp.data.instance import LISTS, TABLES
from sscwlp.data.numbers import LARGEST
from sscwlp.data.sites import Site, Size

PATH = Path(__file__).parents[1] / "instance.schema.json"
_ABOUT = (
    "Plants, candidate warehouses, markets and the cost of each lane. Version 1 is written unless the "
    "general model is used. The reader also checks what a schema cannot: unique names, the shape of each "
    "table, the names of products, cycles of transfers, and that every leg has costs or distances."
)
_MEANINGS = {
    "supply": "Unlimited if absent or null.",
    "capacity": "Unlimited if absent or null.",
    "fixed_cost": "The cost of being open.",
    "unit_cost": "The cost of making or handling one unit.",
    "status": "Forces the decision.",
    "min_throughput": "If open, it ships at least this.",
    "sizes": "In place of capacity and fixed_cost. An open warehouse takes exactly one.",
    "penalty": "The cost of each unit left unserved.",
    "single_source": "All of a market's demand comes from one site.",
    "volume": "What one unit counts for in a figure that all products share.",
    "within": "The longest last lane that counts as near.",
    "share": "The least fraction of all demand, by volume, that is delivered over a near lane.",
    "inbound": "A row for each plant, a column for each warehouse.",
    "transfer": "A row and a column for each warehouse. The diagonal is not used.",
    "outbound": "A row for each warehouse, a column for each market.",
    "direct": "A row for each plant, a column for each market.",
    "road_factor": "Road distance over straight-line distance.",
    "max_distance": "Lanes into markets that are longer by road are dropped.",
}
_NAME = {"type": ["string", "integer"], "pattern": "\\S"}


def schema() -> dict[str, Any]:
    properties = {
        "$schema": {"type": "string"},
        "format": {"const": KIND},
        "version": {"enum": [PLAIN_VERSION, GENERAL_VERSION]},
        "name": {"type": ["string", "null"]},
        **{key: _list_of(record) for key, record in LISTS.items()},
        **{key: _described(key, _table(key)) for key in TABLES},
        **{key: _described(key, _setting(key)) for key in INSTANCE_SETTINGS},
    }
    properties["markets"] = _list_of(LISTS["markets"]) | {"type": "array", "minItems": 1}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "sscwlp instance",
        "description": _ABOUT,
        "type": "object",
        "required": ["markets"],
        "anyOf": [
            {"required": [tier], "properties": {tier: {"type": "array", "minItems": 1}}}
            for tier in ("warehouses", "plants")
        ],
        "additionalProperties": False,
        "properties": properties,
        "$defs": {
            "costs": _rows(-LARGEST, "Cost per unit; null is no lane."),
            "distances": _rows(0, "Road distance; null is not known."),
            **{record.__name__: _record(record) for record in (*LISTS.values(), Size)},
        },
    }


def schema_text() -> str:
    return json.dumps(schema(), indent=2) + "\n"


def _described(key: str, rules: dict[str, Any]) -> dict[str, Any]:
    return rules | {"description": _MEANINGS[key]} if key in _MEANINGS else rules


def _number(low: float, high: float = LARGEST, *, required: bool = False) -> dict[str, Any]:
    return {"type": "number" if required else ["number", "null"], "minimum": low, "maximum": high}


def _list_of(record: type) -> dict[str, Any]:
    return {"type": ["array", "null"], "items": {"$ref": f"#/$defs/{record.__name__}"}}


def _rows(low: float, meaning: str) -> dict[str, Any]:
    entry = _number(low) | {"description": meaning}
    return {"type": ["array", "null"], "items": {"type": "array", "items": entry}}


def _or_by_product(shared: dict[str, Any], each: dict[str, Any]) -> dict[str, Any]:
    return {"anyOf": [shared, {"type": "object", "additionalProperties": each}]}


def _table(key: str) -> dict[str, Any]:
    if key.endswith("_distance"):
        return {"$ref": "#/$defs/distances"}
    return _or_by_product({"$ref": "#/$defs/costs"}, {"$ref": "#/$defs/costs"})


def _setting(key: str) -> dict[str, Any]:
    if key in COUNTS:
        return {"type": ["integer", "null"], "minimum": 0}
    if isinstance(INSTANCE_SETTINGS[key], bool):
        return {"type": ["boolean", "null"]}
    if key.endswith("_rate"):
        return _number(0) | {"description": "Cost per unit and distance, in place of the leg's costs."}
    return _number(0) | ({"exclusiveMinimum": 0} if key == "road_factor" else {})


def _record(record: type) -> dict[str, Any]:
    keys = keys_of(record)
    rules = {
        "type": "object",
        "required": [key.name for key in keys if key.default is MISSING],
        "additionalProperties": False,
        "properties": {key.name: _described(key.name, _value(key)) for key in keys},
    }
    if issubclass(record, Site):
        rules["dependentRequired"] = {"lat": ["lon"], "lon": ["lat"], "x": ["y"], "y": ["x"]}
    return rules


def _value(key: Key) -> dict[str, Any]:
    number = _number(key.low, key.high, required=key.default is MISSING)
    by_kind: dict[str, dict[str, Any]] = {
        "name": _NAME,
        "number": number,
        "figure": _or_by_product(number, _number(key.low, key.high)),
        "status": {"enum": ["open", "closed", None]},
        "switch": {"type": ["boolean", "null"]},
        "names": {"type": ["array", "null"], "minItems": 1, "items": _NAME},
        "records": _list_of(Size),
    }
    return by_kind[key.kind]


if __name__ == "__main__":
    atomic_write(PATH, schema_text())
