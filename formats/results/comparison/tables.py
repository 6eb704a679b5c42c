"""A comparison of scenarios as tables to read. In `full` they have more columns."""

from formats.results.report.charts import Axis
from formats.results.report.headline import KeyFigure, verdict
from formats.results.report.plan_tables import change_columns
from formats.results.report.site_tables import distance_columns
from sscwlp.analysis.service import distance_unit
from sscwlp.display.numbers import amount, listed, percent
from sscwlp.display.text_table import (
    TextColumn,
    TextTable,
    amount_column,
    cost_label,
    share_column,
    word_column,
)
from sscwlp.planning.comparison import Comparison, ScenarioOutcome

COST_COLOURS = {
    "plant_fixed": "27313B",
    "fixed": "1F6FB5",
    "production": "8A5A34",
    "handling": "A64D9B",
    "inbound": "7FB7D9",
    "transfer": "1B9474",
    "outbound": "E8963F",
    "direct": "D9BF4A",
    "penalty": "C2302B",
}


def title(comparison: Comparison) -> str:
    """What a page or a workbook of the comparison is called."""
    name = comparison.instance.name
    return f"{name}: scenarios" if name else "Scenarios"


def scenarios(comparison: Comparison, *, full: bool = False) -> TextTable:
    """Each scenario's cost beside the reference's."""
    rows = comparison.rows
    results = [row.result for row in rows]
    relative = [row.relative_change for row in rows]
    columns = [
        word_column("Scenario", (row.name for row in rows)),
        word_column("Status", (result.status.replace("_", " " if full else "_") for result in results)),
        amount_column("Cost", (result.objective for result in results)),
        amount_column("Change", (row.change for row in rows), signed=True),
        TextColumn("%", [percent(change, 1, signed=True) for change in relative], numbers=relative),
    ]
    if any(result.open_plants for result in results):
        columns.append(amount_column("Plants", (len(r.open_plants) if r.plan else None for r in results)))
    if comparison.instance.warehouses:
        heading = "Warehouses" if full else "Open"
        columns.append(amount_column(heading, (len(r.open) if r.plan else None for r in results)))
    if any(row.unserved for row in rows):
        columns.append(amount_column("Unserved", (row.unserved for row in rows)))
    if full:
        columns += _reach(comparison, rows)
    if any(result.plan and result.status != "optimal" for result in results):
        gaps = [result.gap for result in results]
        columns.append(TextColumn("Gap", [percent(gap) for gap in gaps], numbers=gaps))
    return TextTable("Scenarios", columns)


def without_plans(comparison: Comparison) -> dict[str, str]:
    """Why each scenario that has no plan has none."""
    return {
        row.name: row.result.reason or f"{verdict(row.result, row.rules).capitalize()}."
        for row in comparison.rows
        if row.result.plan is None
    }


def site_changes(comparison: Comparison) -> TextTable:
    """What each scenario opens, closes and resizes, where it differs from the reference."""
    rows = [row for row in comparison.rows if row.sites]
    columns = [
        word_column("Scenario", (row.name for row in rows)),
        *change_columns([row.sites for row in rows], [row.result.sizes for row in rows]),
    ]
    kind = "Sites" if any(row.result.open_plants for row in comparison.rows) else "Warehouses"
    return TextTable(f"{kind}, against {comparison.reference}", columns)


def open_in_all(comparison: Comparison) -> str:
    """The sites that every plan opens."""
    names = [*comparison.open_in_all, *(f"plant {name}" for name in comparison.plants_open_in_all)]
    return ", ".join(names) or "none"


def cost_kinds(comparison: Comparison) -> dict[str, str]:
    """The kinds of cost that some plan pays, in the order in which they are stacked, with their labels."""
    paid = {kind for row in comparison.planned for kind, cost in row.result.costs.items() if cost}
    return {kind: cost_label(kind, paid) for kind in COST_COLOURS if kind in paid}


def costs_by_kind(comparison: Comparison) -> TextTable:
    """A column for each of `cost_kinds`."""
    rows = comparison.planned
    columns = [word_column("Scenario", (row.name for row in rows))]
    places = 0 if any(abs(row.result.objective or 0.0) >= 1e5 for row in rows) else None
    for kind, label in cost_kinds(comparison).items():
        costs = (row.result.costs.get(kind, 0.0) for row in rows)
        columns.append(amount_column(label.capitalize(), costs, places=places))
    return TextTable("Costs by kind", columns)


