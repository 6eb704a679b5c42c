"""The model, stated once, in Pyomo. The numbers are those of Verma and Sharma (2011), for the plain case.

Every quantity is a volume. A site s is a plant or a warehouse, with one capacity level l or one for each
size. Market k needs d_kp of product p. The variables are

    flow x_a ≥ 0      on each arc a. Into a single-sourced market it is 0 or 1, and carries every d_kp.
                      Unserved demand is an arc too, which costs the penalty.                   (6), (6a)
    open y ∈ {0, 1}   for each site and each size, unless it is forced                          (7)
    handled h_lp ≥ 0  what leaves a site at level l, where it has a choice of sizes

With out_sp and in_sp the flows out of a site and into it, and t_lp either h_lp or, without a choice, out_sp:

    minimise  Σ c_a x_a + Σ f_l y_l + Σ g_lp h_lp                                               (1)

    capacity          Σ_p t_lp ≤ cap_l y_l                                                      (4a), (5)
    product_capacity  t_lp ≤ cap_lp y_l
    min_throughput    Σ_p t_lp ≥ min_l y_l
    balance           in_sp = out_sp, unless goods start at s                                   (9)
    demand            Σ x_a = d_kp, over the arcs of p into k                                   (5a)
    service           Σ volume on the short arcs into markets ≥ share × Σ d_kp
    single_source     Σ x_a = 1, over the arcs into k
    one_size          Σ_l y_l = y_s
    sizing            Σ_l h_lp = out_sp
    count             min_open ≤ Σ y_s ≤ max_open, over the warehouses                          (11)
    source_link       x_a ≤ y_s × the most that the target of a can take, for its source s      (3a)
    target_link       x_a ≤ y_s × the most that the source of a can send, for its target s      (3)
    cover             Σ cap_l y_l ≥ the demand that must cross it, for the last tier and plants (8)

The paper's (2), (2a) and (4) follow from these.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Floats, Ints
from sscwlp.lp import algebra
from sscwlp.lp.algebra import linear_constraint as row
from sscwlp.lp.arcs import WHOLE, Arcs, every_arc, possible_levels
from sscwlp.lp.limits import Throughputs
from sscwlp.problem.general import GeneralProblem
from sscwlp.search.polling import Poll, never, polled

Terms = list[tuple[Any, float]]
Rows = Iterator[tuple[int, Any]]
"""Constraints, each with the number of the level, site, market or arc that it is about. Where it is about
a product too, the number is that one × the count of products + the product."""


class Form(IntEnum):
    """Which rows the model has. Each form adds to the one before."""

    FLOW = 0
    """Every decision is forced and there is no y: the rows down to `service`."""
    WEAK = 1
    """With y, and the rows down to `count`."""
    STRONG = 2
    """With the links."""
    FULL = 3
    """With `cover`."""


class Model(NamedTuple):
    """A Pyomo block with the variables `flow`, `open` and `handled`, and the rows of the table above.

    `most` is a value that each variable need never pass. `keys` says what the rows of each family are
    about, and `handled` the same of those variables.
    """

    block: Any
    arcs: Arcs
    most: Floats
    keys: dict[str, list[int]]
    handled: list[int]


def build_model(problem: GeneralProblem, form: Form, poll: Poll = never, arcs: Arcs | None = None) -> Model:
    """State `problem` in Pyomo, with all of its arcs or with those given."""
    statement = _Statement(problem, every_arc(problem) if arcs is None else arcs, form, poll)
    families = ["capacity", "product_capacity", "min_throughput", "balance", "demand", "service"]
    families += ["single_source", "one_size", "sizing", "count"] * (form >= Form.WEAK)
    families += ["source_link", "target_link"] * (form >= Form.STRONG) + ["cover"] * (form >= Form.FULL)
    keys = {}
    for name in families:
        keyed = dict(polled(getattr(statement, name)(), poll, 2000 if name.endswith("link") else 50))
        keys[name] = list(keyed)
        setattr(statement.block, name, algebra.constraint_tuple(keyed.values()))
    return Model(statement.block, statement.arcs, statement.most, keys, list(statement.handled))


class _Statement:
    """The variables and the objective, and a method for each family of rows."""

    def __init__(self, problem: GeneralProblem, arcs: Arcs, form: Form, poll: Poll) -> None:
        self.problem, self.form, self.products = problem, form, len(problem.demand)
        # In a flow problem a lowered limit could bind and earn a price, and an arc without room bears on them.
        self.limits = (
            Throughputs.of_demand(problem) if form == Form.FLOW else Throughputs.usable(problem, arcs)
        )
        most = self.limits.on(problem, arcs)
        self.arcs = arcs = arcs if form == Form.FLOW else arcs.take(most > 0)
        self.total = float(problem.demand.sum())
        levels, alone = possible_levels(problem)
        self.levels: list[int] = levels.tolist()
        self.site: list[int] = problem.level_site.tolist()

        self.flow = [
            _binary() if whole else algebra.variable(lb=0.0)
            for whole in polled((arcs.product == WHOLE).tolist(), poll)
        ]
        self.open = [] if form == Form.FLOW else [_binary(forced) for forced in problem.forced.tolist()]
        choice, product = np.nonzero(self.limits.by_product[problem.level_site[levels[~alone]]])
        sized = levels[~alone][choice]
        self.handled = {key: algebra.variable(lb=0.0) for key in (sized * self.products + product).tolist()}
        most_handled = self.limits.by_product[problem.level_site[sized], product]
        self.most = np.concatenate(
            [most if form == Form.FLOW else most[most > 0], np.ones(len(self.open)), most_handled]
        )
        fixed = np.bincount(problem.level_decision, problem.fixed_cost, len(problem.forced))[: len(self.open)]
        self._declare(
            [*arcs.cost.tolist(), *fixed.tolist(), *problem.size_cost[sized, product].tolist()], poll
        )

        arc, product, volume = arcs.cargo(problem)
        self.volume = np.bincount(arc, volume, len(self.flow))
        whole = arcs.product[arc] == WHOLE
        self.sent = self._sums(arcs.source[arc] * self.products + product, arc, volume, poll)
        self.received = self._sums(
            (arcs.target[arc] * self.products + product)[~whole], arc[~whole], volume[~whole], poll
        )
        shipped = (
            self.sent
            if self.products == 1
            else self._sums(arcs.source, np.arange(len(self.flow)), self.volume, poll)
        )
        self.through = {level: shipped[self.site[level]] for level in levels[alone].tolist()}
        self.has_choice = set(levels[~alone].tolist())
        for level in self.has_choice:
            self.through[level] = [term for p in range(self.products) for term in self._through(level, p)]

    def capacity(self) -> Rows:
        for level in self.levels:
            limit, usable = self.problem.capacity.item(level), self.limits.total.item(self.site[level])
            if self._switch(level) is not None:
                yield level, self._switched(self.through[level], level, min(limit, usable))
            elif limit <= 2 * self.total:
                yield level, self._switched(self.through[level], level, limit)

    def product_capacity(self) -> Rows:
        limits = self.problem.product_capacity
        usable = self.limits.by_product[self.problem.level_site]
        binds = limits <= 2 * usable if self.form == Form.FLOW else limits < usable
        for level in self.levels:
            for p in np.flatnonzero(binds[level]).tolist():
                yield (
                    level * self.products + p,
                    self._switched(self._through(level, p), level, limits.item(level, p)),
                )

    def min_throughput(self) -> Rows:
        for level in self.levels:
            if least := min(self.problem.min_throughput.item(level), 2 * self.total or 1.0):
                yield level, self._switched(self.through[level], level, least, side="lb")

    def balance(self) -> Rows:
        fed = ~self.problem.is_source & (self.problem.forced[: self.problem.sites] != CLOSED)
        for key in np.flatnonzero(np.repeat(fed, self.products)).tolist():
            if self.received[key] or self.sent[key]:
                yield key, row(terms=self.received[key] + _negated(self.sent[key]), rhs=0.0)

    def demand(self) -> Rows:
        problem = self.problem
        first, needs = problem.warehouses * self.products, problem.demand.T.ravel()
        split = (
            needs > 0 if self.form == Form.FLOW else (needs > 0) & np.repeat(~problem.single, self.products)
        )
        for key, need in zip(np.flatnonzero(split).tolist(), needs[split].tolist(), strict=True):
            yield key, row(terms=self.received[first + key], rhs=need)

    def service(self) -> Rows:
        for level, need in enumerate(self.problem.service_need.tolist()):
            near = np.flatnonzero(self.arcs.near[:, level])
            yield level, row([self.flow[arc] for arc in near.tolist()], self.volume[near].tolist(), lb=need)

    def single_source(self) -> Rows:
        whole = np.flatnonzero(self.arcs.product == WHOLE)
        choices = self._sums(self.arcs.target[whole] - self.problem.warehouses, whole, np.ones(len(whole)))
        for market in np.flatnonzero(self.problem.single).tolist():
            yield market, row(terms=choices[market], rhs=1.0)

    def one_size(self) -> Rows:
        sizes = defaultdict(list)
        for decision in range(self.problem.sites, len(self.open)):
            sizes[self.problem.site_of.item(decision)].append((self.open[decision], 1.0))
        for site, terms in sizes.items():
            yield site, row(terms=[*terms, (self.open[site], -1.0)], rhs=0.0)

    def sizing(self) -> Rows:
        shares = defaultdict(list)
        for key, handled in self.handled.items():
            level, p = divmod(key, self.products)
            shares[self.site[level] * self.products + p].append((handled, 1.0))
        for key, terms in shares.items():
            yield key, row(terms=terms + _negated(self.sent[key]), rhs=0.0)

    def count(self) -> Rows:
        opened = [(is_open, 1.0) for is_open in self.open[: self.problem.warehouses]]
        if self.problem.min_open > 0:
            yield 0, row(terms=opened, lb=self.problem.min_open)
        if self.problem.max_open < len(opened):
            yield 1, row(terms=opened, ub=self.problem.max_open)

    def source_link(self) -> Rows:
        taken = self.limits.ends(self.problem, self.arcs)[1]
        return self._links(self.arcs.source, np.where(self.arcs.product == WHOLE, 1.0, taken))

    def target_link(self) -> Rows:
        site = np.where(self.arcs.target < self.problem.warehouses, self.arcs.target, self.problem.sites)
        return self._links(site, self.limits.ends(self.problem, self.arcs)[0])

    def cover(self) -> Rows:
        problem, arcs = self.problem, self.arcs
        delivering = arcs.take(arcs.target >= problem.warehouses)
        arc, product, _ = delivering.cargo(problem)
        source, market = delivering.source[arc], delivering.target[arc] - problem.warehouses
        last_tier = np.unique(source[source < problem.warehouses])
        plants = np.arange(problem.warehouses, problem.sites)
        for key, (tier, bypass) in enumerate(
            ((last_tier, source >= problem.warehouses), (plants, source == problem.sites))
        ):
            crossing = problem.demand.copy()
            crossing[product[bypass], market[bypass]] = 0.0
            if crossing.any() and (problem.forced[tier] == FREE).any():
                levels = np.intersect1d(self.levels, np.flatnonzero(np.isin(problem.level_site, tier)))
                held = np.minimum(problem.capacity[levels], problem.product_capacity[levels].sum(axis=1))
                held = np.minimum(held, self.limits.total[problem.level_site[levels]])
                decisions = [self.open[decision] for decision in problem.level_decision[levels].tolist()]
                yield key, row(decisions, held.tolist(), lb=float(crossing.sum()))

    def _declare(self, costs: list[float], poll: Poll) -> None:
        block = self.block = algebra.block()
        block.flow, block.open = algebra.variable_tuple(self.flow), algebra.variable_tuple(self.open)
        block.handled = algebra.variable_tuple(self.handled.values())
        terms = zip(costs, [*self.flow, *self.open, *self.handled.values()], strict=True)
        block.cost = algebra.objective(algebra.LinearExpression(list(map(algebra.Term, polled(terms, poll)))))

    def _sums(self, keys: Ints, arcs: Ints, weights: Floats, poll: Poll = never) -> dict[int, Terms]:
        """For each key, the weighted flows of the arcs that have it."""
        sums, flow = defaultdict(list), self.flow
        for key, arc, weight in polled(
            zip(keys.tolist(), arcs.tolist(), weights.tolist(), strict=True), poll
        ):
            sums[key].append((flow[arc], weight))
        return sums

    def _through(self, level: int, p: int) -> Terms:
        """t_lp."""
        if level not in self.has_choice:
            return self.sent[self.site[level] * self.products + p]
        handled = self.handled.get(level * self.products + p)
        return [] if handled is None else [(handled, 1.0)]

    def _switch(self, level: int) -> Any:
        """y_l, or `None` where it is forced to be 1."""
        decision = self.problem.level_decision.item(level)
        return None if self.problem.forced.item(decision) == OPEN else self.open[decision]

    def _switched(self, terms: Terms, level: int, limit: float, side: str = "ub") -> Any:
        """A row that holds the terms under `limit` × y_l, or over it."""
        if (is_open := self._switch(level)) is None:
            return row(terms=terms, **{side: limit})
        return row(terms=[*terms, (is_open, -limit)], **{side: 0.0})

    def _links(self, site: Ints, most: Floats) -> Rows:
        """Leave out the links that the site's capacity row implies."""
        is_free = np.append(self.problem.forced[: self.problem.sites] == FREE, False)
        needed = np.flatnonzero(is_free[site] & (most * self.volume < self.limits.total[site]))
        for arc, limit, at in zip(needed.tolist(), most[needed].tolist(), site[needed].tolist(), strict=True):
            yield arc, row((self.flow[arc], self.open[at]), (1.0, -limit), ub=0.0)


def _binary(forced: int = FREE) -> Any:
    return algebra.variable(domain_type=algebra.IntegerSet, lb=int(forced == OPEN), ub=int(forced != CLOSED))


def _negated(terms: Iterable[tuple[Any, float]]) -> Terms:
    return [(variable, -weight) for variable, weight in terms]
