"""Turn a choice of sites and sizes into a plan."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import OPEN, Fixing, Floats, Ints, Mask
from sscwlp.data.errors import SolverError
from sscwlp.problem.general import UNSERVED, GeneralSolution
from sscwlp.search.options import Options
from sscwlp.search.state import TIE, Incumbent, SearchState
from sscwlp.vd.general import settings
from sscwlp.vd.general.assignment import Limits, assign
from sscwlp.vd.general.layout import Layout
from sscwlp.vd.general.open_network import OpenNetwork
from sscwlp.vd.general.packing import PackingSearch, packing_of
from sscwlp.vd.general.split_flow import SplitFlow, least_regrets, split_flow
from sscwlp.vd.kernels.general.packing import Packing

EXHAUSTIVE = 30
"""The attempt from which an assignment is searched to the end."""


class PriceHint(NamedTuple):
    """Where a flow starts: the worth of goods leaving each site, and the price of each service level."""

    worth: Floats
    service: Floats


class SetSolver:
    """Costs choices, and enters the good ones in the search's state. `solve` sets `had_no_flow`."""

    def __init__(self, layout: Layout, heartbeat: Callable[[], None]) -> None:
        self._layout, self._problem, self._heartbeat = layout, layout.problem, heartbeat
        self.had_no_flow = False
        self._no_hint = PriceHint(
            np.full(self._problem.handles.shape, np.nan), 0 * self._problem.service_need
        )

    def solve(
        self,
        opened: Mask,
        hint: PriceHint | None,
        state: SearchState,
        found_by: str,
        attempt: int = 0,
        known: float = -math.inf,
    ) -> float:
        """Offer `state` a plan with these decisions, less idle sites. Return a bound on those not offered.

        With single sourcing, each further `attempt` searches more assignments. Otherwise one is exact.
        """
        problem = self._problem
        if not problem.min_open <= np.count_nonzero(opened[: problem.warehouses]) <= problem.max_open:
            return math.inf
        network = OpenNetwork(problem, self._layout.orders, opened.astype(np.int8))
        flow = self._flow(network, hint, state, state.to_beat)
        if flow.shares is None:
            self.had_no_flow = flow.bound == math.inf
            return math.inf
        if not problem.single.any():
            self._offer(flow.solution(network), hint, state, found_by)
            return math.inf
        if (state.options.alternatives or 1) == 1:
            packing = packing_of(network, network.guessed(*self._no_hint))
            # HiGHS is the better at showing that nothing fits, so without a plan the two take turns.
            if packing is not None and attempt < EXHAUSTIVE and (state.plans or attempt % 3 < 2):
                return self._pack(network, flow, packing, state, found_by, attempt, known)
            return self._assign(network, flow, state, found_by, attempt)
        # A ranking needs each choice's best assignment, and no other.
        own = SearchState.blank(Options(gap=0.0), 0)
        self._assign(network, flow, own, found_by, EXHAUSTIVE, state.to_beat)
        state.work += own.work
        for plan in own.plans:
            self._offer(plan.routing, hint, state, found_by)
        return math.inf

    def keep(self, opened: Mask, assignment: Ints, state: SearchState, found_by: str) -> bool:
        """Offer `state` the plan in which each single-sourced market has the given site, if there is one."""
        problem, orders = self._problem, self._layout.orders
        if not problem.min_open <= np.count_nonzero(opened[: problem.warehouses]) <= problem.max_open:
            return False
        network = OpenNetwork(problem, orders, opened.astype(np.int8))
        others = np.append(network.site, UNSERVED)[:, None] != assignment[orders.market]
        network.cost[others & orders.whole] = np.inf
        flow = self._flow(network, None, state, math.inf)
        if flow.shares is not None:
            self._offer(flow.solution(network), None, state, found_by)
        return flow.shares is not None

    def relaxed_use(self, fixing: Fixing, hint: PriceHint | None, state: SearchState) -> Floats | None:
        """Each site's throughput if every undecided one may be used; `None` if even that has no plan."""
        network = OpenNetwork(self._problem, self._layout.orders, fixing)
        flow = self._flow(network, hint, state, math.inf)
        if flow.shares is None or flow.carried is None:
            return None
        shipped = np.zeros(self._problem.sites)
        passed_on = np.bincount(network.lanes[1], flow.carried, len(network.site))
        shipped[network.site] = flow.shares[:-1] @ network.orders.volume + passed_on
        return shipped

    def _flow(
        self, network: OpenNetwork, hint: PriceHint | None, state: SearchState, limit: float
    ) -> SplitFlow:
        guess = network.guessed(*(hint or self._no_hint))
        flow = split_flow(network, guess, limit - network.fixed_cost, self._heartbeat)
        state.work += flow.work
        return flow

    def _pack(
        self,
        network: OpenNetwork,
        flow: SplitFlow,
        packing: Packing,
        state: SearchState,
        found_by: str,
        attempt: int,
        known: float,
    ) -> float:
        """The same where only capacities bind, by our own search. `known` is a bound so far."""
        assert flow.price is not None
        fixed, site = network.fixed_cost, np.append(network.site, UNSERVED)
        assignment = np.full(len(self._problem.single), UNSERVED)

        def cutoff() -> float:
            return min(state.cutoff, self._layout.dearest) - fixed

        def on_found(server: Ints) -> float:
            assignment[network.orders.market] = site[server]
            if not self.keep(network.opened, assignment, state, found_by):
                raise SolverError("an assignment breaks a limit: the quantities differ too much in size")
            return cutoff()

        search = PackingSearch(packing, flow.price, on_found, self._heartbeat)
        budget = settings.PACKING_WORK * 2**attempt
        bound = search.run(max(known - fixed, flow.bound), cutoff(), budget, whole_costs=state.whole_costs)
        state.work += search.work
        if bound < cutoff():
            return bound + fixed
        if state.plans:
            state.cut_off(state.cutoff)
        return math.inf

    def _assign(
        self,
        network: OpenNetwork,
        flow: SplitFlow,
        state: SearchState,
        found_by: str,
        attempt: int,
        ceiling: float = math.inf,
    ) -> float:
        """Search the pairs of least regret. Any assignment with another costs at least that one's more."""
        assert flow.shares is not None
        split_cost = network.fixed_cost + flow.bound
        cutoff = min(state.cutoff, ceiling)
        if split_cost >= cutoff:
            return split_cost
        pairs, least_left_out = _promising_pairs(network, flow, cutoff - split_cost, attempt)
        found: list[bool] = []

        def on_found(shares: Floats, carried: Floats) -> None:
            found.append((solution := network.solution(shares, carried)) is not None)
            if solution is not None:
                self._offer(solution, None, state, found_by)

        typical = float(np.abs(network.cost[flow.shares > 0]).sum()) or self._layout.scale
        gap = max(0.5 * state.options.gap * abs(split_cost), 1e-11 * typical)
        nodes = int(min(settings.FIRST_NODES * settings.NODE_GROWTH**attempt, 2**31 - 1))
        limits = Limits(cutoff - network.fixed_cost, gap, nodes)
        assigned = assign(network, pairs, typical, limits, on_found, self._heartbeat)
        state.work += assigned.work
        bound = cutoff if assigned.bound >= limits.cutoff else assigned.bound + network.fixed_cost
        bound = min(bound, split_cost + least_left_out)
        if not assigned.finished or split_cost + least_left_out < min(state.cutoff, ceiling):
            return max(bound, split_cost)
        if found and not found[-1]:
            raise SolverError("HiGHS's assignment breaks a limit: the quantities differ too much in size")
        state.cut_off(bound)
        return math.inf

    def _offer(
        self, solution: GeneralSolution, hint: PriceHint | None, state: SearchState, found_by: str
    ) -> None:
        problem = self._problem
        solution = problem.without_idle(solution)
        cost = problem.cost(solution)
        if cost < state.to_beat and (state.options.alternatives or 1) > 1:
            while (smaller := self._as_good(solution, hint)) is not None:
                solution = smaller
            cost = problem.cost(solution)
        state.offer(Incumbent(cost, solution, found_by))

    def _as_good(self, solution: GeneralSolution, hint: PriceHint | None) -> GeneralSolution | None:
        """The plan less one site that could stand idle at no cost, if there is one."""
        problem = self._problem

        def running_cost(plan: GeneralSolution) -> float:
            return problem.cost(plan) - float(problem.fixed_cost @ plan.open[problem.level_decision])

        limit = running_cost(solution) + TIE * problem.magnitude(solution)
        for site in np.flatnonzero(
            solution.open[: problem.sites] & (problem.forced[: problem.sites] != OPEN)
        ):
            smaller, own = solution.open & (problem.site_of != site), SearchState.blank(Options(gap=0.0), 0)
            fixed = float(problem.fixed_cost @ smaller[problem.level_decision])
            own.plans = [Incumbent(fixed + limit + 2 * TIE * abs(fixed + limit) + 1e-300, solution, "")]
            self.solve(smaller, hint, own, "", EXHAUSTIVE)
            if own.plans[0].routing is not solution:
                return own.plans[0].routing
        return None


def _promising_pairs(network: OpenNetwork, flow: SplitFlow, gap: float, attempt: int) -> tuple[Mask, float]:
    """The pairs of a server and an order for one attempt, and the least regret of those left out."""
    assert flow.regret is not None and flow.shares is not None
    whole, used = network.orders.whole, flow.shares > 0
    regret = np.where(whole & ~used, flow.regret, np.inf)
    wanted = settings.FIRST_LANES * (len(network.site) + 2) * settings.LANE_GROWTH**attempt
    pairs = regret < gap
    if np.count_nonzero(pairs) > settings.LANE_GROWTH * wanted:
        pairs = least_regrets(regret, int(wanted))
    return pairs | used | (np.isfinite(network.cost) & ~whole), regret.min(where=~pairs, initial=np.inf)
