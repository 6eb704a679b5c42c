"""The lanes of an instance, as rows of the standard tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, repeat
from typing import NamedTuple

import numpy as np

from formats.base.keys import numbers_text
from formats.base.rows import Row, csv_cell
from sscwlp.data.arrays import Floats, Ints
from sscwlp.data.instance import Instance
from sscwlp.data.lane_tables import each_table
from sscwlp.data.lanes import LEGS

NO_LANE = "no lane"


class _Run(NamedTuple):
    """Rows that share their source and product. Among the `figures`, NaN is blank and `inf` no lane."""

    source: str
    product: str | None
    targets: Ints
    figures: dict[str, Floats]


def lane_columns(instance: Instance) -> dict[str, list[str]]:
    """The columns of each leg that has a table."""
    columns = {}
    for leg in LEGS:
        costs, distance = getattr(instance, leg), getattr(instance, f"{leg}_distance")
        has = {
            "product": isinstance(costs, Mapping),
            "unit_cost": costs is not None,
            "distance": distance is not None,
        }
        if any(has.values()):
            columns[leg] = ["from", "to", *(key for key in has if has[key])]
    return columns


def lane_rows(instance: Instance, leg: str, header: Sequence[str]) -> Iterator[Row]:
    names = [site.name for site in instance.ends(leg)[1]]
    for run in _runs(instance, leg):
        cells: dict[str, Iterable[str | float | None]] = {
            "from": repeat(run.source),
            "to": [names[target] for target in run.targets.tolist()],
            "product": repeat(run.product),
        }
        for key, values in run.figures.items():
            cells[key] = [NO_LANE if v == np.inf else None if v != v else v for v in values.tolist()]
        yield from zip(*(cells.get(key, repeat(None)) for key in header), strict=False)


def lane_lines(instance: Instance, leg: str, header: Sequence[str]) -> Iterator[str]:
    """`lane_rows` as CSV, a run at a time, which is many times quicker. A column `type` holds the leg."""
    names = np.array([csv_cell(site.name) for site in instance.ends(leg)[1]], dtype=object)
    for run in _runs(instance, leg):
        same = {"type": leg, "from": csv_cell(run.source), "product": csv_cell(run.product)}
        varying = {"to": names[run.targets].tolist()} | {key: _texts(v) for key, v in run.figures.items()}
        pieces: list[Iterable[str]] = []
        for varies, group in groupby(header, varying.__contains__):
            keys = list(group)
            if varies:
                pieces += [varying[key] for key in keys]
            else:
                pieces.append(repeat(",".join(same.get(key, "") for key in keys)))
        yield "\n".join(map(",".join, zip(*pieces, strict=False))) + "\n"


def _runs(instance: Instance, leg: str) -> Iterator[_Run]:
    """A table with no lane at all gets a row that says so, or it would be lost."""
    costs, distance = getattr(instance, leg), getattr(instance, f"{leg}_distance")
    sources = [site.name for site in instance.ends(leg)[0]]
    tables = dict(costs) if isinstance(costs, Mapping) else {None: costs}
    first, nothing = np.zeros(1, np.int64), np.full(1, np.inf)
    for number, (product, table) in enumerate(tables.items()):
        listed = np.zeros(distance.shape, bool) if table is None else np.isfinite(table)
        if distance is not None and number == 0:
            priced = np.logical_or.reduce([listed, *map(np.isfinite, each_table(costs))])
            listed |= np.isfinite(distance) & ~priced
        if table is not None and not listed.any():
            yield _Run(sources[0], product, first, {"unit_cost": nothing})
        for row in np.flatnonzero(listed.any(axis=1)).tolist():
            targets = np.flatnonzero(listed[row])
            figures = {} if table is None else {"unit_cost": table[row, targets]}
            if distance is not None:
                figures["distance"] = np.where(
                    np.isinf(distance[row, targets]), np.nan, distance[row, targets]
                )
            yield _Run(sources[row], product, targets, figures)
    if distance is not None and np.isinf(distance).all():
        yield _Run(sources[0], None, first, {"distance": nothing})


def _texts(values: Floats) -> list[str]:
    texts = numbers_text(values, ",").split(",")
    for at in np.flatnonzero(~np.isfinite(values)).tolist():
        texts[at] = "" if np.isnan(values[at]) else NO_LANE
    return texts
