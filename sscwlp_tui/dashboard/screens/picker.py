"""Choose an instance: a sample, a file from a folder, or a typed path."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.content import Content
from textual.widgets import OptionList

import sscwlp_tui
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.dialog import Dialog
from sscwlp_tui.dashboard.widgets.fields import TextField, labelled
from sscwlp_tui.render import plain, safe

_KINDS = {".toml": "recipe", **dict.fromkeys((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), "workbook")}


def sample_paths() -> list[Path]:
    """The sample instances: inside the package in a wheel, and beside it in a checkout."""
    package = Path(sscwlp_tui.__file__).parent
    folder = package / "samples" if (package / "samples").is_dir() else package.parent / "samples"
    found = [*sorted(folder.glob("*.json")), *sorted(folder.glob("formats/[!.]*"))]
    return [path for path in found if path.suffix != ".md"]


class Picker(Dialog):
    """A file that cannot be read is explained in place, and the picker stays."""

    HEADING = "sscwlp · open an instance"
    BINDINGS = [
        Binding("tab", "app.focus_next", "Next list", priority=True),
        Binding("backspace", "go_up", "Folder above", key_display="bksp"),
    ]

    def __init__(
        self, open_path: Callable[[Path, Callable[[str], None]], None], *, can_go_back: bool
    ) -> None:
        super().__init__()
        self._open = open_path
        self._can_go_back = can_go_back
        self._samples = sample_paths()
        self._folder = Path()
        self._entries: list[Path] = []

    def body(self) -> ComposeResult:
        samples = OptionList(*map(_entry, self._samples), id="samples")
        samples.border_title = "Samples"
        yield Horizontal(samples, OptionList(id="files"), id="lists")
        yield labelled("Path", TextField(placeholder="of a file or a folder", compact=True))

    def on_mount(self) -> None:
        self._list(self._folder)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "dismiss" or self._can_go_back

    def action_go_up(self) -> None:
        self._list(self._folder.parent)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if event.option_list.id == "samples":
            self._read(self._samples[event.option_index])
        elif (path := self._entries[event.option_index]).is_dir() and event.option_index != 1:
            self._list(path)
        else:
            self._read(path)

    def action_submit(self) -> None:
        if text := self.query_one(TextField).value.strip():
            self._read(self._folder / os.path.expanduser(text))  # noqa: PTH111 (never raises)

    def _list(self, folder: Path) -> None:
        try:
            folder = folder.resolve()
            found = sorted(folder.glob("[!.]*"), key=lambda path: (not path.is_dir(), path.name.casefold()))
            prompts = [*map(_entry, found)]
        except OSError as error:
            self.tell(f"{folder}: {error.strerror}")
            return
        self._folder, self._entries = folder, [folder.parent, folder, *found]
        files = self.query_one("#files", OptionList)
        files.set_options(
            [Text("../", palette.BLUE), Text("Read this folder as tables", palette.MUTED), *prompts]
        )
        files.highlighted = 2 if found else 0
        name = plain(str(folder))
        files.border_title = Content(name if len(name) < 38 else f"…{name[-36:]}")
        self.tell("")

    def _read(self, path: Path) -> None:
        with suppress(ValueError, OSError):
            path = path.relative_to(Path.cwd())  # Shorter in a message.

        self.tell(f"Reading {path}…", palette.MUTED)
        self._open(path, self.tell)


def _entry(path: Path) -> Text:
    if path.is_dir():
        return safe(f"{path.name}/", palette.BLUE)
    return Text.assemble(safe(path.name), (f"  {_KINDS.get(path.suffix.lower(), '')}", palette.MUTED))
