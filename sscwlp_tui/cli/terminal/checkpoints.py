"""Saving a search as it goes, without letting a full disk end it."""

from collections.abc import Callable

from sscwlp import InputError
from sscwlp.data.checkpoint import Checkpoint
from sscwlp_tui.cli.terminal.printing import note


class PatientSaver:
    """An `on_checkpoint` that tries again at the next interval. `failure` is that of the last attempt."""

    def __init__(self, save: Callable[[Checkpoint], None]) -> None:
        self._save = save
        self.failure: InputError | None = None

    def __call__(self, checkpoint: Checkpoint) -> None:
        try:
            self._save(checkpoint)
        except InputError as error:
            if self.failure is None:
                note(f"{error}; the search goes on, and any earlier checkpoint is kept")
            self.failure = error
        else:
            self.failure = None
