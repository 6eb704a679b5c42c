"""The line at the bottom that narrows a table as one types."""

from typing import Any

from textual.binding import Binding
from textual.widgets import Input

from sscwlp_tui.dashboard.widgets.table import ListTable


class SearchBox(Input):
    """It shows only while it has the focus. The table's title goes on saying what was sought."""

    BINDINGS = [
        Binding("enter,down", "keep", "Keep these rows"),
        Binding("escape", "cancel", "Show all rows"),
    ]

    _table: ListTable[Any]

    def __init__(self) -> None:
        super().__init__(
            placeholder="Type part of a name. Enter keeps the rows found; escape shows all.", compact=True
        )
        self.display = False

    def begin(self, table: ListTable[Any]) -> None:
        """Take the keys, to search `table`."""
        self._table, self.display = table, True
        self.value = table.wanted
        self.screen.set_focus(self)

    def on_input_changed(self) -> None:
        if self.display:
            self._table.search(self.value)

    def on_blur(self) -> None:
        self.display = False

    def action_keep(self) -> None:
        self._table.search(self.value)
        self.screen.set_focus(self._table)

    def action_cancel(self) -> None:
        self.value = ""
        self.action_keep()
