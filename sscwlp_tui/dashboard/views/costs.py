"""Where the money goes: by kind, and by warehouse."""

from collections import defaultdict

from textual.app import ComposeResult

from sscwlp import Warehouse
from sscwlp_tui.dashboard.runs.wording import cost_change, no_rows
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import ListColumn, bars, numbers, words
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.dashboard.widgets.warehouse_table import WarehouseTable
from sscwlp_tui.render import amount


class CostsByKind(LiveTable[str]):
    """The parts of the total, and how each has moved since the run before."""

    def draw(self) -> None:
        run = self.bench.run
        costs, whole = run.best.costs, sum(map(abs, run.best.costs.values()))
        columns: list[ListColumn[str]] = [
            words("Kind", str.capitalize),
            numbers("Cost", costs.get),
            bars("Share", lambda kind: abs(costs[kind]) / whole if whole else None),
        ]
        if run.before is not None:
            earlier = run.before.best.costs
            title = f"Against run {run.before.number}"
            columns.insert(
                2, numbers(title, lambda kind: cost_change(costs[kind], earlier.get(kind)), signed=True)
            )
        total = run.progress.objective
        self.show(
            "Total cost" + ("" if total is None else f": {amount(total)}"), columns, list(costs), no_rows(run)
        )


class CostsByWarehouse(WarehouseTable):
    """What each open warehouse costs, with the transport to and from it."""

    def draw(self) -> None:
        best, sites = self.bench.run.best, self.bench.instance.warehouses
        inbound: dict[str, float] = defaultdict(float)
        outbound: dict[str, float] = defaultdict(float)
        for flow in best.plan.flows.inbound:
            inbound[flow.target] += best.transport_cost("inbound", flow)
        for flow in best.plan.flows.outbound:
            outbound[flow.source] += best.transport_cost("outbound", flow)

        def handling(site: Warehouse) -> float:
            return site.unit_cost * best.throughput[site.name]

        def total(site: Warehouse) -> float:
            return site.fixed_cost + inbound[site.name] + outbound[site.name] + handling(site)

        def per_unit(site: Warehouse) -> float | None:
            return total(site) / shipped if (shipped := best.throughput[site.name]) else None

        columns: list[ListColumn[Warehouse]] = [
            words("Warehouse", lambda site: site.name),
            numbers("Fixed", lambda site: site.fixed_cost),
            *[numbers("Inbound", lambda site: inbound[site.name])] * bool(self.bench.instance.plants),
            numbers("Outbound", lambda site: outbound[site.name]),
            *[numbers("Handling", handling, optional=True)] * ("handling" in best.costs),
            numbers("Total", total),
            numbers("Per unit", per_unit, optional=True),
        ]
        opened = [site for site in sites if site.name in best.throughput]
        self.show("By warehouse", columns, opened, no_rows(self.bench.run))


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab."""
    yield CostsByKind(bench).add_class("first")
    yield CostsByWarehouse(bench)
