"""A flow as a graph: the basis that it suggests, and what one more unit is worth.

Node 0 is the origin of all goods. Then come the plants, the way into each warehouse, the way out of
each, and the markets. Without plants, the way into every warehouse is the origin itself.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.lp.matrix import MatrixModel
from sscwlp.lp.polling import Poll
from sscwlp.problem.two_stage import Duals, TwoStageProblem

_ROUNDING = 1e-10
"""A limit is reached when less than this fraction of it is left."""


class Tables(NamedTuple):
    """The flow on every lane."""

    inbound: Floats
    outbound: Floats


class _Forest:
    """Union-find over the nodes of a problem."""

    def __init__(self, problem: TwoStageProblem) -> None:
        plants, warehouses = problem.inbound.shape
        self.plant = 1 + np.arange(plants)
        self.entry = 1 + plants + np.arange(warehouses) if plants else np.zeros(warehouses, np.int64)
        self.exit = self.entry.max(initial=plants) + 1 + np.arange(warehouses)
        self.market = self.exit.max(initial=plants) + 1 + np.arange(len(problem.demand))
        self.origin = np.zeros(plants, np.int64)
        self._parent = list(range(self.market[-1] + 1))

    def join(self, tails: Ints, heads: Ints, among: Mask | None = None) -> Mask:
        """Add the arcs that close no cycle, and return which those were."""
        parent, added = self._parent, np.zeros(len(tails), dtype=bool)
        arcs = np.arange(len(tails)) if among is None else np.flatnonzero(among)
        joined = []
        for arc, tail, head in zip(arcs.tolist(), tails[arcs].tolist(), heads[arcs].tolist(), strict=True):
            while parent[tail] != tail:
                parent[tail] = tail = parent[parent[tail]]
            while parent[head] != head:
                parent[head] = head = parent[parent[head]]
            if tail != head:
                parent[head] = tail
                joined.append(arc)
        added[joined] = True
        return added

    def trees(self) -> Ints:
        """For each node the number of its tree, counted from 0."""
        root = np.array(self._parent)
        while (root[root] != root).any():
            root = root[root]
        return (np.cumsum(root == np.arange(len(root))) - 1)[root]


def _spare(problem: TwoStageProblem, flows: Tables) -> tuple[Mask, Mask]:
    """The plants and the warehouses that are below their limit."""
    return (
        flows.inbound.sum(axis=1) < problem.supply * (1 - _ROUNDING),
        flows.outbound.sum(axis=1) < problem.capacity * (1 - _ROUNDING),
    )


def basis_of(problem: TwoStageProblem, matrix: MatrixModel, flows: Tables) -> tuple[Mask, Mask]:
    """The basic rows and columns of the flow form: a spanning tree that holds the lanes in use."""
    forest, left, right = _Forest(problem), matrix.inbound, matrix.outbound
    spare_supply, spare_capacity = _spare(problem, flows)
    supply = forest.join(forest.origin, forest.plant, spare_supply)
    capacity = forest.join(forest.entry, forest.exit, spare_capacity)
    tails = np.concatenate([forest.plant[left.source], forest.exit[right.source]])
    heads = np.concatenate([forest.entry[left.target], forest.market[right.target]])
    used = (
        np.concatenate([flows.inbound[left.source, left.target], flows.outbound[right.source, right.target]])
        > 0
    )
    lanes = forest.join(tails, heads, used)
    # A degenerate flow leaves gaps. Arcs at their limit fill them, and then the slacks of equations.
    supply |= forest.join(forest.origin, forest.plant, ~spare_supply)
    capacity |= forest.join(forest.entry, forest.exit, ~spare_capacity)
    entries = forest.entry if len(problem.supply) else forest.entry[:0]
    balance = forest.join(np.zeros_like(entries), entries)
    demand = forest.join(np.zeros_like(forest.market), forest.market, flows.outbound.sum(axis=0) == 0)
    return np.concatenate([supply, balance, capacity, demand]), lanes


class Potentials(NamedTuple):
    """What a unit of goods is worth at each plant, into and out of each warehouse, and in each market."""

    plant: Floats
    entry: Floats
    exit: Floats
    market: Floats

    @classmethod
    def of(cls, problem: TwoStageProblem, duals: Floats) -> "Potentials":
        """From the duals of the flow form."""
        plants, warehouses = problem.inbound.shape
        supply, balance, capacity, demand = np.split(
            duals, np.cumsum([plants, warehouses * (plants > 0), warehouses])
        )
        entry = balance if plants else np.zeros(warehouses)
        return cls(-supply, entry, entry - capacity, demand)

    def reduced(self, problem: TwoStageProblem) -> Tables:
        """What a unit on each lane would add to the cost. A flow is optimal if none is negative."""
        return Tables(
            problem.inbound + (self.plant[:, None] - self.entry),
            problem.outbound + (self.exit[:, None] - self.market),
        )


def marginal_prices(problem: TwoStageProblem, flows: Tables, worth: Potentials, poll: Poll) -> Duals:
    """The rate at which the cost of an optimal flow changes as each quantity grows; `inf` if it cannot.

    A degenerate flow has many sets of duals, and GLPK's may be the price of one unit less. One unit
    more takes the shortest path in the residual graph. Arcs that can move both ways cost nothing at
    these potentials, so paths are sought only between the few trees that those arcs form.
    """
    forest = _Forest(problem)
    spare_supply, spare_capacity = _spare(problem, flows)
    making, handling = flows.inbound.any(axis=1), flows.outbound.any(axis=1)
    forest.join(forest.origin, forest.plant, spare_supply & making)
    forest.join(forest.entry, forest.exit, spare_capacity & handling)
    for table, tails, heads in zip(
        flows, (forest.plant, forest.exit), (forest.entry, forest.market), strict=True
    ):
        source, target = np.nonzero(table)
        forest.join(tails[source], heads[target])
    tree = forest.trees()
    origin, plant, entry, exit_, market = (
        tree[nodes] for nodes in (0, forest.plant, forest.entry, forest.exit, forest.market)
    )

    path = np.full((tree.max() + 1,) * 2, np.inf)
    np.fill_diagonal(path, 0.0)
    if len(path) > 1:
        reduced, rent = worth.reduced(problem), worth.exit - worth.entry
        for tails, heads, costs in (
            (plant[:, None], entry, reduced.inbound),
            (exit_[:, None], market, reduced.outbound),
            (origin, plant, np.where(spare_supply, -worth.plant, np.inf)),
            (plant, origin, np.where(making, worth.plant, np.inf)),
            (entry, exit_, np.where(spare_capacity, -rent, np.inf)),
            (exit_, entry, np.where(handling, rent, np.inf)),
        ):
            np.minimum.at(path.ravel(), (tails * len(path) + heads).ravel(), np.maximum(costs, 0.0).ravel())
        # Floyd and Warshall. No path passes through a market without demand.
        for via in {int(origin), *plant.tolist(), *entry.tolist(), *exit_.tolist()}:
            np.minimum(path, path[:, via, None] + path[via], out=path)
            poll()
    supply = path[plant, origin] - worth.plant
    capacity = path[exit_, entry] + worth.entry - worth.exit
    return Duals(
        supply=np.where(spare_supply, 0.0, np.minimum(supply, 0.0)),
        capacity=np.where(spare_capacity, 0.0, np.minimum(capacity, 0.0)),
        demand=worth.market + path[origin, market],
    )
