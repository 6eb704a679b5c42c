"""Plain references, which share nothing with the solver: SciPy's HiGHS on the textbook model."""

import math
from itertools import product

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


class Textbook:
    """The model of an instance without planning extras. Its columns are inbound lanes, outbound lanes, decisions."""

    def __init__(self, instance):
        self.instance = instance
        demand = np.array([site.demand for site in instance.markets])
        total, sites, markets = demand.sum(), len(instance.warehouses), len(demand)
        supply = np.minimum([site.supply for site in instance.plants] or [total], total)
        capacity = np.minimum([site.capacity for site in instance.warehouses], total)
        inbound = instance.lanes.inbound if instance.plants else np.zeros((1, sites))
        lanes = np.concatenate([inbound.ravel(), instance.lanes.outbound.ravel()])
        self.exists = np.isfinite(lanes)
        self.fixed = np.array([site.fixed_cost for site in instance.warehouses])
        self.cost = np.concatenate([np.where(self.exists, lanes, 0.0), self.fixed])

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
        self.rows = LinearConstraint(
            sparse.bmat(blocks, format="csc"), np.concatenate(low), np.concatenate(high)
        )
        self.capacity, self.total = capacity, total
        self.least = np.array([site.status == "open" for site in instance.warehouses])
        self.most = np.array([site.status != "closed" for site in instance.warehouses])

    def solve(self, least, most):
        """The least cost with each decision between its two limits; `inf` if there is no plan."""
        bounds = Bounds(
            np.append(0.0 * self.exists, least), np.append(np.where(self.exists, np.inf, 0.0), most)
        )
        whole = np.append(np.zeros(len(self.exists)), least != most)
        found = milp(
            self.cost, constraints=self.rows, bounds=bounds, integrality=whole, options={"mip_rel_gap": 1e-9}
        )
        assert found.status in (0, 2), found.message
        return found.fun if found.status == 0 else math.inf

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
