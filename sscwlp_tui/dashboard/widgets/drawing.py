"""A live widget whose lines are made once for each change, and not at each repaint."""

from collections.abc import Iterable, Sequence

from rich.text import Text
from textual.strip import Strip
from textual.widget import Widget

from sscwlp_tui.dashboard.widgets.live import Live


class Drawing(Live, Widget):
    """Its `subject` should include its size."""

    _strips: Sequence[Strip] = ()

    def show(self, rows: Iterable[Text]) -> None:
        """Replace the lines."""
        style, width = self.rich_style, self.size.width
        strips = (Strip(row.render(self.app.console)).adjust_cell_length(width) for row in rows)
        self._strips = [strip.apply_style(style) for strip in strips]
        self.refresh()

    def on_resize(self) -> None:
        self.sync()

    def render_line(self, y: int) -> Strip:
        return self._strips[y] if y < len(self._strips) else Strip.blank(self.size.width, self.rich_style)
