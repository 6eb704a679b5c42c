"""The rate at which the cost of an optimal flow changes as each quantity grows; `inf` if it cannot.

A degenerate flow has many sets of duals, and GLPK's may be the price of one unit less. The price of one
more is that dual, and the least reduced cost of a change to the flow that makes room for the unit. Those
changes form a cone, a small linear program with a row for each site and product, and none for a market.
"""

from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import Floats, Ints
from sscwlp.lp.arcs import Arcs, totals
from sscwlp.lp.flows.cheapest import Optimum
from sscwlp.lp.flows.restricted import binding_rows, least_saving, pool_of, pooled_model, row_duals
from sscwlp.lp.glpk import Program
from sscwlp.lp.matrix import MatrixModel
from sscwlp.problem.general import GeneralDuals, GeneralProblem
from sscwlp.search.polling import Poll

_LIMITS = ("capacity", "product_capacity")


def marginal_prices(problem: GeneralProblem, optimum: Optimum, poll: Poll) -> GeneralDuals:
    """The shadow prices of a problem whose decisions are all forced."""
    duals = optimum.flow.duals
    # More demand asks for more short deliveries too.
    demand = optimum.worth[:, problem.warehouses :] + _shares(problem) @ duals.service
    capacity, by_product = duals.capacity, duals.product_capacity
    if optimum.flow.degenerate:
        extra = _Cone(problem, optimum, poll).extra_costs()
        capacity, by_product, demand = (
            capacity + extra.capacity,
            by_product + extra.product_capacity,
            demand + extra.demand,
        )
    return GeneralDuals(np.minimum(capacity[:-1], 0.0), np.minimum(by_product[:-1], 0.0), demand)


def _shares(problem: GeneralProblem) -> Floats:
    return problem.service_need / (float(problem.demand.sum()) or 1.0)


