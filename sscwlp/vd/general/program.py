"""Part of an open network's program, loaded into HiGHS."""

from typing import Any

import highspy
import numpy as np

from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.vd.general.open_network import Entries, OpenNetwork, summed
from sscwlp.vd.kernels.general.network import NONE

_UNITS_IN_DEMAND = 2.0**12
_UNITS_IN_COST = 2.0**20
"""HiGHS's tolerances are absolute. In these units they lie over rounding, and under any real quantity."""
_DEAREST = 1e17


class CoreProgram:
    """Only the `included` pairs of a server and an order exist.

    An order may have a `default` server, which needs no column: it takes whatever the others do not. The
    columns are the lanes between sites, then any that `add_overflow` makes, and then the other pairs' shares.
    """

    def __init__(self, network: OpenNetwork, typical_cost: float, default: Ints) -> None:
        self.network, self._default = network, default
        self.unit = (float(network.orders.volume.sum()) or 1.0) / _UNITS_IN_DEMAND
        self.money = typical_cost / _UNITS_IN_COST
        self.costs, (self.server, self.order) = np.zeros(0), np.zeros((2, 0), np.int64)
        self._row_of = np.full(len(default), NONE)
        self._defaults = default[default != NONE], np.flatnonzero(default != NONE)
        self.included = np.zeros(network.cost.shape, np.bool_)
        self.included[self._defaults] = True
        self.constant_cost = float(network.cost[self._defaults].sum())
        entries = network.order_entries(*self._defaults)
        taken = np.bincount(entries.row, entries.value, len(network.low))

        self.highs: Any = highspy.Highs()
        self.set(
            output_flag=False, threads=1, primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-8
        )
        self._add_rows((network.low - taken) / self.unit, (network.high - taken) / self.unit)
        # Overflow could feed a lane of negative cost without end.
        self._add_columns(network.lane_cost * self.unit, 2 * _UNITS_IN_DEMAND, network.lane_entries())

    def set(self, **options: object) -> None:
        """Set HiGHS's options."""
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def run(self) -> Any:
        """Run HiGHS, and return the status of the model.

        HiGHS keeps its number of threads from a thread's first run, so the calling program's is put aside.
        """
        highspy.Highs.resetGlobalScheduler(True)
        try:
            self.highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(True)
        return self.highs.getModelStatus()

    def add_overflow(self, price: float) -> Ints:
        """Let every row be broken at a price for each unit of volume. Return the new columns."""
        over, under = np.flatnonzero(self.network.high < np.inf), np.flatnonzero(self.network.low > -np.inf)
        rows, first = np.concatenate([over, under]), len(self.costs)
        signs = np.repeat([-1.0, 1.0], [len(over), len(under)])
        self._add_columns(
            np.full(len(rows), price * self.unit), np.inf, Entries(np.arange(len(rows)), rows, signs)
        )
        return np.arange(first, len(self.costs))

    def include(self, pairs: Mask, *, with_costs: bool = True) -> None:
        """Let more servers take orders. An order needs a row unless it has a default and one other server."""
        network, first = self.network, len(self.costs) - len(self.order)
        server, order = np.nonzero(pairs & ~self.included)
        self.included[server, order] = True
        has_default = self._default != NONE
        fresh = np.flatnonzero((self.included.sum(axis=0) > 2 * has_default) & (self._row_of == NONE))
        self._row_of[fresh] = self.highs.getNumRow() + np.arange(len(fresh))
        earlier = np.flatnonzero(np.isin(self.order, fresh))
        earlier = earlier[np.argsort(self.order[earlier])]
        starts = np.searchsorted(self.order[earlier], fresh)
        self._add_rows(
            np.where(has_default[fresh], -np.inf, 1.0), np.ones(len(fresh)), starts, first + earlier
        )

        instead = np.where(has_default[order], self._default[order], len(network.site))
        gained, lost = network.order_entries(server, order), network.order_entries(instead, order)
        entries = summed(
            gained._replace(value=gained.value / self.unit),
            lost._replace(value=-lost.value / self.unit),
            Entries(np.arange(len(order)), self._row_of[order], np.ones(len(order))),
        )
        costs = network.cost[server, order] - np.where(has_default[order], network.cost[instead, order], 0.0)
        self._add_columns(costs, 1.0, entries, with_costs)
        self.server, self.order = np.append(self.server, server), np.append(self.order, order)

    def set_costs(self, costs: Floats) -> None:
        """Give HiGHS other costs for all columns."""
        columns = np.arange(len(costs), dtype=np.int32)
        self.highs.changeColsCost(len(costs), columns, (costs / self.money).clip(-_DEAREST, _DEAREST))

    def flows(self, values: Floats) -> tuple[Floats, Floats]:
        """The values of the columns as each server's share of each order, and the flows between sites."""
        shares = np.zeros(self.included.shape)
        shares[self.server, self.order] = values[len(values) - len(self.order) :]
        shares[self._defaults] = 1 - shares.sum(axis=0)[self._defaults[1]]
        return shares, values[: len(self.network.lane_cost)] * self.unit

    def _add_rows(
        self, low: Floats, high: Floats, starts: Ints | None = None, ones: Ints | None = None
    ) -> None:
        starts = np.zeros(len(low), np.int64) if starts is None else starts
        columns = np.zeros(0, np.int32) if ones is None else ones.astype(np.int32)
        self.highs.addRows(
            len(low), low, high, len(columns), starts.astype(np.int32), columns, np.ones(len(columns))
        )

    def _add_columns(self, costs: Floats, most: float, entries: Entries, with_costs: bool = True) -> None:
        count, self.costs = len(costs), np.append(self.costs, costs)
        starts = np.searchsorted(entries.column, np.arange(count)).astype(np.int32)
        scaled = (costs / self.money).clip(-_DEAREST, _DEAREST) * with_costs
        rows = entries.row.astype(np.int32)
        self.highs.addCols(
            count, scaled, np.zeros(count), np.full(count, most), len(rows), starts, rows, entries.value
        )
