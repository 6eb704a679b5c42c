"""What readers and writers tell the user: notes on a file that works, and faults in one that does not."""

import reprlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from sscwlp.data.errors import InputError

MOST_FAULTS = 10


class Note(str):
    """A sentence on something that was inferred, ignored, defaulted or left out.

    A `routine` note records a plain reading, such as which sheet gave the markets. Any other may bear
    on the answer, and deserves the user's eye. A `warning` is an assumption on which the answer rests:
    it is always shown, and travels with the result.
    """

    routine: bool
    warning: bool

    def __new__(cls, text: str, routine: bool = False, warning: bool = False) -> "Note":
        note = super().__new__(cls, text)
        note.routine, note.warning = routine, warning
        return note


OnNote = Callable[[Note], object]


class Log:
    """Passes each note on once, and gathers faults so that several are reported together."""

    def __init__(self, on_note: OnNote | None = None) -> None:
        self._on_note = on_note
        self._said: set[str] = set()
        self.faults: list[str] = []

    def note(self, text: str, *, routine: bool = False, warning: bool = False) -> None:
        if self._on_note is not None and text not in self._said:
            self._said.add(text)
            self._on_note(Note(text, routine, warning))

    def warn(self, text: str) -> None:
        self.note(text, warning=True)

    def fault(self, text: str) -> None:
        """Record a fault. Reading stops here once there are more than anyone would read."""
        if text not in self.faults:
            self.faults.append(text)
        if len(self.faults) > MOST_FAULTS:
            self.stop_if_faulty()

    @contextmanager
    def catching(self, place: str) -> Iterator[None]:
        """Turn an InputError into a fault at `place`, and carry on."""
        try:
            yield
        except InputError as error:
            self.fault(f"{place}: {error}")

    def stop_if_faulty(self) -> None:
        faults = self.faults
        if len(faults) == 1:
            raise InputError(faults[0])
        if faults:
            count = f"the first {MOST_FAULTS}" if len(faults) > MOST_FAULTS else len(faults)
            raise InputError("\n  ".join([f"{count} faults:", *faults[:MOST_FAULTS]]))


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` before the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def shown(value: object) -> str:
    """A value from a file, quoted, with control characters escaped, and cut to fit a message."""
    if isinstance(value, str):
        return repr(value if len(value) <= 60 else value[:57] + "...")
    return reprlib.repr(value)


def listed(values: Iterable[object], most: int = 6) -> str:
    """The first few values, and a count of the rest."""
    items = list(values)
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(shown, items[:most])) + rest
