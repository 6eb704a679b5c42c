"""A screen of panes, any of which can be maximised."""

from textual.binding import Binding
from textual.dom import DOMNode
from textual.screen import Screen
from textual.widget import Widget

PANE_KEYS = (
    Binding("z", "maximise", "Max", tooltip="Maximise or restore the pane"),
    Binding("tab", "step_pane(1)", "Next pane", show=False),
    Binding("shift+tab", "step_pane(-1)", "Previous pane", show=False),
)


class PanedScreen(Screen[None], inherit_bindings=False):
    """A pane is any widget in `#body` that takes the focus."""

    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (144, "-wide")]
    VERTICAL_BREAKPOINTS = [(0, "-short"), (36, "-tall")]

    def __init__(self) -> None:
        super().__init__()
        self._enlarged: list[DOMNode] = []

    def panes(self) -> list[Widget]:
        """Those that are shown."""
        return [widget for widget in self.query("#body *") if widget.can_focus and is_shown(widget)]

    def restore_panes(self) -> bool:
        """Show all panes again, and return whether one was maximised."""
        nodes, self._enlarged = self._enlarged, []
        for node in nodes:
            node.remove_class("-maximised")
        return bool(nodes)

    def action_maximise(self) -> None:
        if not self.restore_panes() and self.focused is not None:
            path = self.focused.ancestors_with_self
            self._enlarged = path[: path.index(self)]
            for node in self._enlarged:
                node.add_class("-maximised")

    def action_step_pane(self, step: int) -> None:
        was_maximised = self.restore_panes()
        panes = self.panes()
        at = panes.index(self.focused) + step if self.focused in panes else 0
        self.set_focus(panes[at % len(panes)])
        if was_maximised:
            self.action_maximise()


def is_shown(widget: Widget) -> bool:
    """Whether neither the widget nor anything that holds it is hidden."""
    return all(node.display for node in widget.ancestors_with_self)
