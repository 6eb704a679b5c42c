"""The line of keys at the bottom, read from the bindings in force."""

from collections import defaultdict

from textual.content import Content

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.keys import ClickableKeys


class KeyBar(ClickableKeys):
    """Textual's Footer is rebuilt and laid out at each change of focus, which slows every change of view."""

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.refresh())

    def render(self) -> Content:
        keys: dict[tuple[str, bool], list[Content]] = defaultdict(list)
        seen = set()
        for _, binding, enabled, _ in self.screen.active_bindings.values():
            if binding.show and binding.action not in seen:
                seen.add(binding.action)
                key = Content.styled(self.app.get_key_display(binding), f"bold {palette.ORANGE}")
                click = self.presses(binding.key)
                keys[binding.description, enabled].append(key.stylize(click))
        entries = [
            Content(" ").join([*shown, meaning]).stylize("" if enabled else "dim")
            for (meaning, enabled), shown in keys.items()
        ]
        spare = self.size.width - sum(entry.cell_length for entry in entries)
        return Content(" " * min(max(spare // max(len(entries) - 1, 1), 1), 3)).join(entries)
