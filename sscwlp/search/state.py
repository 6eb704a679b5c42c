"""What a search has learnt: its best plans, what it cut off, and which branches pay."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.search.options import Options

TIE = 1e-11
"""Costs within this fraction are equal: the difference is rounding."""
_ROUNDING, _LARGEST_WHOLE = 0.01, 1e8
"""A bound may be this far over a whole number by rounding alone, as long as it is no larger than that."""


class Incumbent(NamedTuple):
    """A plan, its cost, and the part of the method that found it."""

    cost: float
    routing: Any  # a Routing or a GeneralSolution, whose `open` has an entry for each decision
    found_by: str


class ClusterTree(NamedTuple):
    """Nested clusters of warehouses. Each of `spans` is a slice of `order`, and follows those inside it."""

    order: Ints
    spans: Ints


@dataclass
class SearchState:
    """`plans` are the cheapest found, each with its own set of warehouses, and `floor` the least bound
    of any part cut off. `gains[side, j]` sums the rises in the bound per unit of branching on warehouse
    `j`, over `trials[side, j]` branches. `work` measures effort without a clock, so runs repeat exactly.
    `tried` holds the sets that heuristics need not cost again. With `whole_costs`, every set of warehouses
    costs a whole number, so a bound may be rounded up.
    """

    options: Options
    gains: Floats
    trials: Floats
    plans: list[Incumbent] = field(default_factory=list)
    floor: float = math.inf
    nodes: int = 0
    work: float = 0.0
    work_on_plans: float = 0.0
    work_on_trials: float = 0.0
    whole_costs: bool = False
    clusters: ClusterTree | None = None
    tried: set[bytes] = field(default_factory=set)

    @classmethod
    def blank(cls, options: Options, warehouses: int) -> "SearchState":
        """The state before a search."""
        return cls(options, np.zeros((2, warehouses)), np.zeros((2, warehouses)))

    @property
    def best(self) -> float:
        """The cost of the best plan."""
        return self.plans[0].cost if self.plans else math.inf

    @property
    def to_beat(self) -> float:
        """The cost that a plan must be under to be kept."""
        if len(self.plans) < (self.options.alternatives or 1):
            return math.inf
        return self.plans[-1].cost - TIE * abs(self.plans[-1].cost)

    @property
    def cutoff(self) -> float:
        """The bound from which a node is not worth searching."""
        to_beat = self.to_beat
        if self.whole_costs and abs(to_beat) < _LARGEST_WHOLE:
            return min(self.options.cutoff(to_beat), round(to_beat) - 1 + 2 * _ROUNDING)
        return self.options.cutoff(to_beat)

    def rounded_up(self, bound: float) -> float:
        """The least that a plan can cost, if it costs `bound` or more."""
        if self.whole_costs and abs(bound) < _LARGEST_WHOLE:
            return max(bound, float(math.ceil(bound - _ROUNDING)))
        return bound

    def add_clusters(self, clusters: ClusterTree) -> None:
        """Let the search branch on clusters. Their pseudo-costs follow those of the warehouses."""
        self.clusters, more = clusters, np.zeros((2, len(clusters.spans)))
        self.gains, self.trials = np.hstack([self.gains, more]), np.hstack([self.trials, more])

    def drop_clusters(self) -> None:
        """Branch on warehouses alone."""
        if self.clusters is not None:
            warehouses, self.clusters = len(self.clusters.order), None
            self.gains, self.trials = self.gains[:, :warehouses], self.trials[:, :warehouses]

    def holds(self, opened: Mask) -> bool:
        """Whether a plan with just these warehouses is kept."""
        return any(np.array_equal(plan.routing.open, opened) for plan in self.plans)

    def offer(self, plan: Incumbent) -> bool:
        """Keep the plan if it is among the best, and say whether it was. It ousts a dearer one of its set."""
        if plan.cost >= self.to_beat:
            return False
        others = []
        for kept in self.plans:
            if not np.array_equal(kept.routing.open, plan.routing.open):
                others.append(kept)
            elif plan.cost >= kept.cost - TIE * abs(kept.cost):
                return False
        self.plans = sorted([*others, plan], key=lambda kept: kept.cost)[: self.options.alternatives or 1]
        return True

    def cut_off(self, bound: float) -> None:
        """Record that plans costing `bound` or more were left unsearched."""
        self.floor = min(self.floor, self.rounded_up(bound))

    def copy(self) -> "SearchState":
        """A state that starts from this one and goes its own way."""
        return replace(self, gains=self.gains.copy(), trials=self.trials.copy(), tried=self.tried.copy())

    def absorb(self, before: "SearchState", after: "SearchState") -> None:
        """Take in what a copy learnt between two of its states."""
        for plan in after.plans:
            self.offer(plan)
        self.cut_off(after.floor)
        self.gains += after.gains - before.gains
        self.trials += after.trials - before.trials
        self.tried |= after.tried
        self.nodes += after.nodes - before.nodes
        self.work_on_trials += after.work_on_trials - before.work_on_trials
        self.work += after.work - before.work
        self.work_on_plans += after.work_on_plans - before.work_on_plans
