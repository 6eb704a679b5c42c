"""The errors that the library raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """An instance, file or option that cannot be used. The message names the place and the cause."""


class SolverError(RuntimeError):
    """The solver failed, or a plan did not pass its check."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return ` (did you mean 'x'?)` for a near miss, and otherwise nothing."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(word.strip().casefold(), by_folded, n=1, cutoff=0.7)
    return f" (did you mean {by_folded[close[0]]!r}?)" if close else ""
