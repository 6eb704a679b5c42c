"""The Textual application: it pumps the solver's events and opens the dialogs."""

import os
from typing import Any

from textual.app import App
from textual.binding import Binding

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.files import FileAccess
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.screens.help import HelpDialog
from sscwlp_tui.dashboard.screens.main import MainScreen
from sscwlp_tui.dashboard.screens.picker import Picker
from sscwlp_tui.dashboard.screens.save import SaveDialog
from sscwlp_tui.render import plain

TICK = 0.2
MAP_TICKS = 4
"""While the solver needs the processor, maps are redrawn only after a key and at every fourth tick."""


class Dashboard(App[None]):
    """Shows a workbench. Whoever made the workbench closes it, so the plan outlives the app."""

    TITLE = "sscwlp"
    CSS_PATH = ["dashboard.tcss", "dialogs.tcss"]
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDING_GROUP_TITLE = "Anywhere"
    BINDINGS = [
        Binding("f", "pick", "Open another file", show=False),
        Binding("question_mark,f1", "help", "Help", tooltip="Show these keys"),
        Binding("q", "quit", "Quit", tooltip="Quit, and print the plan"),
        Binding("ctrl+c,ctrl+q", "quit", "Quit, even while typing", show=False, priority=True),
    ]

    def __init__(self, bench: Workbench, files: FileAccess) -> None:
        # With its own colours Textual answers NO_COLOR with greys; with the terminal's, it drops them all.
        super().__init__(ansi_color=True if os.environ.get("NO_COLOR") else None)
        self.bench = bench
        self.animation_level = "none"
        self.register_theme(palette.THEME)
        self.theme = palette.THEME.name
        self._files = files
        self._ticks = 0
        self._main: MainScreen | None = None

    async def on_mount(self) -> None:
        self.set_interval(TICK, self._tick)
        if self.bench.runs:
            self._show_instance()
        else:
            await self.action_pick()

    async def on_picker_loaded(self, event: Picker.Loaded) -> None:
        self.bench.open(event.instance)
        await self.pop_screen()
        if self._main is not None:
            self._main = None
            await self.pop_screen()
        self._show_instance()

    async def run_action(self, *arguments: Any, **keywords: Any) -> bool:
        """Show the effect of a key at once, and not at the next tick."""
        handled = await super().run_action(*arguments, **keywords)
        if self._main is not None:
            self._main.sync(maps=False)
            self._ticks = MAP_TICKS - 1
        return handled

    async def action_pick(self) -> None:
        await self.push_screen(Picker(self._files.load, can_go_back=bool(self.bench.runs)))

    def action_help(self) -> None:
        self.push_screen(HelpDialog(self.screen.active_bindings.values()))

    async def action_save(self) -> None:
        run = self.bench.run
        if run.best.exists or run.state == "infeasible":
            await self.push_screen(SaveDialog(run, self._files.require_output))
        else:
            self.notify("This run has no plan to save.", severity="warning")

    def _show_instance(self) -> None:
        self.bench.poll()
        self._main = MainScreen(self.bench)
        self.push_screen(self._main)
        for note in self._files.notes:
            self.notify(plain(note), title="Note", markup=False, timeout=8)

    def _tick(self) -> None:
        self.bench.poll()
        if self.bench.leaving:
            self.exit()
        elif self._main is not None:
            self._ticks += 1
            self._main.sync(maps=self._ticks % MAP_TICKS == 0 or not self.bench.run.running)
