"""The import screen. Its keys change the recipe; what that gives is drawn as the answers come."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from rich.text import Text
from textual.binding import Binding
from textual.widgets import Static

from formats.instances.recipes.evaluation import Fault
from sscwlp_tui.dashboard.importing import hints
from sscwlp_tui.dashboard.importing.dialogs import CutDialog, RecipeSaveDialog, RoleDialog
from sscwlp_tui.dashboard.importing.editor import SETTINGS, TableUse
from sscwlp_tui.dashboard.importing.layout import ImportLayout
from sscwlp_tui.dashboard.importing.session import ImportSession
from sscwlp_tui.dashboard.widgets.keys import in_order
from sscwlp_tui.dashboard.widgets.paned_screen import PANE_KEYS
from sscwlp_tui.dashboard.widgets.row_dialog import RowDialog
from sscwlp_tui.render import plain, safe

TICK = 0.1


class ImportScreen(ImportLayout):
    """`open_recipe` solves a saved recipe, or tells its second argument why it cannot."""

    BINDING_GROUP_TITLE = "Importing"
    BINDINGS = in_order(
        Binding("s", "solve", "Solve", tooltip="Save the recipe, and solve"),
        Binding("w,ctrl+s", "save", "Save", tooltip="Save the recipe as it is"),
        Binding("u,ctrl+z", "undo", "Undo", tooltip="Undo the last change"),
        *PANE_KEYS,
        Binding("escape", "back", "Show all panes, or go back", show=False),
        Binding("q", "leave('app.quit')", "Quit"),
        Binding("f", "leave('app.pick')", "Open another file", show=False),
    )

    def __init__(
        self, session: ImportSession, open_recipe: Callable[[Path, Callable[[str], None]], None]
    ) -> None:
        super().__init__(session)
        self._open_recipe = open_recipe
        self._to_solve: object = None  # the recipe at an `s` that came before its trial
        self._warned_at: object = None

    def on_mount(self) -> None:
        self.set_interval(TICK, self._tick)
        self._redraw()

    def on_unmount(self) -> None:
        self.session.close()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if self._editing:
            return False
        return self.session.opened is not None or action in ("leave", "back") or None

    def action_table_role(self, another: bool = False) -> None:
        use = TableUse(self.use.table) if another else self.use
        if use.role == SETTINGS:
            self.set_focus(self._keys)
        elif use.table or use.role:
            heading = f"What does {plain(use.table)} hold?"
            self.app.push_screen(
                RoleDialog(heading, hints.ROLES, use.role, lambda role: self._give_role(use, role))
            )

    def action_column_role(self) -> None:
        use, headers = self.use, self._rows.headers
        if use.role is None or use.table not in self.session.tables or not headers:
            self.action_table_role()
            return
        header, entries = headers[self._rows.cursor], self.session.editor.entries(use)

        def choose(key: str | None) -> None:
            self.session.editor.remember()
            self.session.editor.give_column(use, header, key)
            self._redraw()

        meanings = hints.column_roles(use.role)
        filled = (key for key in meanings if entries.get(key) == header)
        current = next(
            filled, next((key for key in meanings if key not in entries and key != "product"), None)
        )
        self.app.push_screen(RoleDialog(f"What does {plain(header)} hold?", meanings, current, choose))

    def action_cut(self) -> None:
        table, editor = self.use.table, self.session.editor
        if table not in self.session.tables and table not in editor.cuts:
            return
        cut = editor.cuts.get(table, {"source": table, "matrix": True})
        name = table if table in editor.cuts else f"{table}_list"

        def make(new_name: str, keys: dict[str, Any]) -> None:
            editor.remember()
            editor.cut(new_name, keys)
            self._redraw()
            self._tables.select(TableUse(new_name))

        self.app.push_screen(
            CutDialog(name, cut, set(self.session.tables) - (editor.cuts.keys() & {table}), make)
        )

    def action_drop(self) -> None:
        if self.use.role is None:
            self.session.editor.remember()
            self.session.editor.drop_cut(self.use.table)
            self._redraw()
        elif self.use.role != SETTINGS:
            self._give_role(self.use, None)

    def action_clear(self) -> None:
        if self._keys.current not in (None, "table"):
            self.session.editor.remember()
            self.session.editor.entries(self.use).pop(str(self._keys.current), None)
            self._redraw()

    def action_undo(self) -> None:
        if not self.session.editor.undo():
            self.notify("There is nothing to undo.")
        self._redraw()

    def action_explain(self) -> None:
        if (remark := self._remarks.current) is not None:
            self._show_in_full(remark.about.message, remark.sign)

    def action_dismiss_question(self) -> None:
        if (remark := self._remarks.current) is not None and remark.about in self.session.questions():
            self.session.dismissed.add(remark.about)
            self._redraw()

    def action_go_to_key(self) -> None:
        if (remark := self._remarks.current) is not None:
            self._go_to(remark.about)

    def action_save(self) -> None:
        self.app.push_screen(RecipeSaveDialog(self.session))

    def action_solve(self) -> None:
        session = self.session
        if session.questions() or (session.settled and session.trial and session.trial.faults):
            self.restore_panes()
            self.set_focus(self._remarks)
            self._remarks.go_to(0)
        elif not session.settled:
            self._to_solve = session.editor.recipe
        elif session.saved_as is None or session.changed:
            self.app.push_screen(RecipeSaveDialog(session, self._solve))
        else:
            self._solve(session.saved_as)

    async def action_back(self) -> None:
        if not self.restore_panes():
            await self.action_leave("app.close_import")

    async def action_leave(self, action: str) -> None:
        if self.session.changed and self._warned_at != (state := (action, self.session.editor.recipe)):
            self._warned_at = state
            self.notify(
                "The recipe is not saved. Press w to save it, or the same key again.", severity="warning"
            )
        else:
            await self.app.run_action(action)

    def _solve(self, path: Path) -> None:
        self.query_one("#hint", Static).update(safe(f"Reading {path}…"))
        self._open_recipe(path, self._show_in_full)

    def _show_in_full(self, message: str, sign: str = "✗") -> None:
        self.app.push_screen(RowDialog([(sign, Text("\n").join(map(safe, message.splitlines())))]))

    def _give_role(self, use: TableUse, role: str | None) -> None:
        self.session.editor.remember()
        use = self.session.editor.give_role(use, role, self._headers(use))
        self._redraw()
        self._tables.select(use)

    def _go_to(self, remark: Fault) -> None:
        self.restore_panes()
        uses = [use for use in self._tables.rows if use.role and use.role == remark.section]
        for use in uses[:1]:
            self._tables.select(use)
            self._keys.select(remark.key or "")
        self.set_focus(self._keys if uses else self._tables)

    def _tick(self) -> None:
        session, was_open = self.session, self.session.opened is not None
        if not (self.app.is_running and session.poll()):
            return
        self._redraw()
        if not was_open and (questions := session.questions()):
            self._go_to(questions[0])
        if session.settled:
            wanted, self._to_solve = self._to_solve, None
            if wanted == session.editor.recipe and self.is_current and not self._editing:
                self.action_solve()
