"""`sscwlp solve`."""

from dataclasses import replace
from functools import partial

import sscwlp
from formats.results.files import require_result_path
from sscwlp import Result, Status
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.loading import InstancePath, load_with_warnings
from sscwlp_tui.cli.options.long_runs import LongRun
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.cli.options.search import Solving
from sscwlp_tui.cli.options.start import Start, starting_plan
from sscwlp_tui.cli.terminal import signals
from sscwlp_tui.cli.terminal.checkpoints import PatientSaver
from sscwlp_tui.cli.terminal.delivery import AsJson, Bom, Force, Output, Quiet, deliver, require_output
from sscwlp_tui.cli.terminal.exits import code_of
from sscwlp_tui.cli.terminal.progress import progress_display
from sscwlp_tui.cli.terminal.watching import Watcher, finish, unsolved


@with_groups
def solve(
    path: InstancePath,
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
    """Find the cheapest plan and prove it so.

    A limit or Ctrl-C ends the search with the best plan so far.
    """
    require_output(output, path, force)
    try:
        plan = starting_plan(start)
        instance, warnings = load_with_warnings(path, reading, modelling)
        if output is not None:
            require_result_path(output, instance)
        keywords = solving.keywords() | long_run.keywords(instance, solving, [path, output, start])
    except KeyboardInterrupt:
        unread = Result(instance=path.stem, method=solving.method or "vd", status=Status.INTERRUPTED)
        deliver(unread, None, output, as_json, bom=bom)
        raise
    saver = None
    if "on_checkpoint" in keywords:
        saver = keywords["on_checkpoint"] = PatientSaver(keywords["on_checkpoint"])
    watcher = Watcher(unsolved(instance, solving.method))
    with signals.handled(watcher.stop):
        with progress_display(quiet=quiet) as display:
            result = watcher.run(partial(sscwlp.solve, instance, start=plan, **keywords), display)
        deliver(replace(result, notes=warnings), instance, output, as_json, start=start, bom=bom)
        if saver and saver.failure and not signals.received:
            raise saver.failure
        finish(code_of(result))
