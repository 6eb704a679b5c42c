"""The problem in which nothing moves."""

import heapq
import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from sscwlp.data.arrays import FREE, OPEN
from sscwlp.problem.two_stage import Routing, Shipments, TwoStageProblem
from sscwlp.search.options import Options, Outcome


def without_demand(problem: TwoStageProblem, options: Options) -> Outcome:
    """Open only what must be open, in the cheapest ways."""
    free = sorted(np.flatnonzero(problem.forced == FREE).tolist(), key=problem.fixed_cost.item)
    forced, nothing = problem.forced == OPEN, Shipments.of(np.zeros((0, 0)))
    wanted = max(problem.min_open - int(forced.sum()), 0)
    if wanted > len(free) or forced.sum() + wanted > problem.max_open:
        return Outcome(None, math.inf, 1)
    routings = []
    for ranks in islice(
        _cheapest_subsets(problem.fixed_cost[free].tolist(), wanted), options.alternatives or 1
    ):
        opened = forced.copy()
        opened[[free[rank] for rank in ranks]] = True
        routings.append(Routing(opened, nothing, nothing))
    return Outcome(routings[0], problem.cost(routings[0]), 1, alternatives=routings)


def _cheapest_subsets(costs: list[float], size: int) -> Iterator[tuple[int, ...]]:
    """The sets of `size` positions in a rising list of costs, cheapest first."""
    first = tuple(range(size))
    heap, seen = [(0.0, first)], {first}
    while heap:
        extra, chosen = heapq.heappop(heap)
        yield chosen
        for at, position in enumerate(chosen):
            dearer = (*chosen[:at], position + 1, *chosen[at + 1 :])
            if position + 1 < len(costs) and position + 1 not in chosen and dearer not in seen:
                seen.add(dearer)
                heapq.heappush(heap, (extra + costs[position + 1] - costs[position], dearer))
