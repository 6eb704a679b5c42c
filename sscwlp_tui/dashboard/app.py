"""The Textual application: it pumps the solver's events and opens the dialogs."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from threading import Thread
from typing import Any

from textual.app import App
from textual.binding import Binding

from sscwlp import InputError
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.files import FileAccess, LoadedInstance, NeedsRecipe, TableSource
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
    CSS_PATH = ["dashboard.tcss", "dialogs.tcss", "importing/import.tcss"]
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDING_GROUP_TITLE = "Anywhere"
    BINDINGS = [
        Binding("f", "pick", "Open another file", show=False),
        Binding("question_mark,f1", "help", "Help", tooltip="Show these keys"),
        Binding("q", "quit", "Quit", tooltip="Quit, and print the plan"),
        Binding("ctrl+c,ctrl+q", "quit", "Quit, even while typing", show=False, priority=True),
    ]

    def __init__(
        self, bench: Workbench, files: FileAccess, first: LoadedInstance | TableSource | None = None
    ) -> None:
        """`first` is the instance that the workbench is already at work on, or tables to import."""
        # With its own colours Textual answers NO_COLOR with greys; with the terminal's, it drops them all.
        super().__init__(ansi_color=True if os.environ.get("NO_COLOR") else None)
        self.bench = bench
        self.animation_level = "none"
        self.register_theme(palette.THEME)
        self.theme = palette.THEME.name
        self._files, self._first = files, first
        self._ticks = 0
        self._main: MainScreen | None = None
        self._path: Path | None = None
        self._reading = False

    async def on_mount(self) -> None:
        self.set_interval(TICK, self._tick)
        if self._first is None:
            await self.action_pick()
        elif isinstance(self._first, TableSource):
            self._import(self._first)
        else:
            self._show_instance(self._first)

    def get_key_display(self, binding: Binding) -> str:
        """Words, for the keys whose signs few fonts have."""
        if binding.key in ("enter", "delete", "backspace") and not binding.key_display:
            return binding.key
        return super().get_key_display(binding)

    def open_path(self, path: Path, refuse: Callable[[str], None], made_for: Path | None = None) -> None:
        """Read an instance and solve it, unless the user has left the present screen by then."""
        asker = self.screen

        def read() -> None:
            outcome: LoadedInstance | TableSource | str
            try:
                outcome = self._files.load(path, made_for)
            except NeedsRecipe as error:
                outcome = error.source
            except (InputError, OSError) as error:
                outcome = str(error)
            except Exception as error:
                outcome = f"{path}: {type(error).__name__}: {error}"
            self.call_later(take, outcome)

        async def take(outcome: LoadedInstance | TableSource | str) -> None:
            self._reading = False
            if asker not in self.screen_stack:
                return
            if isinstance(outcome, str):
                refuse(outcome)
                return
            if isinstance(outcome, TableSource):
                refuse("")
                self._import(outcome)
                return
            self._main = None
            while len(self.screen_stack) > 1:
                await self.pop_screen()
            self.bench.open(outcome.instance, outcome.warnings)
            self._show_instance(outcome)

        if not self._reading:
            self._reading = True
            # Textual's own workers are waited for at exit, and a large file must not hold up `q`.
            Thread(target=read, daemon=True).start()

    async def run_action(self, *arguments: Any, **keywords: Any) -> bool:
        """Show the effect of a key at once, and not at the next tick."""
        handled = await super().run_action(*arguments, **keywords)
        if self._main is not None:
            self._main.sync(maps=False)
            self._ticks = MAP_TICKS - 1
        return handled

    async def action_pick(self) -> None:
        await self.push_screen(Picker(self.open_path, can_go_back=len(self.screen_stack) > 1))

    def action_edit_recipe(self) -> None:
        if self._path is not None and (source := self._files.tables(self._path)) is not None:
            self._import(source)
        else:
            self.notify("This instance was not read from tables, so it has no recipe.", severity="warning")

    def action_close_import(self) -> None:
        if len(self.screen_stack) > 2:
            self.pop_screen()

    def action_help(self) -> None:
        self.push_screen(HelpDialog(self.screen.active_bindings.values()))

    async def action_save(self) -> None:
        run = self.bench.run
        if run.best.exists or run.state == "infeasible":
            await self.push_screen(SaveDialog(run, self._files))
        else:
            self.notify("This run has no plan to save.", severity="warning")

    def _import(self, source: TableSource) -> None:
        from sscwlp_tui.dashboard.importing.screen import ImportScreen  # Most runs need not wait for it.
        from sscwlp_tui.dashboard.importing.session import ImportSession

        self.push_screen(ImportScreen(ImportSession(source), partial(self.open_path, made_for=source.path)))

    def _show_instance(self, loaded: LoadedInstance) -> None:
        self._path = loaded.path
        self.bench.poll()
        self._main = MainScreen(self.bench)
        self.push_screen(self._main)
        for note in loaded.notes:
            self.notify(plain(note), title="Note", markup=False, timeout=8)

    def _tick(self) -> None:
        self.bench.poll()
        if self.bench.leaving:
            self.exit()
        elif self._main is not None:
            self._ticks += 1
            self._main.sync(maps=self._ticks % MAP_TICKS == 0 or not self.bench.run.running)
