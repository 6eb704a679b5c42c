"""`sscwlp compare`."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from formats.base.notes import located, shown
from formats.base.rows import marked
from formats.overwriting import require_replaceable
from formats.results.comparison.documents import comparison_csv, comparison_json
from formats.results.comparison.files import require_comparison_path, write_comparison
from formats.runs.scenarios import BASE, read_scenarios
from sscwlp import InputError, Instance, Result, SolverError, Status
from sscwlp.cluster.pool import open_pool
from sscwlp.planning.comparison import Comparison, Trial
from sscwlp.planning.scenarios import Scenario, sweep
from sscwlp.search.options import METHODS_WITH
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.loading import InstancePath, load_with_warnings
from sscwlp_tui.cli.options.long_runs import Cluster
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.cli.options.search import Searching
from sscwlp_tui.cli.terminal import signals
from sscwlp_tui.cli.terminal.delivery import AsJson, Bom, Force, Quiet, require_spare
from sscwlp_tui.cli.terminal.exits import ExitCode, code_of
from sscwlp_tui.cli.terminal.printing import emit, note, show, tell
from sscwlp_tui.cli.terminal.progress import progress_display
from sscwlp_tui.cli.terminal.watching import Watcher, finish, unsolved
from sscwlp_tui.render import amount, plain
from sscwlp_tui.render.comparison import side_by_side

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
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write the comparison as .html, .xlsx, .csv or .json."
    ),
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
    force: Force = False,
    bom: Bom = False,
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
        require_comparison_path(output)
        require_spare(output, filter(None, [path, scenarios]))
        if not force:
            require_replaceable(output, "result")
    instance, warnings = load_with_warnings(path, reading, modelling)
    keywords = searching.keywords()
    if cluster is not None and searching.threads is None:
        keywords["threads"] = 1  # the workers already fill the cores
    rows = _scenarios(instance, scenarios, counts)
    results = {row.name: unsolved(instance, searching.method) for row in rows}
    failure = _solve_all([Trial(instance, row, keywords) for row in rows], results, cluster, quiet)
    if failure is None or _any_solved(results):
        noted = {name: replace(result, notes=warnings) for name, result in results.items()}
        if output is not None and output.is_file() and not _any_solved(results):
            note(f"nothing was solved, so {output} is left as it was")
            output = None
        _deliver(Comparison.of(instance, noted, rows), output, as_json, as_csv, bom)
    if failure is not None:
        raise failure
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


def _solve_all(
    trials: Sequence[Trial], results: dict[str, Result], cluster: str | None, quiet: bool
) -> InputError | SolverError | None:
    """Put each result in `results`, until a signal or a failure. That is returned, to lose no row."""
    run: Callable[[Trial], Result] = partial(_watched, quiet) if cluster is None else Trial.run
    try:
        with suppress(KeyboardInterrupt), open_pool(cluster) as pool:
            started = (_with_start(trial, results[BASE]) for trial in trials)
            for done, (index, result) in enumerate(pool.map(run, started), start=1):
                name = trials[index].scenario.name
                results[name] = result
                if not quiet:
                    cost = f", {amount(result.objective)}" if result.plan else ""
                    tell(f"{done}/{len(trials)} {plain(name)}: {result.status}{cost}")
                if signals.received:
                    break
    except (InputError, SolverError) as error:
        return error
    return None


def _with_start(trial: Trial, base: Result) -> Trial:
    """The row of a sweep with the base's number of warehouses begins from its plan, and so is no worse."""
    count = len(base.open)
    can_start = trial.keywords["method"] in (None, *METHODS_WITH["start"])
    if base.plan is None or not can_start or [trial.scenario] != sweep(count, count):
        return trial
    return trial._replace(keywords=trial.keywords | {"start": base.plan})


def _watched(quiet: bool, trial: Trial) -> Result:
    watcher = Watcher(unsolved(trial.instance, trial.keywords["method"]))
    with (
        signals.handled(watcher.stop),
        progress_display(quiet=quiet, rows=False) as display,
        located(f"scenario {shown(trial.scenario.name)}"),
    ):
        return watcher.run(trial.run, display)


def _any_solved(results: dict[str, Result]) -> bool:
    return any(result.plan or result.status != Status.INTERRUPTED for result in results.values())


def _deliver(comparison: Comparison, output: Path | None, as_json: bool, as_csv: bool, bom: bool) -> None:
    try:
        if output is not None:
            with signals.handled(lambda: None):
                write_comparison(comparison, output, bom=bom)
    finally:
        if as_json:
            emit(comparison_json(comparison))
        elif as_csv:
            emit("".join(marked([comparison_csv(comparison)], bom)))
        else:
            show(side_by_side(comparison))
