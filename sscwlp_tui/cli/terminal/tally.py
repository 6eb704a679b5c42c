"""Progress through a known number of steps: a bar on a terminal, and a row for each step anywhere else."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from sscwlp_tui.cli.terminal.printing import console, tell
from sscwlp_tui.cli.terminal.progress import progress_display


@contextmanager
def tally(total: int, done: int = 0, *, quiet: bool) -> Iterator[Callable[[str], None]]:
    """A function to call with what each step gave."""
    screen = console(stderr=True)
    drawn = screen.is_terminal and not screen.is_dumb_terminal and not quiet
    columns = (
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    bar = Progress(*columns, console=screen, transient=True, redirect_stdout=False, redirect_stderr=False)
    task = bar.add_task("", total=total, completed=done)

    def step(remark: str) -> None:
        bar.update(task, advance=1, description=remark)
        if not drawn and not quiet:
            tell(f"{bar.tasks[0].completed:.0f}/{total} {remark}")

    if drawn:
        with bar:
            yield step
    else:
        yield step


def compile_paper_methods(*, quiet: bool) -> None:
    """Load the kernels before anything is timed, and say so if they must be compiled."""
    from sscwlp.paper.bounds import get_ready

    with progress_display(quiet=quiet, rows=False) as display:
        get_ready(display)
