"""A comparison of scenarios as one HTML page."""

from collections.abc import Iterator

from formats.results.comparison import tables
from formats.results.comparison.documents import notes_of
from formats.results.comparison.small_maps import small_maps
from formats.results.report import headline, layout
from formats.results.report.charts import Axis, Dot, LineChart
from sscwlp.analysis.service import distance_unit
from sscwlp.display.html_table import html_table
from sscwlp.display.markup import Markup, element
from sscwlp.display.numbers import amount, amounts, counted, duration
from sscwlp.planning.comparison import Comparison


def comparison_page(comparison: Comparison) -> str:
    """The scenarios side by side: costs, sites, maps, and the curves of a sweep."""
    rows, title = comparison.rows, tables.title(comparison)
    against = f", each measured against {comparison.reference}" if comparison.reference else ""
    maps = small_maps(comparison)
    parts = [
        layout.header(
            headline.network_size(comparison.instance),
            title,
            element("p", f"{counted(len(rows), 'scenario')}{against}."),
        ),
        layout.tiles(tables.key_figures(comparison)),
        layout.notes_box(notes_of(comparison)),
        layout.table_section(tables.scenarios(comparison, full=True)),
        *(
            element("p", element("b", f"{row.name} has no plan. "), row.result.reason, class_="reason")
            for row in rows
            if row.result.reason
        ),
        _costs(comparison),
        _sweep(comparison),
        layout.table_section(tables.site_changes(comparison)),
        element("p", element("b", "Open in every plan: "), tables.open_in_all(comparison), class_="remark")
        if comparison.planned
        else "",
        layout.section("Maps", maps, whole=False) if maps else "",
        layout.table_section(tables.rules(comparison)),
    ]
    seconds = sum(row.result.seconds for row in rows)
    return layout.document(title, parts, f"{counted(len(rows), 'scenario')}, {duration(seconds)}")


def _costs(comparison: Comparison) -> Markup | str:
    """A bar for each plan, stacked by kind. A negative cost is only in the table."""
    rows, kinds = comparison.planned, tables.cost_kinds(comparison)
    if not kinds:
        return ""
    paid = [{kind: cost for kind in kinds if (cost := row.result.costs.get(kind, 0.0)) > 0} for row in rows]
    longest = max(sum(costs.values()) for costs in paid)
    cells = []
    for row, costs, total in zip(rows, paid, amounts(row.result.objective for row in rows), strict=True):
        parts = (
            element(
                "i", style=f"width:{cost / longest:.2%};{_fill(kind)}", title=f"{kinds[kind]}: {amount(cost)}"
            )
            for kind, cost in costs.items()
        )
        cells += [
            element("span", row.name),
            element("span", *parts, class_="stack"),
            element("span", total, class_="n"),
        ]
    key = element(
        "figcaption", *(element("span", element("i", style=_fill(k)), label) for k, label in kinds.items())
    )
    earns = any(cost < 0 for row in rows for cost in row.result.costs.values())
    table = tables.costs_by_kind(comparison)
    return layout.section(
        table.title,
        element("figure", element("div", *cells, class_="stacks"), key),
        html_table(table),
        caption="The bars leave out costs below zero." if earns else "",
        whole=len(rows) <= 12,
    )


def _fill(kind: str) -> str:
    return f"background:#{tables.COST_COLOURS[kind]}"


def _sweep(comparison: Comparison) -> Markup | str:
    if not comparison.swept:
        return ""
    table = tables.sweep(comparison)
    charts = (
        element("figure", element("h3", title), drawing) for title, drawing in _sweep_charts(comparison)
    )
    unproved = any(row.result.status != "optimal" for row in comparison.swept.values())
    caption = "The cheapest plan with exactly each number open." + " A hollow dot is not proved." * unproved
    pair = element("div", *charts, class_="pair")
    return layout.section(
        table.title, pair, html_table(table), caption=caption, whole=len(comparison.swept) <= 16
    )


def _sweep_charts(comparison: Comparison) -> Iterator[tuple[str, Markup]]:
    swept = comparison.swept
    across = Axis.of_counts(list(swept), "Warehouses open")
    costs = {count: row.result.objective or 0.0 for count, row in swept.items()}
    cheapest = min(costs, key=costs.__getitem__)
    chart = LineChart("Total cost", across, Axis.over(list(costs.values())))
    dots = []
    for count, cost in costs.items():
        kind = (
            "unproved"
            if swept[count].result.status != "optimal"
            else "target"
            if count == cheapest
            else "dot"
        )
        dots.append(
            chart.dot(Dot(count, cost, f"{count}: {amount(cost)}", "cheapest" * (count == cheapest), kind))
        )
    yield chart.title, chart.drawing(chart.line(list(costs.items())), *dots)

    services = {count: row.service for count, row in swept.items() if row.service}
    if not services:
        return
    unit = distance_unit(comparison.instance)
    curves = {
        "longest": [(count, service.longest_distance) for count, service in services.items()],
        "mean": [(count, service.mean_distance) for count, service in services.items()],
    }
    up = Axis.over([0, *(distance for _, distance in curves["longest"])])
    chart = LineChart(f"Delivery distance{unit and ', '}{unit}", across, up)
    layers = []
    for (name, points), kind in zip(curves.items(), ("second", "line"), strict=True):
        layers.append(chart.line(points, kind))
        for count, distance in points:
            tip, label = f"{count}: {name} {headline.length(distance, unit)}", name * (count == points[-1][0])
            layers.append(
                chart.dot(Dot(count, distance, tip, label, "second" if kind == "second" else "dot"))
            )
    yield chart.title, chart.drawing(*layers)
