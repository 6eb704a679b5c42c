"""An instance as separate tables: the sheets of a workbook, or the files of a folder."""

import math
from collections.abc import Iterable
from itertools import chain

from formats.base.keys import SITE_KEYS, SITE_TYPES, site_values
from formats.base.rows import Cell, Row, instance_settings, lane_rows, legs_of
from sscwlp.data.instance import Instance

LANE_HEADER = ("from", "to", "unit_cost")
_ALWAYS = ("supply", "capacity", "fixed_cost", "demand")


def site_sheets(instance: Instance, implied_name: str) -> dict[str, Iterable[Row]]:
    """Every table but the lanes."""
    sheets: dict[str, Iterable[Row]] = {}
    for tier in SITE_TYPES:
        if sites := getattr(instance, f"{tier}s"):
            used = set(_ALWAYS).union(*map(site_values, sites))
            keys = ["name", *(key for key in SITE_KEYS[tier] if key in used)]
            sheets[f"{tier}s"] = [keys, *([_cell(getattr(site, key)) for key in keys] for site in sites)]
    if settings := instance_settings(instance, implied_name):
        sheets["settings"] = [("setting", "value"), *settings.items()]
    return sheets


def instance_sheets(instance: Instance, implied_name: str) -> dict[str, Iterable[Row]]:
    lanes = {leg: chain([LANE_HEADER], lane_rows(instance, leg)) for leg in legs_of(instance)}
    return site_sheets(instance, implied_name) | lanes


def _cell(value: Cell) -> Cell:
    return "unlimited" if value == math.inf else value
