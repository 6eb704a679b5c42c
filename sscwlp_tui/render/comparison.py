"""A comparison of scenarios as Rich tables."""

from rich.console import Group, RenderableType

from formats.results.comparison import tables
from sscwlp.planning.comparison import Comparison
from sscwlp_tui.render.summary import facts, spaced, table
from sscwlp_tui.render.text import safe


def side_by_side(comparison: Comparison) -> Group:
    """Costs, the sites that differ, those that do not, and why any scenario has no plan."""
    parts: list[RenderableType] = [table(tables.scenarios(comparison))]
    if (sites := tables.site_changes(comparison)).rows():
        parts.append(table(sites))
    if comparison.reference is not None:
        parts.append(facts([("Open in all", safe(tables.open_in_all(comparison)))]))
    parts += [
        Group(safe(f"{row.name} is infeasible", "bold red"), safe(row.result.reason))
        for row in comparison.rows
        if row.result.reason
    ]
    return spaced(parts)
