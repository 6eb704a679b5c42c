"""The plain model that every method solves, and its solutions. Not public."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Fixing, Floats, Ints, Mask


class Shipments(NamedTuple):
    """The positive flows of one leg, as parallel arrays."""

    source: Ints
    target: Ints
    quantity: Floats

    @classmethod
    def of(cls, matrix: Floats) -> "Shipments":
        """The positive entries of a dense matrix of flows."""
        source, target = np.nonzero(matrix > 0)
        return cls(source, target, matrix[source, target])


class Routing(NamedTuple):
    """A solution of the plain model."""

    open: Mask
    inbound: Shipments
    outbound: Shipments


class Duals(NamedTuple):
    """The change in cost for one more unit on each row; those of supply and capacity are at most 0."""

    supply: Floats
    capacity: Floats
    demand: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class TwoStageProblem:
    """Plants, warehouses, markets and nothing else: all demand is met, and all of it through warehouses.

    `inf` is an unlimited supply or capacity, or a missing lane. With no plants `inbound` has no rows
    and goods start at the warehouses. Between `min_open` and `max_open` warehouses open, the forced
    ones included.
    """

    plant_names: tuple[str, ...]
    warehouse_names: tuple[str, ...]
    market_names: tuple[str, ...]
    supply: Floats
    capacity: Floats
    fixed_cost: Floats
    demand: Floats
    inbound: Floats
    outbound: Floats
    forced: Fixing
    min_open: int
    max_open: int

    def cost(self, routing: Routing) -> float:
        """The objective value of a solution."""
        left, right = routing.inbound, routing.outbound
        return float(
            self.fixed_cost[routing.open].sum()
            + (self.inbound[left.source, left.target] * left.quantity).sum()
            + (self.outbound[right.source, right.target] * right.quantity).sum()
        )

    def usable_capacity(self) -> Floats:
        """Each capacity, lowered to what can reach the warehouse and leave it. Always finite."""
        usable = np.minimum(self.capacity, np.einsum("jk,k->j", np.isfinite(self.outbound), self.demand))
        if len(self.supply):
            reaching = np.where(np.isfinite(self.inbound), self.supply[:, None], 0.0).sum(axis=0)
            usable = np.minimum(usable, reaching)
        return usable
