"""Plain references, which share nothing with the solver: HiGHS on the textbook model."""

import math
from itertools import product

import highspy
import numpy as np
from scipy import sparse


class Textbook:
    """The model of a plain instance. Its columns are inbound lanes, outbound lanes and decisions."""

    def __init__(self, instance):
        self.instance = instance
        demand = np.array([site.demand for site in instance.markets])
        total, sites, markets = demand.sum(), len(instance.warehouses), len(demand)
        supply = np.minimum([site.supply for site in instance.plants] or [total], total)
        capacity = np.minimum([site.capacity for site in instance.warehouses], total)
        inbound = instance.lanes.inbound if instance.plants else np.zeros((1, sites))
        lanes = np.concatenate([inbound.ravel(), instance.lanes.outbound.ravel()])
        exists = np.isfinite(lanes)
        fixed = np.array([site.fixed_cost for site in instance.warehouses])
        cost = np.concatenate([np.where(exists, lanes, 0.0), fixed])

        def row_sums(rows, columns):
            return sparse.kron(sparse.eye(rows), np.ones((1, columns)))

        def column_sums(rows, columns):
            return sparse.kron(np.ones((1, rows)), sparse.eye(columns))

        shipped = row_sums(sites, markets)
        most = sites if instance.max_open is None else instance.max_open
        blocks, low, high = zip(
            ([row_sums(len(supply), sites), None, None], 0 * supply, supply),
            ([column_sums(len(supply), sites), -shipped, None], np.zeros(sites), np.zeros(sites)),
            ([None, shipped, sparse.diags(-capacity)], np.full(sites, -np.inf), np.zeros(sites)),
            ([None, column_sums(sites, markets), None], demand, demand),
            ([None, None, np.ones((1, sites))], [instance.min_open or 0], [most]),
            strict=True,
        )
        rows, columns = sparse.bmat(blocks, format="csr"), np.arange(len(cost), dtype=np.int32)
        self.decisions, self.highs = columns[len(lanes) :], highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("mip_rel_gap", 1e-9)
        self.highs.addVars(len(cost), 0.0 * cost, np.append(np.where(exists, np.inf, 0.0), np.ones(sites)))
        self.highs.changeColsCost(len(cost), columns, cost)
        limits = np.concatenate(low), np.concatenate(high)
        self.highs.addRows(rows.shape[0], *limits, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
        self.capacity, self.total = capacity, total
        self.least = np.array([site.status == "open" for site in instance.warehouses])
        self.most = np.array([site.status != "closed" for site in instance.warehouses])

    def solve(self, least, most):
        """The least cost with each decision between its two limits; `inf` if there is no plan."""
        self.highs.changeColsBounds(len(least), self.decisions, least * 1.0, most * 1.0)
        self.highs.changeColsIntegrality(len(least), self.decisions, (least != most).astype(np.uint8))
        self.highs.run()
        if self.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return math.inf
        assert self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return self.highs.getObjectiveValue()

    def by_enumeration(self):
        """The optimum, from a linear program for each set of warehouses."""
        sets = map(np.array, product(*({low, high} for low, high in zip(self.least, self.most, strict=True))))
        costs = [
            self.solve(opened, opened) for opened in sets if self.capacity @ opened >= self.total * (1 - 1e-9)
        ]
        return min(costs, default=math.inf)

    def optimum(self):
        """The optimum, from one integer program."""
        return self.solve(self.least, self.most)
