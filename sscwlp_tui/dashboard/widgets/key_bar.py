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
        entries = {
            entry: Content(" ").join([*shown, entry[0]]).stylize("" if entry[1] else "dim")
            for entry, shown in keys.items()
        }
        # Where room is short, dimmed keys give way, and then the last ones before those for help and leaving.
        for entry in sorted(list(entries)[-3::-1], key=lambda entry: entry[1]):
            if sum(text.cell_length + 1 for text in entries.values()) - 1 > self.size.width:
                del entries[entry]
        spare = self.size.width - sum(text.cell_length for text in entries.values())
        return Content(" " * min(max(spare // max(len(entries) - 1, 1), 1), 3)).join(entries.values())
