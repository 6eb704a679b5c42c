"""What goes on the map: as much as leaves it readable."""

import numpy as np
from rich.text import Text

from sscwlp.data.arrays import Floats
from sscwlp.data.lanes import LAST_LEGS
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.map.places import ENDS, SitePlaces
from sscwlp_tui.dashboard.runs.best_plan import BestPlan
from sscwlp_tui.dashboard.runs.messages import SiteId
from sscwlp_tui.dashboard.widgets.canvas import BrailleCanvas
from sscwlp_tui.render import safe

MOST_INK = 0.36
"""The share of the map that lanes may fill. A leg that would pass it is left out."""
MOST_OWN_LANES = 10
"""Of a leg that is left out, the highlighted site still shows its busiest lanes."""
CELLS_FOR_A_MARK = 14
CELLS_FOR_A_LABEL = 40
LONGEST_LABEL = 16

_LANE_COLOURS = {  # of any lane, and of the highlighted site's
    "outbound": (palette.SEA, palette.SKY),
    "direct": (palette.DEEP_GREEN, palette.GREEN),
    "transfer": (palette.DEEP_YELLOW, palette.YELLOW),
    "inbound": (palette.DEEP_VIOLET, palette.VIOLET),
}


class MapPainter:
    """Draws one plan. `points` are those of `places`, in the dots of a canvas of this size."""

    def __init__(
        self,
        places: SitePlaces,
        points: Floats,
        size: tuple[int, int],
        best: BestPlan,
        highlighted: SiteId | None,
    ) -> None:
        self._places, self._points, self._best, self._highlighted = places, points, best, highlighted
        self._canvas, self._area = BrailleCanvas(*size), size[0] * size[1]
        self._in_view = ((points >= 0) & (points < np.array(size) * [2, 4])).all(axis=1)
        self._own = places.find(highlighted.kind, [highlighted.name]) if highlighted else []
        self._lanes = {leg: places.lanes(leg, getattr(best.plan.flows, leg)) for leg in ENDS}

    def rows(self) -> list[Text]:
        """The map, a line at a time."""
        markets = list(self._places.index["market"].values())
        marked = self._fit(markets, CELLS_FOR_A_MARK)
        drawn = self._draw_lanes()
        if not marked:
            self._draw_territories(markets, [leg for leg in LAST_LEGS if leg not in drawn])
        self._draw_own_lanes(drawn)
        self._draw_sites(markets if marked else [])
        self._draw_labels()
        return self._canvas.rows()

    def _fit(self, rows: list[int], cells_each: int) -> bool:
        return bool(self._in_view[rows].sum() * cells_each <= self._area)

    def _draw_lanes(self) -> list[str]:
        """Draw the legs that have room, and return them. Deliveries have the first claim, and lie on top."""
        drawn, room = [], MOST_INK
        for leg in _LANE_COLOURS:
            room -= self._canvas.ink(*self._points[self._lanes[leg].T])
            if room >= 0:
                drawn.append(leg)
        for leg in reversed(drawn):
            starts, ends = self._points[self._lanes[leg].T]
            self._canvas.lines(starts, ends, _LANE_COLOURS[leg][0])
        return drawn

    def _draw_territories(self, markets: list[int], legs: list[str]) -> None:
        """A dot for each market whose lane is not drawn, in a colour of the site that serves it."""
        if not self._best.exists:
            self._canvas.dots(self._points[markets], palette.MUTED)
        for lanes in (self._lanes[leg] for leg in legs):
            sources, source_of = np.unique(lanes[:, 0], return_inverse=True)
            colours = _apart(self._places.points[sources], len(palette.TERRITORIES))[source_of]
            for number, colour in enumerate(palette.TERRITORIES):
                self._canvas.dots(self._points[lanes[colours == number, 1]], colour)
            self._canvas.dots(self._points[lanes[np.isin(lanes[:, 0], self._own), 1]], palette.WHITE)

    def _draw_own_lanes(self, drawn: list[str]) -> None:
        for leg in reversed(_LANE_COLOURS):
            lanes = self._lanes[leg][np.isin(self._lanes[leg], self._own).any(axis=1)]
            starts, ends = self._points[(lanes if leg in drawn else lanes[:MOST_OWN_LANES]).T]
            self._canvas.lines(starts, ends, _LANE_COLOURS[leg][1])

    def _draw_sites(self, markets: list[int]) -> None:
        places, points, marks, plan = self._places, self._points, self._canvas.marks, self._best.plan
        marks(points, markets, "•", palette.TEXT)
        candidates = list(places.index["warehouse"].values())
        if self._fit(candidates, 2 * CELLS_FOR_A_MARK) or not self._best.exists:
            marks(points, candidates, "□", palette.MUTED)
        marks(points, list(places.index["plant"].values()), "△", palette.MUTED)
        short = places.find("market", plan.unserved)
        marks(points, short, "×", f"bold {palette.RED}", firm=self._fit(short, CELLS_FOR_A_LABEL))
        marks(points, places.find("plant", self._open_plants()), "▲", palette.VIOLET, firm=True)
        marks(points, places.find("warehouse", plan.open), "■", palette.ORANGE, firm=True)

    def _draw_labels(self) -> None:
        places, points, site = self._places, self._points, self._highlighted
        if site is not None and self._own:
            glyph = ("△▲" if site.kind == "plant" else "□■")[self._best.is_open(site)]
            style = f"bold reverse {palette.ORANGE}"
            self._canvas.marks(points, self._own, glyph, style, firm=True)
            self._canvas.label(points, self._own[0], _cut(site.name, 2 * LONGEST_LABEL), style, insist=True)
        analysis, room = self._best.analysis, self._area // CELLS_FOR_A_LABEL
        busiest = sorted(self._best.plan.open, key=lambda name: -analysis.warehouses[name].throughput)
        opened = [("warehouse", busiest, palette.ORANGE), ("plant", self._open_plants(), palette.VIOLET)]
        others = [
            (kind, list(places.index[kind]), palette.MUTED) for kind in ("plant", "warehouse", "market")
        ]
        named = set(self._own)
        for kind, names, colour in opened + others:
            rows = {places.index[kind][name]: name for name in names if name in places.index[kind]}
            waiting = [row for row in rows if self._in_view[row] and row not in named]
            if colour == palette.MUTED and len(waiting) > room:
                return
            for row in waiting[:room]:
                self._canvas.label(points, row, _cut(rows[row], LONGEST_LABEL), colour)
            named.update(waiting)
            room = max(room - len(waiting), 0)

    def _open_plants(self) -> list[str]:
        return [name for name, plant in self._best.analysis.plants.items() if plant.open]


def _cut(name: str, width: int) -> str:
    text = safe(name)
    text.truncate(width, overflow="ellipsis")
    return text.plain


def _apart(points: Floats, count: int) -> np.ndarray:
    """One of `count` colours for each point: that whose nearest use so far is the farthest off."""
    nearest = np.full((len(points), count), np.inf)
    colours = np.zeros(len(points), dtype=int)
    for at, point in enumerate(points):
        colour = colours[at] = nearest[at].argmax()
        nearest[:, colour] = np.minimum(nearest[:, colour], np.hypot(*(points - point).T))
    return colours
