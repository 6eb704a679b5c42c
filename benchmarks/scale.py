"""How the solver does on its own: proofs, threads, very large networks, growth and start-up.

    python -m benchmarks.scale [proofs] [threads] [large] [growth] [startup]

With no part named, all run; that takes about ten minutes. Peak memory is that of a process of its own.
"""

import argparse
import math
import statistics
import subprocess
import sys
import time
from pathlib import Path

import sscwlp
from benchmarks import cases
from benchmarks.cases import print_row
from benchmarks.processes import apart, peak_megabytes
from sscwlp import Progress

SAMPLES = Path(__file__).parent.parent / "samples"
TREES = [(20, 100, 500, 5, 14), (20, 200, 500, 5, 1), (12, 160, 500, 5, 2)]


def proofs() -> None:
    """Every instance of expected.csv, on all cores."""
    print_row("Instance", "status", "cost", "nodes", "seconds", heading=True)
    for name, instance in cases.listed():
        result = sscwlp.solve(instance, time_limit=600)
        print_row(
            name, result.status, f"{result.objective:,.3f}", f"{result.nodes:,}", f"{result.seconds:.2f}"
        )


def threads() -> None:
    """Trees of several seconds, on one thread and on two."""
    print_row("Network", "one thread, s", "two threads, s", "speed-up", heading=True)
    for size in TREES:
        name, instance = cases.network(*size)
        one, two = (sscwlp.solve(instance, threads=count) for count in (1, 2))
        assert one.open == two.open
        print_row(name, f"{one.seconds:.1f}", f"{two.seconds:.1f}", f"{one.seconds / two.seconds:.2f}×")


def large() -> None:
    """Two million lanes, for a minute, on all cores."""
    print_row("Network", "first plan, s", "gap after 60 s", "peak memory, MB", heading=True)
    for seed in (1, 2, 3):
        print_row(*apart(_large, seed))


def _large(seed: int) -> list[str]:
    name, instance = cases.network(50, 500, 4000, 5, seed)
    events: list[Progress] = []
    result = sscwlp.solve(instance, time_limit=60, on_progress=events.append)
    first = next(event.seconds for event in events if event.found_by)
    return [name, f"{first:.2f}", f"{result.gap:.2%}", f"{peak_megabytes():.0f}"]


def growth() -> None:
    """The first 200 steps of the root, at ten and a hundred times the lanes."""
    print_row("Network", "lanes", "ms per step", "ns per lane", "added memory, MB", heading=True)
    for size in ((16, 158, 1265), (50, 500, 4000), (158, 1581, 12650)):
        print_row(*apart(_steps, size))


def _steps(size: tuple[int, int, int], steps: int = 200) -> list[str]:
    from sscwlp.problem.reduction import TwoStageReduction
    from sscwlp.search.node import Node
    from sscwlp.search.options import Options
    from sscwlp.search.state import SearchState
    from sscwlp.vd.kernels.two_stage.network import network_of
    from sscwlp.vd.two_stage.ascent import VolumeAscent, first_prices
    from sscwlp.vd.two_stage.settings import ROOT_PACE, ROOT_RULES

    _warm_up()
    before = peak_megabytes()
    name, instance = cases.network(*size, 5, 1)
    problem = TwoStageReduction(instance).problem
    net, state = network_of(problem), SearchState.blank(Options(), size[1])
    ascent = VolumeAscent(net, lambda: None)
    ascent.begin(Node(-math.inf, problem.forced), ROOT_PACE, first_prices(net, rents=True))
    started = time.perf_counter()
    assert not ascent.run(problem.forced.copy(), state, ROOT_RULES._replace(patience=-1.0), steps)
    each, lanes = (time.perf_counter() - started) / steps, net.inbound.size + net.outbound.size
    return [
        name,
        f"{lanes:,}",
        f"{each * 1e3:.2f}",
        f"{each * 1e9 / lanes:.2f}",
        f"{peak_megabytes() - before:.0f}",
    ]


def startup() -> None:
    """The whole process on a tiny instance, against importing the two heavy libraries."""
    commands = {
        "sscwlp solve samples/tiny.json": ["-m", "sscwlp_tui", "solve", str(SAMPLES / "tiny.json")],
        "import numba, pyomo.environ": ["-c", "import numba, pyomo.environ"],
        "import pyomo.environ, numba": ["-c", "import pyomo.environ, numba"],
    }
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(7):
        for name, arguments in commands.items():
            started = time.perf_counter()
            subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
            seconds[name].append(time.perf_counter() - started)
    print_row("Process", "seconds, median of 7", heading=True)
    for name, times in seconds.items():
        print_row(f"`{name}`", f"{statistics.median(times):.2f}")


def _warm_up() -> None:
    sscwlp.solve(cases.network(2, 6, 10, 3, 1)[1])


def main() -> None:
    """Run the parts asked for and print their tables."""
    parts = {part.__name__: part for part in (proofs, threads, large, growth, startup)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    names = parser.parse_args().parts or list(parts)
    if unknown := set(names) - set(parts):
        parser.error(f"unknown part {unknown.pop()!r}; choose from {', '.join(parts)}")
    print(cases.machine())
    _warm_up()
    for name in sorted(names, key=lambda name: name == "proofs"):  # last, since it may be skipped
        parts[name]()


if __name__ == "__main__":
    main()
