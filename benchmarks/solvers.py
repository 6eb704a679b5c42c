"""sscwlp beside HiGHS, SCIP and GLPK, in one run, on one thread each.

    python -m benchmarks.solvers [--suite quick|full] [--peers HiGHS SCIP GLPK]

Our time is the median of three calls of `sscwlp.solve`, with its check and GLPK's confirmation. A peer
that reaches its cap is shown with ">", and every ratio that rests on it with "≥". A peer that proves
another optimum ends the run.
"""

import argparse
import math
import statistics
import time
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import sscwlp
from benchmarks import cases
from benchmarks.cases import Case, print_row
from benchmarks.peers import PEERS, Run
from sscwlp import Instance, Result, Status


class Group(NamedTuple):
    """Cases, each peer's cap in seconds, and whether the weak model is worth trying."""

    name: str
    cases: Iterable[Case]
    caps: dict[str, float]
    weak: bool = True


def groups(suite: str) -> Iterator[Group]:
    """The quick suite is a part of the full one, with lower caps."""
    quick = suite == "quick"
    low = {"HiGHS": 10.0, "SCIP": 5.0, "GLPK": 2.0}
    networks = islice(cases.listed(quick_networks=True), 3 if quick else None)
    yield Group("Quick networks", networks, low if quick else {"HiGHS": 60.0, "SCIP": 20.0, "GLPK": 5.0})
    large = islice(cases.large_or_library(), 0, None, 6 if quick else 1)
    yield Group(
        "Large OR-Library", large, low if quick else {"HiGHS": 120.0, "SCIP": 10.0, "GLPK": 5.0}, weak=False
    )
    for kind in ("P1", "P2", "P3", "P4"):
        yield Group(kind, cases.paper_class(kind, 1 if quick else 3), low)


def ours(instance: Instance) -> tuple[float, Result]:
    """The median time, and the result."""
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        result = sscwlp.solve(instance, threads=1)
        seconds.append(time.perf_counter() - started)
    assert (result.status, result.confirmed_by) == (Status.OPTIMAL, "glpk"), instance.name
    return statistics.median(seconds), result


def ratio(runs: list[Run], seconds: list[float]) -> str:
    """How many times faster we are, as a geometric mean."""
    times = statistics.geometric_mean(run.seconds / own for run, own in zip(runs, seconds, strict=True))
    return f"{'≥ ' * any(run.objective is None for run in runs)}{times:,.{int(times < 20)}f}×"


def measure(group: Group, peers: list[str]) -> list[str]:
    """Print a row for each case, and return the group's summary."""
    print_row(group.name, "nodes", "sscwlp, s", *(f"{peer}, s" for peer in peers), heading=True)
    seconds: list[float] = []
    runs: dict[str, list[Run]] = {peer: [] for peer in peers}
    for name, instance in group.cases:
        own, result = ours(instance)
        seconds.append(own)
        cells = []
        for peer in peers:
            run = PEERS[peer](instance, group.caps[peer], group.weak)
            assert run.objective is None or math.isclose(
                run.objective, result.objective or 0, rel_tol=2e-6
            ), (name, peer)
            runs[peer].append(run)
            shown = f"> {run.seconds:g}" if run.objective is None else f"{run.seconds:.2f}"
            cells.append(f"{shown} ({ratio([run], [own])}){' **wins**' * (run.seconds < own)}")
        print_row(name, result.nodes, f"{own:.3f}", *cells)
    return [
        group.name,
        f"{statistics.geometric_mean(seconds):.3f}",
        *(ratio(runs[peer], seconds) for peer in peers),
    ]


def main() -> None:
    """Run a suite and print its tables."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--suite", choices=["quick", "full"], default="quick")
    parser.add_argument("--peers", nargs="+", choices=list(PEERS), default=list(PEERS))
    arguments = parser.parse_args()
    cases.data_folder()
    print(cases.machine())
    for method in ("vd", "milp"):  # imports, compiling and GLPK's child process are paid once
        sscwlp.solve(cases.network(2, 6, 10, 3, 1)[1], method=method)
    summary = [measure(group, arguments.peers) for group in groups(arguments.suite)]
    print_row("Geometric mean", "sscwlp, s", *(f"against {peer}" for peer in arguments.peers), heading=True)
    for row in summary:
        print_row(*row)


if __name__ == "__main__":
    main()
