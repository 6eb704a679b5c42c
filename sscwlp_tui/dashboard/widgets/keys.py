"""Key bindings that hold up when keys arrive in a burst, as they do over a slow link."""

from dataclasses import replace

from textual.binding import Binding, BindingType


def in_order(*bindings: Binding) -> list[BindingType]:
    """Each acts before the next key is routed, so that `/name` reaches the box that `/` opens."""
    return [replace(binding, priority=True) for binding in bindings]
