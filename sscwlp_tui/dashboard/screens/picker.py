"""Choose an instance: a sample, a file from a folder, or a typed path."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Thread

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.content import Content
from textual.message import Message
from textual.widgets import OptionList

import sscwlp_tui
from sscwlp import InputError, Instance
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.widgets.dialog import Dialog
from sscwlp_tui.dashboard.widgets.fields import TextField, labelled
from sscwlp_tui.render import plain, safe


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

    class Loaded(Message):
        """An instance has been read."""

        def __init__(self, instance: Instance) -> None:
            super().__init__()
            self.instance = instance

    class Refused(Message):
        """A path could not be read."""

        def __init__(self, reason: str) -> None:
            super().__init__()
            self.reason = reason

    def __init__(self, load: Callable[[Path], Instance], *, can_go_back: bool) -> None:
        super().__init__()
        self._load = load
        self._can_go_back = can_go_back
        self._samples = sample_paths()
        self._folder = Path()
        self._entries: list[Path] = []
        self._reading = False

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

    def on_picker_refused(self, event: Refused) -> None:
        self._reading = False
        self.tell(event.reason)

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

        def read() -> None:
            try:
                self.post_message(self.Loaded(self._load(path)))
            except (InputError, OSError) as error:
                self.post_message(self.Refused(str(error)))
            except Exception as error:
                self.post_message(self.Refused(f"{path}: {type(error).__name__}: {error}"))

        if not self._reading:
            self._reading = True
            self.tell(f"Reading {path}…", palette.MUTED)
            # Textual's own workers are waited for at exit, and a large file must not hold up `q`.
            Thread(target=read, daemon=True).start()


def _entry(path: Path) -> Text:
    return safe(f"{path.name}/", palette.BLUE) if path.is_dir() else safe(path.name)
