"""A result as Rich tables."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, Group, RenderableType
from rich.table import Table
from rich.text import Text

from formats.results.report import headline
from formats.results.report.plan_tables import plan_tables
from sscwlp import Instance, Result, Status
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.rules import rules_in_force
from sscwlp.display.text_table import TextTable
from sscwlp_tui.render.text import safe

_NARROWEST_NAME, _WIDEST_NUMBER = 8, 22
"""A numeric column that is wider holds figures by product, which may wrap."""

STATUS_STYLES = dict.fromkeys(Status, "bold yellow") | {
    Status.OPTIMAL: "bold green",
    Status.GAP_LIMIT: "bold green",
    Status.INFEASIBLE: "bold red",
}


def summary(result: Result, instance: Instance | None = None) -> Group:
    """The status and the rules that it holds under, then the tables of the plan, which need the instance."""
    rules = rules_in_force(instance) if instance else []
    analysis = PlanAnalysis.of_result(instance, result)
    status = Text.assemble(
        (result.status.value, STATUS_STYLES[result.status]), f": {headline.verdict(result, rules)}"
    )
    rows = [("Instance", safe(result.instance))] if result.instance else []
    rows.append(("Status", status))
    if rules:
        rows.append(("Rules", safe("; ".join(rules))))
    rows += [(label, safe(value)) for label, value in headline.proof(result)]
    if analysis and (service := analysis.service):
        mean, longest = (
            headline.length(distance, analysis.distance_unit)
            for distance in (service.mean_distance, service.longest_distance)
        )
        rows.append(("Delivery", safe(f"mean {mean}, longest {longest}")))
    rows.append(
        ("Reason", safe(result.reason))
        if result.reason
        else ("Search", safe(headline.search_summary(result)))
    )
    return spaced([facts(rows), *map(table, plan_tables(result, analysis) if analysis else ())])


def facts(rows: Iterable[tuple[str, Text]]) -> Table:
    """Labels beside their values."""
    grid = Table.grid(padding=(0, 2))
    grid.add_column(style="bold", no_wrap=True, overflow="crop")
    grid.add_column(overflow="fold")
    for row in rows:
        grid.add_row(*row)
    return grid


def table(content: TextTable) -> Group:
    """A titled table. In a narrow terminal cells wrap; nothing is cut off."""
    return Group(safe(content.title, "bold cyan"), _FittedTable(content))


@dataclass(frozen=True)
class _FittedTable:
    """Names wrap first. Numbers wrap only where there is no other way, since Rich would then cut them."""

    content: TextTable

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Table]:
        columns, rows = self.content.columns, self.content.rows()
        widths = [max(map(cell_len, [column.heading, *column.cells])) for column in columns]
        whole = [
            column.numeric and width <= _WIDEST_NUMBER for column, width in zip(columns, widths, strict=True)
        ]
        least = sum(
            2 + (width if kept else min(width, _NARROWEST_NAME))
            for width, kept in zip(widths, whole, strict=True)
        )
        grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for column, kept in zip(columns, whole, strict=True):
            grid.add_column(
                safe(column.heading),
                justify="right" if column.numeric else "left",
                overflow="fold",
                no_wrap=kept and least <= options.max_width,
            )
        for number, row in enumerate(rows, 1):
            is_total = self.content.totalled and number == len(rows)
            grid.add_row(*map(safe, row), style="bold" if is_total else None)
        yield grid


def spaced(parts: Iterable[RenderableType]) -> Group:
    """The parts, with a blank line between them."""
    return Group(*[item for part in parts for item in (Text(), part)][1:])
