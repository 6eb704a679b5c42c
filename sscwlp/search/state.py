"""What a search has learnt: its best plans, what it cut off, and which branches pay."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Mask
from sscwlp.search.options import Options

TIE = 1e-11
"""Costs within this fraction are equal: the difference is rounding."""


class Incumbent(NamedTuple):
    """A plan, its cost, and the part of the method that found it."""

    cost: float
    routing: Any  # a Routing or a GeneralSolution, whose `open` has an entry for each decision
    found_by: str


@dataclass
class SearchState:
    """`plans` are the cheapest found, each with its own set of warehouses, and `floor` the least bound
    of any part cut off. `gains[side, j]` sums the rises in the bound per unit of branching on warehouse
    `j`, over `trials[side, j]` branches. `work` measures effort without a clock, so runs repeat exactly.
    `tried` holds the sets that heuristics need not cost again.
    """

    options: Options
    gains: Floats
    trials: Floats
    plans: list[Incumbent] = field(default_factory=list)
    floor: float = math.inf
    nodes: int = 0
    work: float = 0.0
    work_on_plans: float = 0.0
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
        return self.options.cutoff(self.to_beat)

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
        self.floor = min(self.floor, bound)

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
        self.work += after.work - before.work
        self.work_on_plans += after.work_on_plans - before.work_on_plans
