"""The general model: beside HiGHS, on the published sets, and at scale.

    python -m benchmarks.general [PART ...] [--cap SECONDS]

peers      the networks of general/, on one thread, beside the better of HiGHS's two models (cap 60 s)
generated  the same for fresh seeds of `sscwlp generate general`, one rule at a time (cap 20 s)
holmberg   single sourcing, all 71, on all cores (cap 60 s)
yang       single sourcing, on all cores (cap 600 s)
fernandes  plants to open, the instances with 50 plants, on all cores (cap 60 s)
mauri      five products, on all cores (cap 60 s)
large      20 plants, 200 warehouses in two tiers, 2,000 markets and 10 products, on all cores (cap 120 s)
growth     the time of a bound step, and memory, at ten times the lanes × products

With no part named, `peers` and `holmberg` run. A result that contradicts a published value ends the run.
"""

import argparse
import math
import statistics
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

import formats
import sscwlp
from benchmarks import cases
from benchmarks.cases import Case, print_row
from benchmarks.processes import apart, peak_megabytes
from benchmarks.solvers import Group, measure
from sscwlp import Instance, Progress, Result, Status
from sscwlp.generators import generate

FRESH_SEED = 101
RULE_MIXES = ("plants", "transfers", "products", "sizes,min-throughput", "service", "single-source")


def real_networks() -> Iterator[Case]:
    """Networks on real towns."""
    for path in sorted((cases.data_folder() / "general").glob("*.json")):
        yield path.stem, formats.read(path)


def generated_networks() -> Iterator[Case]:
    """A seed that the method was not tuned on."""
    for rules in RULE_MIXES:
        yield rules, generate("general", seed=FRESH_SEED, plants=8, warehouses=40, markets=200, rules=rules)


def beside_highs(instances: Callable[[], Iterable[Case]], cap: float) -> None:
    """One thread each."""
    _, own, times = measure(Group("Network", instances(), {"HiGHS": cap}), ["HiGHS"])
    print_row("Geometric mean", "", own, times)


def published(folder: str, cap: float, ending: str = "") -> None:
    """Each plan and bound beside the published ones."""
    print_row("Instance", "cost", "over the best known", "bound", "over the published", "s", heading=True)
    seconds = []
    for row in cases.published(folder):
        path = cases.data_folder() / row["path"]
        if not path.stem.endswith(ending):
            continue
        instance = replace(formats.read(path), single_source="--single-source" in row["options"])
        result, best = sscwlp.solve(instance, time_limit=cap), float(row["objective"])
        cost, bound = result.objective, result.lower_bound
        assert cost is not None and bound is not None, path.stem
        assert bound <= best * (1 + 1e-6) and (row["proved"] == "no" or cost >= best * (1 - 1e-6)), path.stem
        if cost < best - 0.5:
            _confirm_by_highs(instance, result)
        print_row(
            path.stem,
            f"{cost:,.0f}",
            f"{cost / best - 1:+.3%}",
            "proved" if result.status == Status.OPTIMAL else f"{bound:,.0f} (gap {result.gap:.2%})",
            f"{bound / float(row['lower_bound']) - 1:+.2%}" if row["lower_bound"] else "",
            f"{result.seconds:.2f}",
        )
        seconds.append(result.seconds)
    print_row("Mean, and the longest", "", "", "", "", f"{statistics.mean(seconds):.2f}, {max(seconds):.2f}")


def _confirm_by_highs(instance: Instance, result: Result) -> None:
    """A plan that beats a published one must pass the checker, and cost the same by HiGHS."""
    assert result.plan is not None and not sscwlp.check(instance, result.plan).faults
    held = replace(
        instance,
        plants=[
            replace(p, status="open" if p.name in result.open_plants else "closed") for p in instance.plants
        ],
        warehouses=[
            replace(w, status="open" if w.name in result.open else "closed") for w in instance.warehouses
        ],
    )
    assert math.isclose(
        sscwlp.solve(held, method="highs").objective or 0, result.objective or 0, rel_tol=1e-6
    )


