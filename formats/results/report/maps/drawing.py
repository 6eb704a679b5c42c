"""The map: sites where they lie, and flows as lines whose width grows with the quantity."""

import math
from collections.abc import Iterator

from formats.results.report.maps.labels import Mark, labels
from formats.results.report.maps.projection import WIDTH, Point, Projection
from sscwlp import Instance, Plan
from sscwlp.display.markup import Markup, element
from sscwlp.display.numbers import amount, counted

_COLOURS = (
    "#1f6fb5", "#e07b1a", "#1b9474", "#a64d9b", "#b8940a", "#1aa3c4",
    "#8a5a34", "#6a5acd", "#5f9a22", "#d9668c", "#3c5f73", "#8c8a3c",
)  # fmt: skip
_INK = "#27313b"
_KEY = {
    "plant": "plant",
    "warehouse": "open warehouse",
    "closed": "not opened",
    "market": "market, in the colour of its main source",
    "short": "demand left unserved",
    "inbound": "supply",
    "outbound": "delivery",
    "direct": "direct delivery",
}


def draw_map(instance: Instance, plan: Plan) -> Markup | None:
    """A figure with its key; `None` unless some market and some warehouse have coordinates."""
    if not all(any(s.lat is not None or s.x is not None for s in tier) for tier in instance.ends("outbound")):
        return None
    return _Map(instance, plan).figure()


class _Map:
    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance, self._plan = instance, plan
        sites = [*instance.plants, *instance.warehouses, *instance.markets]
        self._projection = Projection(sites)
        self._at = {(s.kind, s.name): at for s in sites if (at := self._projection.place(s))}
        self._unplaced = len(sites) - len(self._at)
        self._colour = {name: _COLOURS[j % len(_COLOURS)] for j, name in enumerate(plan.open)}
        self._size = min(1.0, max(0.3, math.sqrt(150 / len(instance.markets))))
        self._marks: list[Mark] = []
        self._shown: set[str] = set()

    def figure(self) -> Markup:
        height = self._projection.height
        layers = [*self._backdrop(), *self._flows(), *self._markets(), *self._warehouses(), *self._plants()]
        self._marks.sort(key=lambda mark: (mark.kind == "market", -mark.radius))
        drawing = element(
            "svg",
            *layers,
            *labels(self._marks, height),
            viewBox=f"0 0 {WIDTH:.0f} {height:.0f}",
            role="img",
            aria_label="Map of the network",
        )
        key = [element("span", element("i", class_=k), text) for k, text in _KEY.items() if k in self._shown]
        if self._unplaced:
            key.append(element("span", f"not drawn: {counted(self._unplaced, 'site')} without coordinates"))
        return element("figure", drawing, element("figcaption", *key))

    def _backdrop(self) -> Iterator[Markup]:
        for (x, y), end, label in self._projection.grid():
            yield element("path", d=_path("L", (x, y), end), class_="grid")
            yield element("text", label, x=x + 4, y=y - 3, class_="axis")
        length, meaning = self._projection.scale()
        y = self._projection.height - 16
        yield element("path", d=f"M20 {y - 5:.1f}v5h{length:.1f}v-5", class_="scale")
        yield element("text", meaning, x=26 + length, y=y, class_="axis")

    def _flows(self) -> Iterator[Markup]:
        legs = {leg: getattr(self._plan.flows, leg) for leg in ("inbound", "direct", "outbound")}
        largest = max((flow.quantity for flows in legs.values() for flow in flows), default=0.0) or 1.0
        for leg, flows in legs.items():
            sources, targets = self._instance.ends(leg)
            for source, target, quantity in flows:
                start, end = self._at.get((sources[0].kind, source)), self._at.get((targets[0].kind, target))
                if start and end:
                    yield self._drawn(
                        "path",
                        leg,
                        f"{source} → {target}: {amount(quantity)}",
                        d=_arc(start, end) if leg == "inbound" else _path("L", start, end),
                        stroke=self._colour.get(source, _INK) if leg == "outbound" else _INK,
                        stroke_width=self._size * (0.6 + 6 * math.sqrt(quantity / largest)),
                    )

    def _markets(self) -> Iterator[Markup]:
        flows = self._plan.flows
        sources = [(f.quantity, f.target, self._colour.get(f.source, _INK)) for f in flows.outbound]
        sources += [(flow.quantity, flow.target, _INK) for flow in flows.direct]
        main = {market: colour for _, market, colour in sorted(sources)}
        largest = max(market.demand for market in self._instance.markets) or 1.0
        for market in sorted(self._instance.markets, key=lambda market: -market.demand):
            if at := self._at.get((market.kind, market.name)):
                radius = self._size * (2.2 + 9 * math.sqrt(market.demand / largest))
                self._marks.append(Mark("market", market.name, at, radius))
                short = self._plan.unserved.get(market.name)
                tip = f"{market.name}: demand {amount(market.demand)}"
                tip += f", unserved {amount(short)}" if short else ""
                fill = main.get(market.name, "#fff")
                yield self._drawn(
                    "circle", "short" if short else "market", tip, cx=at[0], cy=at[1], r=radius, fill=fill
                )

    def _warehouses(self) -> Iterator[Markup]:
        shipped = self._plan.throughput()
        for site in sorted(self._instance.warehouses, key=lambda site: site.name in shipped):
            if not (at := self._at.get((site.kind, site.name))):
                continue
            if site.name in shipped:
                half = 3 + 5 * self._size
                self._marks.append(Mark("warehouse", site.name, at, half + 1))
                tip = f"{site.name}: ships {amount(shipped[site.name])}, capacity {amount(site.capacity)}"
                yield self._drawn("path", "warehouse", tip, d=_square(at, half), fill=self._colour[site.name])
            else:
                yield self._drawn(
                    "path", "closed", f"{site.name}: not opened", d=_square(at, 5.5 * self._size)
                )

    def _plants(self) -> Iterator[Markup]:
        for plant in self._instance.plants:
            if at := self._at.get((plant.kind, plant.name)):
                (x, y), r = at, 3 + 5 * self._size
                self._marks.append(Mark("plant", plant.name, at, r))
                outline = _path("L", (x, y - r), (x + r, y + 0.8 * r), (x - r, y + 0.8 * r)) + "Z"
                yield self._drawn("path", "plant", f"{plant.name}: supply {amount(plant.supply)}", d=outline)

    def _drawn(self, shape: str, kind: str, tip: str, **geometry: str | float) -> Markup:
        self._shown.add(kind)
        return element(shape, element("title", tip), class_=kind, **geometry)


def _path(command: str, start: Point, *rest: Point) -> str:
    return f"M{start[0]:.1f} {start[1]:.1f}{command}{' '.join(f'{x:.1f} {y:.1f}' for x, y in rest)}"


def _arc(start: Point, end: Point) -> str:
    """Supply lanes bow, so that they stand apart from deliveries along the same road."""
    (x1, y1), (x2, y2) = start, end
    return _path("Q", start, ((x1 + x2) / 2 + (y2 - y1) / 6, (y1 + y2) / 2 - (x2 - x1) / 6), end)


def _square(at: Point, half: float) -> str:
    return f"M{at[0] - half:.1f} {at[1] - half:.1f}h{2 * half:.1f}v{2 * half:.1f}h{-2 * half:.1f}Z"
