"""Progress on standard error: one live line on a terminal, plain rows anywhere else."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.live import Live
from rich.text import Text

from sscwlp import Phase, Progress
from sscwlp_tui.cli.terminal.printing import console, tell
from sscwlp_tui.render import amount, counted, duration, percent

Display = Callable[[Progress], None]

COMPILING = "Compiling the solver. This happens on the first run only; later runs start at once."
_ROW = "{:>9} {:>11} {:>9} {:>19} {:>19} {:>8}  {}"
_REDRAW_SECONDS = 0.08
_PLAN_ROW_SECONDS = 0.25


@contextmanager
def progress_display(*, quiet: bool, rows: bool = True) -> Iterator[Display]:
    """A function to call with each event. Without `rows`, a log hears only of compiling."""
    screen = console(stderr=True)
    if quiet:
        yield lambda event: None
    elif screen.is_terminal and not screen.is_dumb_terminal:
        with Live(
            console=screen, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
        ) as live:
            live.update(Text("starting", "cyan"), refresh=True)
            yield LiveLine(live)
    else:
        yield LogRows(rows)


class LiveLine:
    """Redraws one line, with what matters most on the left in case it is cut short."""

    def __init__(self, live: Live) -> None:
        self._live = live
        self._phase: Phase | None = None
        self._drawn = -math.inf

    def __call__(self, event: Progress) -> None:
        if event.phase == self._phase and time.monotonic() - self._drawn < _REDRAW_SECONDS:
            return
        if event.phase == Phase.COMPILING != self._phase:
            self._live.console.print(COMPILING)
        self._phase, self._drawn = event.phase, time.monotonic()
        line = Text.assemble((event.phase.value, "cyan"), no_wrap=True, overflow="crop")
        if event.phase != Phase.COMPILING:
            line.append(f" {duration(event.seconds)}  gap ").append(percent(event.gap), "bold")
            line.append(f"  best {amount(event.objective)}  bound {amount(event.lower_bound)}")
            line.append(f"  {counted(event.nodes, 'node')}, {event.open_nodes:,} left")
            if event.activity:
                line.append(f"  {event.activity}", "dim")
        # Leave room for the terminal's echo of Ctrl-C, which would otherwise start a new line.
        line.truncate(max(self._live.console.width - 3, 0))
        self._live.update(line, refresh=True)


class LogRows:
    """A row for each phase and each better plan, and otherwise ever fewer, down to two a minute."""

    def __init__(self, rows: bool = True) -> None:
        self._rows = rows
        self._phase: Phase | None = None
        self._last_row: float | None = None
        self._news = ""

    def __call__(self, event: Progress) -> None:
        changed, self._phase = event.phase != self._phase, event.phase
        if event.phase == Phase.COMPILING and changed:
            tell(COMPILING)
        if event.phase == Phase.COMPILING or not self._rows:
            return
        if event.found_by:
            self._news = f"plan with {_sites(event)} ({event.found_by})"
        if self._last_row is None:
            tell(_ROW.format("seconds", "nodes", "left", "best", "bound", "gap", "event"))
            self._last_row = -math.inf
        wait = _PLAN_ROW_SECONDS if self._news else min(max(1.0, event.seconds / 10), 30.0)
        if changed or event.seconds - self._last_row >= wait:
            doing = event.phase.value if changed else event.activity
            self._write(event, "; ".join(filter(None, [self._news, doing])))

    def _write(self, event: Progress, remark: str) -> None:
        self._last_row, self._news = event.seconds, ""
        counts = f"{event.seconds:.2f}", f"{event.nodes:,}", f"{event.open_nodes:,}"
        tell(
            _ROW.format(
                *counts, amount(event.objective), amount(event.lower_bound), percent(event.gap), remark
            ).rstrip()
        )


def _sites(event: Progress) -> str:
    """Plants are counted where they are chosen, and then warehouses only if there are any."""
    plants = [counted(len(event.open_plants), "plant")] if event.open_plants else []
    warehouses = [counted(len(event.open), "warehouse")] if event.open or not plants else []
    return " and ".join(plants + warehouses)
