"""Part of an open network's program, loaded into HiGHS."""

import threading
from typing import Any

import highspy
import numpy as np

from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.vd.general.open_network import Entries, OpenNetwork, joined

_UNITS_IN_DEMAND = 2.0**12
_UNITS_IN_COST = 2.0**20
"""HiGHS's tolerances are absolute. In these units they lie over rounding, and under any real quantity."""
_DEAREST = 1e17


class CoreProgram:
    """Only the `included` pairs of a server and an order exist, and an order with just one is a constant.

    The columns are the lanes between sites, then any that `add_overflow` makes, and then shares of orders.
    """

    def __init__(self, network: OpenNetwork, typical_cost: float) -> None:
        self.network = network
        orders = len(network.orders.market)
        self.unit = (float(network.orders.volume.sum()) or 1.0) / _UNITS_IN_DEMAND
        self.money = typical_cost / _UNITS_IN_COST
        self.included = np.zeros(network.cost.shape, np.bool_)
        self.costs = np.zeros(0)
        self.server, self.order = np.zeros((2, 0), np.int64)
        self.constant_cost = 0.0
        self._row_of = np.full(orders, -1)
        self.highs: Any = highspy.Highs()
        self.set(output_flag=False, primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-8)
        if threading.current_thread() is not threading.main_thread():
            self.set(threads=1)
        self._add_rows(network.low / self.unit, network.high / self.unit)
        self._add_columns(network.lane_cost * self.unit, network.lane_entries())

    def set(self, **options: object) -> None:
        """Set HiGHS's options."""
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def run(self) -> Any:
        """Run HiGHS, and return the status of the model."""
        if self.highs.run() == highspy.HighsStatus.kError and self.highs.getOptions().threads:
            self.set(threads=0)  # this thread has run HiGHS before, with another number
            self.highs.run()
        return self.highs.getModelStatus()

    def add_overflow(self, price: float) -> Ints:
        """Let every row be broken at a price for each unit of volume. Return the new columns."""
        over, under = np.flatnonzero(self.network.high < np.inf), np.flatnonzero(self.network.low > -np.inf)
        rows, first = np.concatenate([over, under]), len(self.costs)
        signs = np.repeat([-1.0, 1.0], [len(over), len(under)])
        self._add_columns(np.full(len(rows), price * self.unit), Entries(np.arange(len(rows)), rows, signs))
        return np.arange(first, len(self.costs))

    def include(self, pairs: Mask, *, with_costs: bool = True) -> None:
        """Let more servers take orders. Every order must have at least one."""
        network, had_row = self.network, self._row_of >= 0
        known = self.included & had_row
        self.included |= pairs
        has_row = self.included.sum(axis=0) > 1
        fresh = np.flatnonzero(has_row & ~had_row)
        self._row_of[fresh] = self.highs.getNumRow() + np.arange(len(fresh))
        self._add_rows(np.ones(len(fresh)), np.ones(len(fresh)))

        server, order = np.nonzero(self.included & has_row & ~known)
        entries = network.order_entries(server, order)
        own_row = Entries(np.arange(len(order)), self._row_of[order], np.ones(len(order)))
        entries = joined(entries._replace(value=entries.value / self.unit), own_row)
        self._add_columns(network.cost[server, order], entries, with_costs)
        self.server, self.order = np.append(self.server, server), np.append(self.order, order)

        constants = np.nonzero(self.included & ~has_row)
        entries, rows = network.order_entries(*constants), np.arange(len(network.low), dtype=np.int32)
        taken = np.bincount(entries.row, entries.value, len(rows))
        self.highs.changeRowsBounds(
            len(rows), rows, (network.low - taken) / self.unit, (network.high - taken) / self.unit
        )
        self.constant_cost = float(network.cost[constants].sum())

    def set_costs(self, costs: Floats) -> None:
        """Give HiGHS other costs for all columns."""
        columns = np.arange(len(costs), dtype=np.int32)
        self.highs.changeColsCost(len(costs), columns, np.minimum(costs / self.money, _DEAREST))

    def flows(self, values: Floats) -> tuple[Floats, Floats]:
        """The values of the columns as each server's share of each order, and the flows between sites."""
        shares = (self.included & (self._row_of < 0)).astype(np.float64)
        shares[self.server, self.order] = values[len(values) - len(self.order) :]
        return shares, values[: len(self.network.lane_cost)] * self.unit

    def _add_rows(self, low: Floats, high: Floats) -> None:
        self.highs.addRows(
            len(low), low, high, 0, np.zeros(len(low), np.int32), np.zeros(0, np.int32), np.zeros(0)
        )

    def _add_columns(self, costs: Floats, entries: Entries, with_costs: bool = True) -> None:
        count, self.costs = len(costs), np.append(self.costs, costs)
        starts = np.searchsorted(entries.column, np.arange(count)).astype(np.int32)
        scaled = np.minimum(costs / self.money, _DEAREST) * with_costs
        bounds = np.zeros(count), np.full(count, 2 * _UNITS_IN_DEMAND)  # overflow could feed a lane that pays
        self.highs.addCols(
            count, scaled, *bounds, len(entries.row), starts, entries.row.astype(np.int32), entries.value
        )
