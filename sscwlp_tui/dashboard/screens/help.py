"""The keys, read from the bindings in force."""

from collections import defaultdict
from collections.abc import Iterable

from rich.columns import Columns
from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import ActiveBinding, Binding
from textual.containers import VerticalScroll
from textual.widgets import Static

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.dialog import Dialog


class HelpDialog(Dialog):
    """Nothing is written here that a binding does not say, so the help cannot fall behind the keys."""

    HEADING = "Keys"
    BINDINGS = [Binding("question_mark", "dismiss", "Back", show=False)]

    def __init__(self, bindings: Iterable[ActiveBinding]) -> None:
        super().__init__()
        self._shown = [
            active for active in bindings if active.node.BINDING_GROUP_TITLE and not active.binding.system
        ]

    def body(self) -> ComposeResult:
        groups: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for node, binding, _, _ in self._shown:
            keys = groups[node.BINDING_GROUP_TITLE or ""][binding.tooltip or binding.description]
            keys.append(self.app.get_key_display(binding))
        largest, *others = sorted(groups, key=lambda title: -len(groups[title]))
        columns = [_key_table({title: groups[title] for title in titles}) for titles in ([largest], others)]
        yield VerticalScroll(Static(Columns(columns, padding=(0, 2))))


def _key_table(groups: dict[str, dict[str, list[str]]]) -> Table:
    table = Table.grid(padding=(0, 1))
    table.add_column(justify="right", style=f"bold {palette.ORANGE}")
    for title, actions in groups.items():
        if table.row_count:
            table.add_row()
        table.add_row("", Text(title, f"bold {palette.BLUE}"))
        for meaning, keys in actions.items():
            table.add_row(Text(" ".join(keys) if len(keys) < 5 else f"{keys[0]}–{keys[-1]}"), Text(meaning))
    return table
