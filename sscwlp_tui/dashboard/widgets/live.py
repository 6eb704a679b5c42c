"""How widgets keep up with the solver: they are asked, and never told."""

from typing import Any

from textual.widget import Widget

from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import Row
from sscwlp_tui.dashboard.widgets.table import ListTable


class Live:
    """A widget's mixin. The screen calls `sync` on those in view, so many events cost one redraw."""

    def __init__(self, bench: Workbench, **widget_options: Any) -> None:
        super().__init__(**widget_options)
        self.bench = bench
        self._drawn: object = None

    def subject(self) -> object:
        """What the drawing depends on; by default, the best plan."""
        return self.bench.run.best

    def draw(self) -> None:
        """Show the present state."""
        raise NotImplementedError

    def sync(self) -> None:
        """Draw, if what is shown is out of date."""
        if (subject := self.subject()) != self._drawn:
            self._drawn = subject
            self.draw()


class LiveText(Live, Widget):
    """A few lines, as many as `render` gives."""

    def draw(self) -> None:
        self.refresh(layout=True)


class LiveTable(Live, ListTable[Row]):
    """A table of the run in hand."""
