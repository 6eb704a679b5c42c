"""`sscwlp study`."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from formats.base.files import atomic_write, require_writable
from formats.base.rows import marked
from formats.overwriting import WouldOverwrite, require_replaceable
from formats.paper.study_file import read_study, study_csv, study_json
from formats.paper.study_tables import study_figures
from sscwlp import InputError
from sscwlp.cluster.pool import open_pool
from sscwlp.paper.measure import SEARCHES
from sscwlp.paper.study import Runs, StudyJob, plan_jobs, run_job
from sscwlp_tui.cli.commands.bounds import TimeLimit, require_time
from sscwlp_tui.cli.options.long_runs import Cluster
from sscwlp_tui.cli.terminal import signals
from sscwlp_tui.cli.terminal.delivery import AsJson, Bom, Force, Quiet
from sscwlp_tui.cli.terminal.printing import emit, note, show
from sscwlp_tui.cli.terminal.tally import compile_paper_methods, tally
from sscwlp_tui.render import counted, table
from sscwlp_tui.render.summary import spaced

_Classes = Annotated[
    list[str], typer.Argument(metavar="CLASS...", help="A and B compare bounds; P1 to P4, searches.")
]
_Instances = Annotated[
    int | None, typer.Option("--instances", help="For each class. The paper has 25 or 20.")
]
_Size = Annotated[
    int | None, typer.Option("--size", help="Sites in each tier, in place of the paper's 50 or 100.")
]
_Methods = Annotated[
    list[str] | None,
    typer.Option("--method", metavar="M", help="Run only this search: bb, r1, r2, r3 or vd. Repeatable."),
]
_Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Keep the runs in a .csv or .json file, and resume from it."
    ),
]


def study(
    classes: _Classes,
    instances: _Instances = None,
    seed: Annotated[int, typer.Option("--seed", help="The seed of the first instance.")] = 1,
    size: _Size = None,
    methods: _Methods = None,
    time_limit: TimeLimit = 60.0,
    output: _Output = None,
    as_json: AsJson = False,
    as_csv: Annotated[
        bool, typer.Option("--csv", help="Print the runs as CSV in place of the tables.")
    ] = False,
    fresh: Annotated[bool, typer.Option("--fresh", help="Forget earlier runs and begin again.")] = False,
    force: Force = False,
    bom: Bom = False,
    cluster: Cluster = None,
    quiet: Quiet = False,
) -> None:
    """Redo the experiments of Verma and Sharma (2011).

    Each run is saved as it ends. After an interruption, the same command carries on.
    """
    if as_json and as_csv:
        raise InputError("give --json or --csv, not both")
    require_time(time_limit)
    jobs = plan_jobs(classes, instances, seed, size, time_limit, methods or SEARCHES)
    file = _checked(output) if output else _scratch_file(jobs)
    runs = _earlier_runs(file, fresh, force) if file else {}
    save = partial(_save, file, bom=bom)
    try:
        _run_all(jobs, runs, save, cluster, quiet)
    except KeyboardInterrupt:
        kept = f"; run it again{' without --fresh' if fresh else ''} to resume" if file else ""
        note(f"stopped after {sum(job.is_done(runs) for job in jobs)} of {counted(len(jobs), 'job')}{kept}")
        _print(jobs, runs, as_json, as_csv, finished=False)
        raise typer.Exit(signals.exit_code()) from None
    if output:
        save(runs, finished=True)
    _print(jobs, runs, as_json, as_csv, finished=True)
    if file and not output:
        file.unlink(missing_ok=True)


def _checked(output: Path) -> Path:
    if output.suffix.lower() not in (".csv", ".json"):
        raise InputError(f"{output}: a study is written as .csv or .json")
    require_writable(output)
    return output


def _earlier_runs(file: Path, fresh: bool, force: bool) -> Runs:
    """`--fresh` forgets a study, and `--force` replaces what is not one."""
    try:
        require_replaceable(file, "study")
    except WouldOverwrite:
        if force:
            return {}
        raise
    return read_study(file) if file.is_file() and not fresh else {}


def _scratch_file(jobs: list[StudyJob]) -> Path | None:
    """Where a study without `-o` keeps its runs until it is over, if there is such a place."""
    name = hashlib.sha256(repr([job.runs() for job in jobs]).encode()).hexdigest()[:16]
    with suppress(OSError, RuntimeError, InputError):
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state", "sscwlp")
        folder.mkdir(parents=True, exist_ok=True)
        return _checked(folder / f"study-{name}.csv")
    note("there is no place to keep the runs; give -o to be able to resume")
    return None


def _run_all(
    jobs: list[StudyJob], runs: Runs, save: Callable[..., None], cluster: str | None, quiet: bool
) -> None:
    waiting = [job for job in jobs if not job.is_done(runs)]
    done = len(jobs) - len(waiting)
    if done and not quiet:
        note(f"resuming, with {done} of {counted(len(jobs), 'job')} done")
    if not waiting:
        return
    if cluster in (None, "local"):
        compile_paper_methods(quiet=quiet)
    with open_pool(cluster) as pool, tally(len(jobs), done, quiet=quiet) as step:
        for index, made in pool.map(run_job, waiting):
            runs.update(made)
            save(runs, finished=False)
            case, part, methods, _ = waiting[index]
            late = ": time limit" if any(run.measure.value is None for run in made.values()) else ""
            step(f"{case.kind}, seed {case.seed}, {methods[0] if len(methods) == 1 else part}{late}")


def _save(file: Path | None, runs: Runs, *, finished: bool, bom: bool) -> None:
    if file is not None:
        as_csv = file.suffix.lower() == ".csv"
        atomic_write(file, marked([study_csv(runs)], bom) if as_csv else study_json(runs, tests=finished))


def _print(jobs: list[StudyJob], runs: Runs, as_json: bool, as_csv: bool, *, finished: bool) -> None:
    """Print the runs asked for, though the file may hold others. The tests wait until all are in."""
    asked = {key: runs[key] for job in jobs for key in job.runs() if key in runs}
    if as_json or as_csv:
        emit(study_json(asked, tests=finished) if as_json else study_csv(asked))
    elif finished:
        show(spaced(map(table, study_figures(asked))))
    if finished and (late := sum(run.measure.value is None for run in asked.values())):
        note(f"{counted(late, 'run')} hit the time limit (marked *), and no mean or test counts them")
