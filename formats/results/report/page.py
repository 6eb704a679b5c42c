"""A result as one HTML page."""

from formats.results.report import details, headline, layout, site_tables
from formats.results.report.charts import Axis, Dot, LineChart
from formats.results.report.maps.drawing import draw_map
from formats.results.report.plan_tables import plan_tables
from sscwlp import Instance, Plan, Result
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.rules import rules_in_force
from sscwlp.display.html_table import html_table
from sscwlp.display.markup import Markup, element
from sscwlp.display.numbers import percent

_SHARES_NAMED = (0.5, 0.9)


def render(result: Result, instance: Instance) -> str:
    """The page for a result of `instance`."""
    title, rules = result.instance or "Network plan", rules_in_force(instance)
    analysis = PlanAnalysis.of_result(instance, result) or PlanAnalysis(instance, Plan([]))
    badge = element("b", result.status.value.replace("_", " "), class_=f"status {result.status.value}")
    status = element("p", badge, headline.verdict(result, rules))
    parts: list[str] = [
        layout.header(headline.network_size(instance), title, status, layout.rules_line(rules)),
        element("p", result.reason, class_="reason") if result.reason else "",
        layout.tiles(headline.key_figures(result, analysis)) if result.plan else "",
        layout.notes_box(result.notes),
        draw_map(analysis, planned=result.plan is not None) or "",
    ]
    last = [details.savings(result), details.assumptions(instance)]
    if result.plan:
        parts += [*layout.table_sections(plan_tables(result, analysis, full=True)), _service(analysis)]
        last += [site_tables.markets(analysis), *details.flows(analysis)]
    return layout.document(title, [*parts, *layout.table_sections(last)], headline.search_summary(result))


def _service(analysis: PlanAnalysis) -> Markup | str:
    """The share of demand within each distance, as a curve beside its table."""
    if not (service := analysis.service):
        return ""
    table, unit = details.service(analysis), analysis.distance_unit
    end = max([service.round_distances()[-1], *(level.within for level in analysis.instance.service)])
    across = Axis.over([0, end], f"Length of the last lane{unit and ', '}{unit}")
    chart = LineChart(
        "Share of demand delivered within each distance", across, Axis.of_shares(), width=660, height=270
    )
    steps = [(0.0, 0.0)]
    for distance, share in [*service.curve, (across.ticks[-1], service.curve[-1][1])]:
        steps += [(distance, steps[-1][1]), (distance, share)]
    marks = [
        chart.dot(Dot(level.within, level.share, f"reached: {percent(reached, 1)}", "required", "target"))
        for level, reached in analysis.service_levels
    ]
    reached = [
        f"{share:.0%} within {headline.length(within, unit)}"
        for share in _SHARES_NAMED
        if (within := service.distance_for(share)) is not None
    ]
    caption = "The share of all demand that is delivered within each distance"
    caption += f": {', '.join(reached)}." if reached else "."
    drawing = chart.drawing(chart.line(steps, "area"), chart.line(steps), *marks)
    return layout.section(
        table.title, element("div", drawing, html_table(table), class_="beside"), caption=caption
    )
