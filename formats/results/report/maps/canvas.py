"""What the large map and the small ones share: where each site lies, its colour, and the shapes."""

import math
from collections.abc import Iterable

from formats.results.report.maps.projection import Point, Projection
from sscwlp import Instance
from sscwlp.data.sites import Site

INK = "#27313b"
_COLOURS = (
    "#1f6fb5", "#e07b1a", "#1b9474", "#a64d9b", "#b8940a", "#1aa3c4",
    "#8a5a34", "#6a5acd", "#5f9a22", "#d9668c", "#3c5f73", "#8c8a3c",
)  # fmt: skip

SiteKey = tuple[str, str]
"""A site's kind and name. Two tiers may share a name."""


class MapCanvas:
    """The sites of an instance, placed on a drawing."""

    def __init__(self, instance: Instance) -> None:
        sites = [*instance.plants, *instance.warehouses, *instance.markets]
        self.instance, self.projection = instance, Projection(sites)
        self.at = {(site.kind, site.name): at for site in sites if (at := self.projection.place(site))}
        self.unplaced = len(sites) - len(self.at)
        self.crowding = min(1.0, max(0.3, math.sqrt(150 / len(instance.markets))))
        """Marks shrink by this factor as the markets grow many."""

    @classmethod
    def of(cls, instance: Instance) -> "MapCanvas | None":
        """`None` unless some market has coordinates, and some site that could serve it."""
        tiers = instance.markets, instance.warehouses or instance.plants
        return cls(instance) if all(any(map(_is_placed, tier)) for tier in tiers) else None

    def ends(self, leg: str, source: str, target: str) -> tuple[SiteKey, SiteKey]:
        """The sites at the ends of a lane."""
        sources, targets = self.instance.ends(leg)
        return (sources[0].kind, source), (targets[0].kind, target)

    def colours(self, warehouses: Iterable[str], plants: Iterable[str]) -> dict[SiteKey, str]:
        """A colour for each warehouse, or for each plant if there are none. Neighbours get different ones."""
        kind, names = ("warehouse", warehouses) if self.instance.warehouses else ("plant", plants)
        users: dict[str, list[Point]] = {colour: [] for colour in _COLOURS}
        chosen = {}
        for name in names:
            at = self.at.get((kind, name), (0.0, 0.0))
            nearest = {c: min((math.dist(at, other) for other in users[c]), default=math.inf) for c in users}
            chosen[kind, name] = colour = max(nearest, key=nearest.__getitem__)
            users[colour].append(at)
        return chosen


def _is_placed(site: Site) -> bool:
    return site.lat is not None or site.x is not None


def line(start: Point, *rest: Point, command: str = "L") -> str:
    """A path through some points."""
    return f"M{start[0]:.1f} {start[1]:.1f}{command}{' '.join(f'{x:.1f} {y:.1f}' for x, y in rest)}"


def arc(start: Point, end: Point) -> str:
    """A bowed path, which stands apart from a delivery along the same road."""
    (x1, y1), (x2, y2) = start, end
    return line(start, ((x1 + x2) / 2 + (y2 - y1) / 6, (y1 + y2) / 2 - (x2 - x1) / 6), end, command="Q")


def shape(kind: str, at: Point, half: float) -> str:
    """The outline of a site: a triangle for a plant, a square for a warehouse."""
    x, y = at
    if kind == "plant":
        return (
            line((x, y - half * 1.15), (x + half * 1.15, y + half * 0.9), (x - half * 1.15, y + half * 0.9))
            + "Z"
        )
    return f"M{x - half:.1f} {y - half:.1f}h{2 * half:.1f}v{2 * half:.1f}h{-2 * half:.1f}Z"
