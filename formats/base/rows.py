"""What the table writers share: rows of plain values, and their text in a CSV file."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from formats.base.cell_text import spreadsheet_text
from formats.base.keys import LEG_ENDS, number_text, numbers_text, settings_of
from sscwlp.data.instance import Instance

Cell = str | float | None
Row = Sequence[Cell]
NO_LANE = "no lane"


def csv_cell(cell: Cell) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else number_text(cell)
    text = spreadsheet_text(cell)
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in '",;|') else text


def csv_lines(rows: Iterable[Row]) -> Iterator[str]:
    return (",".join(map(csv_cell, row)) + "\n" for row in rows)


def marked(content: str | Iterable[str], bom: bool) -> Iterator[str]:
    """CSV text, after a byte-order mark if asked: without one, Excel takes UTF-8 for a code page."""
    if bom:
        yield "\ufeff"
    yield from [content] if isinstance(content, str) else content


def legs_of(instance: Instance) -> list[str]:
    """The legs that have a cost table."""
    return [leg for leg in LEG_ENDS if getattr(instance, leg) is not None]


def instance_settings(instance: Instance, implied_name: str) -> dict[str, Cell]:
    """The keys of the instance itself. There is no need of them for a name that the file's own gives."""
    settings = settings_of(instance)
    return {"name": instance.name, **settings} if settings or instance.name != implied_name else {}


def lane_rows(instance: Instance, leg: str) -> Iterator[Row]:
    """From, to and cost of each lane. A leg with none gets a row that says so, or it would be lost."""
    sources, targets = instance.ends(leg)
    costs = getattr(instance, leg)
    if np.isinf(costs).all():
        yield sources[0].name, targets[0].name, NO_LANE
    for source, row in zip(sources, costs, strict=True):
        present = np.flatnonzero(np.isfinite(row))
        for k, cost in zip(present.tolist(), row[present].tolist(), strict=True):
            yield source.name, targets[k].name, cost


def lane_lines(
    instance: Instance, leg: str, before: str = "", gap: str = ",", after: str = ""
) -> Iterator[str]:
    """`lane_rows` as CSV, a source at a time, with `gap` between the names and the cost."""
    sources, targets = instance.ends(leg)
    costs = getattr(instance, leg)
    ends = np.array([csv_cell(site.name) + gap for site in targets], dtype=object)
    if np.isinf(costs).all():
        yield f"{before}{csv_cell(sources[0].name)},{ends[0]}{NO_LANE}{after}\n"
    for source, row in zip(sources, costs, strict=True):
        present = np.isfinite(row)
        if present.any():
            start = f"{before}{csv_cell(source.name)},"
            tails = map(str.__add__, ends[present], numbers_text(row[present], ",").split(","))
            yield start + f"{after}\n{start}".join(tails) + f"{after}\n"
