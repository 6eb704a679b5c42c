"""Turn a set of warehouses into a plan, by an exact min-cost flow."""

import math
from collections.abc import Callable

import numpy as np

from sscwlp.data.arrays import OPEN, Floats, Ints, Mask
from sscwlp.data.errors import SolverError
from sscwlp.problem.two_stage import Routing, Shipments, TwoStageProblem
from sscwlp.search.state import TIE, Incumbent, SearchState
from sscwlp.vd.kernels.two_stage.flow import DUST, SOLVED, UNFINISHED, mend_flow
from sscwlp.vd.kernels.two_stage.flow_graph import ResidualGraph, new_graph, start_flow
from sscwlp.vd.kernels.two_stage.network import Network, Prices

CACHED_SETS = 200_000
_TIES = (2e-15, 2e-14, 2e-13, 2e-12, 2e-11)


class FlowSolver:
    """Costs sets of warehouses, and enters the good ones in the state.

    It remembers a lower bound for each set. That only ever spares a flow that would end in a refusal,
    so what it has seen before cannot change the course of a search.
    """

    def __init__(self, problem: TwoStageProblem, net: Network, heartbeat: Callable[[], None]) -> None:
        self.problem, self._net, self._heartbeat = problem, net, heartbeat
        self._markets = np.flatnonzero(problem.demand > 0)
        self._usable = net.capacity > 0
        self._known: dict[bytes, float] = {}

    def try_set(self, opened: Mask, prices: Prices | None, state: SearchState, found_by: str) -> bool:
        """Offer the state the best plan with these warehouses, less idle ones. Say whether it was kept."""
        net, key = self._net, opened.tobytes()
        if not net.min_open <= np.count_nonzero(opened) <= net.max_open:
            return False
        state.work += 30_000 + 5 * int(np.count_nonzero(opened)) * len(net.demand)  # remembered or not
        if self._known.get(key, -math.inf) > state.to_beat or state.holds(opened):
            return False
        fixed = float(net.fixed_cost @ opened)
        transport, graph = self.flow(opened, prices, state.to_beat - fixed)
        if len(self._known) > CACHED_SETS:
            self._known.clear()
        self._known[key] = fixed + transport
        if graph is None or fixed + transport >= state.to_beat:
            return False
        routing = self._without_idle(self._routing(opened, graph))
        if (
            state.options.alternatives
            and (smaller := self._as_good(routing.open, prices, transport)) is not None
        ):
            return self.try_set(smaller, prices, state, found_by)
        return state.offer(Incumbent(self.problem.cost(routing), routing, found_by))

    def flow(
        self, opened: Mask, prices: Prices | None, limit: float = math.inf
    ) -> tuple[float, ResidualGraph | None]:
        """The least transport cost and its flow; or no flow, and a lower bound that is over `limit`."""
        net = self._net
        sites = np.flatnonzero(opened & self._usable)
        if net.capacity[sites].sum() < net.need:
            return math.inf, None
        if prices is not None and math.isfinite(limit) and self._in_proportion(prices, sites, limit):
            cost, graph = self._flow_from(prices.plant, prices.warehouse, sites, limit)
            if graph is None or self._in_proportion(prices, sites, cost):
                return cost, graph
        return self._flow_from(np.zeros(len(net.supply)), np.zeros(len(net.capacity)), sites, limit)

    def used(self, opened: Mask, graph: ResidualGraph) -> Mask:
        """The warehouses that a flow needs."""
        return self._without_idle(self._routing(opened, graph)).open

    def _in_proportion(self, prices: Prices, sites: Ints, cost: float) -> bool:
        """Prices far above a flow's cost would round the lane costs away, so it must not start from them."""
        return bool(
            max(prices.plant.max(), prices.warehouse[sites].max()) * self._net.need <= 1e4 * abs(cost)
        )

    def _flow_from(
        self, plant: Floats, warehouse: Floats, sites: Ints, limit: float
    ) -> tuple[float, ResidualGraph | None]:
        """Where some costs are as small as the rounding of others, paths may go round and round.

        So each time a flow has had far more paths than any should need, more counts as a tie.
        """
        graph = new_graph(self._net, sites)
        if not start_flow(self._net, graph, plant, warehouse):
            return math.inf, None
        plenty = 20 * (len(graph.surplus) + len(self._net.demand))
        paths = min(max(1, int(5e7 / graph.into.size)), plenty)
        for tie in _TIES:
            for _ in range(plenty // paths):
                ended, cost = mend_flow(self._net, graph, limit, tie, paths)
                if ended != UNFINISHED:
                    return cost, graph if ended == SOLVED else None
                self._heartbeat()
        raise SolverError("a flow does not settle: the costs span too many orders of magnitude")

    def _routing(self, opened: Mask, graph: ResidualGraph) -> Routing:
        """Sweep up the dust of rounding, so that each warehouse takes in just what it ships."""
        sold = np.where(graph.sold > DUST * self._net.demand, graph.sold, 0.0)
        load, intake = sold.sum(axis=1), graph.bought.sum(axis=1)
        bought = np.where(graph.bought > DUST * intake[:, None], graph.bought, 0.0)
        bought *= np.divide(load, intake, out=np.zeros_like(load), where=intake > 0)[:, None]
        left, right = Shipments.of(bought.T[: len(self.problem.supply)]), Shipments.of(sold)
        return Routing(
            opened.copy(),
            Shipments(left.source, graph.site[left.target], left.quantity),
            Shipments(graph.site[right.source], self._markets[right.target], right.quantity),
        )

    def _without_idle(self, routing: Routing) -> Routing:
        idle = routing.open & (self.problem.forced != OPEN)
        idle[routing.outbound.source] = False
        dearest_first = sorted(np.flatnonzero(idle), key=lambda j: -self._net.fixed_cost[j])
        routing.open[dearest_first[: max(int(routing.open.sum()) - self._net.min_open, 0)]] = False
        return routing

    def _as_good(self, opened: Mask, prices: Prices | None, transport: float) -> Mask | None:
        """The set less one warehouse that could stand idle at no cost, if there is one."""
        if np.count_nonzero(opened) <= self._net.min_open:
            return None
        limit = transport + TIE * abs(transport)
        for j in np.flatnonzero(opened & (self.problem.forced != OPEN)):
            smaller = opened.copy()
            smaller[j] = False
            cost, graph = self.flow(smaller, prices, limit)
            if graph is not None and cost <= limit:
                return smaller
        return None


def duals(net: Network, graph: ResidualGraph, others: Floats) -> Prices:
    """The prices that prove a finished flow cheapest. Warehouses outside it take their λ from `others`."""
    plants, potential = len(net.supply), graph.potential - graph.potential[-1]
    plant, warehouse = np.maximum(potential[:plants], 0.0), others.copy()
    warehouse[graph.site] = potential[plants + len(graph.site) : -1]
    warehouse = np.where(net.capacity > 0, np.maximum(warehouse, (net.inbound + plant).min(axis=1)), 0.0)
    return Prices((graph.lane_cost + warehouse[graph.site]).min(axis=1), plant, warehouse)
