"""Lane costs: from a table, or from distance."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError
from sscwlp.data.sites import LARGEST, Site, checked_number

LEGS = ("inbound", "outbound", "direct")
EARTH_RADIUS_KM = 6371.0088


class Lanes(NamedTuple):
    """Transport cost per unit on each leg; `inf` is no lane, and `None` no such leg."""

    inbound: Floats | None
    outbound: Floats | None
    direct: Floats | None


def checked_table(table: Any, leg: str, sources: Sequence[Site], targets: Sequence[Site]) -> Floats:
    """Return a read-only copy of a cost table, or say where it is wrong."""
    if len(table) != len(sources):
        raise InputError(
            f"{leg} has {len(table)} rows, but needs {len(sources)}, one for each {sources[0].kind}"
        )
    for source, row in zip(sources, table, strict=True):
        if not hasattr(row, "__len__") or len(row) != len(targets):
            raise InputError(
                f"{leg}: the row of {source.name!r} needs {len(targets)} costs, "
                f"one for each {targets[0].kind}"
            )
    if not isinstance(table, np.ndarray):
        table = [[np.inf if cost is None else cost for cost in row] for row in table]
    try:
        costs = np.array(table, dtype=np.float64, order="C").reshape(len(sources), len(targets))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{leg} must hold only numbers: {error}") from None
    for i, k in np.argwhere(~((costs >= -LARGEST) & (costs <= LARGEST) | (costs == np.inf)))[:1]:
        checked_number(float(costs[i, k]), f"{leg} cost from {sources[i].name!r} to {targets[k].name!r}")
    costs.flags.writeable = False
    return costs


def require_coordinates(sources: Sequence[Site], targets: Sequence[Site], why: str) -> bool:
    """Return whether the sites are placed by latitude (else on a plane); raise if not all in one way."""
    sites = [*sources, *targets]
    if all(site.lat is not None for site in sites):
        return True
    if all(site.x is not None for site in sites):
        return False
    for site in sites:
        if site.lat is None and site.x is None:
            raise InputError(f"{why}: {site.kind} {site.name!r} has none")
    raise InputError(f"{why}: some sites have lat and lon, and others x and y")


def distances(sources: Sequence[Site], targets: Sequence[Site], why: str) -> Floats:
    """Great-circle kilometres, or straight-line distance in the units of `x` and `y`."""
    if not require_coordinates(sources, targets, why):
        start, end = (np.array([(site.x, site.y) for site in tier]) for tier in (sources, targets))
        return np.hypot(start[:, :1] - end[:, 0], start[:, 1:] - end[:, 1])
    start, end = (
        np.radians(np.array([(site.lat, site.lon) for site in tier])) for tier in (sources, targets)
    )
    north = np.sin((start[:, :1] - end[:, 0]) / 2) ** 2
    east = np.sin((start[:, 1:] - end[:, 1]) / 2) ** 2 * np.cos(start[:, :1]) * np.cos(end[:, 0])
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(north + east, 1.0)))


def price_leg(
    leg: str,
    sources: Sequence[Site],
    targets: Sequence[Site],
    table: Floats | None,
    rate: float | None,
    road_factor: float,
    max_distance: float | None,
) -> Floats:
    """The cost of each lane of one leg, less the lanes that are too long."""
    if table is None:
        if rate is None:
            raise InputError(
                f"the sites have coordinates, but there are neither {leg} costs nor a rate: "
                f"set {leg}_rate (--{leg}-rate), the cost of moving one unit over one unit of distance"
            )
        table = rate * road_factor * distances(sources, targets, f"{leg}_rate needs coordinates")
    if max_distance is not None:
        road = road_factor * distances(sources, targets, "max_distance needs coordinates")
        table = np.where(road <= max_distance * (1 + 1e-12), table, np.inf)
    table.flags.writeable = False
    return table
