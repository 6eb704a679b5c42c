"""Everything of an instance but its lanes, as rows of the standard tables."""

from collections.abc import Iterator, Mapping
from typing import Any

from formats.base.rows import Cell
from formats.instances.standard.cell_values import flag_text, name_list_text
from formats.instances.standard.columns import KEYS, RECORD_TYPES, SETTING_NAMES
from sscwlp.data.instance import Instance

Record = dict[str, Cell]


def table_records(instance: Instance, with_defaults: bool) -> dict[str, list[Record]]:
    """The tables that have rows. Without defaults, a row has only the cells that say something."""
    tables: dict[str, list[Record]] = {name: [] for name in RECORD_TYPES}
    for name, rows in tables.items():
        if name == "sizes":
            for site in instance.warehouses:
                for size in site.sizes:
                    rows += ({"warehouse": site.name} | row for row in _rows(name, size, with_defaults))
        else:
            rows += (row for each in getattr(instance, name) for row in _rows(name, each, with_defaults))
    return {name: rows for name, rows in tables.items() if rows}


def settings_record(instance: Instance, implied_name: str) -> Record:
    """The keys of the instance itself. There is no need of them for a name that the file's own gives."""
    values = ((key, getattr(instance, key)) for key in SETTING_NAMES)
    settings = {key: _cell(value) for key, value in values if value is not None and value is not False}
    return {} if settings == {"name": implied_name} else settings


def _rows(table: str, record: Any, with_defaults: bool) -> Iterator[Record]:
    """A row for the shared figures, unless it would be bare, and one for each product."""
    shared: Record = {}
    by_product: dict[str, Record] = {}
    for name, key in KEYS[table].items():
        value = getattr(record, name)
        is_stated = value != key.default or (table, name) == ("warehouses", "fixed_cost")
        is_in_sizes = bool(getattr(record, "sizes", ())) and name in ("capacity", "fixed_cost")
        if isinstance(value, Mapping):
            shared |= {name: 0.0} if name == "demand" and not value else {}
            for product, number in value.items():
                by_product.setdefault(product, {"name": record.name, "product": product})[name] = _cell(
                    number
                )
        elif value is not None and (is_stated or with_defaults) and not is_in_sizes:
            shared[name] = _cell(value)
    if len(shared) > 1 or not by_product:
        yield shared
    yield from by_product.values()


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return flag_text(value)
    if isinstance(value, tuple):
        return name_list_text(value)
    return "unlimited" if value == float("inf") else value
