"""R1 to R4 for the left side, the right side and the whole problem, and the tuned method's root bound."""

import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from sscwlp.data.arrays import CLOSED, OPEN
from sscwlp.data.instance import Instance
from sscwlp.data.progress import Progress
from sscwlp.data.result import Result, Status
from sscwlp.data.sites import Market, Plant, Warehouse
from sscwlp.lp.glpk import Program
from sscwlp.lp.matrix import formulate
from sscwlp.lp.model import Form
from sscwlp.lp.two_stage import as_general
from sscwlp.paper.lagrangian import Lagrangian
from sscwlp.paper.measure import TUNED_ROOT, Measure
from sscwlp.paper.sides import sides_of
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.polling import Stopped, poll_of
from sscwlp.solving import solve


class Infeasible(Exception):
    """The instance has no plan, so there is nothing to bound. The message says why."""


def get_ready(on_progress: Callable[[Progress], object] | None = None) -> None:
    """Import and compile all that is timed later."""
    smallest = Instance(warehouses=[Warehouse("w")], markets=[Market("m", 1)], outbound=np.ones((1, 1)))
    for method in ("vd", "r3"):
        solve(smallest, method=method, threads=1, on_progress=on_progress)


def measure_bounds(instance: Instance, time_limit: float) -> Iterator[tuple[str, str, Measure]]:
    """Yield the part, the name and the measure of each bound in turn. The limit is for each of them.

    Without plants there is no left side, and the right side is the whole.
    """
    problem = TwoStageReduction(instance).problem
    sides = sides_of(problem)
    for part in ("whole", *(sides if len(sides) == 2 else ())):
        for name, measure in measure_part(instance, part, time_limit):
            yield part, name, measure
            if len(sides) == 1:
                yield "right", name, measure


def measure_part(instance: Instance, part: str, time_limit: float) -> Iterator[tuple[str, Measure]]:
    """The bounds of `left`, `right` or `whole`. GLPK finds a side's optimum, and `vd` the whole's."""
    problem = TwoStageReduction(instance).problem
    sides = sides_of(problem)
    if part == "whole":
        halves = list(sides.values())
        exact = solve(instance, threads=1, time_limit=time_limit)
        if exact.status == Status.INFEASIBLE:
            raise Infeasible(exact.reason)
        yield "r4", measure_of(exact)
        root = solve(instance, threads=1, time_limit=time_limit, node_limit=1)
        value = None if root.status == Status.TIME_LIMIT else root.lower_bound
        yield TUNED_ROOT, Measure(value, root.lower_bound, value, root.nodes, root.seconds)
    else:
        problem = sides[part]
        halves = [problem]
    yield "r1", (strong := _linear(problem, time_limit))
    for name in ("r2", "r3"):
        # With no demand there is no row to price, and the LP is exact.
        yield name, _lagrangian(halves, name, time_limit) if problem.demand.any() else strong
    if part != "whole":
        yield "r4", measure_of(solve(_instance_of(problem), method="milp", time_limit=time_limit))


def measure_of(result: Result) -> Measure:
    """A solve as a measure. It has a value only if that is proved optimal."""
    value = result.objective if result.status == Status.OPTIMAL else None
    return Measure(value, result.lower_bound, result.objective, result.nodes, result.seconds)


def _linear(problem: TwoStageProblem, time_limit: float) -> Measure:
    start = time.perf_counter()
    poll = poll_of(lambda: time.perf_counter() - start >= time_limit)
    value = lower = None
    iterations = 0
    try:
        with Program(formulate(as_general(problem), Form.STRONG, poll), poll=poll) as program:
            try:
                value = lower = program.safe_bound() if program.solve() else None
            except Stopped:
                lower = program.safe_bound()
            iterations = program.iterations
    except Stopped:
        pass
    return Measure(value, lower, value, iterations, time.perf_counter() - start)


def _lagrangian(sides: list[TwoStageProblem], name: str, time_limit: float) -> Measure:
    start = time.perf_counter()
    lagrangian = Lagrangian(sides, name, poll_of(lambda: time.perf_counter() - start >= time_limit))
    try:
        lagrangian.climb(sides[0].forced)
        finished = True
    except Stopped:
        finished = False
    lower = lagrangian.best.bound if math.isfinite(lagrangian.best.bound) else None
    value = lower if finished else None
    return Measure(value, lower, value, lagrangian.best.steps, time.perf_counter() - start)


def _instance_of(side: TwoStageProblem) -> Instance:
    """A side as an instance, so that its optimum is checked and confirmed like any other."""
    warehouses = zip(side.capacity.tolist(), side.fixed_cost.tolist(), side.forced.tolist(), strict=True)
    return Instance(
        plants=[Plant(str(i), supply) for i, supply in enumerate(side.supply.tolist())],
        warehouses=[
            Warehouse(
                str(j),
                capacity,
                cost,
                status="open" if forced == OPEN else "closed" if forced == CLOSED else None,
            )
            for j, (capacity, cost, forced) in enumerate(warehouses)
        ],
        markets=[Market(str(k), demand) for k, demand in enumerate(side.demand.tolist())],
        inbound=side.inbound,
        outbound=side.outbound,
        min_open=side.min_open,
        max_open=side.max_open,
    )
