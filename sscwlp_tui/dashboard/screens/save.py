"""Save a run's result in any result format."""

import asyncio
import os
import re
from pathlib import Path

from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Static

import formats
from formats.overwriting import WouldOverwrite
from sscwlp import InputError
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.files import FileAccess
from sscwlp_tui.dashboard.runs.messages import variant
from sscwlp_tui.dashboard.runs.run import SolveRun
from sscwlp_tui.dashboard.widgets.dialog import Dialog
from sscwlp_tui.dashboard.widgets.fields import TextField, labelled
from sscwlp_tui.render import plain

_FORMATS = {
    ".json": "the whole result, for programs",
    ".csv": "one table, for a spreadsheet",
    ".xlsx": "a workbook",
    ".html": "a report to hand on",
    ".geojson": "sites and flows, for a GIS",
}


class SaveDialog(Dialog):
    """The suffix chooses the format. Only an earlier result is replaced, at the second asking."""

    HEADING = "Save the plan"
    BINDINGS = [
        Binding("down,tab", "next_format(1)", "Next format"),
        Binding("up,shift+tab", "next_format(-1)", "Previous format", show=False),
    ]

    def __init__(self, run: SolveRun, files: FileAccess) -> None:
        super().__init__()
        self._run = run
        self._files = files
        self._warned_of: Path | None = None

    def body(self) -> ComposeResult:
        stem = re.sub(r"[^\w-]+", "-", self._run.request.instance.name).strip("-")[:40]
        yield labelled("File", TextField(f"{stem}-plan.json".lstrip("-"), compact=True))
        yield Static("\n".join(f"{suffix:10}{about}" for suffix, about in _FORMATS.items()), classes="hint")

    def action_next_format(self, step: int) -> None:
        field, suffixes = self.query_one(TextField), list(_FORMATS)
        at = next((at for at, suffix in enumerate(suffixes) if field.value.endswith(suffix)), -step)
        field.value = field.value.removesuffix(suffixes[at]) + suffixes[(at + step) % len(suffixes)]
        field.action_end()

    def action_submit(self) -> None:
        path = os.path.expanduser(self.query_one(TextField).value.strip())  # noqa: PTH111 (never raises)
        if not any(worker.node is self for worker in self.workers):
            self.run_worker(self._save(Path(path)))

    async def _save(self, path: Path) -> None:
        result, request = self._run.snapshot(), self._run.request
        try:
            self._files.require_output(path)
            if path.exists() and path != self._warned_of:
                self._warned_of = path
                self.tell(f"{path} exists. Press enter again to replace it.", palette.YELLOW)
                return
            self.tell("Writing…", palette.MUTED)
            await asyncio.to_thread(
                lambda: formats.write_result(result, path, instance=variant(request), bom=self._files.bom)
            )
        except (InputError, OSError) as error:
            self.tell(error.fact if isinstance(error, WouldOverwrite) else str(error))
            return
        self.app.notify(f"Saved {plain(str(path))}", markup=False)
        self.dismiss()
