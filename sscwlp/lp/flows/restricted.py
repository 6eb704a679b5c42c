"""The flow problem on some of its lanes, solved by GLPK.

A demand with only one of those lanes leaves nothing to decide. All such demands on one site are pooled, so
that the linear program grows with the sites and the contested markets, and not with the markets.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import OPEN, Floats, Ints, Mask
from sscwlp.lp.arcs import Arcs
from sscwlp.lp.glpk import Program
from sscwlp.lp.matrix import MatrixModel, formulate
from sscwlp.lp.model import Form
from sscwlp.problem.general import GeneralProblem
from sscwlp.search.polling import Poll

_UNITS_IN_DEMAND = 2.0**14
"""GLPK's tolerance is then some 1e-13 of the total demand: over rounding, and under any real quantity."""

_PRECISION = 1e-10
"""The saving that a lane must offer to count, as a fraction of the mean cost of a unit."""

_REACHED = 1e-10
"""A limit is reached when less than this fraction of it is left."""


class RowDuals(NamedTuple):
    """The duals of the flow form. The first four go by site, with a last row for unserved demand."""

    balance: Floats  # site × product: what a unit is worth as it arrives
    capacity: Floats
    product_capacity: Floats
    min_throughput: Floats
    service: Floats

    def rent(self) -> Floats:
        """What the limits of each site add to a unit of each product."""
        return -(self.capacity + self.min_throughput)[:, None] - self.product_capacity


class RestrictedOptimum(NamedTuple):
    """A cheapest flow on the arcs. If it is not `degenerate`, no other duals prove it so."""

    arcs: Arcs
    volume: Floats
    duals: RowDuals
    degenerate: bool


def solve_on(problem: GeneralProblem, arcs: Arcs, poll: Poll) -> RestrictedOptimum | None:
    """Solve a problem whose decisions are all forced, with these arcs alone; `None` if it is infeasible."""
    market = arcs.target - problem.warehouses
    demand_of = np.where(market < 0, problem.demand.size, arcs.product * problem.demand.shape[1] + market)
    settled = (np.bincount(demand_of)[demand_of] == 1) & (market >= 0)
    volume = np.zeros(len(settled))
    volume[settled] = problem.demand.ravel()[demand_of[settled]]
    contested = problem.demand.copy()
    contested.ravel()[demand_of[settled]] = 0.0
    matrix = pooled_model(problem, contested, arcs.take(~settled), arcs.take(settled), volume[settled], poll)
    unit = (float(problem.demand.sum()) or 1.0) / _UNITS_IN_DEMAND
    with Program(matrix, np.full(len(matrix.cost), unit), poll) as program:
        program.start_from(*_cheapest_deliveries(matrix))
        # The precision follows the cost, so that one prohibitive lane cannot blur the rest.
        precision = np.inf
        while True:
            if not program.solve(dual=precision == np.inf, precision=precision):
                return None
            values = program.solution()
            volume[~settled] = values[: np.count_nonzero(~settled)]
            if not (wanted := least_saving(problem, arcs, volume) * unit) < min(
                precision / 10, program.coarsest
            ):
                break
            precision = wanted
        duals = row_duals(problem, matrix, program.duals())
    return RestrictedOptimum(arcs, volume, duals, _is_degenerate(matrix, values, 1e-9 * unit))


def least_saving(problem: GeneralProblem, arcs: Arcs, volume: Floats) -> float:
    """The least saving on a unit that matters. Where moving goods is free, the fixed costs set the scale."""
    size = float(np.abs(arcs.cost) @ np.abs(volume)) or float(
        problem.fixed_cost @ (problem.forced[problem.level_decision] == OPEN)
    )
    return _PRECISION * size / (float(problem.demand.sum()) or 1.0)


def pool_of(problem: GeneralProblem, arcs: Arcs) -> Ints:
    """Deliveries look the same to every row if they share a product, a source and their service levels.

    The levels are nested, so their count tells which they are.
    """
    classes = len(problem.service_need) + 1
    return (arcs.source * classes + arcs.near.sum(axis=1)) * len(problem.demand) + arcs.product


def pooled_model(
    problem: GeneralProblem, demand: Floats, arcs: Arcs, deliveries: Arcs, volume: Floats, poll: Poll
) -> MatrixModel:
    """The flow form with `arcs` and `demand`, and then, in order, a market and a free arc for each pool."""
    pools, first, pool = np.unique(pool_of(problem, deliveries), return_index=True, return_inverse=True)
    pooled, products = deliveries.take(first), len(demand)
    extra = np.zeros((products, pools.max(initial=0) // products + 1))
    extra[pooled.product, pools // products] = np.bincount(pool, volume)
    target = problem.warehouses + demand.shape[1] + pools // products
    every = arcs.followed_by(pooled._replace(target=target, cost=np.zeros(len(pools))))
    return formulate(replace(problem, demand=np.concatenate([demand, extra], axis=1)), Form.FLOW, poll, every)


def row_duals(problem: GeneralProblem, matrix: MatrixModel, values: Floats) -> RowDuals:
    """A value for each row of the flow form, sorted by what the row is about; 0 where there is no row."""
    products = len(problem.demand)

    def spread(name: str, width: int) -> Floats:
        family = matrix.families[name]
        table, (owner, product) = np.zeros((problem.sites + 1, width)), np.divmod(family.keys, width)
        table[owner if name == "balance" else problem.level_site[owner], product] = values[family.rows]
        return table

    return RowDuals(
        spread("balance", products),
        spread("capacity", 1)[:, 0],
        spread("product_capacity", products),
        spread("min_throughput", 1)[:, 0],
        values[matrix.families["service"].rows],
    )


def binding_rows(matrix: MatrixModel, values: Floats) -> Mask:
    """The rows that are at one of their limits."""
    activity = np.bincount(matrix.row, matrix.value * values[matrix.column], len(matrix.row_low))
    slack = np.minimum(activity - matrix.row_low, matrix.row_high - activity)
    return (slack <= _REACHED * np.abs(activity)) | (matrix.row_low == matrix.row_high)


def _cheapest_deliveries(matrix: MatrixModel) -> tuple[Ints, Ints]:
    """Each demand row that has an arc, and its cheapest: a basis that saves a pivot for every demand."""
    rows = matrix.families["demand"].rows
    entries = np.flatnonzero((matrix.row >= rows.start) & (matrix.row < rows.stop))
    entries = entries[np.argsort(matrix.cost[matrix.column[entries]], kind="stable")]
    served, first = np.unique(matrix.row[entries], return_index=True)
    return served, matrix.column[entries[first]]


def _is_degenerate(matrix: MatrixModel, values: Floats, noise: float) -> bool:
    """Whether more rows bind than there are arcs in use. The balance of an idle product does not count."""
    binding, balance = binding_rows(matrix, values), matrix.families["balance"].rows
    binding[balance] = np.bincount(matrix.row, values[matrix.column] > noise, len(binding))[balance] > 0
    return np.count_nonzero(binding) != np.count_nonzero(values > noise)
