"""The values in one column of a table of sites."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from formats.base.notes import listed, shown
from formats.instances.guesser.context import Context
from formats.instances.guesser.shapes.table import Table, folded
from formats.instances.guesser.vocabulary import STATUSES
from sscwlp.data.errors import suggestion
from sscwlp.data.sites import LARGEST, checked_number

_LIMITLESS = {"unlimited": math.inf}
_NOTHING = {"dash": 0.0}
_MARKERS: dict[str, dict[str, float]] = {
    "supply": _LIMITLESS,
    "capacity": _LIMITLESS,
    "demand": _NOTHING,
    "fixed_cost": _NOTHING,
    "unit_cost": _NOTHING,
    "penalty": {"dash": math.nan, "unlimited": math.nan},
}
_RANGES = {
    "lat": (-90.0, 90.0),
    "lon": (-360.0, 360.0),
    **dict.fromkeys(("x", "y", "unit_cost"), (-LARGEST, LARGEST)),
}


def column_values(table: Table, column: int, key: str, context: Context) -> Sequence[Any]:
    """A value for each row, with `None` for a blank."""
    if key == "status":
        return _statuses(table, column, context)
    grid, codes = table.grid, table.codes(column)
    advice = "leave the cell empty for no limit" if key in ("supply", "capacity") else ""
    values = context.numbers.read(
        grid, codes, lambda row: table.at(row, column), _MARKERS.get(key, {}), advice
    )
    if key in ("lat", "lon"):
        # 48.137 is never forty-eight thousand degrees, whatever the other numbers suggest.
        smaller = np.where(np.abs(grid.comma[codes]) < np.abs(values), grid.comma[codes], values)
        values = np.where(np.abs(grid.point[codes]) < np.abs(smaller), grid.point[codes], smaller)
    elif key not in ("x", "y"):
        values = context.units.scaled(table, table.headers[column], codes, values)
    if (
        dashes := np.flatnonzero((values == 0) & np.isnan(grid.point[codes]) & np.isnan(grid.comma[codes]))
    ).size:
        context.log.note(f"{table.at(dashes[0], column)}: read a dash as 0")
    low, high = _RANGES.get(key, (0.0, LARGEST))
    for row in np.flatnonzero((values < low) | ((values > high) & (values < math.inf))).tolist():
        with context.log.catching(table.at(row, column)):
            checked_number(values[row], key, low, high)
        values[row] = 0.0
    return [None if math.isnan(value) else value for value in values.tolist()]


def _statuses(table: Table, column: int, context: Context) -> list[str | None]:
    texts = [
        text if filled else "" for text, filled in zip(table.texts(column), table.filled(column), strict=True)
    ]
    meanings = [STATUSES.get(folded(text).replace("_", " ")) if text else "free" for text in texts]
    forcing = [meaning for meaning in meanings if meaning in ("open", "closed")]
    unknown = [row for row, meaning in enumerate(meanings) if meaning is None]
    misspelt = any(suggestion(texts[row], ["open", "closed"]) for row in unknown[:100])
    if unknown and not (forcing or misspelt or table.headers[column].named):
        words = listed(dict.fromkeys(texts[row] for row in unknown), 3)
        context.log.note(
            f"{table.place}: ignored column {table.heading(column)}; {words} forces nothing, as 'open' or "
            "'closed' would"
        )
        return [None] * len(texts)
    for row in unknown:
        context.log.fault(
            f"{table.at(row, column)}: status must be 'open', 'closed' or empty, "
            f"not {shown(texts[row])}{suggestion(texts[row], ['open', 'closed'])}"
        )
    if forcing:
        context.log.note(
            f"{table.place}: {table.heading(column)} forces {forcing.count('open')} open and "
            f"{forcing.count('closed')} closed"
        )
    return [None if meaning == "free" else meaning for meaning in meanings]