def sweep(comparison: Comparison) -> TextTable:
    """The cost of each number of warehouses, and its service if that is known."""
    swept = comparison.swept
    rows = list(swept.values())
    costs = [row.result.objective or 0.0 for row in rows]
    columns = [
        amount_column("Warehouses", swept),
        amount_column("Cost", costs),
        amount_column("Over the cheapest", (cost - min(costs) for cost in costs), signed=True),
        *_reach(comparison, rows),
    ]
    if (within := _common_distance(comparison)) is not None:
        shares = (row.service.share_within(within) if row.service else None for row in rows)
        heading = f"Within {amount(within)} {distance_unit(comparison.instance)}".strip()
        columns.append(share_column(heading, shares, bars=False))
    return TextTable("Number of warehouses", columns, caption=_sweep_caption(comparison))


def _sweep_caption(comparison: Comparison) -> str:
    """A count at which the search stopped with no plan might have been the cheapest, so it is named."""
    swept = comparison.swept
    caption = "The best plan with exactly each number open."
    if len(swept) > 1:
        caption += f" Of these, {min(swept, key=lambda count: swept[count].change or 0.0):,} is the cheapest."
    undecided = [
        f"{row.swept:,}"
        for row in comparison.rows
        if row.swept is not None and row.swept not in swept and row.result.status != "infeasible"
    ]
    return f"{caption} The search stopped with no plan for {listed(undecided, 8)}." if undecided else caption


def sweep_curves(table: TextTable) -> dict[int, Axis]:
    """The columns of a `sweep` that are drawn as curves, each with its axis: the cost, and the service."""
    curves = {}
    for at, column in enumerate(table.columns):
        values = [number for number in column.numbers or () if isinstance(number, float)]
        if len(values) > 1 and column.heading.startswith(("Cost", "Mean", "Within")):
            curves[at] = Axis.of_shares(values) if column.heading.startswith("Within") else Axis.over(values)
    return curves


def _common_distance(comparison: Comparison) -> float | None:
    """Where a sweep's service is compared: at a service level, or at a round distance past the mean."""
    services = [row.service for row in comparison.swept.values() if row.service]
    if not services:
        return None
    if comparison.instance.service:
        return comparison.instance.service[0].within
    middle = services[len(services) // 2]
    return min(middle.round_distances(), key=lambda distance: abs(distance - 1.5 * middle.mean_distance))


def rules(comparison: Comparison) -> TextTable:
    """The rules that hold in all scenarios, and then each one's own. A sweep's go without saying."""
    shared = comparison.rules_in_all
    own = [
        (row.name, [r for r in row.rules if r not in shared]) for row in comparison.rows if row.swept is None
    ]
    rows = [(name, "; ".join(phrases)) for name, phrases in [("In all", shared), *own] if phrases]
    columns = [
        word_column("Scenario", (name for name, _ in rows)),
        word_column("Rules", (text for _, text in rows)),
    ]
    return TextTable("Rules in force", columns)


def key_figures(comparison: Comparison) -> list[KeyFigure]:
    """The reference's cost, and the cheapest plan's if that is less."""
    planned = comparison.planned
    if not planned:
        return []
    base, best = planned[0], min(planned, key=lambda row: row.change or 0.0)
    cost = base.result.objective or 0.0
    figures = [KeyFigure("Reference", cost, amount(cost), base.name)]
    if best.change:
        cost, saving = best.result.objective or 0.0, -best.change
        share = f"{percent(-best.relative_change, 1)} of the reference" if best.relative_change else ""
        figures += [
            KeyFigure("Cheapest", cost, amount(cost), best.name),
            KeyFigure("Difference", saving, amount(saving), share),
        ]
    count = len(comparison.open_in_all) + len(comparison.plants_open_in_all)
    names = listed([*comparison.open_in_all, *comparison.plants_open_in_all], 2)
    return [*figures, KeyFigure("Open in every plan", count, f"{count:,}", names)]


def _reach(comparison: Comparison, rows: list[ScenarioOutcome]) -> list[TextColumn]:
    unit = distance_unit(comparison.instance)
    return [
        *distance_columns(
            "Mean delivery", (row.service.mean_distance if row.service else None for row in rows), unit
        ),
        *distance_columns(
            "Longest", (row.service.longest_distance if row.service else None for row in rows), unit
        ),
    ]
