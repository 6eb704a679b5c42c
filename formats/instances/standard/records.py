"""From a row of a standard table to the site, size, product or service level that it describes."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from formats.base.notes import Log
from formats.instances.standard.cell_values import flag, name_list
from formats.instances.standard.columns import RECORD_TYPES, REQUIRED, kind_of
from formats.instances.standard.tables import StandardTable
from sscwlp.data.errors import InputError

Cells = Mapping[tuple[str, str | None], tuple[StandardTable, int]]
"""The table and row that gave each key, for a product or for none."""


def parsed_records(table: StandardTable, log: Log) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each row without its blanks, and with yes, no and lists of names understood."""
    parsers = {"flag": flag, "list": name_list}
    parsed = {key: parsers[kind_of(key)] for key in table.columns if kind_of(key) in parsers}
    for row, record in enumerate(table.records()):
        for key in [key for key in parsed if key in record]:
            with log.catching(table.at(row, key)):
                record[key] = parsed[key](record.pop(key), key)
        yield row, record


def made(name: str, values: Mapping[str, Any], cells: Cells, log: Log) -> Any:
    """One object of the table `name`. If it refuses its values, the fault names the cell to blame."""
    try:
        return RECORD_TYPES[name](**values)
    except InputError as error:
        cause = str(error).replace(repr(values.get("name")), "", 1)
        blamed = (
            table.at(row, key)
            for (key, product), (table, row) in cells.items()
            if re.search(rf"\b{key}\b", cause) and (product is None or repr(product) in cause)
        )
        table, row = next(iter(cells.values()))
        log.fault(f"{next(blamed, None) or table.at(row)}: {error}")
        return None


def row_objects(tables: list[StandardTable], log: Log) -> Iterator[tuple[StandardTable, int, Any]]:
    """The object of each row, in a table of products or of service levels."""
    for table in tables:
        for row, record in parsed_records(table, log):
            if missing := [key for key in REQUIRED[table.name] if key not in record]:
                log.fault(f"{table.at(row, missing[0])}: the {missing[0]} is missing")
                continue
            if found := made(table.name, record, {(key, None): (table, row) for key in record}, log):
                yield table, row, found
