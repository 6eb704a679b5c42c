"""The main screen: the figures, the selected sites, and one view at a time."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, Vertical
from textual.widget import Widget
from textual.widgets import ContentSwitcher

from sscwlp_tui.dashboard.map.site_map import SiteMap
from sscwlp_tui.dashboard.runs.messages import Decision
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.screens.settings import SettingsDialog
from sscwlp_tui.dashboard.views import costs, flows, markets, result, search, service, sites, what_if
from sscwlp_tui.dashboard.widgets.facility_table import SelectedTable
from sscwlp_tui.dashboard.widgets.key_bar import KeyBar
from sscwlp_tui.dashboard.widgets.keys import in_order
from sscwlp_tui.dashboard.widgets.live import Live
from sscwlp_tui.dashboard.widgets.notice import Notice
from sscwlp_tui.dashboard.widgets.paned_screen import PANE_KEYS, PanedScreen, is_shown
from sscwlp_tui.dashboard.widgets.search_box import SearchBox
from sscwlp_tui.dashboard.widgets.status_bar import StatusBar, TitleBar
from sscwlp_tui.dashboard.widgets.table import ListTable
from sscwlp_tui.dashboard.widgets.view_bar import ViewBar

VIEWS = {
    "Live": search.compose,
    "Sites": sites.compose,
    "Flows": flows.compose,
    "Markets": markets.compose,
    "Costs": costs.compose,
    "Map": lambda bench: [SiteMap(bench)],
    "Result": result.compose,
    "What-if": what_if.compose,
    "Service": service.compose,
}


class MainScreen(PanedScreen):
    """Keys act on the workbench; `sync` then brings whatever is in view up to date."""

    AUTO_FOCUS = "SelectedTable"
    BINDING_GROUP_TITLE = "Solving and viewing"
    BINDINGS = in_order(
        Binding("p,space", "pause", "Pause", tooltip="Pause the search"),
        Binding("p,space", "resume", "Resume", tooltip="Resume the search"),
        Binding("s", "stop", "Stop", tooltip="Stop, and keep the best plan"),
        Binding("r", "solve_again", "Rerun", tooltip="Solve again"),
        Binding("m", "settings", "Method", tooltip="Change the method or limits"),
        Binding("o", "force('open')", "Force", tooltip="Force open, or free again"),
        Binding("c", "force('closed')", "Force", tooltip="Force closed, or free again"),
        Binding("u", "free_all", "Free every forced site", show=False),
        Binding("w,ctrl+s", "app.save", "Save", tooltip="Save the plan to a file"),
        Binding("e", "app.edit_recipe", "Edit how the tables are read", show=False),
        Binding("slash", "search", "Find", tooltip="Find rows in the table"),
        *PANE_KEYS,
        Binding("escape", "back", "Show all rows and panes", show=False),
        Binding("right,l", "step_view(1)", "Next view", show=False),
        Binding("left,h", "step_view(-1)", "Previous view", show=False),
        *(
            Binding(str(at), f"view('{name}')", "Go to a view", show=False)
            for at, name in enumerate(VIEWS, 1)
        ),
    )

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self.bench = bench
        self._view = "Live"
        self._views = [name for name in VIEWS if name != "Service" or service.has_distances(bench.instance)]
        self._live: list[Widget] = []
        self._state: object = None

    def compose(self) -> ComposeResult:
        bench = self.bench
        yield TitleBar(bench)
        yield StatusBar(bench)
        yield Notice(bench)
        with Container(id="body"):
            with Vertical(id="stage"):
                yield ViewBar(self._views)
                panes = (Vertical(*VIEWS[name](bench), id=f"{name}-view") for name in self._views)
                yield ContentSwitcher(*panes, initial="Live-view")
            yield Vertical(SelectedTable(bench), SiteMap(bench, id="small-map"), id="side", classes="-Live")
        yield SearchBox()
        yield KeyBar()

    def on_mount(self) -> None:
        self._live = [widget for widget in self.query("*") if isinstance(widget, Live)]
        self.sync()

    def sync(self, *, maps: bool = True) -> None:
        """Redraw what is in view and out of date. Maps are the slowest, so a key may leave them out."""
        if not (self.app.is_running and self._live):  # a tick may come while widgets are put up or taken down
            return
        self.query_one(SelectedTable).sync()  # It decides the highlight that the others follow.
        for widget in self._live:
            wanted = (maps or not isinstance(widget, SiteMap)) and all(up.display for up in widget.ancestors)
            if wanted and isinstance(widget, Live):
                widget.sync()
        if self.focused is None or not is_shown(self.focused):
            # The pane has hidden itself, as the shadow prices do without a plan, or the screen has shrunk.
            self.restore_panes()
            self._focus_first()
        run = self.bench.run
        if self._state != (state := (run, run.running, run.paused)):
            self._state = state
            self.query_one("#side").set_class(len(self.query_one(SiteMap).places.points) > 0, "-placed")
            self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        """`False` hides a key, and `None` leaves it dimmed in the key bar and listed in the help."""
        if isinstance(self.focused, SearchBox):
            return False
        run = self.bench.run
        held = run.running and run.paused
        return {
            "pause": not held and (run.running or None),
            "resume": held,
            "stop": run.running or None,
            "search": isinstance(self.focused, ListTable),
            "view": bool(parameters) and parameters[0] in self._views,
        }.get(action, True)

    def action_view(self, name: str) -> None:
        if name == self._view:
            return
        self.restore_panes()
        self.query_one("#side").update_classes({f"-{self._view}": False, f"-{name}": True})
        self._view = self.query_one(ViewBar).current = name
        self.query_one(ContentSwitcher).current = f"{name}-view"
        self.sync(maps=False)
        self._focus_first()

    def action_step_view(self, step: int) -> None:
        self.action_view(self._views[(self._views.index(self._view) + step) % len(self._views)])

    def _focus_first(self) -> None:
        """Where the view is about one site, the keys go to the list to choose it from."""
        panes, selected = self.panes(), self.query_one(SelectedTable)
        follows = self._view in ("Live", "Flows") and selected in panes
        tables = [pane for pane in panes if isinstance(pane, ListTable | SiteMap) and self._view != "Live"]
        self.set_focus(selected if follows else (tables or panes)[0])

    def action_pause(self) -> None:
        self.bench.hold(True)

    def action_resume(self) -> None:
        self.bench.hold(False)

    def action_stop(self) -> None:
        self.bench.stop()

    def action_solve_again(self) -> None:
        self.bench.solve_again()

    async def action_settings(self) -> None:
        await self.app.push_screen(SettingsDialog(self.bench))

    def action_force(self, decision: Decision) -> None:
        if self.bench.highlighted:
            self.bench.force(self.bench.highlighted, decision)
        else:
            self.notify("Highlight a site first: press 2 for the list.", severity="warning")

    def action_free_all(self) -> None:
        self.bench.forced = {}

    def action_search(self) -> None:
        if isinstance(self.focused, ListTable):
            self.query_one(SearchBox).begin(self.focused)

    def action_back(self) -> None:
        searched = [table for table in self.query(ListTable) if table.wanted]
        for table in searched:
            table.search("")
        if not searched:
            self.restore_panes()
