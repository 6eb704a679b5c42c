"""Other choices and what they cost: the runs so far, the next-best plans, and each decision reversed."""

from rich.text import Text
from textual.app import ComposeResult

from sscwlp import Alternative
from sscwlp_tui.dashboard.runs.best_plan import facilities
from sscwlp_tui.dashboard.runs.messages import Facility
from sscwlp_tui.dashboard.runs.run import SolveRun
from sscwlp_tui.dashboard.runs.wording import cost_change, forcing, run_changes, site_changes, state_of
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import ListColumn, numbers, words
from sscwlp_tui.dashboard.widgets.facility_table import FacilityTable
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.render import duration


def _change(run: SolveRun) -> float | None:
    return cost_change(run.progress.objective, run.before.progress.objective if run.before else None)


def _difference(run: SolveRun) -> str:
    before = run.before
    parts = [forcing(run.request.forced, before.request.forced if before else {})]
    if before and run.best.exists:
        parts.append(run_changes(run, before, most=200))
    return " · ".join(filter(None, parts))


_RUN_COLUMNS: list[ListColumn[SolveRun]] = [
    numbers("Run", lambda run: run.number),
    words("Method", lambda run: run.method),
    words("Status", lambda run: run.state, lambda run: Text(*state_of(run)[1:])),
    numbers("Cost", lambda run: run.progress.objective),
    numbers("Change", _change, signed=True),
    numbers("Time", lambda run: None if run.running else run.seconds, duration, optional=True),
    words("What differs", _difference),
]


class RunTable(LiveTable[SolveRun]):
    """The runs on the instance in hand, the newest first."""

    def subject(self) -> object:
        return self.bench.run.best, self.bench.run.state

    def draw(self) -> None:
        runs = [run for run in reversed(self.bench.runs) if run.request.instance is self.bench.instance]
        asked = any(self.bench.run.request.keywords.get(key) for key in ("alternatives", "reversals"))
        self.show(
            "Runs" if asked else "Runs · m asks for alternatives and reversal costs", _RUN_COLUMNS, runs
        )


class AlternativeTable(LiveTable[tuple[int, Alternative]]):
    """The cheapest choices of sites in order. It is hidden unless they were asked for."""

    def draw(self) -> None:
        run = self.bench.run
        self.use_if(bool(run.request.keywords.get("alternatives")))

        def difference(row: tuple[int, Alternative]) -> str:
            return "the best plan" if row[0] == 1 else site_changes(row[1], run.snapshot(), most=200)

        columns: list[ListColumn[tuple[int, Alternative]]] = [
            numbers("Rank", lambda row: row[0]),
            numbers("Cost", lambda row: row[1].objective),
            numbers("Extra", lambda row: row[1].extra_cost, signed=True),
            words("Against the best", difference),
        ]
        rows = list(enumerate(run.result.alternatives if run.result else [], start=1))
        self.show("Alternatives", columns, rows, _why_empty(run))


class ReversalTable(FacilityTable):
    """The closest calls first. It is hidden unless reversal costs were asked for."""

    def draw(self) -> None:
        run = self.bench.run
        self.use_if(bool(run.request.keywords.get("reversals")))
        result = run.snapshot()
        costs = {"warehouse": result.reversals, "plant": result.plant_reversals}

        columns: list[ListColumn[Facility]] = [
            self.name_column(),
            words("Reversal", lambda site: "close it" if run.best.is_open(site) else "open it"),
            numbers("Extra", lambda site: costs[site.kind][site.name], signed=True, blank="no plan"),
        ]
        rows = [site for site in facilities(self.bench.instance) if site.name in costs[site.kind]]
        self.show("Reversal costs", columns, columns[-1].sort(rows, descending=False), _why_empty(run))


def _why_empty(run: SolveRun) -> str:
    return "They come when the search ends." if run.running else "This run found none."


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab."""
    yield RunTable(bench)
    yield AlternativeTable(bench)
    yield ReversalTable(bench)
