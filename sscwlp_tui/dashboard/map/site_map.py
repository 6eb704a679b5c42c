"""The map as a pane."""

import numpy as np
from rich.text import Text
from textual.binding import Binding
from textual.content import Content

from sscwlp.data.arrays import Floats
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.map.painter import MapPainter
from sscwlp_tui.dashboard.map.places import SitePlaces
from sscwlp_tui.dashboard.runs.messages import SiteId
from sscwlp_tui.dashboard.widgets.drawing import Drawing
from sscwlp_tui.dashboard.widgets.keys import in_order

MOST_ZOOM = 16
LOW_MAP = 32
"""A map with fewer rows may be drawn up to twice as wide, which parts the sites."""


class SiteMap(Drawing, can_focus=True):
    """The highlighted site's lanes stand out, and zooming closes in on it."""

    BINDING_GROUP_TITLE = "Map"
    BINDINGS = in_order(
        Binding("up,k", "step(-1)", "Previous open site", show=False),
        Binding("down,j", "step(1)", "Site", tooltip="Next open site"),
        Binding("plus,equals_sign", "zoom(2)", "Zoom", tooltip="Zoom in on it"),
        Binding("minus", "zoom(0.5)", "Zoom", tooltip="Zoom out"),
    )

    zoom = 1
    _places: SitePlaces | None = None

    @property
    def places(self) -> SitePlaces:
        """Where the sites of the instance in hand lie."""
        if self._places is None:
            self._places = SitePlaces(self.bench.instance)
        return self._places

    def action_zoom(self, factor: float) -> None:
        self.zoom = int(min(max(self.zoom * factor, 1), MOST_ZOOM))
        self.sync()

    def action_step(self, step: int) -> None:
        if sites := [SiteId.of(site) for site in self.bench.run.best.selected()]:
            at = sites.index(self.bench.highlighted) + step if self.bench.highlighted in sites else 0
            self.bench.highlighted = sites[at % len(sites)]

    def subject(self) -> object:
        return self.bench.run.best, self.bench.highlighted, self.size, self.zoom

    def draw(self) -> None:
        if not len(self.places.points):
            self.border_title = "Map"
            self.show([Text.assemble((" No site has coordinates: lat and lon, or x and y.", palette.MUTED))])
        elif self.size.area:
            self.border_title = self._legend()
            best, site = self.bench.run.best, self.bench.highlighted
            self.show(MapPainter(self.places, self._on_screen(), self.size, best, site).rows())

    def _legend(self) -> Content:
        instance, plan = self.bench.instance, self.bench.run.best.plan
        title = Content("Map" if self.zoom == 1 else f"Map {self.zoom}×")
        for sign, word, colour, used in (
            ("▲", "plant", palette.VIOLET, instance.plants),
            ("■", "open", palette.ORANGE, instance.warehouses),
            ("□", "closed", palette.MUTED, instance.warehouses),
            ("•", "market", palette.TEXT, True),
            ("×", "short", palette.RED, plan.unserved),
            ("⠒", "transfer", palette.YELLOW, plan.flows.transfer),
            ("⠒", "direct", palette.GREEN, plan.flows.direct),
        ):
            if used:
                title += Content.assemble((f"  {sign}", colour), (f" {word}", "not bold"))
        return title

    def _on_screen(self) -> Floats:
        """Each site in dots, which are about square."""
        points, dots = self.places.points, np.array(self.size) * [2, 4]
        spans = np.ptp(points, axis=0)
        units_a_dot = spans / np.maximum(dots - [8, 2], 1)
        scale = np.full(2, 1 / (units_a_dot.max() or 1.0))
        if self.size.height < LOW_MAP:
            scale[0] /= max(units_a_dot[0] * scale[0], 0.5)
        centre, site = points.min(axis=0) + spans / 2, self.bench.highlighted
        if site is not None and self.zoom > 1:
            for at in self.places.find(site.kind, [site.name]):
                centre = points[at]
        return (points - centre) * scale * self.zoom + dots / 2
