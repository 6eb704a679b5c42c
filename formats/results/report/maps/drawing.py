"""The map of a plan: sites where they lie, and flows as lines whose width grows with the volume."""

import math
from collections.abc import Iterator

from formats.results.report.maps.canvas import INK, MapCanvas, arc, line, shape
from formats.results.report.maps.labels import MINOR, Mark, labels
from formats.results.report.maps.land import CREDIT, land
from formats.results.report.maps.projection import WIDTH
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.shipments import volume_of
from sscwlp.data.lanes import LAST_LEGS
from sscwlp.display.markup import Markup, element
from sscwlp.display.numbers import amount, counted

_KEY = {
    "plant": "plant",
    "closed-plant": "plant not opened",
    "warehouse": "open warehouse",
    "closed": "not opened",
    "candidate": "candidate",
    "market": "market, in the colour of its main source",
    "waiting": "market",
    "short": "demand left unserved",
    "inbound": "supply",
    "transfer": "transfer",
    "outbound": "delivery",
    "direct": "direct delivery",
}
_MOST_DELIVERIES = 1500
"""More lines than this would be solid ink. The markets' colours then tell who serves them."""


def draw_map(analysis: PlanAnalysis, *, planned: bool = True) -> Markup | None:
    """A figure with its key, if there are coordinates for one. Without a plan it shows the candidates."""
    canvas = MapCanvas.of(analysis.instance)
    return None if canvas is None else _PlanMap(canvas, analysis, planned).figure()


def key(texts: dict[str, str], *remarks: str) -> Markup:
    """What each class of mark stands for."""
    entries = (element("span", element("i", class_=kind), text) for kind, text in texts.items())
    return element("figcaption", *entries, *(element("small", remark) for remark in remarks if remark))


def _full_size(amounts: list[float]) -> float:
    """The amount that is drawn at full size. Where all are alike none is, or the map would be crowded."""
    return (max(*amounts, 6 * sum(amounts) / len(amounts)) if amounts else 0.0) or 1.0


