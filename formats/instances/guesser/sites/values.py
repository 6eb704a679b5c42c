"""The values in the columns of a table of sites."""

import math
from typing import Any

import numpy as np

from formats.base.notes import Log, listed, shown
from formats.instances.guesser.figures import FigureReader
from formats.instances.guesser.layout.cell_evidence import answers, switched_on
from formats.instances.guesser.layout.table import SheetTable, folded
from formats.instances.guesser.sites.tiers import Listing
from formats.instances.guesser.words.vocabulary import STATUSES
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import suggestion

_MARKERS: dict[str, dict[str, float]] = {
    **{key: {"unlimited": math.inf} for key in ("supply", "capacity")},
    **{key: {"dash": 0.0} for key in ("demand", "fixed_cost", "unit_cost", "min_throughput")},
    "penalty": {"dash": math.nan, "unlimited": math.nan},
}
_FORCING = ("status", "must_open", "available", "unavailable")


def site_values(listing: Listing, figures: FigureReader, log: Log) -> dict[str, Any]:
    """The standard columns of a listing, apart from the names."""
    table, values = listing.table, dict[str, Any]()
    for key, columns in listing.columns.items():
        if key == "single_source":
            said = zip(switched_on(table, columns[0], log).tolist(), table.filled(columns[0]), strict=True)
            values[key] = [answer if is_filled else None for answer, is_filled in said]
        elif key == "products":
            values[key] = [
                text if ";" in text or "[" in text else text.replace(",", ";")
                for text in table.texts(columns[0])
            ]
        elif key not in _FORCING:
            parts = [_figures(table, column, key, figures, log) for column in columns]
            values[key] = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    if any(statuses := _statuses(listing, log)):
        if listing.tier != "market":
            return values | {"status": statuses}
        values["demand"] = np.where(np.array(statuses) == "closed", 0.0, values["demand"])
    if listing.is_variant and "demand" in values:
        values["demand"] = np.nan_to_num(values["demand"])
    return values


def _figures(table: SheetTable, column: int, key: str, figures: FigureReader, log: Log) -> Floats:
    grid, codes = table.grid, table.codes(column)
    if key in ("x", "y"):
        return figures.unscaled(table, column)
    if key in ("lat", "lon"):
        # 48.137 is never forty-eight thousand degrees, whatever the other numbers suggest.
        values = figures.unscaled(table, column)
        for reading in (grid.comma[codes], grid.point[codes]):
            values = np.where(np.abs(reading) < np.abs(values), reading, values)
        return values
    advice = "leave the cell empty for no limit" if key in ("supply", "capacity") else ""
    values = figures.column(table, column, key, _MARKERS[key], advice)
    dashes = np.flatnonzero((values == 0) & np.isnan(grid.point[codes]) & np.isnan(grid.comma[codes]))
    if dashes.size:
        log.note(f"{table.at(dashes[0], column)}: read a dash as 0")
    return values


def _statuses(listing: Listing, log: Log) -> list[str | None]:
    """`open`, `closed` or `None` for each row, from all the columns that force sites."""
    table = listing.table
    statuses: list[str | None] = [None] * len(table)
    for key in [key for key in _FORCING if key in listing.columns]:
        column = listing.columns[key][0]
        said = _worded(table, column, log) if key == "status" else _switched(table, column, key, log)
        for row, status in enumerate(said):
            if status and statuses[row] not in (None, status):
                log.fault(f"{table.at(row, column)}: the {listing.tier} is forced both open and closed")
            statuses[row] = statuses[row] or status
        if listing.tier == "market" and any(said):
            log.warn(
                f"{table.place}: {table.heading(column)} leaves out the demand of {said.count('closed')} rows"
            )
        elif any(said):
            counts = f"{said.count('open')} open and {said.count('closed')} closed"
            log.note(f"{table.place}: {table.heading(column)} forces {counts}")
    return statuses


def _switched(table: SheetTable, column: int, key: str, log: Log) -> list[str | None]:
    if_yes, if_no = {
        "must_open": ("open", None),
        "available": (None, "closed"),
        "unavailable": ("closed", None),
    }[key]
    return [if_yes if answer else if_no for answer in switched_on(table, column, log).tolist()]


def _worded(table: SheetTable, column: int, log: Log) -> list[str | None]:
    texts = [
        text if filled else "" for text, filled in zip(table.texts(column), table.filled(column), strict=True)
    ]
    meanings = [
        STATUSES.get(folded(text).replace("_", " ").replace("t-", "t ")) if text else "free" for text in texts
    ]
    if "consider" in map(folded, texts):  # then, as in network design tools, to include a site is to open it
        meanings = [
            "open" if folded(text) == "include" else each for text, each in zip(texts, meanings, strict=True)
        ]
    unknown = [row for row, meaning in enumerate(meanings) if meaning is None]
    if unknown and answers(table, column):
        if table.headers[column].named:
            return _switched(table, column, "must_open", log)
        log.fault(
            f"{table.at(None, column)}: cannot tell what yes and no mean under {table.heading(column)}; if "
            f"no rules a site out pass {table.option('available', column)}, if yes forces it open pass "
            f"{table.option('must_open', column)}, or to do without it {table.option('ignore', column)}"
        )
    elif unknown:
        text = texts[unknown[0]]
        log.fault(
            f"{table.at(unknown[0], column)}: status must be 'open', 'closed' or empty, not "
            f"{shown(text)}{suggestion(text, ['open', 'closed'])}; to do without the column pass "
            f"{table.option('ignore', column)}"
        )
    elif idle := [text for text, meaning in zip(texts, meanings, strict=True) if meaning == "descriptive"]:
        log.warn(
            f"{table.place}: {listed(dict.fromkeys(idle), 3)} under {table.heading(column)} forces nothing, "
            "as 'open' or 'closed' would"
        )
    return [meaning if meaning in ("open", "closed") else None for meaning in meanings]
