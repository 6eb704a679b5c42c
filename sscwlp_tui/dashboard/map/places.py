"""Where the sites lie on a plane."""

from collections.abc import Iterable

import numpy as np

from sscwlp import Flow, Instance
from sscwlp.data.arrays import Floats

ENDS = {
    "inbound": ("plant", "warehouse"),
    "transfer": ("warehouse", "warehouse"),
    "outbound": ("warehouse", "market"),
    "direct": ("plant", "market"),
}
"""The kinds of site at the two ends of each leg."""


class SitePlaces:
    """The sites on a plane, with y growing downwards. One that has no coordinates is left out."""

    def __init__(self, instance: Instance) -> None:
        sites = [*instance.plants, *instance.warehouses, *instance.markets]
        on_globe = [site for site in sites if site.lat is not None]
        on_plane = [site for site in sites if site.x is not None]
        if on_globe and len(on_globe) >= len(on_plane):
            sites, points = on_globe, _flattened(np.array([(site.lon, site.lat) for site in on_globe]))
        else:
            sites, points = on_plane, np.array([(site.x, site.y) for site in on_plane]).reshape(-1, 2)
        self.instance = instance
        self.points: Floats = points * [1, -1]
        self.index: dict[str, dict[str, int]] = {"plant": {}, "warehouse": {}, "market": {}}
        for at, site in enumerate(sites):
            self.index[site.kind][site.name] = at

    def find(self, kind: str, names: Iterable[str]) -> list[int]:
        """The rows of `points` for those of the names that have a place."""
        return [self.index[kind][name] for name in names if name in self.index[kind]]

    def lanes(self, leg: str, flows: Iterable[Flow]) -> np.ndarray:
        """A row of start and end for each lane that has a place at both, the busiest first."""
        starts, ends = (self.index[kind] for kind in ENDS[leg])
        ordered = sorted(flows, key=lambda flow: -flow.quantity)
        pairs = dict.fromkeys((starts[a], ends[b]) for a, b, _ in ordered if a in starts and b in ends)
        return np.array(list(pairs), dtype=int).reshape(-1, 2)


def _flattened(degrees: Floats) -> Floats:
    """Longitude shrinks with latitude, and is cut wherever that leaves the narrower map."""
    lon, lat = degrees.T
    lon = min((lon + 180) % 360, lon % 360, key=np.ptp)
    return np.column_stack([lon * np.cos(np.radians((lat.min() + lat.max()) / 2)), lat])
