"""The dialogs of the import screen."""

import os
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import OptionList, Static

from formats.instances.recipes.sections import Cut
from formats.overwriting import WouldOverwrite
from sscwlp import InputError
from sscwlp_tui.dashboard.importing.editor import as_list, as_text
from sscwlp_tui.dashboard.importing.saving import default_path, is_same_file, save
from sscwlp_tui.dashboard.importing.session import ImportSession
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.dialog import Dialog
from sscwlp_tui.dashboard.widgets.fields import Choice, TextField, Tick, labelled
from sscwlp_tui.render import plain


class _Step(Dialog, inherit_bindings=False):
    """`q` does not quit from here, as a slip of the finger would lose the recipe."""

    BINDINGS = [Binding("escape", "dismiss", "Back")]


class RoleDialog(_Step):
    """One of some roles, or none. A letter goes to the next role that starts with it."""

    def __init__(
        self,
        heading: str,
        meanings: Mapping[str, str],
        current: str | None,
        choose: Callable[[str | None], None],
    ) -> None:
        super().__init__()
        self.HEADING, self._choose = heading, choose
        self._roles: Sequence[str | None] = [*meanings, None]
        self._meanings, self._current = meanings, current

    def body(self) -> ComposeResult:
        width = max(map(len, [*self._meanings, "not used"])) + 2
        lines = [
            Text.assemble(role.ljust(width), (about, palette.MUTED)) for role, about in self._meanings.items()
        ]
        choice = Choice(*lines, "not used", compact=True)
        choice.highlighted = self._roles.index(self._current) if self._current in self._meanings else 0
        yield choice

    def on_key(self, event: events.Key) -> None:
        choice, count = self.query_one(Choice), len(self._roles)
        following = (((choice.highlighted or 0) + step) % count for step in range(1, count + 1))
        fitting = (at for at in following if (self._roles[at] or "not used")[0] == event.character)
        choice.highlighted = next(fitting, choice.highlighted)

    def on_option_list_option_selected(self, _: OptionList.OptionSelected) -> None:
        self.action_submit()

    def action_submit(self) -> None:
        role = self._roles[self.query_one(Choice).highlighted or 0]
        self.dismiss()
        self._choose(role)


class CutDialog(_Step):
    """A new table from part of another, or from its matrix. Keys of `cut` that are not asked for stay."""

    HEADING = "Read a matrix, or a range"
    BINDINGS = [Binding("tab,down", "app.focus_next", "Next field", priority=True)]
    _TICKS = {
        "matrix": "list its cells as row_name, column_name, value",
        "header": "it has names along the top",
        "turned": "its rows are really columns",
    }
    _TEXTS = {
        "range": "all of it; or cells such as B4:H30",
        "skip": "rows or columns to leave out, as: Total, Demand",
    }

    def __init__(
        self,
        name: str,
        cut: Mapping[str, Any],
        taken: Collection[str],
        make: Callable[[str, dict[str, Any]], None],
    ) -> None:
        super().__init__()
        self._table, self._cut, self._taken, self._make = name, vars(Cut()) | dict(cut), taken, make

    def body(self) -> ComposeResult:
        for key, about in self._TICKS.items():
            yield labelled(key.capitalize(), Tick(about, bool(self._cut[key]), id=key, compact=True))
        for key, about in self._TEXTS.items():
            yield labelled(key.capitalize(), TextField(as_text(self._cut[key]), about, id=key, compact=True))
        yield labelled("New table", TextField(self._table, id="name", compact=True))

    def action_submit(self) -> None:
        texts = {key: self.query_one(f"#{key}", TextField).value.strip() for key in (*self._TEXTS, "name")}
        if not texts["name"] or texts["name"] in self._taken:
            self.tell("The new table needs a name of its own.")
            return
        cut = self._cut | {key: self.query_one(f"#{key}", Tick).value for key in self._TICKS}
        cut["range"] = texts["range"]
        if texts["skip"] != as_text(cut["skip"]):
            cut["skip"] = as_list(texts["skip"])
        self.dismiss()
        self._make(texts["name"], {key: value for key, value in cut.items() if value != vars(Cut()).get(key)})


class RecipeSaveDialog(_Step):
    """It replaces no file but the recipe in hand, and one that the user wrote only at the second asking."""

    def __init__(self, session: ImportSession, then: Callable[[Path], None] | None = None) -> None:
        super().__init__()
        self.HEADING = "Save the recipe" + (", and solve" if then else "")
        self._session, self._then = session, then
        self._warned_of: Path | None = None

    def body(self) -> ComposeResult:
        yield labelled("File", TextField(str(default_path(self._session)), compact=True))
        yield Static("Every command takes this file as an instance.", classes="hint")

    def action_submit(self) -> None:
        path = Path(os.path.expanduser(self.query_one(TextField).value.strip()))  # noqa: PTH111 (never raises)
        source = self._session.source
        if source.is_recipe and is_same_file(path, source.path) and path != self._warned_of:
            self._warned_of = path
            self.tell(f"Press enter again to replace {path}. Its comments will be lost.", palette.YELLOW)
            return
        try:
            save(self._session, path)
        except (InputError, OSError) as error:
            self.tell(error.fact if isinstance(error, WouldOverwrite) else str(error))
            return
        self.app.notify(f"Saved {plain(str(path))}", markup=False)
        self.dismiss()
        if self._then is not None:
            self._then(path)
