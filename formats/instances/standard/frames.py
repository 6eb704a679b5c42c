"""Standard tables from what a program holds: DataFrames, lists of dicts, or dicts of lists.

pandas is never imported. A frame is known by its `columns`, and a missing value by its type's name.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from formats.base.notes import Log, OnNote, located, shown
from formats.instances.standard.building import build_instance, require_columns
from formats.instances.standard.columns import COLUMNS, LEG_TIERS, REQUIRED, kind_of
from formats.instances.standard.tables import Column, Names, Origin, StandardTable
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance

_MISSING_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")
_WORDS = {"unlimited": math.inf, "no lane": math.inf}


def from_tables(*, name: str = "", on_note: OnNote | None = None, **tables: Any) -> Instance:
    """An instance from the standard tables, as in `from_tables(warehouses=..., markets=..., outbound=...)`.

    The tables are `plants`, `warehouses`, `markets`, `sizes`, `products`, `inbound`, `transfer`, `outbound`,
    `direct`, `service` and `settings`. Each is a DataFrame, a list of dicts, or a dict of lists; `settings`
    may also be a plain dict. A named index counts as columns. `None`, NaN and NA are empty cells.
    Nothing is guessed: a column that is not a standard one raises `sscwlp.InputError`, as all bad input does.
    """
    log = Log(on_note)
    standard = []
    for table, content in tables.items():
        if table not in COLUMNS:
            hint = suggestion(table, COLUMNS) or f"; the tables are {', '.join(COLUMNS)}"
            raise InputError(f"there is no standard table {shown(table)}{hint}")
        if content is not None:
            standard.append(_standard_table(table, content, log))
    return build_instance(standard, "the tables", name, log)


def _standard_table(name: str, content: Any, log: Log) -> StandardTable:
    labels = content.index if hasattr(content, "iloc") else None

    def at(row: int | None, key: str | None) -> str:
        label = row if labels is None or row is None else labels[row : row + 1].tolist()[0]
        return name + ("" if row is None else f", row {shown(label)}") + (f", column {key!r}" if key else "")

    with located(name):
        cells = _columns(name, content)
        if len({len(column) for column in cells.values()}) > 1:
            raise InputError("its columns differ in length")
        if any(len(column) for column in cells.values()):
            _require_standard(name, list(cells))
    columns = {key: _column(key, column, at, log) for key, column in cells.items()}
    return StandardTable(name, columns, Origin(name, at))


def _columns(name: str, content: Any) -> dict[Any, Any]:
    if name == "settings" and hasattr(content, "iloc") and not hasattr(content, "columns"):
        content = content.to_dict()
    if name == "settings" and isinstance(content, Mapping) and "setting" not in content:
        return {"setting": list(content), "value": list(content.values())}
    if hasattr(content, "columns") and hasattr(content, "__getitem__"):
        return _frame_columns(name, content)
    if isinstance(content, np.ndarray) and content.dtype.names:
        return {key: content[key] for key in content.dtype.names}
    if isinstance(content, Mapping):
        if all(_is_column(column) for column in content.values()):
            _require_aligned([column for column in content.values() if hasattr(column, "iloc")])
            return dict(content)
    elif isinstance(content, Iterable) and not isinstance(content, str | bytes):
        rows = [row._asdict() if hasattr(row, "_asdict") else row for row in content]
        if all(isinstance(row, Mapping) for row in rows):
            return {
                key: [row.get(key) for row in rows] for key in dict.fromkeys(k for row in rows for k in row)
            }
    raise InputError(
        f"expected a DataFrame, a list of dicts or a dict of lists, with the columns "
        f"{', '.join(COLUMNS[name])}; this {type(content).__name__} is none of them"
    )


def _is_column(cells: Any) -> bool:
    return isinstance(cells, list | tuple | range) or (
        hasattr(cells, "dtype") and getattr(cells, "ndim", 1) == 1
    )


def _require_aligned(series: list[Any]) -> None:
    if not all(other.index.equals(series[0].index) for other in series):
        raise InputError("its Series have different indexes; put them in a DataFrame, which aligns them")


def _frame_columns(name: str, frame: Any) -> dict[Any, Any]:
    headers = list(getattr(frame, "column_names", None) or frame.columns)
    for header in headers:
        if headers.count(header) > 1:
            raise InputError(f"there are two columns {shown(header)}")
    columns = {header: frame[header] for header in headers}
    if hasattr(frame, "iloc"):
        for level, key in enumerate(frame.index.names):
            if key in COLUMNS[name] and key not in columns:
                columns[key] = frame.index.get_level_values(level)
        if "name" in REQUIRED[name] and "name" not in columns:
            raise InputError(
                "there is no column 'name'; if the index holds the names, use rename_axis('name')"
            )
    return columns


def _require_standard(name: str, keys: list[Any]) -> None:
    if name in LEG_TIERS and not set(keys) & set(COLUMNS[name]):
        raise InputError(
            "lanes are a list with the columns 'from', 'to' and 'unit_cost'. For a matrix, give "
            "frame.rename_axis(index='from', columns='to').stack().dropna().to_frame('unit_cost')"
        )
    require_columns(name, list(map(str, keys)))


def _column(key: str, cells: Any, at: Callable[[int, str], str], log: Log) -> Column:
    kind = kind_of(key)
    if kind == "number" and (figures := _plain_figures(cells)) is not None:
        return figures
    listing = next(
        (getattr(cells, way) for way in ("tolist", "to_list", "to_pylist") if hasattr(cells, way)), None
    )
    values = listing() if listing else list(cells)
    if kind == "text" and set(map(type, values)) <= {str}:
        return Names.of(values)
    convert = {"number": _number, "text": _text}.get(kind, _plain)
    for row, value in enumerate(values):
        values[row] = None
        try:
            values[row] = None if _is_missing(value) else convert(value)
        except InputError as error:
            log.fault(f"{at(row, key)}: {error}")
    return values


def _plain_figures(cells: Any) -> Floats | None:
    """A column that NumPy holds as numbers needs no look at each cell."""
    dtype = getattr(cells, "dtype", None)
    if not isinstance(dtype, np.dtype) or dtype.kind not in "iuf":
        return None
    if isinstance(cells, np.ma.MaskedArray):
        return np.ma.filled(cells.astype(np.float64), np.nan)
    return np.array(cells, np.float64)


def _is_missing(value: Any) -> bool:
    return type(value).__name__ in _MISSING_TYPES or (isinstance(value, Real | Decimal) and value != value)


def _number(value: Any) -> float | None:
    if isinstance(value, str) and value in ("", *_WORDS):
        return _WORDS.get(value)
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
        advice = "; it is text, so convert the column first" if isinstance(value, str) else ""
        advice = (
            "; give each product a row, with a column 'product'" if isinstance(value, Mapping) else advice
        )
        raise InputError(f"{shown(value)} is not a number{advice}")
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{shown(value)} is too large") from None


def _text(value: Any) -> str:
    """A whole number is a name too. pandas turns 7 into 7.0 in a column with a gap."""
    if isinstance(value, str):
        return str(value)
    is_whole = isinstance(value, Integral) or (
        isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    )
    if isinstance(value, bool) or not is_whole:
        raise InputError(f"a name must be text or a whole number, not {shown(value)}")
    return str(int(value))


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value
