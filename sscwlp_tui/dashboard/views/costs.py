"""Where the money goes: by kind, and by site."""

from textual.app import ComposeResult

from sscwlp.analysis.costs import costs_that_apply
from sscwlp.display.text_table import cost_label
from sscwlp_tui.dashboard.runs.messages import Facility
from sscwlp_tui.dashboard.runs.wording import cost_change, no_rows
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import ListColumn, bars, numbers, words
from sscwlp_tui.dashboard.widgets.facility_table import FacilityTable
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.render import amount


class CostsByKind(LiveTable[str]):
    """The parts of the total, and how each has moved since the run before."""

    def draw(self) -> None:
        run = self.bench.run
        costs = costs_that_apply(run.best.costs, self.bench.instance)
        whole = sum(map(abs, costs.values()))
        columns: list[ListColumn[str]] = [
            words("Kind", lambda kind: cost_label(kind, costs).capitalize()),
            numbers("Cost", costs.get),
            bars("Share", lambda kind: abs(costs[kind]) / whole if whole else None),
        ]
        if run.before is not None:
            earlier = run.before.best.costs
            title = f"Against run {run.before.number}"
            columns.insert(
                2, numbers(title, lambda kind: cost_change(costs[kind], earlier.get(kind, 0)), signed=True)
            )
        total = run.progress.objective
        self.show(
            "Total cost" + ("" if total is None else f": {amount(total)}"), columns, list(costs), no_rows(run)
        )


class CostsBySite(FacilityTable):
    """What each open site costs. A warehouse bears the transport into it, and on to its markets."""

    def draw(self) -> None:
        run, instance = self.bench.run, self.bench.instance
        rows = run.best.selected()
        has_plants = any(site.kind == "plant" for site in rows)

        def cost(title: str, figure: str, *, optional: bool = False) -> ListColumn[Facility]:
            return numbers(title, lambda site: getattr(self.use(site), figure, None), optional=optional)

        columns = [
            self.name_column(),
            cost("Fixed", "fixed_cost"),
            *[cost("Production", "production_cost", optional=True)]
            * (has_plants and "production" in run.best.costs),
        ]
        if instance.warehouses:
            columns += [
                *[cost("Inbound", "inbound_cost")] * bool(instance.plants),
                cost("Outbound", "outbound_cost"),
                *[cost("Handling", "handling_cost", optional=True)] * ("handling" in run.best.costs),
                cost("Total", "total_cost"),
                cost("Per unit", "cost_per_unit", optional=True),
            ]
        self.show("By site" if has_plants else "By warehouse", columns, rows, no_rows(run))


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab."""
    yield CostsByKind(bench)
    yield CostsBySite(bench)
