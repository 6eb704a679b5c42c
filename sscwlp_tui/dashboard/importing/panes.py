"""The lists of the import screen: the tables, the keys of one, and what is still wrong."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text
from textual.binding import Binding

from formats.instances.recipes.evaluation import Fault
from formats.instances.standard.columns import REQUIRED
from sscwlp_tui.dashboard.importing.editor import SETTINGS, TableUse, as_text, keys_of_role
from sscwlp_tui.dashboard.importing.session import ImportSession
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.columns import ListColumn, Row, numbers, words
from sscwlp_tui.dashboard.widgets.keys import in_order
from sscwlp_tui.dashboard.widgets.table import ListTable
from sscwlp_tui.render import counted, plain, safe

BESIDE_THE_NAMES = 25
"""The width that the list of tables needs for the rows and the role."""


class _ImportList(ListTable[Row]):
    """It calls `on_move` when its cursor has moved."""

    sortable = False

    def __init__(self, session: ImportSession, on_move: Callable[[], None]) -> None:
        super().__init__()
        self.session, self._on_move = session, on_move

    @property
    def current(self) -> Row | None:
        """The row under the cursor."""
        return self.rows[self.cursor] if self.rows else None

    def go_to(self, index: int) -> None:
        super().go_to(index)
        self._on_move()

    def select(self, row: Row) -> None:
        """Move to a row, if it is there."""
        if row in self.rows:
            self.go_to(self.rows.index(row))


class TableList(_ImportList[TableUse]):
    """A table has a row for each of its roles."""

    BINDING_GROUP_TITLE = "Lists"
    BINDINGS = in_order(
        Binding("enter", "screen.table_role", "Role", tooltip="Give the table a role"),
        Binding("a", "screen.table_role(True)", "Add role", tooltip="Give it another role too"),
        Binding("m", "screen.cut", "Matrix", tooltip="Read a matrix or a range"),
        Binding("x,delete", "screen.drop", "Drop its role or matrix", show=False),
    )

    def draw(self) -> None:
        """Show the present state."""
        tables, trial = self.session.tables, self.session.trial
        faulty = {fault.section for fault in trial.faults} if trial else set()

        sources = [cut.get("source") for cut in self.session.editor.cuts.values()]

        def role(use: TableUse) -> Text:
            if use.role is None:
                return Text("see below" if use.table in sources else "not used", palette.MUTED)
            return (
                Text(f"✗ {use.role}", palette.RED) if use.role in faulty else Text(use.role, palette.ORANGE)
            )

        columns: list[ListColumn[TableUse]] = [
            words("Table", lambda use: use.table or "-"),
            numbers(
                "Rows",
                lambda use: tables[use.table].row_count if use.table in tables else None,
                optional=True,
            ),
            words("Role", lambda use: use.role, role),
        ]
        names = [*tables, *(name for name in self.session.editor.cuts if name not in tables)]
        uses = self.session.editor.uses(names) if self.session.opened else []
        self.styles.width = BESIDE_THE_NAMES + max([8, *(cell_len(use.table) for use in uses)])
        self.show(f"Tables: {len(names):,}", columns, uses, "None." if self.session.failure else "Reading…")


class KeyList(_ImportList[str]):
    """The keys of the section that the chosen table fills, each with the first values that it gives."""

    BINDING_GROUP_TITLE = "Lists"
    BINDINGS = in_order(
        Binding("enter", "screen.edit", "Edit", tooltip="Edit the key"),
        Binding("x,delete", "screen.clear", "Clear", tooltip="Clear the key"),
    )

    def draw(self, use: TableUse) -> None:
        """Show the keys for one use of a table."""
        entries, result, trial = (
            self.session.editor.entries(use),
            self.session.rows_of(use),
            self.session.trial,
        )
        faulty = {fault.key for fault in trial.faults if fault.section == use.role} if trial else set()
        asked = {question.key for question in self.session.questions() if question.section == use.role}

        def key_cell(key: str) -> Text:
            if key in faulty or key in asked:
                return safe(f"{key} ✗", palette.RED) if key in faulty else safe(f"{key} ?", palette.YELLOW)
            return safe(key, palette.ORANGE if key in entries else palette.MUTED)

        def value_cell(key: str) -> Text:
            needed = key not in entries and key in REQUIRED.get(use.role or "", ())
            return Text("needed", palette.RED) if needed else safe(as_text(entries.get(key)))

        def first_values(key: str) -> str:
            """Until the section is whole, a key that names a column shows that column."""
            source, column = (
                (result, key) if result else (self.session.tables.get(use.table), entries.get(key))
            )
            if source is None or key not in entries or key == "table" or column not in source.headers:
                return ""
            return " · ".join(row[source.headers.index(column)] or "-" for row in source.rows[:3])

        columns: list[ListColumn[str]] = [
            words("Key", str, key_cell),
            words("Is", lambda key: as_text(entries.get(key)), value_cell),
        ]
        if use.role != SETTINGS:
            gives = words("Gives", first_values, lambda key: safe(first_values(key), palette.MUTED))
            columns.append(replace(gives, stretches=True))
        keys = list(dict.fromkeys([*keys_of_role(use.role), *entries]))
        title = (use.role or "keys").capitalize() + (
            f": {counted(result.row_count, 'row')}" if result else ""
        )
        self.show(plain(title), columns, keys, "Give this table a role first." * bool(use.table))


class Remark(NamedTuple):
    """A fault, a question or a note, with its sign and colour."""

    sign: str
    colour: str
    about: Fault


class RemarkList(_ImportList[Remark]):
    """Faults come first."""

    headed = False
    BINDING_GROUP_TITLE = "Lists"
    BINDINGS = in_order(
        Binding("enter", "screen.explain", "Read", tooltip="Read the fault in full"),
        Binding("e", "screen.go_to_key", "Go to its key", tooltip="Go to the fault's key"),
        Binding("x,delete", "screen.dismiss_question", "Answered", tooltip="Take it as answered"),
    )

    def draw(self) -> None:
        """Show the present state."""
        session, trial = self.session, self.session.trial
        faults = [Fault(None, None, session.failure)] if session.failure else trial.faults if trial else []
        questions = session.questions()
        notes = list(trial.notes) if trial else []
        if (
            session.opened
            and session.source.refusal
            and not (session.source.is_recipe or session.opened.questions)
        ):
            notes.append(f"As it stands, it is refused: {session.source.refusal}")
        rows = [
            *(Remark("✗", palette.RED, fault) for fault in faults),
            *(Remark("?", palette.YELLOW, question) for question in questions),
            *(Remark("·", palette.MUTED, Fault(None, None, note)) for note in notes),
        ]

        def cell(row: Remark) -> Text:
            return safe(f"{row.sign} {session.shortened(row.about.message)}", row.colour)

        counts = [counted(len(faults), "fault") if faults else "No faults"] if trial or faults else ["Faults"]
        counts += [
            counted(len(each), noun) for noun, each in (("question", questions), ("note", notes)) if each
        ]
        self.show(" · ".join(counts), [words("", lambda row: row.about.message, cell)], rows)
