"""A result as a workbook: the decision on its first sheet, and then a sheet for each table."""

from typing import Any

from formats.base.workbook import saved_workbook
from formats.results.report import details, headline
from formats.results.report.charts import Axis
from formats.results.report.plan_tables import costs, plan_tables
from formats.results.sheets import charts, style
from formats.results.sheets.data_sheet import add_data_sheet
from formats.results.sheets.overview import OverviewSheet
from formats.results.tables.columns import ALWAYS, MEANINGS, Record, rows_of
from formats.results.tables.records import sheet_records
from sscwlp import Instance, Result
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.rules import rules_in_force
from sscwlp.display.numbers import listed

_MOST_NAMES = 40


def plan_workbook(result: Result, instance: Instance | None) -> bytes:
    """Without a plan there is only the sheet `summary`."""
    analysis = PlanAnalysis.of_result(instance, result)
    tables = {name: records for name, records in sheet_records(result, instance, analysis).items() if records}

    def fill(book: Any) -> None:
        if result.plan is not None:
            _decision(OverviewSheet(book, "decision"), result, analysis)
        shown = set()
        for name, records in tables.items():
            rows, hidden = rows_of(records, ALWAYS[name]), _idle_columns(name, records)
            add_data_sheet(book, name, rows, hidden)
            shown |= set(rows[0]) - hidden
        if result.plan is not None:
            key = OverviewSheet(book, "key")
            key.title("What the columns mean")
            for column in filter(shown.__contains__, MEANINGS):
                key.fact(column, MEANINGS[column])

    return saved_workbook(fill)


def _idle_columns(name: str, records: list[Record]) -> set[str]:
    """The columns that are there only because programs expect them."""
    idle = {key for key in ALWAYS[name] if all(record.get(key) is None for record in records)}
    if name == "markets" and not any(record["unserved"] for record in records):
        idle |= {"unserved", "cost"}
    return idle


def _decision(sheet: OverviewSheet, result: Result, analysis: PlanAnalysis | None) -> None:
    rules = rules_in_force(analysis.instance) if analysis else []
    sheet.title(
        result.instance or "Network plan", headline.network_size(analysis.instance) if analysis else ""
    )
    sized = [f"{name} ({result.sizes[name]})" if name in result.sizes else name for name in result.open]
    for label, text in (
        ("Plants to open", listed(result.open_plants, _MOST_NAMES)),
        ("Warehouses to open", listed(sized, _MOST_NAMES)),
        ("Status", f"{result.status.value.replace('_', ' ')}: {headline.verdict(result, rules)}"),
        ("Rules in force", "; ".join(rules)),
        *(("Assumed in reading the data", note) for note in result.notes),
    ):
        if text:
            sheet.fact(label, text)
    if analysis is None:
        sheet.table(costs(result.costs))
        return
    sheet.key_figures(headline.key_figures(result, analysis))
    for table in plan_tables(result, analysis, full=True):
        sheet.table(table)
    if analysis.service:
        table = details.service(analysis)
        placed = sheet.table(table)
        curve = charts.points("Share of demand", placed.column(0), placed.column(1), style.ACCENT, line=2)
        across = Axis.over([0, analysis.service.round_distances()[-1]], table.columns[0].heading)
        title = "Share of demand within each distance"
        sheet.charts([charts.curve(curve, title, across, Axis.of_shares(), "0%", width=16)], beside=placed)
    sheet.table(details.savings(result))
    sheet.table(details.assumptions(analysis.instance))
