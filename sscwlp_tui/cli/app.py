"""The `sscwlp` command.

Its imports stand inside the functions, so that signals are handled from the first moment.
"""

import gc
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from sscwlp_tui.cli.terminal import signals, streams

if TYPE_CHECKING:
    from typer import Typer


def build_app() -> "Typer":
    """Every command, in the order of `--help`."""
    from typer import Typer

    from sscwlp_tui.cli.about import about
    from sscwlp_tui.cli.commands.batch import batch
    from sscwlp_tui.cli.commands.bounds import bounds
    from sscwlp_tui.cli.commands.check import check
    from sscwlp_tui.cli.commands.compare import compare
    from sscwlp_tui.cli.commands.convert import convert
    from sscwlp_tui.cli.commands.generate import generate
    from sscwlp_tui.cli.commands.init import init
    from sscwlp_tui.cli.commands.recipe import recipe
    from sscwlp_tui.cli.commands.solve import solve
    from sscwlp_tui.cli.commands.study import study
    from sscwlp_tui.cli.commands.tui import tui

    app = Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(about)
    app.command()(init)
    app.command()(solve)
    app.command()(tui)
    app.command()(check)
    app.command()(convert)
    app.command()(recipe)
    app.command()(compare)
    app.command()(batch)
    app.command()(generate)
    app.command()(bounds)
    app.command()(study)
    return app


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit code. Errors become messages here, and only here."""
    signals.received.clear()
    try:
        with signals.handled(signals.interrupt):
            return _run(arguments)
    except BaseException:
        # An import that is cut short may turn the interruption into an error of any kind.
        if not signals.received:
            raise
        return signals.exit_code()


def _run(arguments: Sequence[str] | None) -> int:
    from sscwlp import InputError, SolverError
    from sscwlp_tui.cli.terminal.exits import ExitCode
    from sscwlp_tui.cli.terminal.printing import cluster_warnings_as_notes, tell

    try:
        with cluster_warnings_as_notes():
            build_app()(arguments, prog_name="sscwlp")
    except SystemExit as ending:
        # Typer reports every KeyboardInterrupt as SIGINT.
        return signals.exit_code() if ending.code == 130 else int(ending.code or 0)
    except (InputError, SolverError, OSError, MemoryError) as error:
        tell(f"error: {'out of memory' if isinstance(error, MemoryError) else error}")
        return ExitCode.BAD_INPUT if isinstance(error, InputError) else ExitCode.FAILED
    return ExitCode.DONE


def main() -> None:
    """The entry point of the process."""
    streams.harden()
    # Imports make a great many objects and no garbage. Collecting among them, on the way in and on
    # the way out, would take a good part of a short run.
    gc.set_threshold(100_000)
    code = run()
    gc.freeze()
    sys.exit(code)
