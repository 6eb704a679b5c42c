"""Keys that arrive in a burst, as they do over a slow link, and keys that are clicked."""

from dataclasses import replace

from textual import events
from textual.binding import Binding, BindingType
from textual.style import Style
from textual.widget import Widget


def in_order(*bindings: Binding) -> list[BindingType]:
    """Each acts before the next key is routed, so that `/name` reaches the box that `/` opens."""
    return [replace(binding, priority=True) for binding in bindings]


class ClickableKeys(Widget):
    """Text in which a click stands for a key."""

    @staticmethod
    def presses(key: str) -> Style:
        """The style of the text that stands for `key`."""
        return Style.from_meta({"key": key})

    def on_click(self, event: events.Click) -> None:
        if key := event.style.meta.get("key"):
            self.app.simulate_key(key)
