"""The import screen. Its keys change the recipe; what that gives is drawn as the answers come."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widgets import Label, Static

from sscwlp_tui.dashboard.importing import hints
from sscwlp_tui.dashboard.importing.dialogs import CutDialog, RecipeSaveDialog, RoleDialog
from sscwlp_tui.dashboard.importing.editor import SETTINGS, TableUse, as_text
from sscwlp_tui.dashboard.importing.expressions import ExpressionBox, mentions
from sscwlp_tui.dashboard.importing.panes import KeyList, RemarkList, TableList
from sscwlp_tui.dashboard.importing.preview import FirstRows
from sscwlp_tui.dashboard.importing.session import ImportSession
from sscwlp_tui.dashboard.widgets.key_bar import KeyBar
from sscwlp_tui.dashboard.widgets.keys import in_order
from sscwlp_tui.dashboard.widgets.paned_screen import PANE_KEYS, PanedScreen
from sscwlp_tui.dashboard.widgets.row_dialog import RowDialog
from sscwlp_tui.render import plain, safe

TICK = 0.1


class ImportScreen(PanedScreen):
    """`open_recipe` solves a saved recipe, or tells its second argument why it cannot."""

    AUTO_FOCUS = "TableList"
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
        super().__init__()
        self.session, self._open_recipe = session, open_recipe
        self._tables = TableList(session, self._show_table)
        self._keys = KeyList(session, self._show_hint)
        self._remarks = RemarkList(session, self._show_hint)
        self._rows = FirstRows()
        self._box = ExpressionBox(self._typed, self._edited)
        self._editing: tuple[TableUse, str] | None = None
        self._wants_to_solve = False
        self._warned_at: object = None

    @property
    def use(self) -> TableUse:
        """The chosen table, in the chosen role."""
        return self._tables.current or TableUse("")

    def compose(self) -> ComposeResult:
        yield Static(id="heading")
        with Vertical(id="body"):
            yield Horizontal(self._tables, self._keys, id="recipe")
            yield self._rows
            yield self._remarks
        yield Horizontal(Label(id="key"), self._box, id="editing", classes="-unused")
        yield Static(id="hint")
        yield KeyBar()

    def on_mount(self) -> None:
        self.set_interval(TICK, self._tick)
        self._redraw()

    def on_unmount(self) -> None:
        self.session.close()

    def on_descendant_focus(self) -> None:
        self._show_hint()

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

    def action_edit(self) -> None:
        use, key = self.use, self._keys.current
        if key is None:
            self.action_table_role()
            return
        self.session.editor.remember()
        self._editing = use, key
        self.query_one("#key", Label).update(safe(f"{key} = "))
        self.query_one("#editing").remove_class("-unused")
        names = {"table": list(self.session.tables), "allow": hints.ALLOWED}.get(key) or self._headers(use)
        self._box.begin(
            as_text(self.session.editor.entries(use).get(key)), names, hints.example(use.role, key)
        )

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

    def action_go_to_key(self) -> None:
        if (remark := self._remarks.current) is not None:
            self.restore_panes()
            uses = [use for use in self._tables.rows if use.role and use.role == remark.about.section]
            for use in uses[:1]:
                self._tables.select(use)
                self._keys.select(remark.about.key or "")
            self.set_focus(self._keys if uses else self._tables)

    def action_save(self) -> None:
        self.app.push_screen(RecipeSaveDialog(self.session))

    def action_solve(self) -> None:
        session = self.session
        self._wants_to_solve = not session.settled
        if self._wants_to_solve or session.trial is None:
            return
        if session.trial.faults:
            self.restore_panes()
            self.set_focus(self._remarks)
            self._remarks.go_to(0)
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

    def _typed(self, text: str) -> None:
        if self._editing is not None:
            use, key = self._editing
            self.session.editor.type_value(use, key, text, self._headers(use))
            self._redraw()

    def _edited(self, keep: bool) -> None:
        if not keep:
            self.session.editor.revert()
        self._redraw()
        self._editing = None
        self.set_focus(self._keys)
        self.query_one("#editing").add_class("-unused")

    def _headers(self, use: TableUse) -> list[str]:
        """A join has the columns of every table that it names."""
        tables = self.session.tables
        named = [use.table] if use.table in tables else [name for name in tables if mentions(use.table, name)]
        return list(dict.fromkeys(header for name in named for header in tables[name].headers))

    def _tick(self) -> None:
        if self.app.is_running and self.session.poll():
            self._redraw()
            if self._wants_to_solve and self.is_current:
                self.action_solve()

    def _redraw(self) -> None:
        self._tables.draw()
        self._remarks.draw()
        if self._editing is not None:  # Its row moves when the table itself is being typed.
            edited = self._editing[0]
            self._tables.select(next(use for use in self._tables.rows if use[1:] == edited[1:]))
        self.query_one("#heading", Static).update(hints.heading(self.session, self.app.size.width - 2))
        self._show_table()
        self.refresh_bindings()

    def _show_table(self) -> None:
        self._keys.draw(self.use)
        self._rows.show(*hints.first_rows(self.session, self.use))
        self._show_hint()

    def _show_hint(self) -> None:
        if self.focused is self._remarks and (remark := self._remarks.current) is not None:
            text = safe(" ".join(remark.about.message.split()), remark.colour)
        else:
            key = self._keys.current if self.focused in (self._keys, self._box) else None
            text = hints.advice(self.session, self.use, key, on_columns=self.focused is self._rows)
        self.query_one("#hint", Static).update(text)
