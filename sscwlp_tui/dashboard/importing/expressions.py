"""Typing the value of a key: a header, a number or an SQL expression."""

import re
from collections.abc import Callable, Sequence

from textual.binding import Binding
from textual.widgets import Input

_UNFINISHED_NAME = re.compile(r'(?:"[^"]*"|\'[^\']*\'|[^"\'])*?("[^"]*|\w*)')


def quoted(header: str) -> str:
    """A header as an expression names it."""
    return '"' + header.replace('"', '""') + '"'


def mentions(expression: object, header: str) -> bool:
    """Whether an expression seems to use a column. It only decides what is shown."""
    if not isinstance(expression, str) or not header:
        return False
    bare = re.sub(r'"[^"]*"|\'[^\']*\'', " ", expression).casefold()
    return quoted(header) in expression or header.casefold() in re.findall(r"\w+(?!\w|\s*\()", bare)


def completions(text: str, names: Sequence[str]) -> list[str]:
    """`text` with the name that it ends in finished, in each way that it can be."""
    found = _UNFINISHED_NAME.fullmatch(text)
    if found is None:
        return []
    start, wanted = text[: found.start(1)], found[1].lstrip('"').casefold()
    fitting = [name for name in names if wanted in name.casefold()]
    fitting.sort(key=lambda name: not name.casefold().startswith(wanted))
    return [start + quoted(name) for name in fitting]


def with_first_name_quoted(text: str, names: Sequence[str]) -> str:
    """A header may stand bare while it is the whole value, but not once an operator follows it."""
    if not any(name.startswith(text) for name in names):
        for name in sorted(names, key=len, reverse=True):
            rest = text.removeprefix(name)
            if rest != text and not (name.isidentifier() or name.isdigit()) and re.match(r"\s*[-+*/|]", rest):
                return quoted(name) + rest
    return text


class ExpressionBox(Input):
    """One line under the panes, which go on showing what the text gives as it is typed."""

    BINDINGS = [
        Binding("enter", "finish(True)", "OK"),
        Binding("escape", "finish(False)", "Cancel"),
        Binding("down", "pick(1)", "Pick a column"),
        Binding("up", "pick(-1)", "Pick a column"),
        Binding("tab", "complete", "Finish a column's name"),
    ]

    _names: Sequence[str] = ()
    _offered: Sequence[str] = ()

    def __init__(self, on_text: Callable[[str], None], on_end: Callable[[bool], None]) -> None:
        super().__init__(compact=True)
        self._on_text, self._on_end = on_text, on_end
        self.active = False

    def begin(self, text: str, names: Sequence[str], hint: str) -> None:
        """Take the keys. The `names` can be picked and completed."""
        with self.prevent(Input.Changed):
            self.value = text
        self._names, self._offered, self.placeholder, self.active = names, (), hint, True
        self.screen.set_focus(self)

    def on_input_changed(self) -> None:
        if not self.active:
            return
        if (text := with_first_name_quoted(self.value, self._names)) != self.value:
            cursor = self.cursor_position + len(text) - len(self.value)
            self.value, self.cursor_position = text, cursor
        self._on_text(self.value)

    def on_blur(self) -> None:
        if not self.has_focus:
            self.action_finish(True)

    def action_finish(self, keep: bool) -> None:
        if self.active:
            self._on_text(self.value)
            self.active = False
            self._on_end(keep)

    def action_pick(self, step: int) -> None:
        self._offer(self._names, step)

    def action_complete(self) -> None:
        if self.value not in self._offered:
            self._offered = completions(self.value, self._names)
        self._offer(self._offered, 1)

    def _offer(self, texts: Sequence[str], step: int) -> None:
        if texts:
            at = texts.index(self.value) + step if self.value in texts else min(step, 0)
            self.value = texts[at % len(texts)]
            self.action_end()
