"""The search as it runs: the gap closing, and each better plan."""

from typing import NamedTuple

from textual.app import ComposeResult
from textual.containers import Horizontal

from sscwlp import Progress
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.wording import cost_change, gap_text, no_rows
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import ListColumn, numbers, words
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.dashboard.widgets.search_plot import SearchPlot
from sscwlp_tui.render import duration


class _BetterPlan(NamedTuple):
    event: Progress
    change: float | None


_COLUMNS: list[ListColumn[_BetterPlan]] = [
    numbers("Time", lambda entry: entry.event.seconds, duration),
    numbers("Cost", lambda entry: entry.event.objective, style=palette.ORANGE),
    numbers("Gap", lambda entry: entry.event.gap, gap_text, optional=True),
    numbers("Change", lambda entry: entry.change, signed=True, optional=True),
    numbers("Sites", lambda entry: len(entry.event.open) + len(entry.event.open_plants), optional=True),
    numbers("Node", lambda entry: entry.event.nodes, optional=True),
    words("Found by", lambda entry: entry.event.found_by),
]


class PlanLog(LiveTable[_BetterPlan]):
    """Each better plan and what found it, the newest first."""

    def draw(self) -> None:
        run = self.bench.run
        earlier = [None, *(event.objective for event in run.improvements)]
        pairs = zip(run.improvements, earlier, strict=False)
        entries = [_BetterPlan(event, cost_change(event.objective, cost)) for event, cost in pairs]
        self.show(f"Better plans: {len(entries):,}", _COLUMNS, entries[::-1], no_rows(run))


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab."""
    costs = SearchPlot(bench, id="second-plot")
    costs.shows_costs = True
    yield Horizontal(SearchPlot(bench), costs, id="plots")
    yield PlanLog(bench)
