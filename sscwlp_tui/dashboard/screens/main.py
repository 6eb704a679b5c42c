"""The main screen: the figures, the selected warehouses, and one view at a time."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container, Vertical
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import ContentSwitcher

from sscwlp_tui.dashboard.runs.messages import Decision
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.screens.settings import SettingsDialog
from sscwlp_tui.dashboard.views import costs, flows, markets, result, search, warehouses, what_if
from sscwlp_tui.dashboard.widgets.key_bar import KeyBar
from sscwlp_tui.dashboard.widgets.keys import in_order
from sscwlp_tui.dashboard.widgets.live import Live, LiveTable
from sscwlp_tui.dashboard.widgets.notice import Notice
from sscwlp_tui.dashboard.widgets.search_box import SearchBox
from sscwlp_tui.dashboard.widgets.site_map import SiteMap
from sscwlp_tui.dashboard.widgets.status_bar import StatusBar, TitleBar
from sscwlp_tui.dashboard.widgets.view_bar import ViewBar
from sscwlp_tui.dashboard.widgets.warehouse_table import SelectedTable

VIEWS = {
    "Live": search.compose,
    "Warehouses": warehouses.compose,
    "Flows": flows.compose,
    "Markets": markets.compose,
    "Costs": costs.compose,
    "Map": lambda bench: [SiteMap(bench, id="large-map")],
    "Result": result.compose,
    "What-if": what_if.compose,
}


class MainScreen(Screen[None], inherit_bindings=False):
    """Keys act on the workbench; `sync` then brings whatever is in view up to date."""

    AUTO_FOCUS = "SelectedTable"
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (144, "-wide")]
    VERTICAL_BREAKPOINTS = [(0, "-short"), (36, "-tall")]
    BINDING_GROUP_TITLE = "Solving and viewing"
    BINDINGS = in_order(
        Binding("p,space", "pause", "Pause", tooltip="Pause the search"),
        Binding("p,space", "resume", "Resume", tooltip="Resume the search"),
        Binding("s", "stop", "Stop", tooltip="Stop, and keep the best plan"),
        Binding("r", "solve_again", "Rerun", tooltip="Solve again"),
        Binding("m", "settings", "Method", tooltip="Change the method or limits"),
        Binding("o", "force('open')", "Force", tooltip="Force open, or free again"),
        Binding("c", "force('closed')", "Force", tooltip="Force closed, or free again"),
        Binding("u", "free_all", "Free every forced warehouse", show=False),
        Binding("w,ctrl+s", "app.save", "Save", tooltip="Save the plan to a file"),
        Binding("slash", "search", "Find", tooltip="Find rows in the table"),
        Binding("escape", "clear_search", "Show all rows again", show=False),
        Binding("plus,equals_sign", "zoom(2)", "Zoom the map in", show=False),
        Binding("minus", "zoom(0.5)", "Zoom the map out", show=False),
        Binding("tab", "app.focus_next", "Next table", show=False),
        Binding("shift+tab", "app.focus_previous", "Previous table", show=False),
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
        self._live: list[Widget] = []
        self._state: object = None

    def compose(self) -> ComposeResult:
        bench = self.bench
        yield TitleBar(bench)
        yield StatusBar(bench)
        yield Notice(bench)
        with Container(id="body"):
            with Vertical(id="stage"):
                yield ViewBar(VIEWS)
                panes = (Vertical(*compose(bench), id=f"{name}-view") for name, compose in VIEWS.items())
                yield ContentSwitcher(*panes, initial="Live-view")
            yield Vertical(SelectedTable(bench), SiteMap(bench, id="small-map"), id="side", classes="-Live")
        yield SearchBox()
        yield KeyBar()

    def on_mount(self) -> None:
        # The selected table comes first, as it decides the highlight that the others follow.
        live = [widget for widget in self.query("*") if isinstance(widget, Live)]
        self._live = sorted(live, key=lambda widget: not isinstance(widget, SelectedTable))
        self.sync()

    def sync(self, *, maps: bool = True) -> None:
        """Redraw what is in view and out of date. Maps are the slowest, so a key may leave them out."""
        if not self.app.is_running:  # a last tick may come while the widgets are being taken down
            return
        for widget in self._live:
            if (maps or not isinstance(widget, SiteMap)) and all(up.display for up in widget.ancestors):
                widget.sync()
        if self._live and (self.focused is None or not self.focused.display):
            # The table that had the focus has hidden itself, as the shadow prices do without a plan.
            self.set_focus(self.query_one(SelectedTable))
        run = self.bench.run
        if self._live and self._state != (state := (run, run.running, run.paused)):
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
            "zoom": self._view == "Map" or None,
        }.get(action, True)

    def action_view(self, name: str) -> None:
        if name == self._view:
            return
        self.query_one("#side").update_classes({f"-{self._view}": False, f"-{name}": True})
        self._view = self.query_one(ViewBar).current = name
        self.query_one(ContentSwitcher).current = f"{name}-view"
        self.sync(maps=False)
        shown: list[Widget] = [table for table in self.query(f"#{name}-view .first") if table.display]
        self.set_focus(shown[0] if shown else self.query_one(SelectedTable))

    def action_step_view(self, step: int) -> None:
        names = list(VIEWS)
        self.action_view(names[(names.index(self._view) + step) % len(names)])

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
            self.notify("Highlight a warehouse first: press 2 for the list.", severity="warning")

    def action_free_all(self) -> None:
        self.bench.forced = {}

    def action_search(self) -> None:
        if isinstance(self.focused, LiveTable):
            self.query_one(SearchBox).begin(self.focused)

    def action_clear_search(self) -> None:
        for table in self.query(LiveTable):
            if table.wanted:
                table.search("")

    def action_zoom(self, factor: float) -> None:
        self.query_one("#large-map", SiteMap).zoom_by(factor)
