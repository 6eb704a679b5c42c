"""Set `vd` against a second opinion on many small seeded instances. The tests keep a sample of this.

    python -m benchmarks.exactness [KIND ...] [--first SEED] [--seeds COUNT] [--against textbook|highs]

Each instance is solved on one thread as it stands, and on three with the settings that bring threads, links,
clusters, regions and repeated assignments into the smallest tree. A disagreement fails the run.
Run `lopsided` against `highs`: its tiny demands slip through the textbook model's tolerances.
"""

import argparse
import math
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from unittest.mock import patch

import sscwlp
from sscwlp import Instance, Progress, Status
from sscwlp.generators import generate
from sscwlp.vd import method
from sscwlp.vd.general import settings
from sscwlp.vd.two_stage import settings as plain
from tests.support.general_instances import lopsided_mix, mixed, tight_assignment
from tests.support.general_oracle import GeneralTextbook

KINDS: dict[str, Callable[[int], Instance]] = {
    "small": mixed,
    "medium": partial(mixed, most_warehouses=12, most_markets=16),
    "tight": tight_assignment,
    "lopsided": lopsided_mix,
    "geography": lambda seed: generate(
        "geography", seed=seed, plants=2, warehouses=16, markets=30, ratio=2.5
    ),
}
EAGER = {"REGION_DELAY": 0, "LINK_GAIN": -1.0, "FIRST_LANES": 0.1, "FIRST_NODES": 1, "PACKING_WORK": 1e4}


def by_highs(instance: Instance) -> float:
    """The optimum of the Pyomo model; `inf` if there is no plan."""
    cost = sscwlp.solve(instance, method="highs").objective
    return math.inf if cost is None else cost


def fault(instance: Instance, optimum: float, threads: int) -> str:
    """What `vd` gets wrong, if anything."""
    events: list[Progress] = []
    with ExitStack() as stack:
        if threads > 1:
            stack.enter_context(patch.multiple(settings, **EAGER))
            clustered = plain.UNEVEN._replace(fewest_clustered=2)
            stack.enter_context(patch.multiple(plain, TRIAL_DELAY=0, tuning_for=lambda _: clustered))
            stack.enter_context(patch.multiple(method, WORK_BEFORE_THREADS=1, THREAD_TASK_WORK=(1, 1e5)))
        try:
            result = sscwlp.solve(instance, threads=threads, on_progress=events.append, time_limit=30)
        except sscwlp.SolverError as error:
            return str(error)
    if result.status != (Status.OPTIMAL if optimum < math.inf else Status.INFEASIBLE):
        return f"status {result.status}"
    if result.objective is None:
        return ""
    bound = max(each.lower_bound for each in [*events, result] if each.lower_bound is not None)
    wrong = abs(result.objective - optimum) > 2e-6 * abs(optimum) + 1e-9
    return (
        f"cost {result.objective}, bound {bound}"
        if wrong or bound > optimum + 1e-7 * abs(optimum) + 1e-9
        else ""
    )


def main() -> None:
    """Print each disagreement, and then the counts."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--first", type=int, default=10_000, metavar="SEED")
    parser.add_argument("--seeds", type=int, default=1000, metavar="COUNT")
    parser.add_argument("--against", choices=["textbook", "highs"], default="textbook")
    arguments, counts = parser.parse_args(), Counter[str]()
    for kind in arguments.kinds or ["small", "medium", "tight"]:
        for seed in range(arguments.first, arguments.first + arguments.seeds):
            instance = KINDS[kind](seed)
            optimum = (
                by_highs(instance) if arguments.against == "highs" else GeneralTextbook(instance).optimum()
            )
            counts["feasible" if optimum < math.inf else "infeasible"] += 1
            for threads in (1, 3):
                if found := fault(instance, optimum, threads):
                    counts["disagreements"] += 1
                    print(f"{kind} {seed}, {threads} threads: {found}, against {optimum}", flush=True)
        print(f"after {kind}: {dict(counts)}", flush=True)
    raise SystemExit(counts["disagreements"] > 0)


if __name__ == "__main__":
    main()
