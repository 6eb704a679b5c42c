"""The names of the views, each with the key that opens it."""

from collections.abc import Iterable

from textual.content import Content
from textual.reactive import reactive

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.keys import ClickableKeys


class ViewBar(ClickableKeys):
    """One line high, as a small screen has none to spare."""

    current = reactive("")

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__()
        self._names = list(names)
        self.current = self._names[0]

    def render(self) -> Content:
        tabs = []
        roomy = sum(len(name) + 4 for name in self._names) <= self.size.width
        for number, name in enumerate(self._names, start=1):
            if name == self.current:
                tab = Content.styled(f" {number} {name} ", f"bold reverse {palette.BLUE}")
            else:
                tab = Content.assemble((f" {number} ", palette.MUTED), name + " " * roomy)
            tabs.append(tab.stylize(self.presses(str(number))))
        return Content().join(tabs)