def large(cap: float) -> None:
    """Each seed in a process of its own, for its peak memory."""
    print_row("Network", "first plan, s", f"gap after {cap:g} s", "peak memory, MB", heading=True)
    for seed in (1, FRESH_SEED):
        print_row(*apart(_large, seed, cap))


def _two_tiers(plants: int, warehouses: int, markets: int, seed: int) -> Instance:
    sizes = {"plants": plants, "warehouses": warehouses, "markets": markets}
    return generate("general", seed=seed, products=10, rules="plants,transfers", **sizes)


def _large(seed: int, cap: float) -> list[str]:
    events: list[Progress] = []
    result = sscwlp.solve(_two_tiers(20, 200, 2000, seed), time_limit=cap, on_progress=events.append)
    first = next(event.seconds for event in events if event.found_by)
    return [f"seed {seed}", f"{first:.1f}", f"{result.gap:.2%}", f"{peak_megabytes():,.0f}"]


def growth(_cap: float) -> None:
    """The first 100 steps of the root, with links."""
    print_row("Network", "lanes × products", "ms per step", "ns for each", "added memory, MB", heading=True)
    for size in ((6, 63, 632), (20, 200, 2000), (63, 632, 6325)):
        print_row(*apart(_steps, size))


def _steps(size: tuple[int, int, int], steps: int = 100) -> list[str]:
    from sscwlp.problem.general_arrays import general_problem
    from sscwlp.search.node import Node
    from sscwlp.search.options import Options
    from sscwlp.search.state import SearchState
    from sscwlp.vd.general.ascent import GeneralAscent
    from sscwlp.vd.general.layout import Layout
    from sscwlp.vd.general.multipliers import first_multipliers
    from sscwlp.vd.general.settings import ROOT_PACE, ROOT_RULES

    _warm_up()
    before, problem = peak_megabytes(), general_problem(_two_tiers(*size, 1))
    layout, fixing = Layout(problem), problem.forced.copy()
    ascent, state = GeneralAscent(layout, lambda: None), SearchState.blank(Options(), len(fixing))
    start = ascent.start_from(first_multipliers(layout.net, layout.scales, with_rents=True))
    ascent.begin(Node(-math.inf, fixing, start), fixing, ROOT_PACE)
    ascent.begin(Node(-math.inf, fixing, ascent.snapshot_with_links()), fixing, ROOT_PACE)
    started = time.perf_counter()
    assert not ascent.run(fixing, state, ROOT_RULES._replace(patience=-1.0), steps)
    each = (time.perf_counter() - started) / steps
    lanes = sum(
        int((table < math.inf).any(axis=0).sum()) for table in (problem.to_market, problem.to_warehouse)
    )
    lanes *= len(problem.demand)
    added = peak_megabytes() - before
    name = "×".join(map(str, size))
    return [name, f"{lanes:,}", f"{each * 1e3:.2f}", f"{each * 1e9 / lanes:.2f}", f"{added:,.0f}"]


def _warm_up() -> None:
    """Imports and compiling are paid once."""
    sscwlp.solve(generate("general", plants=2, warehouses=6, markets=10))


PARTS: dict[str, tuple[Callable[[float], None], float]] = {
    "peers": (partial(beside_highs, real_networks), 60),
    "generated": (partial(beside_highs, generated_networks), 20),
    "holmberg": (partial(published, "holmberg"), 60),
    "yang": (partial(published, "yang"), 600),
    "fernandes": (partial(published, "fernandes", ending="-50"), 60),
    "mauri": (partial(published, "mauri"), 60),
    "large": (large, 120),
    "growth": (growth, math.inf),
}


def main() -> None:
    """Run the parts asked for and print their tables."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--cap", type=float, metavar="SECONDS", help="the time limit of every run")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}; choose from {', '.join(PARTS)}")
    print(cases.machine())
    _warm_up()
    for part in arguments.parts or ["peers", "holmberg"]:
        run, cap = PARTS[part]
        run(arguments.cap or cap)


if __name__ == "__main__":
    main()
