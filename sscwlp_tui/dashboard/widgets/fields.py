"""The fields of a dialog. Enter submits the dialog from any of them, after the keys typed before it."""

from textual.binding import Binding
from textual.containers import Horizontal
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Checkbox, Input, Label, OptionList

_SUBMIT = Binding("enter", "screen.submit", "OK")


class TextField(Input):
    """A line of text."""

    BINDINGS = [_SUBMIT]


class Choice(OptionList):
    """One of several; the highlighted one counts."""

    BINDINGS = [
        _SUBMIT,
        Binding("up", "cursor_up", show=False, priority=True),
        Binding("down", "cursor_down", show=False, priority=True),
    ]


class Tick(Checkbox):
    """Yes or no. Textual's own box shows that by colour alone."""

    BINDINGS = [_SUBMIT, Binding("space", "toggle_button", "Tick")]

    def render(self) -> Content:
        return Content.assemble("[x] " if self.value else "[ ] ", self.label)


def labelled(label: str, field: Widget) -> Horizontal:
    """A field with its label on the left."""
    return Horizontal(Label(label), field, classes="field")
