"""A table with a number for each lane, from any of the forms in which people hold one."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.declarations import ByProduct
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.numbers import LARGEST, checked_number
from sscwlp.data.products import Product
from sscwlp.data.sites import Site

CostTable: TypeAlias = Floats | Mapping[str, Floats]
"""Costs per unit of volume, or a table of costs per unit for each product."""


def each_table(table: CostTable | None) -> list[Floats]:
    """The arrays of a cost table: none, one, or one for each product."""
    return [] if table is None else list(table.values()) if isinstance(table, Mapping) else [table]


def same_tables(first: CostTable | None, second: CostTable | None) -> bool:
    """Whether two tables are equal."""
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(np.array_equal(first[p], second[p]) for p in first)
    if isinstance(first, np.ndarray) and isinstance(second, np.ndarray):
        return np.array_equal(first, second)
    return first is None and second is None


def checked_costs(
    table: Any, leg: str, sources: Sequence[Site], targets: Sequence[Site], products: Sequence[Product]
) -> CostTable:
    """A read-only copy of a cost table that is shared or by product."""
    names = [product.name for product in products]
    by_source = isinstance(table, Mapping) and table.keys() <= {site.name for site in sources}
    if not isinstance(table, Mapping) or (by_source and table and table.keys().isdisjoint(names)):
        return checked_table(table, leg, sources, targets)
    for name in table:
        if name not in names:
            known = [*names, *(site.name for site in sources)]
            kind = "product" if names else f"product or {sources[0].kind}"
            raise InputError(f"{leg}: there is no {kind} {name!r}{suggestion(str(name), known)}")
    if not table:
        raise InputError(f"{leg} is empty")
    return ByProduct(
        (name, checked_table(table[name], f"{leg} of {name!r}", sources, targets))
        for name in names
        if name in table
    )


def checked_table(
    table: Any, what: str, sources: Sequence[Site], targets: Sequence[Site], entry: str = "cost"
) -> Floats:
    """Return a read-only copy of a table of costs or distances, or say where it is wrong.

    `inf`, `None`, a masked entry and a DataFrame's missing value are no lane. A DataFrame, a Series and a
    dict are matched by their labels. Between warehouses, the diagonal is not used.
    """
    rows = _rows(table, what, sources, targets)
    if len(rows) != len(sources):
        raise InputError(
            f"{what} has {len(rows)} rows, but needs {len(sources)}, one for each {sources[0].kind}"
        )
    for source, row in zip(sources, rows, strict=True):
        if not isinstance(row, Sequence | np.ndarray) or isinstance(row, str) or len(row) != len(targets):
            raise InputError(
                f"{what}: the row of {source.name!r} needs {len(targets)} {entry}s, "
                f"one for each {targets[0].kind}"
            )
    try:
        if not isinstance(rows, np.ndarray) or rows.dtype == object:
            rows = [[np.inf if n is None or n is np.ma.masked else n for n in row] for row in rows]
        elif rows.dtype.kind == "c":
            raise TypeError("these are complex")
        numbers = np.array(rows, dtype=np.float64, order="C").reshape(len(sources), len(targets))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must hold only numbers: {error}") from None
    if sources is targets:
        np.fill_diagonal(numbers, np.inf)
    low = -LARGEST if entry == "cost" else 0
    for i, k in np.argwhere(~((numbers >= low) & (numbers <= LARGEST) | (numbers == np.inf)))[:1]:
        lane = f"from {sources[i].name!r} to {targets[k].name!r}"
        checked_number(
            float(numbers[i, k]), f"{what} cost {lane}" if entry == "cost" else f"{what} {lane}", low
        )
    numbers.flags.writeable = False
    return numbers


def _rows(table: Any, what: str, sources: Sequence[Site], targets: Sequence[Site]) -> Any:
    """The rows in the order of the sites, and without labels."""
    if isinstance(table, np.ma.MaskedArray) and table.dtype.kind in "iuf":
        table = np.ma.filled(table.astype(np.float64), np.inf)
    if isinstance(table, np.ndarray) and table.ndim and not isinstance(table, np.ma.MaskedArray):
        return np.asarray(table)
    if hasattr(table, "columns") and hasattr(table, "iloc"):
        return _frame_rows(table, what, sources, targets)
    if isinstance(table, Mapping):
        table = _by_name(table.items(), what, sources, [None] * len(targets))
    if not isinstance(table, Sequence) or isinstance(table, str):
        raise InputError(
            f"{what} must be a list of rows, an array or a pandas DataFrame, not a {type(table).__name__}"
        )
    named = {str(row.name): row for row in table if hasattr(row, "iloc") and not hasattr(row, "columns")}
    if len(table) == len(sources) and named.keys() == {site.name for site in sources}:
        table = [named[site.name] for site in sources]
    return [_row(row, what, targets) for row in table]


def _row(row: Any, what: str, targets: Sequence[Site]) -> Any:
    if hasattr(row, "iloc") and not hasattr(row, "columns"):
        return row.to_numpy(dtype=object, na_value=None)[_order(row.index, what, targets)]
    return _by_name(row.items(), what, targets, None) if isinstance(row, Mapping) else row


def _by_name(items: Iterable[tuple[Any, Any]], what: str, sites: Sequence[Site], missing: Any) -> list[Any]:
    placed = dict.fromkeys((site.name for site in sites), missing)
    for name, value in items:
        if name not in placed:
            raise InputError(f"{what}: there is no {sites[0].kind} {name!r}{suggestion(str(name), placed)}")
        placed[name] = value
    return list(placed.values())


def _frame_rows(frame: Any, what: str, sources: Sequence[Site], targets: Sequence[Site]) -> Any:
    def names_all(labels: Any, sites: Sequence[Site]) -> bool:
        return set(map(str, labels)) == {site.name for site in sites}

    upright = names_all(frame.index, sources) and names_all(frame.columns, targets)
    if not upright and names_all(frame.columns, sources) and names_all(frame.index, targets):
        frame = frame.T
    chosen = np.ix_(_order(frame.index, what, sources), _order(frame.columns, what, targets))
    return np.where(frame.isna().to_numpy(), None, frame.to_numpy(dtype=object))[chosen]  # type: ignore[call-overload]


def _order(labels: Any, what: str, sites: Sequence[Site]) -> list[int]:
    """Where each site stands among the labels. The labels 0, 1, 2... that pandas makes up are positions."""
    names, texts = [site.name for site in sites], list(map(str, labels))
    if list(labels) == list(range(len(sites))) and set(texts) != set(names):
        return list(range(len(sites)))
    place, known = {}, set(names)
    for position, label in enumerate(texts):
        if label in place:
            raise InputError(f"{what}: the label {label!r} appears twice")
        if label not in known:
            raise InputError(f"{what}: there is no {sites[0].kind} {label!r}{suggestion(label, names)}")
        place[label] = position
    for name in names:
        if name not in place:
            raise InputError(f"{what}: no row or column is labelled with the {sites[0].kind} {name!r}")
    return [place[name] for name in names]
