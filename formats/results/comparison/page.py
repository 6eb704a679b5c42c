"""A comparison of scenarios as one HTML page."""

from formats.results.comparison import tables
from formats.results.comparison.documents import notes_of
from formats.results.comparison.small_maps import small_maps
from formats.results.report import headline, layout
from formats.results.report.charts import Axis, Dot, LineChart
from sscwlp.display.html_table import html_table
from sscwlp.display.markup import Markup, element
from sscwlp.display.numbers import amount, amounts, counted, duration
from sscwlp.display.text_table import TextColumn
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
            element("p", element("b", f"{name} has no plan. "), why, class_="reason")
            for name, why in tables.without_plans(comparison).items()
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
        whole=False,
    )


def _fill(kind: str) -> str:
    return f"background:#{tables.COST_COLOURS[kind]}"


def _sweep(comparison: Comparison) -> Markup | str:
    swept = comparison.swept
    if not swept:
        return ""
    table, across = tables.sweep(comparison), Axis.of_counts(list(swept), "Warehouses open")
    cheapest = min(swept, key=lambda count: swept[count].change or 0.0)
    kinds = dict.fromkeys(swept, "dot") | {cheapest: "target"}
    kinds |= {count: "unproved" for count, row in swept.items() if row.result.status != "optimal"}
    charts = [_curve(table.columns[at], across, up, kinds) for at, up in tables.sweep_curves(table).items()]
    caption = table.caption
    if charts and "unproved" in kinds.values():
        caption += " A hollow dot is not proved optimal."
    row = element("div", *charts, class_="charts") if charts else ""
    return layout.section(table.title, row, html_table(table), caption=caption, whole=len(swept) <= 16)


def _curve(column: TextColumn, across: Axis, up: Axis, kinds: dict[int, str]) -> Markup:
    """One column of the sweep, with a dot of its kind for each count."""
    chart = LineChart(column.heading, across, up)
    dots = [
        Dot(count, number, f"{count}: {text}", kind=kinds[count])
        for count, number, text in zip(kinds, column.numbers or (), column.cells, strict=True)
        if isinstance(number, float)
    ]
    drawing = chart.drawing(chart.line([(dot.x, dot.y) for dot in dots]), *map(chart.dot, dots))
    return element("figure", element("h3", chart.title), drawing)
