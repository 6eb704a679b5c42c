"""The Lagrangian bounds of one side, or of the whole problem as the sum of its two.

Both price the supply and demand rows, which leaves a continuous knapsack for each warehouse. R2
(Christofides and Beasley) then opens between P_L and P_U warehouses; R3 (Nauss) opens enough capacity.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.data.instance import Instance
from sscwlp.data.sites import Market, Warehouse
from sscwlp.paper.steps import STATUS, Side, Walk, take_steps
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.polling import Poll, never
from sscwlp.vd.kernels.two_stage.bound import new_relaxed_solution
from sscwlp.vd.kernels.two_stage.network import Network, Prices, network_of

_LANES_BETWEEN_POLLS = 5_000_000
_FIRST_PACE = 0.1


class _Effort(NamedTuple):
    """When to stop: after so many steps, or once the pace has fallen so low."""

    steps: int
    slowest: float


_AFRESH = _Effort(3000, 1e-7)
_RESUMED = _Effort(300, 1e-3)
_GLANCE = _Effort(1, 0.0)


class DualBound(NamedTuple):
    """The best bound met, its multipliers, and the steps taken."""

    bound: float
    multipliers: Floats
    steps: int


class Lagrangian:
    """R2 or R3 of one side or of two. With two, λ moves as well, and each keeps its own copy of y.

    There must be some demand. `best` is the best bound of the climb under way, valid at any moment.
    """

    def __init__(self, sides: Sequence[TwoStageProblem], relaxation: str, poll: Poll = never) -> None:
        self._by_count, self._poll = relaxation == "r2", poll
        nets = [network_of(side) for side in sides]
        joint = nets[0].capacity if len(nets) == 2 else np.zeros(0)
        weight = np.concatenate([*(part for net in nets for part in (net.demand, net.supply)), joint])
        trial, best, slope, direction = np.zeros((4, len(weight)))
        least = np.full(len(weight), -np.inf)
        self._walk = Walk(trial, best, slope, direction, weight, least, np.zeros(1, STATUS)[0])
        self._sides, first = [], 0
        for net in nets:
            middle, last = first + len(net.demand), first + len(net.demand) + len(net.supply)
            least[middle:last] = 0.0
            prices = Prices(trial[first:middle], trial[middle:last], np.zeros(len(net.capacity)))
            self._sides.append(Side(net, prices, new_relaxed_solution(net)._replace(slope=slope[first:last])))
            first = last
        # The steps write λ into the networks, so the cheapest routes are taken before.
        self._routes = [net.outbound + net.inbound.min(axis=1)[:, None] for net in nets]
        self._rise = 0.05 * float(np.abs(self._guesses(sides[0].forced)).max(axis=0) @ weight)
        lanes = sum(net.inbound.size + net.outbound.size for net in nets)
        self._batch = max(1, min(200, _LANES_BETWEEN_POLLS // lanes))
        self.best = DualBound(-math.inf, best.copy(), 0)

    def climb(self, fixing: Fixing, enough: float = math.inf) -> DualBound:
        """Bound the plans that agree with `fixing`, stopping at `enough`.

        As in the paper there are two starts, with the fixed costs in the prices and without.
        """
        self.best = self.best._replace(bound=-math.inf, steps=0)
        for start in self._guesses(fixing):
            self._walk_from(start, fixing, enough, self._rise, _AFRESH)
        return self.best

    def resume(self, fixing: Fixing, enough: float, start: Floats) -> DualBound:
        """A shorter climb, from a parent's multipliers or from a fresh guess, whichever bounds better.

        A decision can shift all prices alike and by much, and the steps are slow to follow that.
        """
        self.best = DualBound(-math.inf, start, 0)
        for candidate in (start, *self._guesses(fixing)):
            self._walk_from(candidate, fixing, enough, 0.0, _GLANCE)
        rise = min(self._rise, enough - self.best.bound)
        self._walk_from(self.best.multipliers, fixing, enough, rise, _RESUMED)
        return self.best

    def choices(self, fixing: Fixing) -> list[Mask]:
        """The warehouses that each side opens at the best multipliers."""
        self._walk_from(self.best.multipliers, fixing, math.inf, 0.0, _GLANCE)
        return [side.relaxed.chosen.copy() for side in self._sides]

    def _guesses(self, fixing: Fixing) -> Floats:
        parts = []
        for side, routes in zip(self._sides, self._routes, strict=True):
            parts += [_market_prices(side.net, routes, fixing), np.zeros((2, len(side.net.supply)))]
        return np.hstack([*parts, np.zeros((2, len(fixing) * (len(self._sides) - 1)))])

    def _walk_from(self, start: Floats, fixing: Fixing, enough: float, rise: float, effort: _Effort) -> None:
        if self.best.bound >= enough:
            return
        walk, status, earlier = self._walk, self._walk.status, self.best.steps
        walk.trial[:] = walk.best[:] = start
        walk.direction[:] = status["steps"] = status["misses"] = 0
        status["bound"], status["pace"] = -math.inf, _FIRST_PACE
        sides = [
            side._replace(net=_by_count(side.net, fixing)) if self._by_count else side for side in self._sides
        ]
        goals = (float(enough), float(rise), effort.slowest)
        while True:
            batch = min(effort.steps - int(status["steps"]), self._batch)
            done = take_steps((sides[0], sides[-1]), len(sides) == 2, fixing, walk, goals, batch)
            if status["bound"] > self.best.bound:
                self.best = DualBound(float(status["bound"]), walk.best.copy(), 0)
            self.best = self.best._replace(steps=earlier + int(status["steps"]))
            if done or status["steps"] >= effort.steps:
                return
            self._poll()


def warm_up() -> None:
    """Call the kernel once, so that it is compiled or loaded from the cache."""
    smallest = Instance(warehouses=[Warehouse("w")], markets=[Market("m", 1)], outbound=np.ones((1, 1)))
    problem = TwoStageReduction(smallest).problem
    Lagrangian([problem], "r3").climb(problem.forced, enough=0.0)


def _by_count(net: Network, fixing: Fixing) -> Network:
    """Put (11) in the place of (8). P_L is the fewest warehouses that hold the demand; P_U is `max_open`."""
    opened = fixing == OPEN
    held = net.capacity[opened].sum() + np.cumsum([0.0, *np.sort(net.capacity[fixing == FREE])[::-1]])
    fewest = int(opened.sum() + np.searchsorted(held, net.need))
    return net._replace(need=0.0, min_open=max(net.min_open, fewest))


def _market_prices(net: Network, routes: Floats, fixing: Fixing) -> Floats:
    """Each market's cheapest route, with a rent for the warehouse's fixed cost and without.

    No rent is below that of the last warehouse that the demand would fill, taking the cheapest first.
    """
    usable = np.flatnonzero((net.capacity > 0) & (fixing != CLOSED))
    if not len(usable):
        return np.zeros((2, len(net.demand)))
    rent = np.where(fixing == OPEN, 0.0, net.fixed_cost)[usable] / net.capacity[usable]
    order = np.argsort(rent)
    last = order[np.searchsorted(np.cumsum(net.capacity[usable][order])[:-1], net.need)]
    prices = np.array(
        [(routes[usable] + extra).min(axis=0) for extra in (np.maximum(rent, rent[last])[:, None], 0)]
    )
    return np.where(np.isfinite(prices), prices, 0.0)