class _Cone:
    """The changes that an optimal flow allows, at their reduced costs.

    An arc in use, and each pool of deliveries, may change either way; an idle arc may only grow. Moving a
    demand from one pool to another is a column of its own, of which only the cheapest is kept.
    """

    def __init__(self, problem: GeneralProblem, optimum: Optimum, poll: Poll) -> None:
        self._problem, self._optimum, self._poll = problem, optimum, poll
        table, flow = optimum.table, optimum.flow
        self._lanes = np.flatnonzero(optimum.reduced < np.inf)
        self._arcs = table.arcs(self._lanes)._replace(
            cost=np.maximum(optimum.reduced.ravel()[self._lanes], 0.0)
        )
        sender = np.searchsorted(table.senders, flow.arcs.source)
        used = np.ravel_multi_index((flow.arcs.product, sender, flow.arcs.target), table.costs.shape)[
            flow.volume > 0
        ]
        self._volume = np.zeros(len(self._lanes))
        self._volume[np.searchsorted(self._lanes, used)] = flow.volume[flow.volume > 0]
        self._arcs.cost[self._volume > 0] = 0.0

    def extra_costs(self) -> GeneralDuals:
        """What one more unit of each quantity costs, over its dual."""
        problem, flow = self._problem, self._optimum.flow
        delivers = self._arcs.target >= problem.warehouses
        inward, deliveries, volume = (
            self._arcs.take(~delivers),
            self._arcs.take(delivers),
            self._volume[delivers],
        )
        pools, pool = np.unique(pool_of(problem, deliveries), return_inverse=True)
        # A pool has a row only if it has some demand, so each is given a little.
        matrix = pooled_model(problem, problem.demand * 0, inward, deliveries, volume + 1e-300, self._poll)
        values = np.concatenate([self._volume[~delivers], totals(pool, volume, len(pools))])
        pool_row = np.arange(len(matrix.row_low))[matrix.families["demand"].rows]
        duals = self._duals_by_row(matrix)
        cone = self._cone(matrix, values, duals, pool_row, _swaps(deliveries, volume, pool, len(pools)))

        market, extra = deliveries.target - problem.warehouses, np.zeros(len(matrix.row_low))
        asked = (volume > 0) | (problem.demand[deliveries.product, market] == 0)
        priced = [
            row for name in _LIMITS for row in range(len(extra))[matrix.families[name].rows] if duals[row]
        ]
        precision = least_saving(problem, flow.arcs, flow.volume)
        with Program(cone, np.ones(len(cone.cost)), self._poll) as program:
            # A basis that can shrink the whole flow, and then grow every pool, suits most rows as it stands.
            program.solve(precision=precision)
            for amounts in (
                -totals(pool, volume, len(pools)) / (volume.max(initial=0.0) or 1.0),
                np.ones(len(pools)),
            ):
                program.lean_toward(pool_row, amounts)
            program.solve(precision=precision)
            for row in [*pool_row[np.unique(pool[asked])].tolist(), *priced]:
                self._poll()
                extra[row] = program.rise_for(row, precision)
        demand = np.full(problem.demand.shape, np.inf)
        np.minimum.at(
            demand,
            (deliveries.product[asked], market[asked]),
            (deliveries.cost + extra[pool_row[pool]])[asked],
        )
        limits = row_duals(problem, matrix, extra)
        return GeneralDuals(limits.capacity, limits.product_capacity, demand)

    def _duals_by_row(self, matrix: MatrixModel) -> Floats:
        """The duals of the inequalities, in the order of the model's rows."""
        duals, values = self._optimum.flow.duals, np.zeros(len(matrix.row_low))
        for name in (*_LIMITS, "min_throughput"):
            table = getattr(duals, name).reshape(self._problem.sites + 1, -1)
            level, product = np.divmod(matrix.families[name].keys, table.shape[1])
            values[matrix.families[name].rows] = table[self._problem.level_site[level], product]
        values[matrix.families["service"].rows] = duals.service
        return values

    def _cone(
        self,
        matrix: MatrixModel,
        values: Floats,
        duals: Floats,
        pool_row: Ints,
        swaps: tuple[Ints, Ints, Floats],
    ) -> MatrixModel:
        """Rows that bind become equations at 0, an inequality with a slack that costs its dual."""
        binding, (leaving, entering, swap_cost) = binding_rows(matrix, values) | (duals != 0), swaps
        slack = np.flatnonzero(binding & (matrix.row_low < matrix.row_high))
        first_pool, first_swap = len(values) - len(pool_row), len(values) + len(slack)
        for service_row, share in enumerate(_shares(self._problem), matrix.families["service"].rows.start):
            matrix = _less_share(matrix, service_row, first_pool + np.arange(len(pool_row)), share)
        swap = first_swap + np.arange(len(swap_cost))
        entries = [
            (matrix.row, matrix.column, matrix.value),
            (
                slack,
                len(values) + np.arange(len(slack)),
                np.where(matrix.row_high[slack] < np.inf, 1.0, -1.0),
            ),
            (pool_row[leaving], swap, np.ones(len(swap))),
            (pool_row[entering], swap, -np.ones(len(swap))),
        ]
        row, column, value = map(np.concatenate, zip(*entries, strict=True))
        cost = np.concatenate([matrix.cost, np.abs(duals[slack]), swap_cost])
        low = np.zeros(len(cost))
        low[:first_pool][values[:first_pool] > 0] = low[first_pool : len(values)] = -np.inf
        reach = np.where(binding, 0.0, np.inf)
        matrix = replace(matrix, row=row, column=column, value=value, row_low=-reach, row_high=reach)
        return replace(matrix, cost=cost, low=low, high=np.full(len(cost), np.inf), most=np.ones(len(cost)))


def _less_share(matrix: MatrixModel, row: int, pools: Ints, share: float) -> MatrixModel:
    """Count toward a service row only what each delivery brings beyond the share that it asks for."""
    old = matrix.row == row
    value = np.isin(pools, matrix.column[old]) - share
    value[np.abs(value) < 1e-6] = 0.0  # GLPK cannot pivot on less
    return replace(
        matrix,
        row=np.append(matrix.row[~old], np.full(np.count_nonzero(value), row)),
        column=np.append(matrix.column[~old], pools[value != 0]),
        value=np.append(matrix.value[~old], value[value != 0]),
    )


def _swaps(deliveries: Arcs, volume: Floats, pool: Ints, pools: int) -> tuple[Ints, Ints, Floats]:
    """For each two pools, the least reduced cost of moving a unit of demand from the one to the other."""
    demand = deliveries.target * (deliveries.product.max(initial=0) + 1) + deliveries.product
    by_demand = np.argsort(demand, kind="stable")
    used = np.flatnonzero(volume > 0)
    first, last = (np.searchsorted(demand[by_demand], demand[used], side) for side in ("left", "right"))
    count = last - first
    other = by_demand[np.arange(count.sum()) + np.repeat(last - np.cumsum(count), count)]
    pairs, pair = np.unique(np.repeat(pool[used], count) * pools + pool[other], return_inverse=True)
    cost = np.full(len(pairs), np.inf)
    np.minimum.at(cost, pair, deliveries.cost[other])
    leaving, entering = np.divmod(pairs, max(pools, 1))
    return leaving[leaving != entering], entering[leaving != entering], cost[leaving != entering]
