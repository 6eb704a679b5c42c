"""Results go to standard output; progress, notes and errors to standard error."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console, RenderableType

from sscwlp.cluster.errors import ClusterWarning
from sscwlp_tui.render.text import plain

PIPED_WIDTH = 200


def console(*, stderr: bool = False) -> Console:
    """A console on which a string is never markup. Piped, it is plain and wide."""
    terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(
        stderr=stderr,
        force_terminal=terminal,
        width=None if terminal or "COLUMNS" in os.environ else PIPED_WIDTH,
        markup=False,
        emoji=False,
        highlight=False,
    )


def show(content: RenderableType) -> None:
    """Print a result to standard output."""
    screen = console()
    with screen.capture() as captured:
        screen.print(content)
    sys.stdout.write("".join(f"{line.rstrip(' ')}\n" for line in captured.get().splitlines()))


def emit(document: str) -> None:
    """Print a document for a program to read: UTF-8, whatever the terminal's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(document.encode("utf-8", "backslashreplace").rstrip(b"\n") + b"\n")
    sys.stdout.buffer.flush()


def tell(message: str) -> None:
    """Print a message to standard error."""
    print(*map(plain, message.split("\n")), sep="\n", file=sys.stderr)


def note(message: str) -> None:
    """Print what a reader or writer assumed or left out."""
    tell(f"note: {message}")


@contextmanager
def cluster_warnings_as_notes() -> Iterator[None]:
    """They are for the user, and need no file name and line of source."""
    usual = warnings.showwarning

    def show_warning(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, ClusterWarning):
            note(str(message))
        else:
            usual(message, category, *place, **more)

    with warnings.catch_warnings(action="always", category=ClusterWarning):
        warnings.showwarning = show_warning
        yield
