"""`sscwlp compare`."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from formats.base.files import atomic_write
from formats.results.comparison import comparison_csv, comparison_json
from formats.runs.scenarios import BASE, read_scenarios
from sscwlp import InputError, Instance, Result, Status
from sscwlp.cluster.pool import open_pool
from sscwlp.planning.comparison import Comparison, Trial
from sscwlp.planning.scenarios import Scenario, sweep
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.loading import InstancePath, load
from sscwlp_tui.cli.options.long_runs import Cluster
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.cli.options.search import Searching
from sscwlp_tui.cli.terminal import signals
from sscwlp_tui.cli.terminal.delivery import AsJson, Quiet, require_spare
from sscwlp_tui.cli.terminal.exits import ExitCode, code_of
from sscwlp_tui.cli.terminal.printing import emit, show, tell
from sscwlp_tui.cli.terminal.progress import progress_display
from sscwlp_tui.cli.terminal.watching import Watcher, finish
from sscwlp_tui.render import amount, plain
from sscwlp_tui.render.comparison import side_by_side

_WRITERS = {".csv": comparison_csv, ".json": comparison_json}

_Scenarios = Annotated[
    Path | None, typer.Argument(metavar="SCENARIOS", help="A TOML file of named scenarios.")
]
_Sweep = Annotated[
    str | None,
    typer.Option("--sweep", metavar="LOW-HIGH", help="Add a row for each number of open warehouses."),
]
_AsCsv = Annotated[bool, typer.Option("--csv", help="Print CSV in place of the tables.")]
_Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write the comparison to a .csv or .json file."),
]


@with_groups
def compare(
    path: InstancePath,
    scenarios: _Scenarios = None,
    *,
    counts: _Sweep = None,
    as_json: AsJson = False,
    as_csv: _AsCsv = False,
    output: _Output = None,
    quiet: Quiet = False,
    cluster: Cluster = None,
    searching: Searching,
    modelling: Modelling,
    reading: Reading,
) -> None:
    """Solve what-if scenarios and show them side by side.

    Limits apply to each scenario in turn.
    """
    if scenarios is None and counts is None:
        raise InputError("there is nothing to compare: give a file of scenarios, or --sweep")
    if as_json and as_csv:
        raise InputError("standard output takes --json or --csv, not both; -o writes the other")
    if output is not None:
        if output.suffix.lower() not in _WRITERS:
            raise InputError(f"{output}: a comparison is written as .csv or .json")
        require_spare(output, filter(None, [path, scenarios]))
    instance = load(path, reading, modelling)
    keywords = searching.keywords()
    if cluster is not None and searching.threads is None:
        keywords["threads"] = 1  # the workers already fill the cores
    trials = [Trial(instance, scenario, keywords) for scenario in _scenarios(instance, scenarios, counts)]
    results = _solve_all(trials, cluster, quiet)
    _deliver(Comparison.of(instance, results), output, as_json, as_csv)
    codes = [code_of(result) for result in results.values() if result.status != Status.INFEASIBLE]
    finish(max(codes, default=ExitCode.DONE))


def _scenarios(instance: Instance, path: Path | None, counts: str | None) -> list[Scenario]:
    scenarios = [Scenario(name=BASE)] if path is None else read_scenarios(path, instance)
    if counts is None:
        return scenarios
    found = re.fullmatch(r"(\d{1,9})(?:(?:-|:|\.\.)(\d{1,9}))?", counts)
    if found is None or (least := int(found[1])) > (most := int(found[2] or least)):
        raise InputError(f"--sweep takes a rising range of counts, such as 3-8, not {counts!r}")
    if most > len(instance.warehouses):
        raise InputError(
            f"--sweep goes up to {most}, but the instance can open {len(instance.warehouses)} at most"
        )
    added = sweep(least, most)
    for name in {scenario.name for scenario in scenarios} & {scenario.name for scenario in added}:
        raise InputError(f"{path}: scenario {name!r} has the name of a row of --sweep")
    return scenarios + added


def _solve_all(trials: Sequence[Trial], cluster: str | None, quiet: bool) -> dict[str, Result]:
    """A result for every trial. Those that a signal forestalls are `interrupted`, without a plan."""
    unsolved = Result(
        instance=trials[0].instance.name, method=trials[0].keywords["method"], status=Status.INTERRUPTED
    )
    results = {trial.scenario.name: unsolved for trial in trials}
    run: Callable[[Trial], Result] = partial(_watched, unsolved, quiet) if cluster is None else Trial.run
    with suppress(KeyboardInterrupt), open_pool(cluster) as pool:
        for done, (index, result) in enumerate(pool.map(run, trials), start=1):
            name = trials[index].scenario.name
            results[name] = result
            if not quiet:
                cost = f", {amount(result.objective)}" if result.plan else ""
                tell(f"{done}/{len(trials)} {plain(name)}: {result.status}{cost}")
            if signals.received:
                break
    return results


def _watched(unsolved: Result, quiet: bool, trial: Trial) -> Result:
    watcher = Watcher(unsolved)
    with signals.handled(watcher.stop), progress_display(quiet=quiet, rows=False) as display:
        return watcher.run(trial.run, display)


def _deliver(comparison: Comparison, output: Path | None, as_json: bool, as_csv: bool) -> None:
    try:
        if output is not None:
            with signals.handled(lambda: None):
                atomic_write(output, _WRITERS[output.suffix.lower()](comparison))
    finally:
        if as_json or as_csv:
            emit(comparison_json(comparison) if as_json else comparison_csv(comparison))
        else:
            show(side_by_side(comparison))
