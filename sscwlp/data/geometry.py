"""Distances from coordinates."""

from collections.abc import Sequence

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError
from sscwlp.data.sites import Site

EARTH_RADIUS_KM = 6371.0088


def have_coordinates(sources: Sequence[Site], targets: Sequence[Site]) -> bool:
    """Whether all the sites are placed, and in one way."""
    sites = [*sources, *targets]
    return all(site.lat is not None for site in sites) or all(site.x is not None for site in sites)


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
