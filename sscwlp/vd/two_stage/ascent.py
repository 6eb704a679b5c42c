"""Raise the bound of one node: the Python side of the volume algorithm."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import FREE, Fixing, Mask
from sscwlp.search.node import Node
from sscwlp.search.state import ClusterTree, SearchState
from sscwlp.vd.kernels.knapsack import CoverRow, cover
from sscwlp.vd.kernels.two_stage.bound import new_relaxed_solution, probe
from sscwlp.vd.kernels.two_stage.cluster_counts import CountLimits, new_count_limits
from sscwlp.vd.kernels.two_stage.clustering import concentrate
from sscwlp.vd.kernels.two_stage.network import Network, Prices, cover_row
from sscwlp.vd.kernels.two_stage.steps import Goals, ascend, new_findings
from sscwlp.vd.kernels.volume import BoostRange, StepRules, Volume, new_volume, restart
from sscwlp.vd.two_stage import settings

_LANES_PER_CALL = 2e8
"""Keeps a kernel call, during which nothing can stop the solve, to a small part of a second."""
_CALL_WORK = 30_000


class VolumeAscent:
    """One thread's prices and scratch space. `net` has the count limits of the node at hand."""

    def __init__(self, net: Network, heartbeat: Callable[[], None]) -> None:
        self.net, self._counts = net, (net.min_open, net.max_open)
        self._heartbeat = heartbeat
        warehouses, markets = net.outbound.shape
        self.relaxed, self._found = new_relaxed_solution(net), new_findings(warehouses)
        self.tuning = settings.tuning_for(net)
        self._volume = volume = _new_volume(net, self.tuning)
        self._trial = Prices(volume.trial[:markets], volume.trial[markets:], np.zeros(warehouses))
        self.prices = Prices(volume.best[:markets], volume.best[markets:], self._found.warehouse_prices)
        self.usage, self.chosen, self.sides = volume.usage, self._found.chosen, self._found.sides
        self._inherited = (volume.best, volume.direction, volume.usage, volume.boost, self.prices.warehouse)
        self._first_boost = volume.boost.copy()
        adapting = markets if self.tuning.most_boost else 0
        most = np.maximum(self.tuning.most_boost * net.demand.mean() / net.demand, 1.0)
        self._boosts = BoostRange(self._first_boost[:adapting], most[:adapting])
        self._no_limits = self._limits = new_count_limits(np.arange(warehouses), np.zeros((1, 4), np.int64))
        self._fewest = int(np.searchsorted(np.cumsum(np.sort(net.capacity)[::-1]), net.need)) + 1
        self._steps_per_call = max(1, int(_LANES_PER_CALL / net.outbound.size))
        self._dearest = _dearest(net)
        self._scale = float(np.abs(first_prices(net, rents=True).market) @ net.demand) or 1e-3 * self._dearest

    @property
    def bound(self) -> float:
        """The best bound since `begin`."""
        return float(self._volume.status["bound"])

    def cutoff(self, state: SearchState) -> float:
        """The bound that ends a node. Without a plan to beat, it is one that no plan can reach."""
        return min(state.cutoff, self._dearest)

    def snapshot(self) -> NDArray[np.float32]:
        """Where a later ascent can begin."""
        totals = self._found.totals
        start = np.concatenate([*self._inherited, [totals["shortage"], totals["stride"]]])
        return np.maximum(np.minimum(start, 1e38), -1e38).astype(np.float32)

    def begin(
        self, node: Node, pace: float, prices: Prices | None = None, clusters: ClusterTree | None = None
    ) -> None:
        """Start afresh, from the node's prices unless others are given."""
        totals, first = self._found.totals, 0
        least, most = node.counts or self._counts
        if (least, most) != (self.net.min_open, self.net.max_open):
            self.net = self.net._replace(min_open=least, max_open=most)
        for part in self._inherited:
            part[:] = 0.0 if node.start is None else node.start[first : first + len(part)]
            first += len(part)
        totals["shortage"], totals["stride"] = (0.0, 0.0) if node.start is None else node.start[-2:]
        if node.start is None:
            self._volume.boost[:] = self._first_boost
        self._limits = self._count_limits(node, clusters)
        self.relaxed.pack.rate[0] = 0.0
        if prices is not None:
            for own, given in zip(self.prices, prices, strict=True):
                own[:] = given
            totals["stride"] = 0.01 * np.abs(prices.market).mean()
        restart(self._volume, pace)
        self._trial.warehouse[:] = self.prices.warehouse
        np.greater(self.usage, 0.5, out=self.relaxed.chosen)
        self.sides.fill(-np.inf)
        totals["constant"] = totals["lift"] = 0.0

    def run(self, fixing: Fixing, state: SearchState, rules: StepRules, steps: int) -> bool:
        """Take up to `steps` steps, which may narrow `fixing`. Return whether the ascent is over."""
        found, goals, over = self._found, self._goals(state), False
        while steps > 0 and not over:
            self._heartbeat()
            found.totals["floor"], found.totals["work"] = np.inf, _CALL_WORK
            now = min(steps, self._steps_per_call)
            over = ascend(
                self.net,
                fixing,
                self._limits,
                self._volume,
                self._trial,
                found,
                self.relaxed,
                rules,
                self._boosts,
                goals,
                now,
            )
            state.cut_off(float(found.totals["floor"]))
            state.work += float(found.totals["work"])
            steps -= now
        return over

    def probe(self, fixing: Fixing, state: SearchState) -> None:
        """Fix what the knapsack at the best prices decides, trying only the warehouses within its reach."""
        found, goals = self._found, self._goals(state)
        reach = settings.PROBE_REACH * float(found.totals["lift"])
        limits = (float(found.totals["constant"]), goals.cutoff, goals.ceiling, reach)
        net, need, price = self.net, float(found.totals["need"]), float(found.totals["shortage_price"])
        row = CoverRow(net.capacity, need, net.min_open, net.max_open, price)
        state.cut_off(probe(row, fixing, found.value, found.chosen, self.relaxed, found.sides, limits))

    def rounded(self, fixing: Fixing, clusters: ClusterTree | None = None) -> Mask:
        """The allowed set nearest to the fractional solution, or to its counts in the given clusters."""
        chosen, usage = self.chosen.copy(), self.usage
        if clusters is not None:
            usage, in_order = np.empty_like(usage), np.where(fixing == FREE, usage, fixing)[clusters.order]
            concentrate(in_order, clusters.spans)
            usage[clusters.order] = in_order
        cover(cover_row(self.net), 0.5 - usage, fixing, np.inf, self.relaxed.pack, chosen, 0.02)
        return chosen

    def least_cost(self, opened: Mask) -> float:
        """A lower bound on the cost of a set that agrees with the node."""
        return float(self._found.totals["constant"] + self._found.value @ opened)

    def _count_limits(self, node: Node, clusters: ClusterTree | None) -> CountLimits:
        if not node.clusters:
            return self._no_limits
        assert clusters is not None
        rows = [(*clusters.spans[cluster], least, most) for cluster, least, most in node.clusters]
        rows.append((0, len(clusters.order), max(self.net.min_open, self._fewest), self.net.max_open))
        return new_count_limits(clusters.order, np.array(rows, np.int64))

    def _goals(self, state: SearchState) -> Goals:
        ceiling = min(state.to_beat, self._dearest)
        # A knapsack gives up at the ceiling, and must then be past the cutoff even after rounding.
        return Goals(self.cutoff(state), ceiling + 1e-9 * max(abs(ceiling), self._scale), self._scale)


def _new_volume(net: Network, tuning: settings.Tuning) -> Volume:
    """Small markets take longer steps, since their prices must go far before they can pay for a warehouse."""
    plants, markets = len(net.supply), len(net.demand)
    boost = np.maximum(0.4 * net.demand.mean() / net.demand, 1.0) ** 0.75
    return new_volume(
        weight=np.concatenate([net.demand, net.supply]),
        boost=np.concatenate([boost, np.full(plants, tuning.plant_boost)]),
        least=np.concatenate([np.full(markets, -np.inf), np.zeros(plants)]),
        decisions=len(net.capacity),
    )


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
