"""The ways in which goods can move: as one table of costs, and as the list that gets the model's variables.

The *nodes* at which an arc can end are the warehouses and then the markets. Unserved demand arrives too,
at its penalty, from one more source after the last site.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, Floats, Ints, Mask
from sscwlp.problem.general import UNSERVED, GeneralProblem, GeneralSolution, ProductFlows

WHOLE = -1
"""The product of an arc that carries all the demand of a single-sourced market, or none of it."""


class Arcs(NamedTuple):
    """Parallel arrays. `cost` is for a unit of volume, or for the whole. `near` has a row an arc, and in it
    the service levels toward which the arc counts."""

    product: Ints
    source: Ints
    target: Ints
    cost: Floats
    near: Mask

    def take(self, chosen: Mask | Ints) -> "Arcs":
        """Some of the arcs."""
        return Arcs._make(column[chosen] for column in self)

    def followed_by(self, others: "Arcs") -> "Arcs":
        """These arcs, and then the others."""
        return Arcs._make(map(np.concatenate, zip(self, others, strict=True)))

    def cargo(self, problem: GeneralProblem) -> tuple[Ints, Ints, Floats]:
        """An entry for each product on each arc: the arc, the product, and the volume of a variable at 1."""
        split, whole = np.flatnonzero(self.product != WHOLE), np.flatnonzero(self.product == WHOLE)
        needs = problem.demand[:, self.target[whole] - problem.warehouses]
        product, place = np.nonzero(needs)
        return (
            np.concatenate([split, whole[place]]),
            np.concatenate([self.product[split], product]),
            np.concatenate([np.ones(len(split)), needs[product, place]]),
        )

    def solution(self, problem: GeneralProblem, opened: Mask, values: Floats) -> GeneralSolution:
        """The solution in which the variables of the arcs have these values."""
        used = self.take(values > 0)
        arc, product, volume = used.cargo(problem)
        source, target, quantity = used.source[arc], used.target[arc], volume * values[values > 0][arc]
        market, short = target - problem.warehouses, source == problem.sites
        inward, outward = market < 0, (market >= 0) & ~short
        unserved = np.zeros(problem.demand.shape)
        unserved[product[short], market[short]] = quantity[short]
        return GeneralSolution(
            opened,
            ProductFlows(product[inward], source[inward], target[inward], quantity[inward]),
            ProductFlows(product[outward], source[outward], market[outward], quantity[outward]),
            unserved,
        )


@dataclass(frozen=True)
class LaneTable:
    """What a unit of volume costs on each lane, with all that its source charges whatever is decided."""

    senders: Ints  # the sites that may open, and then the source of unserved demand
    costs: Floats  # product × sender × node; `inf` is no lane
    near: Mask  # service level × sender × node

    @classmethod
    def of(cls, problem: GeneralProblem, assignment: Ints | None = None) -> "LaneTable":
        """The lanes of a problem. With an `assignment`, a single-sourced market keeps only that one."""
        markets, allowed = problem.warehouses, problem.forced[: problem.sites] != CLOSED
        sites, takes = np.flatnonzero(allowed), problem.handles & allowed[:, None]
        shape = len(sites) + 1, markets + len(problem.single)
        leaving = np.where(takes, _certain_unit_costs(problem), np.inf)[sites].T[:, :, None]
        entering = np.where(takes[:markets], 0.0, np.inf).T[:, None, :]
        costs = np.empty((len(problem.demand), *shape))
        np.add(problem.to_warehouse[:, sites], leaving + entering, out=costs[:, :-1, :markets])
        np.add(problem.to_market[:, sites], leaving, out=costs[:, :-1, markets:])
        costs[:, -1, :markets], costs[:, -1, markets:] = np.inf, problem.penalty
        near = np.zeros((len(problem.service_need), *shape), np.bool_)
        near[:, :-1, markets:] = problem.service_lanes[:, sites]
        senders = np.append(sites, problem.sites)
        if assignment is not None and problem.single.any():
            server = np.where(assignment == UNSERVED, problem.sites, assignment)
            costs[:, :, markets:][:, (senders[:, None] != server) & problem.single] = np.inf
        return cls(senders, costs, near)

    def arcs(self, lanes: Ints) -> Arcs:
        """The arcs at these places in the flattened table."""
        product, sender, target = np.unravel_index(lanes, self.costs.shape)
        cost, near = self.costs[product, sender, target], self.near[:, sender, target].T
        return Arcs(product, self.senders[sender], target, cost, near)

    def lanes_of(self, problem: GeneralProblem, solution: GeneralSolution) -> Ints:
        """The places, in the flattened table, of those lanes of a solution that the table has."""
        inward, outward, (product, market) = (
            solution.to_warehouse,
            solution.to_market,
            solution.unserved.nonzero(),
        )
        products = np.concatenate([inward.product, outward.product, product])
        sources = np.concatenate([inward.source, outward.source, np.full(len(market), problem.sites)])
        targets = np.concatenate([inward.target, np.append(outward.target, market) + problem.warehouses])
        sender = np.searchsorted(self.senders, sources)
        lanes = np.ravel_multi_index((products, sender, targets), self.costs.shape)
        return lanes[(self.senders[sender] == sources) & (self.costs.ravel()[lanes] < np.inf)]


def every_arc(problem: GeneralProblem) -> Arcs:
    """An arc for each lane and product, and last a whole one for each lane into a single-sourced market."""
    table, markets = LaneTable.of(problem), problem.warehouses
    wanted = np.hstack(
        [np.ones((len(problem.demand), markets), np.bool_), (problem.demand > 0) & ~problem.single]
    )
    split = table.arcs(np.flatnonzero((table.costs < np.inf) & wanted[:, None, :]))
    single = np.flatnonzero(problem.single)
    needs = problem.demand[:, None, single]
    cost = (np.where(needs > 0, table.costs[:, :, markets + single], 0.0) * needs).sum(axis=0)
    sender, place = np.nonzero(cost < np.inf)
    target = markets + single[place]
    near = table.near[:, sender, target].T
    return split.followed_by(
        Arcs(np.full(len(place), WHOLE), table.senders[sender], target, cost[sender, place], near)
    )


def totals(owner: Ints, amounts: Floats, owners: int) -> Floats:
    """The sum of the amounts of each owner."""
    return np.asarray(np.bincount(owner, amounts, owners), np.float64)


def possible_levels(problem: GeneralProblem) -> tuple[Ints, Mask]:
    """The capacity levels that may be taken, and for each whether it is the only one of its site."""
    levels = np.flatnonzero(problem.forced[problem.level_decision] != CLOSED)
    site = problem.level_site[levels]
    return levels, np.bincount(site)[site] == 1


def _certain_unit_costs(problem: GeneralProblem) -> Floats:
    """Each site's unit costs, with those of its size if it can take only one."""
    levels, alone = possible_levels(problem)
    costs = problem.unit_cost.copy()
    costs[problem.level_site[levels[alone]]] += problem.size_cost[levels[alone]]
    return costs
