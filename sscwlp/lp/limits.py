"""The most that can pass each site and each arc in a cheapest plan.

Where it multiplies a decision, a capacity is lowered to this. A huge coefficient would let a solver ship
through a site that is closed within its tolerance.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.lp.arcs import WHOLE, Arcs, possible_levels
from sscwlp.problem.general import GeneralProblem

_TIERS_FOLLOWED = 3
_ROUNDING = 1 + 1e-9


class Throughputs(NamedTuple):
    """Finite limits for each site, and after them for the source of unserved demand."""

    by_product: Floats
    total: Floats

    @classmethod
    def of_demand(cls, problem: GeneralProblem) -> "Throughputs":
        """All the demand, since no cheapest plan needs to send goods round a cycle."""
        by_product = np.tile(problem.demand.sum(axis=1), (problem.sites + 1, 1))
        return cls(by_product, by_product.sum(axis=1))

    @classmethod
    def usable(cls, problem: GeneralProblem, arcs: Arcs) -> "Throughputs":
        """Each site's largest capacity, lowered to what can reach the site and leave it."""
        levels, _ = possible_levels(problem)
        most, total = np.zeros((problem.sites + 1, len(problem.demand))), np.zeros(problem.sites + 1)
        np.maximum.at(most, problem.level_site[levels], problem.product_capacity[levels])
        np.maximum.at(total, problem.level_site[levels], problem.capacity[levels])
        most[-1] = total[-1] = np.inf
        most = np.minimum(np.minimum(most, total[:, None]), problem.demand.sum(axis=1))
        arc, product, _ = arcs.cargo(problem)
        source, target = arcs.source[arc], arcs.target[arc]
        inward, is_fed = target < problem.warehouses, np.append(~problem.is_source, False)
        for _ in range(_TIERS_FOLLOWED):
            leaving, entering = np.zeros((2, *most.shape))
            np.add.at(leaving, (source, product), _node_limits(problem, most)[target, product])
            np.add.at(entering, (target[inward], product[inward]), most[source[inward], product[inward]])
            most = np.minimum(most, np.minimum(leaving, np.where(is_fed[:, None], entering, np.inf)))
        return cls(most, np.minimum(total, most.sum(axis=1)))

    def ends(self, problem: GeneralProblem, arcs: Arcs) -> tuple[Floats, Floats]:
        """The most that the source of each arc can send, and the most that its target can take."""
        taking = _node_limits(problem, self.by_product)
        return self.by_product[arcs.source, arcs.product], taking[arcs.target, arcs.product]

    def on(self, problem: GeneralProblem, arcs: Arcs) -> Floats:
        """The largest value of each arc's variable. A whole demand fits or does not."""
        most, whole = np.minimum(*self.ends(problem, arcs)), arcs.product == WHOLE
        if whole.any():
            source, needs = arcs.source[whole], problem.demand.T[arcs.target[whole] - problem.warehouses]
            each_fits = (needs <= self.by_product[source] * _ROUNDING).all(axis=1)
            most[whole] = each_fits & (needs.sum(axis=1) <= self.total[source] * _ROUNDING)
        return most


def _node_limits(problem: GeneralProblem, by_product: Floats) -> Floats:
    return np.vstack([by_product[: problem.warehouses], problem.demand.T])
