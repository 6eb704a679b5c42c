"""`sscwlp tui`: the live dashboard."""

import gc
import os
import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sscwlp import InputError
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.long_runs import LongRun
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.cli.options.search import Solving
from sscwlp_tui.cli.options.start import Start, starting_plan
from sscwlp_tui.cli.terminal import signals
from sscwlp_tui.cli.terminal.delivery import AsJson, Bom, Force, Output, Quiet, deliver
from sscwlp_tui.cli.terminal.exits import ExitCode, code_of
from sscwlp_tui.cli.terminal.printing import note, tell

if TYPE_CHECKING:
    from sscwlp_tui.cli.commands.tui_files import DashboardFiles
    from sscwlp_tui.dashboard.runs.files import LoadedInstance, TableSource
    from sscwlp_tui.dashboard.runs.workbench import Workbench

_InstancePath = Annotated[
    Path | None,
    typer.Argument(metavar="INSTANCE", help="A file or folder in any format. Without one, pick it inside."),
]


@with_groups
def tui(
    path: _InstancePath = None,
    *,
    as_json: AsJson = False,
    output: Output = None,
    force: Force = False,
    bom: Bom = False,
    quiet: Quiet = False,
    start: Start = None,
    solving: Solving,
    long_run: LongRun,
    modelling: Modelling,
    reading: Reading,
) -> None:
    """Watch the search live, steer it, and explore the plan.

    Tables that cannot be read as they stand open an import screen, which makes a recipe for them.
    """
    from sscwlp_tui.cli.commands.tui_files import DashboardFiles
    from sscwlp_tui.dashboard.runs.files import LoadedInstance, NeedsRecipe, TableSource
    from sscwlp_tui.dashboard.runs.workbench import Workbench

    keywords = solving.keywords() | {"start": starting_plan(start), "cluster": long_run.cluster}
    files = DashboardFiles(reading, modelling, output, force=force, bom=bom)
    first: LoadedInstance | TableSource | None
    try:
        first = None if path is None else files.load(path)
    except NeedsRecipe as refusal:
        if not _has_terminal() or long_run.checkpoint is not None:
            raise
        first = refusal.source
    if isinstance(first, LoadedInstance):
        keywords |= long_run.keywords(first.instance, solving, [path, output, start])
    elif long_run.checkpoint is not None:
        raise InputError("--checkpoint belongs to one instance; name it on the command line")
    if not _has_terminal():
        raise InputError("the dashboard needs a terminal; without one, use `sscwlp solve`")
    bench = Workbench(keywords)
    with signals.handled(bench.leave):
        try:
            with closing(bench):
                if isinstance(first, LoadedInstance):
                    bench.open(first.instance, first.warnings)
                crashed = _show(bench, files, first)
        finally:
            code = _report(bench, output, as_json, start, bom)
    if isinstance(first, TableSource) and not (bench.runs or crashed):
        raise NeedsRecipe(first)
    for line in [] if quiet else files.notes:
        note(line)
    raise typer.Exit(ExitCode.FAILED if crashed else code)


def _has_terminal() -> bool:
    """Textual draws on standard error, so standard output is free to redirect; but not on Windows."""
    screen = sys.stdout if sys.platform == "win32" else sys.stderr
    attached = all(stream and stream.isatty() for stream in (sys.stdin, screen))
    return attached and os.environ.get("TERM") != "dumb"


def _show(bench: "Workbench", files: "DashboardFiles", first: "LoadedInstance | TableSource | None") -> bool:
    """Run the interface, and return whether it crashed. The solver is at work while Textual loads."""
    from sscwlp_tui.dashboard.app import Dashboard
    from sscwlp_tui.dashboard.look import encoding

    # Textual draws on the original stream, and hangs if a write fails; ours forgives a lost terminal.
    sys.__stderr__ = encoding.fitted_to_terminal(sys.stderr)  # type: ignore[misc, assignment]
    app = Dashboard(bench, files, first)
    gc.freeze()  # Each full collection of all that was loaded would stall the keys.
    app.run()
    return bool(app.return_code)


def _report(bench: "Workbench", output: Path | None, as_json: bool, start: Path | None, bom: bool) -> int:
    """Print and save the plan worth keeping, and return the exit code."""
    from sscwlp_tui.dashboard.runs.messages import own_decisions, variant
    from sscwlp_tui.dashboard.runs.wording import forcing

    run = bench.kept()
    if run is None:
        return ExitCode.DONE
    result = run.snapshot()
    deliver(result, variant(run.request), output, as_json, start=start, bom=bom)
    if run is not bench.run:
        note(f"this is the plan of run {run.number}; run {bench.run.number} has no better one")
    if changes := forcing(run.request.forced, own_decisions(run.request.instance)):
        note(f"solved with {changes}")
    if run.cluster_warning:
        note(run.cluster_warning)
    if error := run.error or bench.run.error:
        tell(f"error: {error}")
    return ExitCode.FAILED if run.error else code_of(result)
