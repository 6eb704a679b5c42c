"""A small map of each plan, all to one scale and with one colour for each site."""

from collections import defaultdict
from collections.abc import Iterator

from formats.results.report.maps.canvas import INK, MapCanvas, SiteKey, line, shape
from formats.results.report.maps.drawing import key
from formats.results.report.maps.land import CREDIT, land
from formats.results.report.maps.projection import WIDTH, Point
from sscwlp.display.markup import Markup, element
from sscwlp.display.numbers import amount, percent
from sscwlp.planning.comparison import Comparison, ScenarioOutcome

SHRUNK = 3
"""A small map is about this many times smaller than a plan's."""
_MOST_SPOKES = 300
_MOST_DOTS = 200_000
"""Over all the maps together. Past it, each shows only its largest markets."""


def small_maps(comparison: Comparison) -> Markup | None:
    """The maps and their key, if there are coordinates."""
    canvas, rows = MapCanvas.of(comparison.instance), comparison.planned
    if canvas is None or not rows:
        return None
    warehouses = dict.fromkeys(name for row in rows for name in row.result.open)
    colours = canvas.colours(warehouses, (plant.name for plant in comparison.instance.plants))
    markets = largest_markets(canvas, _MOST_DOTS // len(rows))
    ground = land(canvas.projection, SHRUNK)
    shared = element(
        "svg", element("defs", element("g", ground or "", id="ground")), height=0, aria_hidden="true"
    )
    maps = element("div", *(_figure(canvas, row, colours, markets) for row in rows), class_="small-maps")
    marks = {
        "plant": "plant" if comparison.instance.plants else "",
        "warehouse": "open warehouse" if warehouses else "",
        "market": "market, in the colour of its main source",
        "gained": f"opened, against {comparison.reference}",
        "lost": "closed",
    }
    caption = key({kind: text for kind, text in marks.items() if text}, CREDIT if ground else "")
    return element("div", maps, element("figure", caption), shared)


def largest_markets(canvas: MapCanvas, most: int) -> dict[str, Point]:
    """The places of the markets with the most demand."""
    instance = canvas.instance
    placed = [market for market in instance.markets if ("market", market.name) in canvas.at]
    placed.sort(key=instance.demand_volume, reverse=True)
    return {market.name: canvas.at["market", market.name] for market in placed[:most]}


def marked_sites(canvas: MapCanvas, row: ScenarioOutcome) -> dict[str, dict[SiteKey, Point]]:
    """The places of the sites that are `open`, and of those `gained` and `lost` against the reference."""
    result, changes = row.result, row.sites
    every_plant = [plant.name for plant in canvas.instance.plants]
    chosen = result.open_plants or canvas.instance.chooses_plants
    groups = {
        "open": (result.open_plants if chosen else every_plant, result.open),
        "gained": (changes.opened_plants, changes.opened),
        "lost": (changes.closed_plants, changes.closed),
    }
    marked = {}
    for group, (plants, warehouses) in groups.items():
        sites = [*(("plant", name) for name in plants), *(("warehouse", name) for name in warehouses)]
        marked[group] = {site: canvas.at[site] for site in sites if site in canvas.at}
    return marked


def _figure(
    canvas: MapCanvas, row: ScenarioOutcome, colours: dict[SiteKey, str], markets: dict[str, Point]
) -> Markup:
    drawing = element(
        "svg",
        element("use", href="#ground"),
        *_markets(canvas, row, colours, markets),
        *_sites(canvas, row, colours),
        viewBox=f"0 0 {WIDTH:.0f} {canvas.projection.height:.0f}",
        role="img",
        aria_label=f"Map of {row.name}",
        class_="map",
    )
    change = (
        f" ({percent(row.relative_change, 1, signed=True)})" if row.change and row.relative_change else ""
    )
    return element(
        "figure", element("h3", row.name), element("p", amount(row.result.objective), change), drawing
    )


def _markets(
    canvas: MapCanvas, row: ScenarioOutcome, colours: dict[SiteKey, str], markets: dict[str, Point]
) -> Iterator[Markup]:
    """One path for all the markets of a colour: a step of no length, with round ends, is a dot."""
    dots, spokes = defaultdict(list), defaultdict(list)
    for name, at in markets.items():
        source = canvas.ends(*row.sources[name], name)[0] if name in row.sources else None
        colour = colours.get(source, INK) if source else "#b5bdc5"
        dots[colour].append(f"M{at[0]:.0f} {at[1]:.0f}h0")
        if source in canvas.at and len(markets) <= _MOST_SPOKES:
            spokes[colour].append(line(canvas.at[source], at))
    for colour, steps in spokes.items():
        yield element("path", d="".join(steps), stroke=colour, class_="spokes")
    kind = "served" if len(markets) <= _MOST_SPOKES else "served crowd"
    for colour, steps in dots.items():
        yield element(
            "path", d="".join(steps), stroke=colour, stroke_width=4 + 9 * canvas.crowding, class_=kind
        )


def _sites(canvas: MapCanvas, row: ScenarioOutcome, colours: dict[SiteKey, str]) -> Iterator[Markup]:
    marked = marked_sites(canvas, row)
    half = 13 if len(marked["open"]) <= 30 else 8
    for (kind, name), at in marked["open"].items():
        fill = colours.get((kind, name), INK)
        yield element("path", element("title", name), d=shape(kind, at, half), fill=fill, class_=kind)
    for x, y in marked["gained"].values():
        yield element("circle", cx=x, cy=y, r=2.2 * half, class_="gained")
    for (_, name), (x, y) in marked["lost"].items():
        cross = line((x - half, y - half), (x + half, y + half)) + line(
            (x - half, y + half), (x + half, y - half)
        )
        yield element("path", element("title", f"{name}: closed"), d=cross, class_="lost")
