"""From coordinates to places on a drawing."""

import math
from collections.abc import Iterator, Sequence
from typing import TypeVar

from sscwlp.data.arrays import Floats
from sscwlp.data.geometry import EARTH_RADIUS_KM
from sscwlp.data.sites import Site
from sscwlp.display.numbers import round_below

WIDTH, TALLEST, FLATTEST, MARGIN = 960.0, 800.0, 320.0, 56.0
_KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)

Point = tuple[float, float]
_Along = TypeVar("_Along", float, Floats)


class Projection:
    """Fits sites to the drawing, north up. Longitudes are narrowed as at the middle latitude."""

    def __init__(self, sites: Sequence[Site]) -> None:
        self.on_globe = sum(site.lat is not None for site in sites) >= sum(
            site.x is not None for site in sites
        )
        self._west = _western_edge([site.lon for site in sites if site.lon is not None])
        easts, norths = zip(*filter(None, map(self._coordinates, sites)), strict=True)
        self._middle = (min(easts) + max(easts)) / 2, (min(norths) + max(norths)) / 2
        self._narrowing = max(math.cos(math.radians(self._middle[1])), 0.1) if self.on_globe else 1.0
        wide, tall = (max(easts) - min(easts)) * self._narrowing, max(norths) - min(norths)
        # Sites that all but coincide get a map of a little more than their rounding error.
        finest = 1e-9 * max(map(abs, self._middle)) + 1e-30
        self._unit = max(wide / (WIDTH - 2 * MARGIN), tall / (TALLEST - 2 * MARGIN), finest)
        self.height = max(tall / self._unit + 2 * MARGIN, FLATTEST)
        self.distance_per_pixel = self._unit * (_KM_PER_DEGREE if self.on_globe else 1)

    def place(self, site: Site) -> Point | None:
        """Where a site is drawn; `None` if it lacks the kind of coordinates that most sites have."""
        at = self._coordinates(site)
        return None if at is None else self.drawn(*at)

    def drawn(self, east: _Along, north: _Along) -> tuple[_Along, _Along]:
        """Where coordinates are drawn. On the globe, `east` goes on past 360 and does not wrap."""
        x = WIDTH / 2 + (east - self._middle[0]) * self._narrowing / self._unit
        return x, self.height / 2 - (north - self._middle[1]) / self._unit

    def grid(self) -> Iterator[tuple[Point, Point, str]]:
        """The two ends and the label of each grid line."""
        step = round_below(self._unit * WIDTH / 5)
        for east in _multiples(step, self._middle[0], self._unit * WIDTH / 2 / self._narrowing):
            x = self.drawn(east, 0)[0]
            yield (
                (x, 14),
                (x, self.height),
                self._label((east + 180) % 360 - 180 if self.on_globe else east, "EW"),
            )
        for north in _multiples(step, self._middle[1], self._unit * (self.height / 2 - 30)):
            if not self.on_globe or abs(north) <= 90:
                y = self.drawn(0, north)[1]
                yield (0, y), (WIDTH, y), self._label(north, "NS")

    def scale(self) -> tuple[float, str]:
        """The length of a scale bar, and what it stands for."""
        distance = round_below(self.distance_per_pixel * 160)
        return distance / self.distance_per_pixel, f"{distance:,g}{' km' if self.on_globe else ''}"

    def _coordinates(self, site: Site) -> Point | None:
        if not self.on_globe:
            return None if site.x is None or site.y is None else (site.x, site.y)
        if site.lat is None or site.lon is None:
            return None
        return site.lon % 360 + (360 if site.lon % 360 < self._west else 0), site.lat

    def _label(self, value: float, directions: str) -> str:
        return (
            f"{abs(value):g}°{directions[value < 0] if value else ''}" if self.on_globe else f"{value:,.8g}"
        )


def _western_edge(longitudes: list[float]) -> float:
    """The map is cut at the widest empty stretch, so that a network may span the date line."""
    ordered = sorted(lon % 360 for lon in longitudes)
    gaps = [((lon - ordered[i - 1]) % 360, lon) for i, lon in enumerate(ordered)]
    return max(gaps, default=(0.0, 0.0))[1]


def _multiples(step: float, middle: float, reach: float) -> list[float]:
    return [
        n * step for n in range(math.ceil((middle - reach) / step), math.floor((middle + reach) / step) + 1)
    ]
