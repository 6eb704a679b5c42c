"""An instance as separate tables: the sheets of a workbook, or the files of a folder."""

from collections.abc import Iterable
from itertools import chain

from formats.base.rows import Row
from formats.instances.standard.columns import COLUMNS
from formats.instances.table_writers.lanes import lane_columns, lane_rows
from formats.instances.table_writers.records import settings_record, table_records
from sscwlp.data.instance import Instance

_ALWAYS = {"plants": ("supply",), "warehouses": ("capacity", "fixed_cost"), "markets": ("demand",)}
_ALTERNATIVES = ("total_cost", "x", "y")
"""These stand in place of other columns, so they are not offered to be filled in."""


def instance_sheets(
    instance: Instance, implied_name: str, every_column: bool = False
) -> dict[str, Iterable[Row]]:
    """Each table starts with its header. `every_column` adds those that the instance has no use for."""
    lanes = {
        leg: chain([header], lane_rows(instance, leg, header))
        for leg, header in lane_headers(instance, every_column).items()
    }
    return record_sheets(instance, implied_name, every_column) | lanes


def record_sheets(instance: Instance, implied_name: str, every_column: bool) -> dict[str, Iterable[Row]]:
    """Every table but the lanes."""
    sheets: dict[str, Iterable[Row]] = {}
    stated = table_records(instance, with_defaults=False)
    for name, records in table_records(instance, with_defaults=True).items():
        header = _header(name, set(_ALWAYS.get(name, ())).union(*stated[name]), every_column)
        rows = ([record.get(key) for key in header] for record in records)
        sheets[name] = [header, *rows]
    if settings := settings_record(instance, implied_name):
        sheets["settings"] = [COLUMNS["settings"], *settings.items()]
    return sheets


def lane_headers(instance: Instance, every_column: bool) -> dict[str, list[str]]:
    return {leg: _header(leg, set(used), every_column) for leg, used in lane_columns(instance).items()}


def _header(table: str, used: set[str], every_column: bool) -> list[str]:
    return [key for key in COLUMNS[table] if key in used or (every_column and key not in _ALTERNATIVES)]
