"""An instance as one CSV table, in which a column `type` says what each row is."""

from collections.abc import Iterator
from itertools import chain

from formats.base.rows import csv_lines
from formats.instances.standard.columns import COLUMNS, SETTING_NAMES, TYPE_OF_TABLE
from formats.instances.table_writers.lanes import lane_columns, lane_lines
from formats.instances.table_writers.records import settings_record, table_records
from sscwlp.data.instance import Instance

_ALWAYS = ("type", "name", "from", "to", "supply", "capacity", "demand", "fixed_cost", "unit_cost")
_ORDER = ("product", "warehouse", "status", "penalty", "lat", "lon", "x", "y", *SETTING_NAMES)


def one_table_csv(instance: Instance, implied_name: str) -> Iterator[str]:
    tables = table_records(instance, with_defaults=False)
    if settings := settings_record(instance, implied_name):
        tables["settings"] = [settings]
    records = [{"type": TYPE_OF_TABLE[name]} | row for name, rows in tables.items() for row in rows]
    legs = lane_columns(instance)
    used = set(_ALWAYS).union(*records, *legs.values())
    header = [key for key in dict.fromkeys(chain(_ALWAYS, _ORDER, *COLUMNS.values())) if key in used]
    yield from csv_lines([header, *([record.get(key) for key in header] for record in records)])
    for leg in legs:
        yield from lane_lines(instance, leg, header)
