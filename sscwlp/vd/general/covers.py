"""The cover rows: each tier must have the capacity for all the demand that cannot go round it."""

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.problem.general import GeneralProblem
from sscwlp.vd.general.network import cheapest_deliveries, lane_graph
from sscwlp.vd.kernels.general.network import GeneralNetwork, Tiers

_ROUNDING = 1e-9


class Covers:
    """The tiers are the warehouses by their number of lanes from the nearest market, and then the plants."""

    def __init__(self, problem: GeneralProblem, net: GeneralNetwork) -> None:
        self._problem = problem
        supplies, delivers = lane_graph(problem)
        self.members = _tiers(problem, supplies, delivers.any(axis=1))
        captive = np.array([~_reached(problem.is_source, supplies, delivers, tier) for tier in self.members])
        must_meet = np.where(np.isinf(problem.penalty), problem.demand, 0.0)
        self._whole_need, product_need = captive @ problem.demand.sum(axis=0), captive @ must_meet.T
        self._tiers = Tiers(
            start=np.cumsum([0, *self.members.sum(axis=1)]),
            site=np.ascontiguousarray(np.nonzero(self.members)[1]),
            need=product_need.sum(axis=1),
            least=np.zeros(len(self.members), np.int64),
            most=self.members.sum(axis=1),
        )
        sites = net.sites
        limit = (
            np.minimum(sites.product_capacity, sites.capacity[:, None]) * problem.handles[problem.level_site]
        )
        largest = np.maximum.reduceat(limit, sites.level_start[:-1])
        self._product_rows = (self.members[:, None, :] * largest.T).reshape(-1, problem.sites)
        self._product_need = product_need.ravel() * (1 - _ROUNDING)
        self._least_cost, self._least_loss = _cost_of_going_short(net)

    @property
    def whole_counts(self) -> tuple[int, int]:
        """The limits on the number open in the first tier that follow from those on all warehouses."""
        problem, first = self._problem, self.members[0]
        if not problem.warehouses:
            return 0, problem.sites
        others = problem.forced[: problem.warehouses][~first[: problem.warehouses]]
        least = problem.min_open - np.count_nonzero(others != CLOSED)
        return int(max(least, 0)), int(min(problem.max_open - np.count_nonzero(others == OPEN), first.sum()))

    def tiers(self, counts: tuple[int, int], to_beat: float) -> Tiers:
        """The rows for plans that cost less than `to_beat`, which limits the demand that they can give up."""
        tiers = self._tiers
        least, most, need = tiers.least.copy(), tiers.most.copy(), tiers.need
        least[0], most[0] = counts
        if self._least_loss > 0 and to_beat < np.inf:
            given_up = (to_beat - self._least_cost + _ROUNDING * abs(to_beat)) / self._least_loss
            need = np.maximum(need, self._whole_need * (1 - _ROUNDING) - max(given_up, 0.0))
        return tiers._replace(need=need, least=least, most=most)

    def narrow(self, fixing: Fixing) -> bool:
        """Open the sites that some product cannot do without. Return whether there may be a plan."""
        problem = self._problem
        sites, warehouses = fixing[: problem.sites], fixing[: problem.warehouses]
        spare = self._product_rows @ (sites != CLOSED) - self._product_need
        if (spare < 0).any():
            return False
        sites[(self._product_rows > spare[:, None]).any(axis=0) & (sites == FREE)] = OPEN
        least, most = np.count_nonzero(warehouses == OPEN), np.count_nonzero(warehouses != CLOSED)
        return bool(least <= problem.max_open and most >= problem.min_open)

    def relief(self, opened: Mask) -> Floats | None:
        """How much of what the open sites lack for single products each site would add; `None` if nothing."""
        lacking = self._product_need - self._product_rows @ opened[: self._problem.sites]
        short = lacking > 0
        return (
            np.minimum(self._product_rows[short], lacking[short, None]).sum(axis=0) if short.any() else None
        )


def _tiers(problem: GeneralProblem, supplies: Mask, delivers: Mask) -> Mask:
    is_warehouse = np.arange(problem.sites) < problem.warehouses
    layers, placed = [delivers & is_warehouse], delivers | ~is_warehouse
    while (layer := supplies[:, layers[-1]].any(axis=1) & ~placed).any():
        layers.append(layer)
        placed = placed | layer
    layers[0] = layers[0] | ~placed
    return np.array([tier for tier in (*layers, ~is_warehouse) if tier.any()])


def _reached(sources: Mask, supplies: Mask, delivers: Mask, avoided: Mask) -> Mask:
    """The markets that goods can reach without passing the `avoided` sites."""
    reached = sources & ~avoided
    while (further := supplies[reached].any(axis=0) & ~avoided & ~reached).any():
        reached = reached | further
    return delivers[reached].any(axis=0)


def _cost_of_going_short(net: GeneralNetwork) -> tuple[float, float]:
    """A lower bound on every plan, and the least that each unit of unserved demand adds to it."""
    demand, penalty = net.markets.demand, net.markets.penalty
    optional = np.isfinite(penalty) & (demand > 0)
    if not optional.any():
        return 0.0, 0.0
    cheapest = cheapest_deliveries(net, np.zeros(len(net.sites.is_source)))
    bound = float(((cheapest - _ROUNDING * np.abs(cheapest)) * demand).sum())
    return bound, float((penalty - cheapest)[optional].min())
