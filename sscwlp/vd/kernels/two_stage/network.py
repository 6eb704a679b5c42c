"""The problem as the kernels read it."""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import OPEN, Floats
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.vd.kernels.jit import kernel
from sscwlp.vd.kernels.knapsack import CoverRow


class Network(NamedTuple):
    """A problem with at least one plant, only positive demands, and no unlimited quantity.

    Both cost tables have a row for each warehouse. `need` is the capacity that an open set must
    have: a hair under the total demand, so that rounding never rules out a set that fits exactly.
    `fallback` is a warehouse that is always open and has room for most of the demand, or -1.
    """

    supply: Floats
    capacity: Floats
    fixed_cost: Floats
    demand: Floats
    inbound: Floats
    outbound: Floats
    need: float
    min_open: int
    max_open: int
    fallback: int = -1


def network_of(problem: TwoStageProblem) -> Network:
    """Leave out the markets without demand, and stand in a free plant if there is none."""
    wanted = problem.demand > 0
    total = float(problem.demand.sum())
    if len(problem.supply):
        supply = np.minimum(problem.supply, total)
        inbound = np.where(supply > 0, problem.inbound.T, np.inf)
    else:
        supply, inbound = np.array([total]), np.zeros((len(problem.capacity), 1))
    capacity = problem.usable_capacity()
    given = np.where(problem.forced == OPEN, capacity, 0.0)
    return Network(
        supply=supply,
        capacity=capacity,
        fixed_cost=np.array(problem.fixed_cost, dtype=np.float64),
        demand=np.array(problem.demand[wanted], dtype=np.float64),
        inbound=np.array(inbound, order="C"),
        outbound=np.ascontiguousarray(problem.outbound[:, wanted]),
        need=total * (1 - 1e-11),
        min_open=int(problem.min_open),
        max_open=int(problem.max_open),
        fallback=int(given.argmax()) if given.max(initial=0.0) > 0.8 * total else -1,
    )


class Prices(NamedTuple):
    """Lagrange multipliers: `v` on each demand, `u` on each supply, and `λ` inside each warehouse."""

    market: Floats
    plant: Floats
    warehouse: Floats


@kernel
def cover_row(net: Network) -> CoverRow:
    """What the knapsack must meet."""
    return CoverRow(net.capacity, net.need, net.min_open, net.max_open, np.inf)
