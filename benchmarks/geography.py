"""Real geography, and the large research sets.

    python -m benchmarks.geography [PART ...] [--cap SECONDS] [--released FOLDER] [--no-highs]

proofs         the networks of geography/, on all cores (cap 60 s)
peers          the same on one thread, beside HiGHS and the source tree given as --released (cap 60 s)
generated      the same for fresh seeds of `sscwlp generate geography` (cap 20 s)
uncapacitated  UflLib and p-median instances, on all cores (cap 60 s)
large          Klose's two large instances, and 1000 × 1000 with no plants, on all cores (cap 600 s)

With no part named, `proofs` and `uncapacitated` run. A run stopped at its cap is shown with ">" or with its
gap, and a ratio that rests on one with "≥". A result that contradicts a known optimum ends the run.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

import formats
import sscwlp
from benchmarks import cases
from benchmarks.cases import Case, print_row
from benchmarks.peers import Run, highs
from benchmarks.solvers import ratio
from sscwlp import Instance, Result, Status
from sscwlp.generators import generate

CAPS = {"proofs": 60.0, "peers": 60.0, "generated": 20.0, "uncapacitated": 60.0, "large": 600.0}
FRESH_SEEDS = range(101, 111)

_IN_RELEASE = """
import json, sys, formats, sscwlp, sscwlp.generators
sscwlp.solve(sscwlp.generators.generate("network", plants=2, warehouses=6, markets=10))
result = sscwlp.solve(formats.read(sys.argv[1]), threads=1, time_limit=float(sys.argv[2]))
print(json.dumps([result.seconds, result.objective if result.status == "optimal" else None]))
"""


def real_networks() -> Iterator[Case]:
    """Networks on real towns."""
    for path in sorted((cases.data_folder() / "geography").glob("*.json")):
        yield path.stem, formats.read(path)


def generated_networks() -> Iterator[Case]:
    """Seeds that the method was not tuned on."""
    for seed in FRESH_SEEDS:
        yield f"geography seed {seed}", generate("geography", seed=seed)


def uncapacitated() -> Iterator[Case]:
    """UflLib's M* files give every capacity as 0, which means none."""
    for path in sorted((cases.data_folder() / "research" / "uncapacitated").glob("*.txt")):
        yield path.stem, formats.read(path, capacity=1e9 if path.stem.startswith("M") else None)


def large() -> Iterator[Case]:
    """Instances that take minutes."""
    for path in sorted((cases.data_folder() / "research" / "large").glob("*.cfl")):
        yield path.stem, formats.read(path)
    yield cases.network(0, 1000, 1000, 5, 1)


def on_all_cores(instances: Iterable[Case], cap: float) -> None:
    """How far each gets within the cap."""
    print_row("Instance", "status", "cost", "gap", "nodes", "seconds", heading=True)
    known = cases.proved_optima()
    for name, instance in instances:
        result = sscwlp.solve(instance, time_limit=cap)
        _require_agreement(result, known.get(name), name)
        gap, seconds = f"{result.gap:.3%}", f"{result.seconds:.2f}"
        print_row(name, result.status, f"{result.objective:,.3f}", gap, f"{result.nodes:,}", seconds)


def beside_peers(instances: Iterable[Case], cap: float, released: Path | None, with_highs: bool) -> None:
    """One thread each. The mean is over the cases that take a peer more than a second."""
    peers = {}
    if released is not None:
        peers["released"] = lambda instance: _in_release(released, instance, cap)
    if with_highs:
        peers["HiGHS"] = lambda instance: highs(instance, cap, weak=False)
    print_row("Instance", "nodes", "sscwlp, s", *(f"{peer}, s" for peer in peers), heading=True)
    slow: dict[str, list[tuple[Run, float]]] = {peer: [] for peer in peers}
    for name, instance in instances:
        result, cells = sscwlp.solve(instance, threads=1, time_limit=cap), []
        for peer, solve in peers.items():
            run = solve(instance)
            _require_agreement(result, run.objective, f"{name}, {peer}")
            shown = f"> {cap:g}" if run.objective is None else f"{run.seconds:.2f}"
            wins = run.objective is not None and run.seconds < result.seconds
            cells.append(f"{shown} ({ratio([run], [result.seconds])}){' **wins**' * wins}")
            if run.seconds > 1:
                slow[peer].append((run, result.seconds))
        own = f"{result.seconds:.2f}" if result.status == Status.OPTIMAL else f"gap {result.gap:.3%}"
        print_row(name, f"{result.nodes:,}", own, *cells)
    means = (
        ratio([run for run, _ in pairs], [own for _, own in pairs]) if pairs else ""
        for pairs in slow.values()
    )
    print_row("Geometric mean, where the peer takes over 1 s", "", "", *means)


def _in_release(folder: Path, instance: Instance, cap: float) -> Run:
    with tempfile.TemporaryDirectory() as scratch:
        formats.write(instance, Path(scratch, "instance.json"))
        finished = subprocess.run(
            [sys.executable, "-c", _IN_RELEASE, str(Path(scratch, "instance.json")), str(cap)],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(folder.resolve())},
            stdout=subprocess.PIPE,
            check=True,
        )
    return Run(*json.loads(finished.stdout))


def _require_agreement(result: Result, optimum: float | None, name: str) -> None:
    if optimum is not None:
        assert result.objective is not None and result.lower_bound is not None, name
        assert result.lower_bound <= optimum * (1 + 2e-6) and result.objective >= optimum * (1 - 2e-6), name


def main() -> None:
    """Run the parts asked for and print their tables."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--cap", type=float, metavar="SECONDS", help="the time limit of every run")
    parser.add_argument("--released", type=Path, metavar="FOLDER", help="another version's source tree")
    parser.add_argument("--no-highs", action="store_true", help="leave HiGHS out")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(CAPS):
        parser.error(f"unknown part {unknown.pop()!r}; choose from {', '.join(CAPS)}")
    print(cases.machine())
    sscwlp.solve(cases.network(2, 6, 10, 3, 1)[1])  # imports and compiling are paid once
    for part in arguments.parts or ["proofs", "uncapacitated"]:
        cap = arguments.cap or CAPS[part]
        if part in ("peers", "generated"):
            instances = real_networks() if part == "peers" else generated_networks()
            beside_peers(instances, cap, arguments.released, not arguments.no_highs)
        else:
            on_all_cores(
                {"proofs": real_networks, "uncapacitated": uncapacitated, "large": large}[part](), cap
            )


if __name__ == "__main__":
    main()
