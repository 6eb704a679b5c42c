"""The keys of an instance, as JSON and the tables name them."""

import math
from collections.abc import Collection
from dataclasses import fields
from typing import Any

import numpy as np
import orjson

from sscwlp.data.arrays import Floats
from sscwlp.data.declarations import keys_of
from sscwlp.data.instance import LISTS, TABLES, Instance
from sscwlp.data.sites import Market, Plant, Site, Warehouse

SITE_TYPES: dict[str, type[Site]] = {"plant": Plant, "warehouse": Warehouse, "market": Market}
COORDINATES = ("lat", "lon", "x", "y")
COUNTS = ("min_open", "max_open")
INSTANCE_SETTINGS = {
    key.name: key.default for key in fields(Instance) if key.name not in ("name", *LISTS, *TABLES)
}
"""The keys of the instance that hold one value, and their defaults."""


def stated_values(record: Any, always: Collection[str] = ()) -> dict[str, Any]:
    """The keys of a site, size, product or service level that are not at their defaults; coordinates last."""
    keys = sorted(keys_of(type(record)), key=lambda key: key.name in COORDINATES)
    values = ((key, getattr(record, key.name)) for key in keys)
    return {key.name: value for key, value in values if value != key.default or key.name in always}


def stated_settings(instance: Instance) -> dict[str, Any]:
    values = ((key, getattr(instance, key)) for key in INSTANCE_SETTINGS)
    return {key: value for key, value in values if value is not INSTANCE_SETTINGS[key]}


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value).removesuffix(".0")


def numbers_text(values: Floats | list[float], separator: str) -> str:
    """Each value in the fewest digits that keep it exact, and `null` for infinity. Far quicker than repr."""
    text = orjson.dumps(np.ascontiguousarray(values, np.float64), option=orjson.OPT_SERIALIZE_NUMPY)
    return (text[1:-1] + b",").replace(b".0,", b",")[:-1].replace(b",", separator.encode()).decode()


def whole(value: Any) -> Any:
    """A count that a file spells as `3.0` is still a count."""
    return int(value) if isinstance(value, float) and math.isfinite(value) and value.is_integer() else value
