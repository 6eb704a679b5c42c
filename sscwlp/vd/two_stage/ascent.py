"""Raise the bound of one node: the Python side of the volume algorithm."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import Fixing, Mask
from sscwlp.search.node import Node
from sscwlp.search.state import SearchState
from sscwlp.vd.kernels.bound import new_relaxation, probe
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.kernels.network import Network, Prices, price_count, split_prices
from sscwlp.vd.kernels.volume import (
    BOUND,
    CONSTANT,
    FLOOR,
    LIFT,
    MARK,
    PACE,
    WORK,
    Ascent,
    Goals,
    Style,
    ascend,
)
from sscwlp.vd.two_stage import settings

_LANES_PER_CALL = 2e8
"""Keeps a kernel call, during which nothing can stop the solve, to a small part of a second."""
_CALL_WORK = 30_000


class Climber:
    """One thread's prices and scratch space. `net` has the count limits of the node at hand."""

    def __init__(self, net: Network, heartbeat: Callable[[], None]) -> None:
        self.net, self._counts = net, (net.min_open, net.max_open)
        self._heartbeat = heartbeat
        warehouses, prices = len(net.capacity), price_count(net)
        # One array holds all that a child takes over from its parent.
        self._state = np.zeros(2 * prices + 1)
        self._best, self._trial = self._state[:prices], np.zeros(prices)
        self.relaxed = new_relaxation(net)
        self.ascent = Ascent(
            best=split_prices(net, self._best),
            trial=split_prices(net, self._trial),
            direction=self._state[prices : -1 - warehouses],
            usage=self._state[-1 - warehouses : -1],
            stride=self._state[-1:],
            boost=np.maximum(0.4 * net.demand.mean() / net.demand, 1.0) ** 0.75,
            value=np.zeros(warehouses),
            chosen=np.zeros(warehouses, np.bool_),
            sides=np.zeros((2, warehouses)),
            gauge=np.zeros(PACE + 1),
        )
        self._steps_per_call = max(1, int(_LANES_PER_CALL / net.outbound.size))
        self._dearest = _dearest(net)
        self._scale = float(np.abs(first_prices(net, rents=True).market) @ net.demand) or 1e-3 * self._dearest

    @property
    def bound(self) -> float:
        """The best bound since `begin`."""
        return float(self.ascent.gauge[BOUND])

    def cutoff(self, state: SearchState) -> float:
        """The bound that ends a node. Without a plan to beat, it is one that no plan can reach."""
        return min(state.cutoff, self._dearest)

    def snapshot(self) -> NDArray[np.float32]:
        """Where a later climb can begin."""
        return np.maximum(np.minimum(self._state, 1e38), -1e38).astype(np.float32)

    def begin(self, node: Node, pace: float, prices: Prices | None = None) -> None:
        """Start afresh, from the node's prices unless others are given."""
        ascent = self.ascent
        least, most = node.counts or self._counts
        if (least, most) != (self.net.min_open, self.net.max_open):
            self.net = self.net._replace(min_open=least, max_open=most)
        self._state[:] = 0.0 if node.start is None else node.start
        if prices is not None:
            self._best[:] = np.concatenate(prices)
            ascent.stride[0] = 0.01 * np.abs(prices.market).mean()
        self._trial[:] = self._best
        np.greater(ascent.usage, 0.5, out=self.relaxed.chosen)
        ascent.sides.fill(-np.inf)
        ascent.gauge.fill(0.0)
        ascent.gauge[BOUND] = ascent.gauge[MARK] = -np.inf
        ascent.gauge[PACE] = pace

    def climb(self, fixing: Fixing, state: SearchState, style: Style, steps: int) -> bool:
        """Take up to `steps` steps, which may narrow `fixing`. Return whether the climb is over."""
        gauge, goals, over = self.ascent.gauge, self._goals(state), False
        while steps > 0 and not over:
            self._heartbeat()
            gauge[FLOOR], gauge[WORK] = np.inf, _CALL_WORK
            now = min(steps, self._steps_per_call)
            over = ascend(self.net, fixing, self.ascent, self.relaxed, style, goals, now)
            state.cut_off(gauge.item(FLOOR))
            state.work += gauge.item(WORK)
            steps -= now
        return over

    def probe(self, fixing: Fixing, state: SearchState) -> None:
        """Fix what the knapsack at the best prices decides, trying only the warehouses within its reach."""
        ascent, goals = self.ascent, self._goals(state)
        reach = settings.PROBE_REACH * ascent.gauge.item(LIFT)
        limits = (ascent.gauge.item(CONSTANT), goals.cutoff, goals.ceiling, reach)
        state.cut_off(
            probe(self.net, fixing, ascent.value, ascent.chosen, self.relaxed, ascent.sides, limits)
        )

    def rounded(self, fixing: Fixing) -> Mask:
        """The allowed set nearest to the fractional solution."""
        chosen = self.ascent.chosen.copy()
        cover(self.net, 0.5 - self.ascent.usage, fixing, np.inf, self.relaxed.pack, chosen, 0.02)
        return chosen

    def least_cost(self, opened: Mask) -> float:
        """A lower bound on the cost of a set that agrees with the node."""
        return self.ascent.gauge.item(CONSTANT) + float(self.ascent.value @ opened)

    def _goals(self, state: SearchState) -> Goals:
        ceiling = min(state.to_beat, self._dearest)
        # A knapsack gives up at the ceiling, and must then be past the cutoff even after rounding.
        return Goals(self.cutoff(state), ceiling + 1e-9 * max(abs(ceiling), self._scale), self._scale)


def first_prices(net: Network, *, rents: bool) -> Prices:
    """Each market pays for its cheapest route and, with `rents`, its share of that warehouse when full."""
    usable, market = net.capacity > 0, np.full(len(net.demand), np.inf)
    warehouse = np.where(usable, net.inbound.min(axis=1), 0.0)
    for j in np.flatnonzero(usable).tolist():
        rent = net.fixed_cost[j] / net.capacity[j] if rents else 0.0
        np.minimum(market, net.outbound[j] + (warehouse[j] + rent), out=market)
    return Prices(np.where(np.isfinite(market), market, 0.0), np.zeros(len(net.supply)), warehouse)


def _dearest(net: Network) -> float:
    """More than any plan can cost. A node with such a bound has no plan."""
    inbound = np.max(net.inbound, where=np.isfinite(net.inbound), initial=0.0)
    outbound = np.max(net.outbound, axis=0, where=np.isfinite(net.outbound), initial=0.0)
    return 1.01 * float(net.fixed_cost.sum() + (inbound + outbound) @ net.demand) or 1.0
