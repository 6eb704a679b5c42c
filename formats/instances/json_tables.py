"""Tables of costs and distances in JSON: a list of rows, or an object with such a list for each product."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from formats.base.keys import numbers_text
from formats.base.notes import Log, shown
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import suggestion
from sscwlp.data.lane_tables import CostTable
from sscwlp.data.products import Product
from sscwlp.data.sites import Site

_NUMBER_TYPES = {int, float, type(None)}


def parse_table(
    table: Any,
    key: str,
    sources: Sequence[Site],
    targets: Sequence[Site],
    products: Sequence[Product],
    place: str,
    log: Log,
) -> Any:
    """The table as `Instance` takes it. What is wrong with it is logged."""
    entry = "distance" if key.endswith("_distance") else "cost"
    if not (isinstance(table, dict) and products and entry == "cost"):
        return _array(table, key, entry, sources, targets, place, log)
    names = {product.name for product in products}
    for name in table:
        if name not in names:
            log.fault(f"{place}: {key} names the unknown product {shown(name)}{suggestion(name, names)}")
    return {
        name: _array(rows, f"{key}[{shown(name)}]", entry, sources, targets, place, log)
        for name, rows in table.items()
        if name in names and rows is not None
    }


def _array(
    rows: Any, key: str, entry: str, sources: Sequence[Site], targets: Sequence[Site], place: str, log: Log
) -> Any:
    """A table of the wrong shape is passed on for `Instance` to describe."""
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        log.fault(f"{place}: {key} must be a list of rows, each a list of {entry}s, not {shown(rows)}")
        return None
    if len(rows) != len(sources) or any(len(row) != len(targets) for row in rows):
        return rows
    numbers = np.empty((len(sources), len(targets)))
    for i, row in enumerate(rows):
        if _fill(numbers[i], row):
            continue
        for k, number in enumerate(row):
            if not _fill(numbers[i, k : k + 1], [number]):
                text = json.dumps(number) if isinstance(number, bool | float) else shown(number)
                log.fault(
                    f"{place}, {key}[{i}][{k}]: the {entry} from {shown(sources[i].name)} to "
                    f"{shown(targets[k].name)} must be a number, or null for no lane, not {text}"
                )
    return numbers


def _fill(numbers: Floats, row: list[Any]) -> bool:
    """Copy a row if it is sound. NumPy alone would take `true` and `"7"`, and confuse null with NaN."""
    kinds = set(map(type, row))
    if not kinds <= _NUMBER_TYPES:
        return False
    try:
        numbers[:] = [np.inf if number is None else number for number in row] if type(None) in kinds else row
    except OverflowError:
        return False
    return not np.isnan(numbers).any()


def table_json(table: CostTable, indent: str = "  ") -> Iterator[str]:
    """The table in pieces, with a line for each row."""
    if isinstance(table, Mapping):
        yield "{"
        for index, (name, rows) in enumerate(table.items()):
            yield f"{',' if index else ''}\n{indent}  {json.dumps(name, ensure_ascii=False)}: "
            yield from table_json(rows, indent + "  ")
        yield f"\n{indent}}}"
    else:
        yield "["
        for index, row in enumerate(table):
            yield f"{',' if index else ''}\n{indent}  [{numbers_text(row, ', ')}]"
        yield f"\n{indent}]"
