"""`sscwlp batch`."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import sscwlp
from formats.runs.batch import Entry, ResultFolder, batch_figures, batch_json
from sscwlp import InputError, Instance, Result, SolverError
from sscwlp.cluster.pool import open_pool
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.loading import load_with_warnings
from sscwlp_tui.cli.options.long_runs import Cluster
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.cli.options.search import Solving
from sscwlp_tui.cli.terminal import signals
from sscwlp_tui.cli.terminal.delivery import AsJson, Force, Quiet
from sscwlp_tui.cli.terminal.exits import ExitCode, code_of
from sscwlp_tui.cli.terminal.printing import emit, show, tell
from sscwlp_tui.cli.terminal.progress import LogRows
from sscwlp_tui.cli.terminal.tally import tally
from sscwlp_tui.cli.terminal.watching import Watcher, finish, unsolved
from sscwlp_tui.render import plain, table

_Paths = Annotated[list[Path], typer.Argument(metavar="INSTANCE...", help="Files or folders, in any format.")]
_Folder = Annotated[
    Path, typer.Option("--output", "-o", metavar="DIR", help="The folder that gets a JSON result for each.")
]


@with_groups
def batch(
    paths: _Paths,
    *,
    output: _Folder,
    force: Force = False,
    as_json: AsJson = False,
    quiet: Quiet = False,
    cluster: Cluster = None,
    solving: Solving,
    modelling: Modelling,
    reading: Reading,
) -> None:
    """Solve many instances, here or on a cluster.

    Those already done are skipped, and a bad file does not stop the rest. Limits apply to each in turn.
    """
    keywords = solving.keywords()
    folder = ResultFolder(output, paths, keywords, force)
    if cluster is not None and solving.threads is None:
        keywords["threads"] = 1  # the workers already fill the cores
    solve = partial(_attempt, partial(sscwlp.solve if cluster else partial(_watched, quiet), **keywords))
    try:
        with (
            suppress(KeyboardInterrupt),
            open_pool(cluster) as pool,
            tally(len(folder.entries), quiet=quiet) as step,
        ):
            started: list[Entry] = []
            instances = _still_to_solve(
                folder, partial(load_with_warnings, reading=reading, modelling=modelling), started, step
            )
            for index, outcome in pool.map(solve, instances):
                with signals.handled(lambda: None):
                    folder.record(started[index], outcome)
                step(_remark(started[index]))
                if signals.received:
                    break
    finally:
        _summarise(folder.entries, as_json)
    finish(_exit_code(folder.entries))


def _still_to_solve(
    folder: ResultFolder,
    read: Callable[[Path], tuple[Instance, list[str]]],
    started: list[Entry],
    step: Callable[[str], None],
) -> Iterator[Instance]:
    """Files are read here, one at a time, since the workers may not see them."""
    for entry in folder.entries:
        try:
            instance, entry.notes = read(entry.path)
            done = folder.recall(entry, instance)
        except InputError as error:
            entry.error = error
        else:
            if not done:
                started.append(entry)
                yield instance
                continue
        step(_remark(entry))


def _attempt(solve: Callable[[Instance], Result], instance: Instance) -> Result | Exception:
    try:
        return solve(instance)
    except (InputError, SolverError, MemoryError) as error:
        return error


def _watched(quiet: bool, instance: Instance, **keywords: Any) -> Result:
    watcher = Watcher(unsolved(instance, keywords["method"]))
    display = (lambda _: None) if quiet else LogRows(rows=False)
    with signals.handled(watcher.stop):
        return watcher.run(partial(sscwlp.solve, instance, **keywords), display)


def _remark(entry: Entry) -> str:
    return plain(f"{entry.path}: {entry.status}{', done before' if entry.skipped else ''}")


def _summarise(entries: list[Entry], as_json: bool) -> None:
    for entry in entries:
        if entry.error is not None:
            tell(f"error: {entry.message}")
    if as_json:
        emit(batch_json(entries))
    else:
        show(table(batch_figures(entries)))


def _exit_code(entries: list[Entry]) -> int:
    """That of the signal, or else the lowest code of anything that was not solved."""
    if signals.received:
        return signals.exit_code()
    codes = [code_of(entry.result) for entry in entries if entry.result is not None]
    for error in (entry.error for entry in entries if entry.error is not None):
        codes.append(ExitCode.BAD_INPUT if isinstance(error, InputError) else ExitCode.FAILED)
    return min(filter(None, codes), default=ExitCode.DONE)
