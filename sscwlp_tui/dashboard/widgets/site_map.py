"""A map of the sites and of the best plan's flows."""

from collections.abc import Iterable

import numpy as np
from rich.text import Text
from textual.content import Content

from sscwlp import Flow, Instance
from sscwlp.data.arrays import Floats
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.canvas import Canvas
from sscwlp_tui.dashboard.widgets.drawing import Drawing
from sscwlp_tui.render import plain

MOST_ZOOM = 16
LOW_MAP = 15
"""A map with fewer rows is drawn twice as wide, which parts the sites."""
_LEGEND = (
    ("▲", "plant", palette.VIOLET),
    ("■", "open", palette.ORANGE),
    ("□", "closed", palette.MUTED),
    ("•", "market", palette.TEXT),
    ("×", "short", palette.RED),
    ("⠒", "direct", palette.GREEN),
)


class Places:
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

    def lanes(self, flows: Iterable[Flow], source: str, target: str) -> np.ndarray:
        """Two rows, of starts and of ends, for the flows that have a place at both ends."""
        starts, ends = self.index[source], self.index[target]
        pairs = [(starts[a], ends[b]) for a, b, _ in flows if a in starts and b in ends]
        return np.array(pairs, dtype=int).reshape(-1, 2).T


def _flattened(degrees: Floats) -> Floats:
    """Longitude shrinks with latitude, and is cut wherever that leaves the narrower map."""
    lon, lat = degrees.T
    lon = min((lon + 180) % 360, lon % 360, key=np.ptp)
    return np.column_stack([lon * np.cos(np.radians((lat.min() + lat.max()) / 2)), lat])


class SiteMap(Drawing):
    """The highlighted warehouse's lanes stand out, and zooming closes in on it."""

    zoom = 1
    _places: Places | None = None

    @property
    def places(self) -> Places:
        """Where the sites of the instance in hand lie."""
        if self._places is None or self._places.instance is not self.bench.instance:
            self._places, self.zoom = Places(self.bench.instance), 1
        return self._places

    def zoom_by(self, factor: float) -> None:
        """Zoom in or out."""
        self.zoom = int(min(max(self.zoom * factor, 1), MOST_ZOOM))
        self.sync()

    def subject(self) -> object:
        return self.bench.run.best, self.bench.highlighted, self.size, self.zoom

    def draw(self) -> None:
        placed = len(self.places.points) > 0
        plan = self.bench.run.best.plan
        used = {"short": plan.unserved, "direct": plan.flows.direct}
        shown = [entry for entry in _LEGEND if used.get(entry[1], True)]
        title = Content("Map")
        for sign, word, colour in shown if placed else []:
            title += Content.assemble((f"  {sign}", colour), (f" {word}", "not bold"))
        if placed and self.id == "large-map":
            title += Content.styled(f"  + - zoom {self.zoom}×", "not bold")
        self.border_title = title
        if not placed:
            self.show([Text.assemble((" No site has coordinates: lat and lon, or x and y.", palette.MUTED))])
        elif self.size.area:
            canvas, points = Canvas(*self.size), self._on_screen()
            self._draw_lanes(canvas, points)
            self._draw_sites(canvas, points)
            self._draw_labels(canvas, points)
            self.show(canvas.rows())

    def _on_screen(self) -> Floats:
        """Each site in dots, which are about square."""
        points, dots = self.places.points, np.array(self.size) * [2, 4]
        spans = np.ptp(points, axis=0)
        stretch = np.array([2 if self.size.height < LOW_MAP else 1, 1])
        scale = stretch / ((stretch * spans / np.maximum(dots - [8, 2], 1)).max() or 1.0)
        centre = points.min(axis=0) + spans / 2
        for at in self.places.find("warehouse", [self.bench.highlighted] * (self.zoom > 1)):
            centre = points[at]
        return (points - centre) * scale * self.zoom + dots / 2

    def _draw_lanes(self, canvas: Canvas, points: Floats) -> None:
        flows, name = self.bench.run.best.plan.flows, self.bench.highlighted
        for lanes, source, target, colour in (
            (flows.inbound, "plant", "warehouse", palette.DEEP_VIOLET),
            (flows.outbound, "warehouse", "market", palette.SEA),
            (flows.direct, "plant", "market", palette.GREEN),
            ([flow for flow in flows.inbound if flow.target == name], "plant", "warehouse", palette.VIOLET),
            ([flow for flow in flows.outbound if flow.source == name], "warehouse", "market", palette.SKY),
        ):
            starts, ends = self.places.lanes(lanes, source, target)
            canvas.lines(points[starts], points[ends], colour)

    def _draw_sites(self, canvas: Canvas, points: Floats) -> None:
        places, plan = self.places, self.bench.run.best.plan
        plants, warehouses, markets = (list(tier.values()) for tier in places.index.values())
        # Marks that would fill the map are left out until zooming makes room; lanes still show the markets.
        room = self.size.area * self.zoom**2 / 10
        if len(markets) <= room:
            canvas.marks(points[markets], "•", palette.TEXT)
        elif not plan.open:
            canvas.dots(points[markets], palette.MUTED)
        if len(warehouses) <= room:
            canvas.marks(points[warehouses], "□", palette.MUTED)
        canvas.marks(points[places.find("market", plan.unserved)], "×", f"bold {palette.RED}", firm=True)
        canvas.marks(points[plants], "▲", palette.VIOLET, firm=True)
        canvas.marks(points[places.find("warehouse", plan.open)], "■", palette.ORANGE, firm=True)

    def _draw_labels(self, canvas: Canvas, points: Floats) -> None:
        places, plan, name = self.places, self.bench.run.best.plan, self.bench.highlighted
        for at in places.find("warehouse", [name]):
            canvas.marks(points[[at]], "■" if name in plan.open else "□", "bold #ffffff", firm=True)
            canvas.label(points[at], plain(name)[:24], f"bold reverse {palette.ORANGE}", insist=True)
        room = self.size.area * self.zoom**2 / 60
        for kind, names, colour in (
            ("warehouse", [other for other in plan.open if other != name], palette.ORANGE),
            ("plant", list(places.index["plant"]), palette.VIOLET),
            ("market", list(places.index["market"]), palette.MUTED),
        ):
            if (room := room - len(names)) < 0:
                return
            for other in names:
                for at in places.find(kind, [other]):
                    canvas.label(points[at], plain(other)[:16], colour)
