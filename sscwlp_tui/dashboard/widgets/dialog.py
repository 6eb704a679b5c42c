"""What the dialogs have in common."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Static

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.key_bar import KeyBar
from sscwlp_tui.render import safe


class Dialog(ModalScreen[None]):
    """A titled box, with a line at the bottom for what went wrong."""

    BINDINGS = [
        Binding("escape", "dismiss", "Back"),
        Binding("q,ctrl+c", "app.quit", "Quit"),
    ]
    HEADING = ""

    def body(self) -> ComposeResult:
        """The contents of the box."""
        raise NotImplementedError

    def compose(self) -> ComposeResult:
        with Vertical(id="box") as box:
            box.border_title = Content(self.HEADING)
            yield from self.body()
            yield Static(id="message")
        yield KeyBar()

    def tell(self, message: str, colour: str = palette.RED) -> None:
        """Show a message in place; an empty one takes no room."""
        line = self.query_one("#message", Static)
        line.update(safe(message.replace("\n", " "), colour))
        line.display = bool(message)
