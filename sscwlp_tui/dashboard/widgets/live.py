"""How widgets keep up with the solver: they are asked, and never told."""

from textual.widget import Widget

from sscwlp_tui.dashboard.runs.workbench import Workbench


class Live(Widget):
    """The screen calls `sync` on the live widgets in view, so any number of events costs one redraw."""

    def __init__(self, bench: Workbench, *, id: str | None = None) -> None:
        super().__init__(id=id)
        self.bench = bench
        self._drawn: object = None

    def subject(self) -> object:
        """What the drawing depends on; by default, the best plan."""
        return self.bench.run.ledger

    def draw(self) -> None:
        """Show the present state."""
        raise NotImplementedError

    def sync(self) -> None:
        """Draw, if what is shown is out of date."""
        if (subject := self.subject()) != self._drawn:
            self._drawn = subject
            self.draw()
