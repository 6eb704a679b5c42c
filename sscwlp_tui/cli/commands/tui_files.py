"""The files that the dashboard reads, and so must not write over."""

from pathlib import Path

from formats import Note
from sscwlp_tui.cli.options.loading import load
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading, brief
from sscwlp_tui.cli.terminal.delivery import require_output
from sscwlp_tui.dashboard.runs.files import LoadedInstance


class DashboardFiles:
    """Reads instances as `solve` does. The options of the command line are for the first one only."""

    def __init__(self, reading: Reading, modelling: Modelling, output: Path | None = None) -> None:
        self.notes: list[str] = []
        self.bom = False
        self._options = reading, modelling
        self._output = output
        self._paths: list[Path] = []

    def load(self, path: Path) -> LoadedInstance:
        """Read an instance, and keep what the reader had to say in `notes`."""
        require_output(self._output, path)
        notes: list[Note] = []
        instance = load(path, *self._options, on_note=notes.append)
        self.notes, self._options = brief(notes), (Reading(), Modelling())
        self._paths.append(path)
        return LoadedInstance(instance, path, self.notes, [str(note) for note in notes if note.warning])

    def require_output(self, output: Path) -> None:
        """Refuse a path that cannot take a result."""
        for path in self._paths:
            require_output(output, path)
