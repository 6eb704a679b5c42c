"""The cover rows: each tier must have the capacity for all the demand that cannot go round it."""

from collections.abc import Iterator

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Ints, Mask
from sscwlp.problem.general import GeneralProblem
from sscwlp.vd.general import settings
from sscwlp.vd.general.network import cheapest_deliveries, lane_graph
from sscwlp.vd.general.tiers import captive_markets, tiers_of
from sscwlp.vd.kernels.general.network import GeneralNetwork, Tiers

_ROUNDING = 1e-9


class Covers:
    """`members` marks the sites of each tier."""

    def __init__(self, problem: GeneralProblem, net: GeneralNetwork) -> None:
        self._problem = problem
        supplies, delivers = lane_graph(problem)
        self.members = tiers_of(problem, supplies, delivers)
        captive = captive_markets(problem, supplies, delivers, self.members)
        must_meet = np.where(np.isinf(problem.penalty), problem.demand, 0.0)
        self._whole_need, product_need = captive @ problem.demand.sum(axis=0), captive @ must_meet.T
        self._tiers = Tiers(
            start=np.cumsum([0, *self.members.sum(axis=1)]),
            site=np.ascontiguousarray(np.nonzero(self.members)[1]),
            need=product_need.sum(axis=1),
            least=np.zeros(len(self.members), np.int64),
            most=self.members.sum(axis=1),
        )
        largest = np.maximum.reduceat(net.covers.weight, net.sites.level_start[:-1])
        self._product_rows = (self.members[:, None, :] * largest.T).reshape(-1, problem.sites)
        self._product_need = product_need.ravel() * (1 - _ROUNDING)
        self._priced_need = net.covers.need
        self._least_cost, self._least_loss = _cost_of_going_short(net)

    @property
    def whole_counts(self) -> tuple[int, int]:
        """The limits on the number open in the first tier that follow from those on all warehouses."""
        problem, first = self._problem, self.members[0]
        if not problem.warehouses:
            return 0, problem.sites
        others = problem.forced[: problem.warehouses][~first[: problem.warehouses]]
        least = problem.min_open - np.count_nonzero(others != CLOSED)
        return max(int(least), 0), min(
            int(problem.max_open - np.count_nonzero(others == OPEN)), int(first.sum())
        )

    def tiers(self, counts: tuple[int, int], fixing: Fixing, to_beat: float) -> Tiers:
        """The rows for plans that cost less than `to_beat`, which limits the demand that they can give up."""
        tiers = self._tiers
        least, most, need = tiers.least.copy(), tiers.most.copy(), tiers.need
        least[0], most[0] = counts
        if self._priced_need.any():
            least = np.maximum(least, self._fewest(fixing[: self._problem.sites]))
        if self._least_loss > 0 and to_beat < np.inf:
            given_up = (to_beat - self._least_cost + _ROUNDING * abs(to_beat)) / self._least_loss
            need = np.maximum(need, self._whole_need * (1 - _ROUNDING) - max(given_up, 0.0))
        return tiers._replace(need=need, least=least, most=most)

    def _fewest(self, sites: Fixing) -> Ints:
        """How many sites each tier must open to cover every product."""
        lacking = self._product_need - self._product_rows @ (sites == OPEN)
        largest_first = np.sort(self._product_rows[:, sites == FREE], axis=1)[:, ::-1]
        more = (largest_first.cumsum(axis=1) < lacking[:, None]).sum(axis=1) + (lacking > 0)
        return np.asarray(
            self.members[:, sites == OPEN].sum(axis=1) + more.reshape(len(self.members), -1).max(axis=1)
        )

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

    def tight_tiers(self, usage: Floats) -> Iterator[tuple[Mask, Floats, Floats]]:
        """The sites, rows and needs of each tier where a fractional solution barely covers some product."""
        rows = self._product_rows.reshape(*self._priced_need.shape, -1)
        for members, weights, need in zip(self.members, rows, self._priced_need, strict=True):
            if (weights @ usage < settings.TIGHT * need).any():
                yield members, weights, need

    def relief(self, opened: Mask) -> Floats | None:
        """How much of what the open sites lack for single products each site would add; `None` if nothing."""
        lacking = self._product_need - self._product_rows @ opened[: self._problem.sites]
        short = lacking > 0
        return (
            np.minimum(self._product_rows[short], lacking[short, None]).sum(axis=0) if short.any() else None
        )


def _cost_of_going_short(net: GeneralNetwork) -> tuple[float, float]:
    """A lower bound on every plan, and the least that each unit of unserved demand adds to it."""
    demand, penalty = net.markets.demand, net.markets.penalty
    optional = np.isfinite(penalty) & (demand > 0)
    if not optional.any():
        return 0.0, 0.0
    cheapest = cheapest_deliveries(net, np.zeros(len(net.sites.is_source)))
    bound = float(((cheapest - _ROUNDING * np.abs(cheapest)) * demand).sum())
    return bound, float((penalty - cheapest)[optional].min())
