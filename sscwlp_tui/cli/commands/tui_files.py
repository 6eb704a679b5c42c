"""The files that the dashboard reads, and so must not write over."""

from dataclasses import replace
from pathlib import Path

from formats import Note
from formats.base.files import STREAM
from formats.instances.reading import TABLE_FORMATS, format_of
from formats.results.files import require_result_path
from sscwlp import InputError
from sscwlp_tui.cli.options.loading import load, warnings_of
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading, brief
from sscwlp_tui.cli.terminal.delivery import require_output
from sscwlp_tui.dashboard.runs.files import LoadedInstance, NeedsRecipe, TableSource


class DashboardFiles:
    """Reads instances as `solve` does. The options of the command line are for the first one only."""

    def __init__(
        self,
        reading: Reading,
        modelling: Modelling,
        output: Path | None = None,
        *,
        force: bool = False,
        bom: bool = False,
    ) -> None:
        self.notes: list[str] = []
        self.bom = bom
        self._given = reading, modelling
        self._output, self._force = output, force
        self._read_with: dict[Path, tuple[Reading, Modelling]] = {}

    def load(self, path: Path, made_for: Path | None = None) -> LoadedInstance:
        """Read an instance, and keep what the reader had to say in `notes`."""
        require_output(self._output, path, self._force)
        reading, modelling = self._options(made_for or path)
        if made_for is not None:  # The recipe says all that these did.
            reading = replace(reading, format=None, column=None, candidates=None)
        notes: list[Note] = []
        try:
            instance = load(path, reading, modelling, on_note=notes.append)
        except InputError as error:
            source = None if made_for else self.tables(path)
            if source is None or (modelling != Modelling() and _is_readable(path, reading)):
                raise
            raise NeedsRecipe(source._replace(refusal=str(error))) from None
        if self._output is not None:
            require_result_path(self._output, instance)
        self.notes = brief(notes)
        self._read_with |= dict.fromkeys(filter(None, (path, made_for)), (reading, modelling))
        return LoadedInstance(instance, path, self.notes, warnings_of(notes))

    def tables(self, path: Path) -> TableSource | None:
        """What the import screen needs, if the path holds tables or a recipe."""
        reading, modelling = self._options(path)
        try:
            options = reading.options()
            kind = None if path == Path(STREAM) else format_of(path, reading.format, options)
        except InputError:
            return None
        if kind not in (*TABLE_FORMATS, "recipe"):
            return None
        return TableSource(path, kind == "recipe", options, modelling.apply)

    def require_output(self, output: Path) -> None:
        """Refuse a path that cannot take a result. `--force` is for `-o` alone."""
        for path in self._read_with:
            require_output(output, path)

    def _options(self, path: Path) -> tuple[Reading, Modelling]:
        if path in self._read_with:
            return self._read_with[path]
        return (Reading(), Modelling()) if self._read_with else self._given


def _is_readable(path: Path, reading: Reading) -> bool:
    """If it is, the fault lies with the modelling options, which no recipe would mend."""
    try:
        reading.read(path, on_note=lambda _: None)
    except InputError:
        return False
    return True
