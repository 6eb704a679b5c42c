"""Every warehouse: what the plan does with it, and who decided that."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from sscwlp import Warehouse
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.views.flows import FlowsIn, FlowsOut
from sscwlp_tui.dashboard.widgets.columns import words
from sscwlp_tui.dashboard.widgets.warehouse_table import WarehouseTable

_LOOKS = {"open": ("■", palette.ORANGE), "closed": ("□", palette.MUTED)}


class AllWarehouses(WarehouseTable):
    """A warehouse is `fixed` once the search has decided it for good, and `forced` if the user has."""

    def subject(self) -> object:
        run = self.bench.run
        return run.best, run.progress.fixed_open, run.progress.fixed_closed, self.bench.forced

    def draw(self) -> None:
        run, sites = self.bench.run, self.bench.instance.warehouses
        decided = dict.fromkeys(run.progress.fixed_open, "fixed open")
        decided |= dict.fromkeys(run.progress.fixed_closed, "fixed closed")
        for name in run.request.forced:
            decided.pop(name, None)
        fixed = len(decided)
        decided |= {name: f"forced {decision}" for name, decision in self.bench.forced.items()}

        def state(site: Warehouse) -> str:
            return "open" if site.name in run.best.throughput else "closed"

        def state_cell(site: Warehouse) -> Text:
            sign, colour = _LOOKS[state(site)]
            return Text(f"{sign} {state(site)}", colour) if run.best.exists else Text()

        def decision(site: Warehouse) -> str | None:
            return decided.get(site.name)

        def decision_cell(site: Warehouse) -> Text:
            text = decision(site) or ""
            if run.best.exists and text.endswith(state(site)):
                text = text.split()[0]
            return Text(text, f"bold {palette.YELLOW}" if text.startswith("forced") else palette.MUTED)

        columns = [
            words("Warehouse", lambda site: site.name),
            words("Plan", state, state_cell),
            words("Decision", decision, decision_cell),
            *self.load_columns(spare=True),
        ]
        opened = len(run.best.plan.open)
        self.show(
            f"All {len(sites):,} warehouses: {opened:,} open, {fixed:,} fixed by the search", columns, sites
        )


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab. The flows appear where the screen is tall enough."""
    yield AllWarehouses(bench, id="all-warehouses").add_class("first")
    yield Horizontal(FlowsIn(bench), FlowsOut(bench), classes="detail")
