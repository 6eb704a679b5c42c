"""The first rows of a table, with the role of each column over it."""

from collections.abc import Mapping, Sequence

from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.widget import Widget

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.columns import GAP
from sscwlp_tui.dashboard.widgets.keys import in_order
from sscwlp_tui.render import safe

WIDEST_COLUMN = 28


class FirstRows(Widget, can_focus=True):
    """Its cursor is on a column. It scrolls sideways, as a table may have hundreds."""

    BINDING_GROUP_TITLE = "First rows"
    BINDINGS = in_order(
        Binding("left,h", "move(-1)", "Previous column", show=False),
        Binding("right,l", "move(1)", "Next column", show=False),
        Binding("home", "move(-100000)", "First column", show=False),
        Binding("end", "move(100000)", "Last column", show=False),
        Binding("up,k", "roll(-1)", "Rows above", show=False),
        Binding("down,j", "roll(1)", "Rows below", show=False),
        Binding("enter", "screen.column_role", "Role", tooltip="Give the column a role"),
    )

    headers: Sequence[str] = ()
    cursor = 0
    _rows: Sequence[Sequence[str]] = ()
    _roles: Mapping[str, str] = {}
    _title = _empty = ""
    _left = _top = 0
    _edges: Sequence[int] = ()

    def show(
        self,
        title: str,
        headers: Sequence[str],
        rows: Sequence[Sequence[str]],
        roles: Mapping[str, str],
        empty: str,
    ) -> None:
        """Replace the contents. `empty` stands in for no columns."""
        if headers != self.headers:
            self.cursor = self._left = self._top = 0
        self._title, self.headers, self._rows, self._roles, self._empty = title, headers, rows, roles, empty
        self.action_move(0)

    def action_move(self, step: int) -> None:
        self.cursor = max(min(self.cursor + step, len(self.headers) - 1), 0)
        place = f" · column {self.cursor + 1:,} of {len(self.headers):,}" if self.headers else ""
        self.border_title = Content(self._title + place)
        self.refresh()

    def action_roll(self, step: int) -> None:
        self._top = max(min(self._top + step, len(self._rows) - self.size.height + 2), 0)
        self.refresh()

    def on_click(self, event: events.Click) -> None:
        if (at := event.get_content_offset(self)) is not None:
            self.action_move(self._left + sum(edge <= at.x for edge in self._edges) - self.cursor)

    def render(self) -> Text:
        if not self.headers:
            return Text.assemble(" ", safe(self._empty, palette.MUTED))
        room = self.size.width - 1
        self._left = max(min(self._left, self.cursor), self.cursor - room // (GAP + 1))
        while (
            self._left < self.cursor
            and sum(self._width(at) + GAP for at in range(self._left, self.cursor + 1)) > room
        ):
            self._left += 1
        lines, self._edges = [Text(" ", no_wrap=True) for _ in range(self.size.height)], []
        for at in range(self._left, len(self.headers)):
            if not lines or lines[0].cell_len > room:
                break
            width = self._width(at)
            for line, cell in zip(lines, self._cells(at, self._top), strict=False):
                cell.truncate(width, overflow="ellipsis", pad=True)
                line.append(cell).append(" " * GAP)
            self._edges.append(lines[0].cell_len)
        for line in lines:
            line.truncate(self.size.width, overflow="ellipsis" if line.plain[room:].strip() else "crop")
        return Text("\n").join(lines)

    def _width(self, at: int) -> int:
        return min(max(cell.cell_len for cell in self._cells(at, 0)) or 1, WIDEST_COLUMN)

    def _cells(self, at: int, top: int) -> list[Text]:
        header = self.headers[at]
        role = self._roles.get(header)
        chosen = at == self.cursor and self.has_focus
        return [
            safe(role, f"bold {palette.ORANGE}") if role else Text("-", palette.FAINT),
            safe(header, f"bold reverse {palette.BLUE}" if chosen else "bold"),
            *(
                safe(row[at] if at < len(row) else "", "" if role else palette.MUTED)
                for row in self._rows[top:]
            ),
        ]
