"""The panes of the import screen, and the line on which a key is edited."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Label, Static

from sscwlp_tui.dashboard.importing import hints
from sscwlp_tui.dashboard.importing.editor import TableUse, as_text
from sscwlp_tui.dashboard.importing.expressions import ExpressionBox, mentions
from sscwlp_tui.dashboard.importing.panes import KeyList, RemarkList, TableList
from sscwlp_tui.dashboard.importing.preview import FirstRows
from sscwlp_tui.dashboard.importing.session import ImportSession
from sscwlp_tui.dashboard.widgets.key_bar import KeyBar
from sscwlp_tui.dashboard.widgets.paned_screen import PanedScreen
from sscwlp_tui.render import safe


class ImportLayout(PanedScreen):
    """The keys and the first rows follow the chosen table, and the hint follows the focus."""

    AUTO_FOCUS = "TableList"

    def __init__(self, session: ImportSession) -> None:
        super().__init__()
        self.session = session
        self._tables = TableList(session, self._show_table)
        self._keys = KeyList(session, self._show_hint)
        self._remarks = RemarkList(session, self._show_hint)
        self._rows = FirstRows()
        self._box = ExpressionBox(self._typed, self._edited)
        self._editing: tuple[TableUse, str] | None = None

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

    def on_resize(self) -> None:
        self._redraw()

    def on_descendant_focus(self) -> None:
        self._show_hint()

    def action_edit(self) -> None:
        use, key = self.use, self._keys.current
        if key is None:  # The table has no role yet.
            self.set_focus(self._tables)
            return
        self.session.editor.remember()
        self._editing = use, key
        self.query_one("#key", Label).update(safe(f"{key} = "))
        self.query_one("#editing").remove_class("-unused")
        names = {"table": list(self.session.tables), "allow": hints.ALLOWED}.get(key) or self._headers(use)
        self._box.begin(
            as_text(self.session.editor.entries(use).get(key)), names, hints.example(use.role, key)
        )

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
            text = safe(self.session.shortened(remark.about.message), remark.colour)
        else:
            key = self._keys.current if self.focused in (self._keys, self._box) else None
            text = hints.advice(self.session, self.use, key, on_columns=self.focused is self._rows)
        self.query_one("#hint", Static).update(text)