class _PlanMap:
    def __init__(self, canvas: MapCanvas, analysis: PlanAnalysis, planned: bool) -> None:
        self._canvas, self._analysis, self._planned = canvas, analysis, planned
        self._colour = canvas.colours(
            analysis.plan.open, (p.name for p in analysis.plants.values() if p.open)
        )
        self._half = 4 + 4 * canvas.crowding
        self._marks: list[Mark] = []
        self._shown: set[str] = set()
        self._remarks: list[str] = []

    def figure(self) -> Markup:
        projection = self._canvas.projection
        ground = land(projection)
        sites = [*self._markets(), *self._plants(), *self._warehouses()]
        layers = [ground or Markup("".join(self._grid())), *self._lanes(), *sites, *self._scale()]
        self._marks.sort(key=lambda mark: (mark.kind in MINOR, mark.kind == "closed", -mark.radius))
        drawing = element(
            "svg",
            *layers,
            *labels(self._marks, projection.height),
            viewBox=f"0 0 {WIDTH:.0f} {projection.height:.0f}",
            role="img",
            aria_label="Map of the network",
            class_="map",
        )
        if self._canvas.unplaced:
            self._remarks.append(f"not drawn: {counted(self._canvas.unplaced, 'site')} without coordinates")
        shown = {kind: text for kind, text in _KEY.items() if kind in self._shown}
        return element("figure", drawing, key(shown, *self._remarks, CREDIT if ground else ""))

    def _grid(self) -> Iterator[Markup]:
        for (x, y), end, label in self._canvas.projection.grid():
            yield element("path", d=line((x, y), end), class_="grid")
            yield element("text", label, x=x + 4, y=y - 3, class_="axis")

    def _scale(self) -> Iterator[Markup]:
        length, meaning = self._canvas.projection.scale()
        y = self._canvas.projection.height - 16
        yield element("path", d=f"M20 {y - 5:.1f}v5h{length:.1f}v-5", class_="scale")
        yield element("text", meaning, x=26 + length, y=y, class_="axis")

    def _lanes(self) -> Iterator[Markup]:
        volumes = {lane: volume_of(moved) for lane, moved in self._analysis.lanes.items()}
        largest = _full_size(list(volumes.values()))
        deliveries = sorted(
            (lane for lane in volumes if lane[0] in LAST_LEGS), key=lambda lane: -volumes[lane]
        )
        if len(deliveries) > _MOST_DELIVERIES:
            self._remarks.append(
                f"Lines are drawn for the largest {_MOST_DELIVERIES:,} of {len(deliveries):,} deliveries."
            )
        for lane in [*(lane for lane in volumes if lane[0] not in LAST_LEGS), *deliveries[:_MOST_DELIVERIES]]:
            leg, (source, target) = lane[0], self._canvas.ends(*lane)
            start, end = self._canvas.at.get(source), self._canvas.at.get(target)
            if start and end:
                delivers = leg in LAST_LEGS
                scale = self._canvas.crowding if delivers else max(self._canvas.crowding, 0.6)
                yield self._drawn(
                    "path",
                    "outbound" if not self._analysis.instance.warehouses else leg,
                    f"{source[1]} → {target[1]}: {amount(volumes[lane])}",
                    d=line(start, end) if delivers else arc(start, end),
                    stroke=self._colour.get(source, INK) if delivers else INK,
                    stroke_width=scale * (0.8 + 6 * math.sqrt(volumes[lane] / largest)),
                )

    def _markets(self) -> Iterator[Markup]:
        markets = sorted(self._analysis.markets.values(), key=lambda market: -market.demand)
        largest = _full_size([market.demand for market in markets])
        for market in markets:
            if not (at := self._canvas.at.get(("market", market.name))):
                continue
            radius = 1.2 + self._canvas.crowding * (1.5 + 8.5 * math.sqrt(market.demand / largest))
            self._marks.append(Mark("market", market.name, at, radius))
            tip, fill = f"{market.name}: demand {amount(market.demand)}", "#fff"
            if main := next(iter(market.sources), None):
                tip += f", from {main[1]}" + (" and others" if len(market.sources) > 1 else "")
                fill = self._colour.get(self._canvas.ends(*main, market.name)[0], INK)
            if market.unserved:
                tip += f", unserved {amount(market.unserved)}"
            kind = "short" if market.unserved else "market" if main else "waiting"
            yield self._drawn("circle", kind, tip, cx=at[0], cy=at[1], r=radius, fill=fill)

    def _warehouses(self) -> Iterator[Markup]:
        for site in sorted(self._analysis.warehouses.values(), key=lambda site: site.open):
            if not (at := self._canvas.at.get(("warehouse", site.name))):
                continue
            if site.open:
                self._marks.append(Mark("warehouse", site.name, at, self._half + 1))
                name = f"{site.name} ({site.size})" if site.size else site.name
                tip = f"{name}: ships {amount(site.throughput)}, capacity {amount(site.capacity)}"
                fill = self._colour["warehouse", site.name]
                yield self._drawn("path", "warehouse", tip, d=shape("warehouse", at, self._half), fill=fill)
            else:
                kind = "closed" if self._planned else "candidate"
                half = 5.5 * self._canvas.crowding
                self._marks.append(Mark("closed", site.name, at, half))
                outline = shape("warehouse", at, half)
                yield self._drawn("path", kind, f"{site.name}: {_KEY[kind]}", d=outline)

    def _plants(self) -> Iterator[Markup]:
        """A plant that shares its place with an open warehouse stands on top of it."""
        taken = {self._canvas.at.get(("warehouse", name)) for name in self._analysis.plan.open}
        for site in self._analysis.plants.values():
            if not (at := self._canvas.at.get(("plant", site.name))):
                continue
            if site.open or not self._planned:
                at = (at[0], at[1] - 2 * self._half) if at in taken else at
                self._marks.append(Mark("plant", site.name, at, self._half))
                tip = f"{site.name}: ships {amount(site.shipped)}, supply {amount(site.supply)}"
                fill = self._colour.get(("plant", site.name), INK)
                yield self._drawn("path", "plant", tip, d=shape("plant", at, self._half), fill=fill)
            else:
                self._marks.append(Mark("closed", site.name, at, self._half * 0.8))
                outline = shape("plant", at, self._half * 0.8)
                yield self._drawn("path", "closed-plant", f"{site.name}: not opened", d=outline)

    def _drawn(self, name: str, kind: str, tip: str, **geometry: str | float) -> Markup:
        self._shown.add(kind)
        return element(name, element("title", tip), class_=kind, **geometry)
