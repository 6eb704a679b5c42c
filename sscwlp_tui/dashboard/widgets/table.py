"""A table that can be sorted and searched."""

from collections.abc import Sequence
from typing import Generic

from rich.segment import Segment
from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.geometry import Size
from textual.scroll_view import ScrollView
from textual.strip import Strip

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.columns import GAP, LONGEST_BAR, ListColumn, Row, share_out
from sscwlp_tui.dashboard.widgets.keys import in_order
from sscwlp_tui.dashboard.widgets.row_dialog import RowDialog
from sscwlp_tui.render import plain

SHORTEST_STRETCH = 9


class ListTable(ScrollView, Generic[Row], can_focus=True, inherit_bindings=False):
    """Only the rows in view are ever formatted.

    Textual's DataTable measures every cell as it is added, which with thousands of rows that change
    at each better plan would hold up the keys.
    """

    COMPONENT_CLASSES = {"table--header", "table--cursor"}
    BINDING_GROUP_TITLE = "Tables"
    BINDINGS = in_order(
        Binding("up,k", "move(-1)", "Row above", show=False),
        Binding("down,j", "move(1)", "Row below", show=False),
        Binding("pageup", "page(-1)", "Page above", show=False),
        Binding("pagedown", "page(1)", "Page below", show=False),
        Binding("home,g", "jump(0)", "First row", show=False),
        Binding("end,G", "jump(-1)", "Last row", show=False),
        Binding("greater_than_sign", "sort(1)", "Sort by the next column", show=False),
        Binding("less_than_sign", "sort(-1)", "Sort by the previous column", show=False),
        Binding("i", "invert", "Invert the order", show=False),
        Binding("enter", "details", "Show the row in full", show=False),
    )

    columns: Sequence[ListColumn[Row]] = ()
    rows: Sequence[Row] = ()
    cursor = 0
    sortable = True
    headed = True
    wanted = ""
    _details: Sequence[ListColumn[Row]] = ()
    _all_rows: Sequence[Row] = ()
    _title = _empty = ""
    _sorted_by: str | None = None
    _descending = False
    _natural: Sequence[int] = ()
    _widths: dict[int, int] = {}
    _page_drawn: object = None
    _lines: Sequence[Strip] = ()

    def show(
        self, title: str, columns: Sequence[ListColumn[Row]], rows: Sequence[Row], empty: str = ""
    ) -> None:
        """Replace the contents, keeping the order and the search. `empty` stands in for no rows."""
        self._details, columns = columns, [column for column in columns if not column.hidden]
        if [column.title for column in columns] != [column.title for column in self.columns]:
            self._natural = [max(len(c.title), SHORTEST_STRETCH * c.stretches) for c in columns]
        self._title, self.columns, self._all_rows, self._empty = title, columns, rows, empty
        self._arrange()

    def use_if(self, needed: bool) -> None:
        """Hide the table where the instance or the run has nothing of its kind."""
        self.set_class(not needed, "-unused")

    def search(self, wanted: str) -> None:
        """Keep only the rows with `wanted` in one of their texts."""
        self.wanted = wanted
        self._arrange()
        self.go_to(self.cursor)

    def go_to(self, index: int) -> None:
        """Move the cursor, and bring it into view."""
        self.cursor = max(min(index, len(self.rows) - 1), 0)
        self._reveal_cursor()
        self.refresh()

    def arranged(self) -> None:
        """Called when the rows have changed."""
        self.cursor = max(min(self.cursor, len(self.rows) - 1), 0)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return self.sortable or action not in ("sort", "invert")

    def action_move(self, step: int) -> None:
        self.go_to(self.cursor + step)

    def action_page(self, step: int) -> None:
        self.go_to(self.cursor + step * self._page)

    def action_jump(self, index: int) -> None:
        self.go_to(index % max(len(self.rows), 1))

    def action_sort(self, step: int) -> None:
        titles = [self.columns[index].title for index in self._widths]
        if titles:
            at = titles.index(self._sorted_by) if self._sorted_by in titles else min(-step, 0)
            self._sort(self.columns[list(self._widths)[(at + step) % len(titles)]])

    def action_invert(self) -> None:
        self._descending = not self._descending
        self._arrange()
        self.go_to(0)

    def action_details(self) -> None:
        if 0 <= self.cursor < len(self.rows):
            row = [self.rows[self.cursor]]
            cells = [(column.title, column.cells(row, LONGEST_BAR)[0]) for column in self._details]
            self.app.push_screen(RowDialog([(title, cell) for title, cell in cells if cell]))

    def on_resize(self) -> None:
        self._reveal_cursor()

    def on_click(self, event: events.Click) -> None:
        if (at := event.get_content_offset(self)) is None:
            return
        if at.y >= self.headed:
            self.go_to(self.scroll_offset.y + at.y - self.headed)
            return
        edge = 1
        for index, width in self._widths.items() if self.sortable else ():
            if at.x < (edge := edge + width + GAP):
                column = self.columns[index]
                self.action_invert() if column.title == self._sorted_by else self._sort(column)
                return

    def render_line(self, y: int) -> Strip:
        top, y = self.scroll_offset.y, y if self.headed else y + 1
        if self._page_drawn != (page := (top, self.scrollable_content_region.size)):
            self._page_drawn, self._lines = page, self._draw_page(self.rows[top : top + self._page])
        line = (self._lines[y] if y < len(self._lines) else Strip([])).adjust_cell_length(self.size.width)
        if y == 0 or not self.rows or top + y - 1 != self.cursor:
            return line.apply_style(self.rich_style if y else self.get_component_rich_style("table--header"))
        style = self.get_component_rich_style("table--cursor")
        # A muted cell cannot be read on the bright cursor, so there the cursor's colour wins.
        return Strip(Segment.apply_style(line, style, style if self.has_focus else None))

    @property
    def _page(self) -> int:
        return max(self.size.height - self.headed, 1)

    def _reveal_cursor(self) -> None:
        if self.cursor >= 0 and self.size.height:
            top = min(max(self.scroll_offset.y, self.cursor - self._page + 1), self.cursor)
            self.scroll_to(y=top, animate=False, force=True)

    def _sort(self, column: ListColumn[Row]) -> None:
        self._sorted_by, self._descending = column.title, column.numeric
        self._arrange()
        self.go_to(0)

    def _arrange(self) -> None:
        rows = list(self._all_rows)
        if wanted := self.wanted.casefold():
            texts = [column.value for column in self.columns if not column.numeric]
            rows = [row for row in rows if any(wanted in (text(row) or "").casefold() for text in texts)]
        if column := next((column for column in self.columns if column.title == self._sorted_by), None):
            rows = column.sort(rows, self._descending)
        elif self._descending:
            rows.reverse()
        self.rows, self._page_drawn = rows, None
        self.virtual_size = Size(0, max(len(rows), 1) + self.headed)
        found = f" · {len(rows):,} with “{plain(self.wanted)}”" if wanted else ""
        self.border_title = Content(self._title + found)
        self.arranged()
        self.refresh()

    def _heading(self, column: ListColumn[Row]) -> str:
        return column.title + ("" if column.title != self._sorted_by else "▼" if self._descending else "▲")

    def _draw_page(self, rows: Sequence[Row]) -> list[Strip]:
        # Columns widen to the rows in view and never narrow again, so that scrolling does not shake them.
        drawn = [[Text(self._heading(column)), *column.cells(rows, 0)] for column in self.columns]
        self._natural = [
            max(width, *(cell.cell_len for cell in cells[: 1 if column.stretches else None]))
            for width, cells, column in zip(self._natural, drawn, self.columns, strict=True)
        ]
        self._widths = share_out(self.columns, self._natural, self.scrollable_content_region.width - 2)
        for index, width in self._widths.items():
            column = self.columns[index]
            if column.stretches:
                drawn[index][1:] = column.cells(rows, width)
            for cell in drawn[index]:
                cell.truncate(width, overflow="ellipsis")
                cell.align("right" if column.numeric and not column.stretches else "left", width)
        lines = [
            Text(" " * GAP).join(cells) for cells in zip(*(drawn[at] for at in self._widths), strict=True)
        ]
        if not rows:
            lines.append(Text("Nothing matches." if self._all_rows else self._empty, palette.MUTED))
        return [Strip(Text.assemble(" ", line).render(self.app.console)) for line in lines]
