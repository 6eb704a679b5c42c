"""An instance as one CSV table, with a row for each site and each lane."""

from collections.abc import Iterator

from formats.base.keys import COORDINATES, SETTINGS, SITE_TYPES, site_values
from formats.base.rows import Cell, csv_lines, instance_settings, lane_lines, legs_of
from sscwlp.data.instance import Instance

_ALWAYS = ("type", "name", "from", "to", "supply", "capacity", "demand", "fixed_cost", "unit_cost")
_OPTIONAL = ("status", "penalty", *COORDINATES, *SETTINGS)


def one_table_csv(instance: Instance, implied_name: str) -> Iterator[str]:
    records: list[dict[str, Cell]] = [
        {"type": tier, "name": site.name} | site_values(site)
        for tier in SITE_TYPES
        for site in getattr(instance, f"{tier}s")
    ]
    if settings := instance_settings(instance, implied_name):
        records.append({"type": "instance"} | settings)
    optional = [key for key in _OPTIONAL if any(key in record for record in records)]
    columns = [*_ALWAYS, *optional]
    yield from csv_lines([columns, *([record.get(key) for key in columns] for record in records)])
    gap = "," * (_ALWAYS.index("unit_cost") - _ALWAYS.index("to"))
    for leg in legs_of(instance):
        yield from lane_lines(instance, leg, f"{leg},,", gap, "," * len(optional))
