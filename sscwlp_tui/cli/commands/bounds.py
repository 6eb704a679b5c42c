"""`sscwlp bounds`."""

from typing import Annotated

import typer

from formats.base.files import label
from formats.paper.bounds import LABELS, bounds_figures, bounds_json, unfinished_notes
from sscwlp import InputError, Instance, Status
from sscwlp.paper.measure import Measures
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.loading import InstancePath, load
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.cli.terminal import signals
from sscwlp_tui.cli.terminal.delivery import AsJson, Quiet
from sscwlp_tui.cli.terminal.exits import ExitCode
from sscwlp_tui.cli.terminal.printing import emit, note, show
from sscwlp_tui.cli.terminal.tally import compile_paper_methods, tally
from sscwlp_tui.render import amount, safe, table
from sscwlp_tui.render.summary import spaced

TimeLimit = Annotated[
    float, typer.Option("--time-limit", metavar="SECONDS", help="For each bound or search.")
]


def require_time(limit: float) -> None:
    """Refuse a time limit that is negative or not a number."""
    if not limit >= 0:
        raise InputError(f"the time limit must be 0 or more, not {limit:g}")


@with_groups
def bounds(
    path: InstancePath,
    *,
    as_json: AsJson = False,
    time_limit: TimeLimit = 60.0,
    quiet: Quiet = False,
    modelling: Modelling,
    reading: Reading,
) -> None:
    """Compute the paper's bounds R1 to R4 for each side and the whole.

    Each side bears half of every fixed cost. The tuned method's root bound stands beside them.
    """
    require_time(time_limit)
    instance = load(path, reading, modelling)
    if lacking := TwoStageReduction.lacks(instance):
        raise InputError(
            f"{label(path)}: these bounds are for the paper's model, which lacks what this instance uses: "
            f"{', '.join(lacking)}. `sscwlp solve --node-limit 1` gives a bound for any instance"
        )
    measures: Measures = {}
    status, code, reason = _measure(instance, time_limit, quiet, measures)
    if as_json:
        emit(bounds_json(instance.name, status, measures, reason))
    elif reason is not None:
        show(safe(f"infeasible: {reason}"))
    else:
        shown = {part: found for part, found in measures.items() if instance.plants or part == "whole"}
        show(spaced(map(table, bounds_figures(shown))))
    if not instance.plants and measures:
        note("there are no plants, so there is no left side, and the right side is the whole problem")
    for line in unfinished_notes(measures):
        note(line)
    raise typer.Exit(code)


def _measure(
    instance: Instance, time_limit: float, quiet: bool, measures: Measures
) -> tuple[str, int, str | None]:
    """Fill `measures` as far as signals allow. Return the status, the exit code and any reason."""
    from sscwlp.paper.bounds import Infeasible, measure_bounds

    try:
        compile_paper_methods(quiet=quiet)
        with tally(13 if instance.plants else 10, quiet=quiet) as step:
            for part, name, measure in measure_bounds(instance, time_limit):
                measures.setdefault(part, {})[name] = measure
                value = "time limit" if measure.value is None else amount(measure.value)
                step(f"{part} {LABELS[name]}: {value}")
    except Infeasible as reason:
        return Status.INFEASIBLE, ExitCode.INFEASIBLE, str(reason)
    except KeyboardInterrupt:
        return Status.INTERRUPTED, signals.exit_code(), None
    return (
        (Status.TIME_LIMIT, ExitCode.LIMIT, None)
        if unfinished_notes(measures)
        else ("done", ExitCode.DONE, None)
    )
