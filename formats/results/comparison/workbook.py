"""A comparison of scenarios as a workbook: an overview with charts, small maps, and two sheets of data."""

from typing import Any

from formats.base.rows import Row
from formats.base.workbook import saved_workbook
from formats.results.comparison import tables
from formats.results.comparison.documents import notes_of, scenario_records
from formats.results.comparison.map_sheets import add_maps
from formats.results.report import headline
from formats.results.report.charts import Axis
from formats.results.sheets import charts, style
from formats.results.sheets.data_sheet import add_data_sheet
from formats.results.sheets.overview import OverviewSheet
from formats.results.tables.columns import rows_of
from sscwlp.planning.comparison import Comparison


def comparison_workbook(comparison: Comparison) -> bytes:
    """The sheet `scenarios` has the columns of the CSV file; `sites` shows where each site is open."""

    def fill(book: Any) -> None:
        _overview(OverviewSheet(book, "comparison"), comparison)
        add_maps(book, comparison)
        records = scenario_records(comparison)
        add_data_sheet(book, "scenarios", rows_of(records, list(records[0])))
        if len(sites := _sites(comparison)) > 1:
            add_data_sheet(book, "sites", sites)

    return saved_workbook(fill)


def _overview(sheet: OverviewSheet, comparison: Comparison) -> None:
    sheet.title(tables.title(comparison), headline.network_size(comparison.instance))
    if comparison.planned:
        sheet.fact("Open in every plan", tables.open_in_all(comparison))
    for name, why in tables.without_plans(comparison).items():
        sheet.fact(f"No plan: {name}", why)
    for note in notes_of(comparison):
        sheet.fact("Assumed in reading the data", note)
    sheet.key_figures(tables.key_figures(comparison)[:-1])
    sheet.table(tables.scenarios(comparison, full=True))
    if kinds := tables.cost_kinds(comparison):
        placed = sheet.table(tables.costs_by_kind(comparison))
        parts = [
            (placed.column(at, headed=True), tables.COST_COLOURS[kind]) for at, kind in enumerate(kinds, 1)
        ]
        sheet.charts([charts.stacked_bars("Costs by kind", placed.column(0), parts)])
    if comparison.swept:
        _sweep(sheet, comparison)
    sheet.table(tables.site_changes(comparison))
    sheet.table(tables.rules(comparison))


def _sweep(sheet: OverviewSheet, comparison: Comparison) -> None:
    table = tables.sweep(comparison)
    placed, across = sheet.table(table), Axis.of_counts(list(comparison.swept), "Warehouses open")
    drawn = []
    for at, up in tables.sweep_curves(table).items():
        column = table.columns[at]
        curve = charts.points(column.heading, placed.column(0), placed.column(at), style.ACCENT, line=2)
        form = "0%" if column.heading.startswith("Within") else "#,##0" if up.step >= 1 else "General"
        drawn.append(charts.curve(curve, column.heading, across, up, form, width=charts.THIRD))
    if drawn:
        sheet.charts(drawn)


def _sites(comparison: Comparison) -> list[Row]:
    """A row for each site that some plan opens, and a column for each plan, which says `open` or the size."""
    rows = comparison.planned
    table: list[Row] = [["name", "type", "open_in", *(row.name for row in rows)]]
    for kind, sites in (("plant", comparison.instance.plants), ("warehouse", comparison.instance.warehouses)):
        states = [
            dict.fromkeys(row.result.open_plants, "open")
            if kind == "plant"
            else dict.fromkeys(row.result.open, "open") | row.result.sizes
            for row in rows
        ]
        for site in sites:
            cells = [state.get(site.name) for state in states]
            if any(cells):
                table.append([site.name, kind, sum(map(bool, cells)), *cells])
    return table
