"""Every warehouse, and every plant that is to be chosen: what the plan does with it, and who decided that."""

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.best_plan import facilities, listed_plants
from sscwlp_tui.dashboard.runs.messages import Facility, SiteId
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.views.flows import FlowsIn, FlowsOut
from sscwlp_tui.dashboard.widgets.columns import words
from sscwlp_tui.dashboard.widgets.facility_table import FacilityTable
from sscwlp_tui.render import counted

_LOOKS = {"open": ("■", palette.ORANGE), "closed": ("□", palette.MUTED)}


class AllSites(FacilityTable):
    """A site is `fixed` once the search has decided it for good, and `forced` if the user has."""

    def subject(self) -> object:
        run = self.bench.run
        return run.best, run.progress.fixed_open, run.progress.fixed_closed, self.bench.forced

    def draw(self) -> None:
        run, instance = self.bench.run, self.bench.instance
        decided = {SiteId("warehouse", name): "fixed open" for name in run.progress.fixed_open}
        decided |= {SiteId("warehouse", name): "fixed closed" for name in run.progress.fixed_closed}
        for site in run.request.forced:
            decided.pop(site, None)
        fixed = len(decided)
        decided |= {site: f"forced {decision}" for site, decision in self.bench.forced.items()}

        def state(site: Facility) -> str:
            return "open" if run.best.is_open(site) else "closed"

        def state_cell(site: Facility) -> Text:
            sign, colour = _LOOKS[state(site)]
            return Text(f"{sign} {state(site)}", colour) if run.best.exists else Text()

        def decision(site: Facility) -> str | None:
            return decided.get(SiteId.of(site))

        def decision_cell(site: Facility) -> Text:
            text = decision(site) or ""
            if run.best.exists and text.endswith(state(site)):
                text = text.split()[0]
            return Text(text, f"bold {palette.YELLOW}" if text.startswith("forced") else palette.MUTED)

        columns = [
            self.name_column(),
            words("Plan", state, state_cell),
            words("Decision", decision, decision_cell),
            *self.load_columns(spare=True),
        ]
        tiers = (("plant", listed_plants(instance)), ("warehouse", instance.warehouses))
        all_sites = " and ".join(counted(len(sites), kind) for kind, sites in tiers if sites)
        title = f"All {all_sites}: {len(run.best.selected()):,} open, {fixed:,} fixed by the search"
        self.show(title, columns, facilities(instance))


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab. The flows appear where the screen is tall enough."""
    yield AllSites(bench)
    yield Horizontal(FlowsIn(bench), FlowsOut(bench), classes="detail")
