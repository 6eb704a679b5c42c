"""Keep the numbers of an exported model within what other solvers read.

They take 1e20 for infinity, reject a coefficient of 1e15, drop one of 1e-9, and meet rows to about 1e-7.
"""

import math
from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import CLOSED, OPEN, Floats
from sscwlp.data.errors import InputError
from sscwlp.lp.mip.method import run
from sscwlp.problem.general import GeneralProblem, GeneralSolution
from sscwlp.problem.general_reduction import GeneralReduction
from sscwlp.search.monitor import Monitor
from sscwlp.search.options import Options

_INFINITE_COST = 1e19
_LARGEST_TOTAL, _USUAL_TOTAL, _SMALLEST_DEMAND = 1e10, 1e6, 1e-5
_SECONDS_FOR_A_PLAN = 60.0
_QUANTITIES = ("capacity", "product_capacity", "min_throughput", "demand", "service_need")
_UNIT_COSTS = ("unit_cost", "size_cost", "penalty", "to_warehouse", "to_market")


def within_range(reduction: GeneralReduction) -> tuple[GeneralProblem, list[str]]:
    """A problem with the same optimum, and a note on each change. If there is none, an InputError."""
    problem, notes = reduction.problem, []
    if (unit := _unit(problem)) != 1:
        notes.append(f"Quantities are in units of {unit:g}.")
    limit = _INFINITE_COST / np.maximum(unit, problem.demand.sum(axis=0) * problem.single)
    if dearest := _dearest(problem, _INFINITE_COST / unit, limit):
        problem = _without(problem, _INFINITE_COST / unit, limit)
        if not _can_do_without(reduction, problem, float(limit.min())):
            scale = "" if limit.min() == _INFINITE_COST else " for quantities as large as these"
            raise InputError(
                f"{dearest}, which other solvers would take for infinity{scale}, and the best plan may "
                "have to pay it; state the costs in a larger unit of money"
            )
        notes.append(
            "Lanes, penalties and sites too dear for the best plan, and for a solver to read, are left out."
        )
    changes = {key: getattr(problem, key) / unit for key in _QUANTITIES}
    return replace(problem, **changes, **{key: getattr(problem, key) * unit for key in _UNIT_COSTS}), notes


def _unit(problem: GeneralProblem) -> float:
    """A power of ten in which the total demand is not too large, nor any one demand too small."""
    needs = problem.demand[problem.demand > 0]
    if not len(needs) or (needs.sum() <= _LARGEST_TOTAL and needs.min() >= _SMALLEST_DEMAND):
        return 1.0
    if needs.sum() / needs.min() > _LARGEST_TOTAL / _SMALLEST_DEMAND:
        market = problem.market_names[np.argwhere(problem.demand == needs.min())[0, 1]]
        raise InputError(
            f"the demand of market {market!r} ({needs.min():g}) is too small beside the total "
            f"({needs.sum():g}) for other solvers to read both; leave it out, or add it to another market"
        )
    return 10.0 ** math.floor(math.log10(min(needs.sum() / _USUAL_TOTAL, needs.min() / _SMALLEST_DEMAND)))


def _lane_totals(problem: GeneralProblem) -> tuple[Floats, Floats]:
    """The two lane tables by product, with what their sources charge."""
    tables = zip(*map(problem.lane_costs, range(len(problem.demand))), strict=True)
    return np.array(next(tables)), np.array(next(tables))


def _dearest(problem: GeneralProblem, limit: float, market_limit: Floats) -> str | None:
    """A cost that is out of range, in words. A negative one can never be left out, so it is refused."""
    sites, found = problem.warehouse_names + problem.plant_names, None
    to_warehouse, to_market = _lane_totals(problem)
    level_names = [sites[site] for site in problem.level_site.tolist()]
    for costs, most, words in (
        (
            to_warehouse,
            limit,
            lambda at: f"a unit from {sites[at[1]]!r} to {problem.warehouse_names[at[2]]!r} costs",
        ),
        (
            to_market,
            market_limit,
            lambda at: f"a unit from {sites[at[1]]!r} to {problem.market_names[at[2]]!r} costs",
        ),
        (
            problem.penalty,
            market_limit,
            lambda at: f"the penalty of market {problem.market_names[at[1]]!r} is",
        ),
        (problem.fixed_cost, _INFINITE_COST, lambda at: f"the fixed cost of {level_names[at[0]]!r} is"),
    ):
        for at in np.argwhere(costs <= -most)[:1]:
            raise InputError(f"{words(at)} {costs[tuple(at)]:g}, which other solvers would take for infinity")
        for at in np.argwhere((costs >= most) & (costs < np.inf))[:1]:
            found = found or f"{words(at)} {costs[tuple(at)]:g}"
    for level, product in np.argwhere(np.abs(problem.size_cost) >= limit)[:1]:
        raise InputError(
            f"a size of {level_names[level]!r} has the unit cost {problem.size_cost[level, product]:g}, "
            "which other solvers would take for infinity"
        )
    return found


def _without(problem: GeneralProblem, limit: float, market_limit: Floats) -> GeneralProblem:
    """The problem less all that costs too much. It has no plan if such a site is forced open."""
    to_warehouse, to_market = _lane_totals(problem)
    dear, forced = problem.fixed_cost >= _INFINITE_COST, problem.forced.copy()
    decisions = problem.level_decision[dear]
    must_pay = forced[decisions] == OPEN
    forced[decisions] = CLOSED
    return replace(
        problem,
        to_warehouse=np.where(to_warehouse < limit, problem.to_warehouse, np.inf),
        to_market=np.where(to_market < market_limit, problem.to_market, np.inf),
        penalty=np.where(problem.penalty < market_limit, problem.penalty, np.inf),
        fixed_cost=np.where(dear, 0.0, problem.fixed_cost),
        forced=forced,
        max_open=-1 if must_pay.any() else problem.max_open,
    )


def _can_do_without(reduction: GeneralReduction, problem: GeneralProblem, cheapest_left_out: float) -> bool:
    """Whether some plan is so cheap that the best could send no more than rounding over what is left out."""
    options = Options(method="highs", gap=0.99, time_limit=_SECONDS_FOR_A_PLAN)
    plan = run(problem, options, Monitor(reduction, options)).routing
    if not isinstance(plan, GeneralSolution):
        return False
    stated = (
        reduction.problem.to_warehouse,
        reduction.problem.to_market,
        problem.unit_cost,
        problem.size_cost,
    )
    earnings = (
        -sum(table.min(initial=0.0) for table in stated) * problem.demand.sum() * (problem.warehouses + 1)
    )
    spare = problem.cost(plan) + earnings
    return bool(
        spare
        < min(
            _INFINITE_COST,
            1e-6 * cheapest_left_out * problem.demand.min(where=problem.demand > 0, initial=np.inf),
        )
    )
