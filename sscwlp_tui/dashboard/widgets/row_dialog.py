"""One row of a table in full, with the text that was cut short and the columns that had no room."""

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.widgets import Static

from sscwlp_tui.dashboard.widgets.dialog import Dialog
from sscwlp_tui.render.summary import facts


class RowDialog(Dialog):
    """Each column's title beside its cell."""

    HEADING = "Details"
    BINDINGS = [Binding("enter", "dismiss", "Back", show=False)]

    def __init__(self, cells: list[tuple[str, Text]]) -> None:
        super().__init__()
        self._cells = cells

    def body(self) -> ComposeResult:
        yield VerticalScroll(Static(facts(self._cells)))
