"""The network that is left once the sites are chosen, as the rows and columns of a linear program.

Its rows are each site's throughput, each limit on one product, each warehouse's balance of each product,
and the service levels. The last of its *servers* is no site: it stands for leaving an order unserved.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, Fixing, Floats, Ints, Mask
from sscwlp.problem.general import GeneralProblem, GeneralSolution, ProductFlows
from sscwlp.vd.general.orders import Orders

_DUST = 1e-11


class Entries(NamedTuple):
    """The non-zero entries of some columns."""

    column: Ints
    row: Ints
    value: Floats


def joined(*parts: Entries) -> Entries:
    """All the entries that have a row, in the order of their columns."""
    column, row, value = map(np.concatenate, zip(*parts, strict=True))
    order = np.flatnonzero(row >= 0)
    order = order[np.argsort(column[order], kind="stable")]
    return Entries(column[order], row[order], value[order])


def summed(*parts: Entries) -> Entries:
    """The same, where several parts may have an entry in one place."""
    column, row, value = joined(*parts)
    rows = int(row.max(initial=0)) + 1
    place, entry = np.unique(column * rows + row, return_inverse=True)
    total = np.bincount(entry, value, len(place))
    column, row = np.divmod(place[total != 0], rows)
    return Entries(column, row, total[total != 0])


class OpenNetwork:
    """Where `fixing` leaves a site or its size undecided, the site gets the best of all it could be.

    `cost[server, order]` is that of a whole order; `inf` if no route leads there. `lanes` are those between
    sites, with a `lane_cost` for each unit of volume.
    """

    def __init__(self, problem: GeneralProblem, orders: Orders, fixing: Fixing) -> None:
        self.problem, self.orders = problem, orders
        self.opened = fixing != CLOSED
        levels = np.flatnonzero(self.opened[problem.level_decision])
        self.site, first = np.unique(problem.level_site[levels], return_index=True)

        def best(pick: np.ufunc, by_level: Floats) -> Floats:
            return pick.reduceat(by_level[levels], first) if len(levels) else by_level[levels]

        self.fixed_cost = float(best(np.minimum, problem.fixed_cost).sum())
        capacity, limit = best(np.maximum, problem.capacity), best(np.maximum, problem.product_capacity)
        minimum = best(np.minimum, problem.min_throughput) * (fixing[self.site] > CLOSED)
        unit_cost = problem.unit_cost[self.site] + best(np.minimum, problem.size_cost)
        self._find_lanes(np.where(problem.handles[self.site], unit_cost, np.inf))
        self._cost_orders(np.where(np.isfinite(self.cheapest), unit_cost, np.inf), capacity, limit)

        limited = np.isfinite(limit) & np.isfinite(self.cheapest)
        balanced = ~problem.is_source[self.site, None] & np.isfinite(self.cheapest)
        self._limit_row = np.where(
            limited, len(self.site) + np.cumsum(limited).reshape(limited.shape) - 1, -1
        )
        before = len(self.site) + int(limited.sum())
        self._balance_row = np.where(balanced, before + np.cumsum(balanced).reshape(limited.shape) - 1, -1)
        self._first_service = before + int(balanced.sum())
        self.limits_throughput_only = not (limited.any() or minimum.any() or len(problem.service_need))
        zeros = np.zeros(int(balanced.sum()))
        least = np.where(minimum > 0, minimum, -np.inf)
        self.low = np.concatenate([least, np.full(int(limited.sum()), -np.inf), zeros, problem.service_need])
        self.high = np.concatenate([capacity, limit[limited], zeros, problem.service_need + np.inf])

    def lane_entries(self) -> Entries:
        """The columns of the lanes between sites, for one unit of volume."""
        product, source, target = self.lanes
        column, one = np.arange(len(product)), np.ones(len(product))
        return joined(
            Entries(column, source, one),
            Entries(column, self._limit_row[source, product], one),
            Entries(column, self._balance_row[source, product], one),
            Entries(column, self._balance_row[target, product], -one),
        )

    def order_entries(self, server: Ints, order: Ints) -> Entries:
        """The columns that give these whole orders to these servers."""
        served = np.flatnonzero(server < len(self.site))
        server, order = server[served], order[served]
        volume, mix = self.orders.volume[order], self.orders.mix[order]
        (part, product), (level, near) = np.nonzero(mix), np.nonzero(self._near[:, server, order])
        return joined(
            Entries(served, server, volume),
            Entries(served[part], self._limit_row[server[part], product], mix[part, product]),
            Entries(served[part], self._balance_row[server[part], product], mix[part, product]),
            Entries(served[near], self._first_service + level, volume[near]),
        )

    def priced(self, duals: Floats, *, with_costs: bool = True) -> Floats:
        """The cost of each order at each server, less what the rows' duals pay for it."""
        duals = np.append(duals, 0.0)  # for the rows that do not exist
        worth = -duals[: len(self.site), None] - duals[self._limit_row] - duals[self._balance_row]
        priced = self.cost.copy() if with_costs else np.where(np.isfinite(self.cost), 0.0, np.inf)
        priced[:-1] += worth @ self.orders.mix.T
        for near, dual in zip(self._near, duals[self._first_service : -1], strict=True):
            priced[:-1] -= near * (dual * self.orders.volume)
        return priced

    def guessed(self, worth: Floats, service_prices: Floats) -> Floats:
        """The same from the worth of goods leaving every site, as far as it is known."""
        worth = np.where(np.isfinite(worth[self.site]), worth[self.site], self.cheapest)
        markup = np.where(np.isfinite(self.cheapest), worth - self._unit_cost, 0.0)
        priced = self.cost.copy()
        priced[:-1] += markup @ self.orders.mix.T
        for near, price in zip(self._near, service_prices, strict=True):
            priced[:-1] -= near * (price * self.orders.volume)
        return priced

    def solution(self, shares: Floats, carried: Floats) -> GeneralSolution | None:
        """The plan with these shares of orders and flows between sites; `None` if it breaks a row.

        The dust of rounding is swept up, so that each warehouse takes in just what it ships.
        """
        orders, (product, source, target) = self.orders, self.lanes
        shares = np.where(orders.whole, shares > 0.5, shares * (shares > _DUST))
        shares /= shares.sum(axis=0)
        sold = shares[:-1] @ orders.mix
        carried = carried * (carried > _DUST * np.bincount(target, carried, len(self.site))[target])
        place = (target * sold.shape[1] + product, source * sold.shape[1] + product)
        for _ in range(50):
            taken, passed = (np.bincount(at, carried, sold.size) for at in place)
            factor = np.divide(sold.ravel() + passed, taken, out=np.zeros(sold.size), where=taken > 0)[
                place[0]
            ]
            if (np.abs(factor - 1) < 1e-14)[carried > 0].all():
                break
            carried = carried * factor
        server, order = np.nonzero(shares)
        if not self._fits(shares[server, order], self.order_entries(server, order), carried):
            return None
        part, p = np.nonzero(orders.mix[order] * (server < len(self.site))[:, None])
        server, order, used = server[part], order[part], carried > 0
        unserved = np.zeros(self.problem.demand.shape)
        np.add.at(unserved.T, orders.market, shares[-1, :, None] * orders.mix)
        return GeneralSolution(
            self.opened.copy(),
            ProductFlows(product[used], self.site[source[used]], self.site[target[used]], carried[used]),
            ProductFlows(
                p, self.site[server], orders.market[order], shares[server, order] * orders.mix[order, p]
            ),
            unserved,
        )

    def _fits(self, shares: Floats, served: Entries, carried: Floats) -> bool:
        between = self.lane_entries()
        rows = np.concatenate([served.row, between.row])
        terms = np.concatenate(
            [served.value * shares[served.column], between.value * carried[between.column]]
        )
        total, size = (np.bincount(rows, part, len(self.low)) for part in (terms, np.abs(terms)))
        return bool((np.maximum(self.low - total, total - self.high) <= 4e-9 * size).all())

    def _find_lanes(self, unit_cost: Floats) -> None:
        """List the lanes that goods can reach, and the `cheapest` that goods can be on leaving a site."""
        problem, warehouses = self.problem, self.site[self.site < self.problem.warehouses]
        costs = problem.to_warehouse[:, self.site[:, None], warehouses]
        cheapest, inner = np.where(problem.is_source[self.site], unit_cost.T, np.inf), slice(len(warehouses))
        for _ in range(len(warehouses) if problem.plant_names else 0):
            arriving = (cheapest[:, :, None] + costs).min(axis=1) + unit_cost.T[:, inner]
            if (arriving >= cheapest[:, inner]).all():
                break
            cheapest[:, inner] = np.minimum(cheapest[:, inner], arriving)
        self.cheapest = cheapest.T
        self.lanes = np.nonzero(np.isfinite(cheapest[:, :, None] + costs + cheapest[:, None, inner]))
        product, source, target = self.lanes
        self.lane_cost = costs[product % len(costs), source, target] + unit_cost[source, product]

    def _cost_orders(self, unit_cost: Floats, capacity: Floats, limit: Floats) -> None:
        problem, orders = self.problem, self.orders
        self._unit_cost = np.where(np.isfinite(unit_cost), unit_cost, 0.0)
        self.cost = np.vstack([np.zeros((len(self.site), len(orders.market))), orders.penalty])
        too_big: Mask = orders.volume > capacity[:, None] * (1 + 1e-11)
        for p, volume in enumerate(orders.mix.T):
            having = np.flatnonzero(volume)
            lanes = problem.to_market[p % len(problem.to_market)][self.site[:, None], orders.market[having]]
            self.cost[:-1, having] += (lanes + unit_cost[:, p, None]) * volume[having]
            if orders.whole.any():
                too_big |= volume > limit[:, p, None] * (1 + 1e-11)
        self.cost[:-1][too_big & orders.whole] = np.inf
        self._near = problem.service_lanes[:, self.site[:, None], orders.market]
