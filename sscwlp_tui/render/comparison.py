"""A comparison of scenarios as Rich tables."""

from rich.console import Group, RenderableType

from formats.results.comparison import cost_figures, site_figures
from sscwlp.planning.comparison import Comparison
from sscwlp_tui.render.summary import facts, spaced, table
from sscwlp_tui.render.text import safe


def side_by_side(comparison: Comparison) -> Group:
    """Costs, the warehouses that differ, those that do not, and why any scenario has no plan."""
    parts: list[RenderableType] = [table(cost_figures(comparison))]
    if (sites := site_figures(comparison)).rows():
        parts.append(table(sites))
    if comparison.reference is not None:
        parts.append(facts([("Open in all", safe(", ".join(comparison.open_in_all) or "none"))]))
    parts += [
        Group(safe(f"{row.name} is infeasible", "bold red"), safe(row.result.reason))
        for row in comparison.rows
        if row.result.reason
    ]
    return spaced(parts)
