"""`sscwlp solve`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import formats
import sscwlp
from sscwlp import InputError, Result, Status
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.loading import InstancePath, load
from sscwlp_tui.cli.options.long_runs import LongRun
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.cli.options.search import Solving
from sscwlp_tui.cli.terminal import signals
from sscwlp_tui.cli.terminal.delivery import AsJson, Output, Quiet, deliver, require_output
from sscwlp_tui.cli.terminal.exits import code_of
from sscwlp_tui.cli.terminal.progress import progress_display
from sscwlp_tui.cli.terminal.watching import Watcher, finish

Start = Annotated[
    Path | None,
    typer.Option(
        "--start",
        metavar="PLAN.json",
        help="Begin from the warehouses of an earlier result.",
        rich_help_panel="Solving",
    ),
]


def starting_names(path: Path | None) -> list[str] | None:
    """The warehouses that an earlier result opens."""
    if path is None:
        return None
    plan = formats.read_result(path).plan
    if plan is None:
        raise InputError(f"{path}: this result holds no plan to start from")
    return plan.open


@with_groups
def solve(
    path: InstancePath,
    *,
    as_json: AsJson = False,
    output: Output = None,
    quiet: Quiet = False,
    start: Start = None,
    solving: Solving,
    long_run: LongRun,
    modelling: Modelling,
    reading: Reading,
) -> None:
    """Find the cheapest plan and prove it so.

    A limit or Ctrl-C ends the search with the best plan so far.
    """
    require_output(output, path)
    unsolved = Result(instance=path.stem, method=solving.method, status=Status.INTERRUPTED)
    try:
        names = starting_names(start)
        instance = load(path, reading, modelling)
        keywords = solving.keywords() | long_run.keywords(instance, solving, [path, output, start])
    except KeyboardInterrupt:
        deliver(unsolved, None, output, as_json)
        raise
    watcher = Watcher(replace(unsolved, instance=instance.name))
    with signals.handled(watcher.stop):
        with progress_display(quiet=quiet) as display:
            result = watcher.run(partial(sscwlp.solve, instance, start=names, **keywords), display)
        deliver(result, instance, output, as_json, start=start)
        finish(code_of(result))
