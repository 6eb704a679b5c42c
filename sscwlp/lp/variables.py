"""The variables and the objective of the model, and the sums of them that its rows are made of."""

from collections import defaultdict
from typing import Any

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Floats, Ints
from sscwlp.lp import algebra
from sscwlp.lp.arcs import WHOLE, Arcs, possible_levels, totals
from sscwlp.lp.limits import Throughputs
from sscwlp.problem.general import GeneralProblem
from sscwlp.search.polling import Poll, polled

Terms = list[tuple[Any, float]]


class ModelVariables:
    """A Pyomo `block` with the variables `flow`, `open` and `handled`, and the objective `cost`.

    The *key* of a product at a level, site or node is that one's number × the count of products + the
    product. `sent`, `received` and `handled` go by key. `most` is a value that each variable need not pass.
    """

    def __init__(self, problem: GeneralProblem, arcs: Arcs, flows_only: bool, poll: Poll) -> None:
        self.problem, self.products, self._poll = problem, len(problem.demand), poll
        # With flows alone, a lowered limit could earn a price, and an arc without room bears on the prices.
        self.limits = Throughputs.of_demand(problem) if flows_only else Throughputs.usable(problem, arcs)
        most = self.limits.on(problem, arcs)
        if not flows_only:
            arcs, most = arcs.take(most > 0), most[most > 0]
        self.arcs = arcs
        self.levels, alone = possible_levels(problem)
        with_choice = self.levels[~alone]
        self._with_choice = set(with_choice.tolist())
        room = self.limits.by_product[problem.level_site[with_choice]]
        place, product = np.nonzero(room)
        level = with_choice[place]

        is_whole = (arcs.product == WHOLE).tolist()
        self.flow = [_binary() if whole else algebra.variable(lb=0.0) for whole in polled(is_whole, poll)]
        self.open = [] if flows_only else [_binary(forced) for forced in problem.forced.tolist()]
        self.handled = {key: algebra.variable(lb=0.0) for key in (level * self.products + product).tolist()}
        self.most = np.concatenate([most, np.ones(len(self.open)), room[place, product]])
        fixed = totals(problem.level_decision, problem.fixed_cost, len(problem.forced))[: len(self.open)]
        self.block = self._block(np.concatenate([arcs.cost, fixed, problem.size_cost[level, product]]))
        self._sum_flows()

    def sums(self, keys: Ints, arcs: Ints, weights: Floats) -> dict[int, Terms]:
        """For each key, the weighted flows of the arcs that have it; no terms for any other."""
        sums, flow = defaultdict(list), self.flow
        for key, arc, weight in polled(
            zip(keys.tolist(), arcs.tolist(), weights.tolist(), strict=True), self._poll
        ):
            sums[key].append((flow[arc], weight))
        return sums

    def through(self, level: int, product: int | None = None) -> Terms:
        """What leaves a site at this level: of one product, or of all."""
        site = self.problem.level_site.item(level)
        if level not in self._with_choice:
            return self._shipped[site] if product is None else self.sent[site * self.products + product]
        keys = [level * self.products + p for p in (range(self.products) if product is None else [product])]
        return [(self.handled[key], 1.0) for key in keys if key in self.handled]

    def switch(self, level: int) -> Any:
        """The decision that takes a level, or `None` where it is forced to be taken."""
        decision = self.problem.level_decision.item(level)
        return None if self.problem.forced.item(decision) == OPEN else self.open[decision]

    def _block(self, costs: Floats) -> Any:
        block = algebra.block()
        block.flow, block.open = algebra.variable_tuple(self.flow), algebra.variable_tuple(self.open)
        block.handled = algebra.variable_tuple(self.handled.values())
        terms = polled(
            zip(costs.tolist(), [*self.flow, *self.open, *self.handled.values()], strict=True), self._poll
        )
        block.cost = algebra.objective(algebra.LinearExpression(list(map(algebra.Term, terms))))
        return block

    def _sum_flows(self) -> None:
        arcs = self.arcs
        arc, product, volume = arcs.cargo(self.problem)
        split = arcs.product[arc] != WHOLE
        self.volume = totals(arc, volume, len(self.flow))
        self.sent = self._shipped = self.sums(arcs.source[arc] * self.products + product, arc, volume)
        self.received = self.sums(
            (arcs.target[arc] * self.products + product)[split], arc[split], volume[split]
        )
        if self.products > 1:
            self._shipped = self.sums(arcs.source, np.arange(len(self.flow)), self.volume)


def _binary(forced: int = FREE) -> Any:
    return algebra.variable(domain_type=algebra.IntegerSet, lb=int(forced == OPEN), ub=int(forced != CLOSED))
