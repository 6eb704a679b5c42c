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
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, Floats, Ints, Mask
from sscwlp.lp import algebra
from sscwlp.lp.algebra import linear_constraint as row
from sscwlp.lp.arcs import WHOLE, Arcs, every_arc
from sscwlp.lp.variables import ModelVariables, Terms
from sscwlp.problem.general import GeneralProblem
from sscwlp.search.polling import Poll, never, polled

Rows = Iterator[tuple[int, Any]]
"""Constraints, each with the number of what it is about: a level, a site, a market, an arc, or a key."""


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
    """The variables, whose block has the rows too, and what the rows of each family are about."""

    variables: ModelVariables
    keys: dict[str, list[int]]


def build_model(problem: GeneralProblem, form: Form, poll: Poll = never, arcs: Arcs | None = None) -> Model:
    """State `problem` in Pyomo, with all of its arcs or with those given."""
    variables = ModelVariables(problem, every_arc(problem) if arcs is None else arcs, form == Form.FLOW, poll)
    model = Model(variables, {})
    for first_form, families in _FAMILIES.items():
        for family in families if first_form <= form else ():
            name, batch = family.__name__.lstrip("_"), 2000 if first_form == Form.STRONG else 50
            keyed = dict(polled(family(problem, variables), poll, batch))
            model.keys[name] = list(keyed)
            setattr(variables.block, name, algebra.constraint_tuple(keyed.values()))
    return model


def _capacity(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    """Where a site is surely open, a limit far above the total demand is dropped."""
    far = 2 * float(problem.demand.sum())
    for level in variables.levels.tolist():
        limit = problem.capacity.item(level)
        if variables.switch(level) is not None:
            limit = min(limit, variables.limits.total.item(problem.level_site[level]))
        if limit <= far:
            yield level, _switched(variables.through(level), variables.switch(level), "ub", limit)


def _product_capacity(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    limits = problem.product_capacity[variables.levels]
    may_bind = limits <= 2 * variables.limits.by_product[problem.level_site[variables.levels]]
    for (place, p), limit in zip(np.argwhere(may_bind).tolist(), limits[may_bind].tolist(), strict=True):
        level = variables.levels.item(place)
        yield (
            level * variables.products + p,
            _switched(variables.through(level, p), variables.switch(level), "ub", limit),
        )


def _min_throughput(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    for level in variables.levels[problem.min_throughput[variables.levels] > 0].tolist():
        least = min(problem.min_throughput.item(level), 2 * float(problem.demand.sum()) or 1.0)
        yield level, _switched(variables.through(level), variables.switch(level), "lb", least)


def _balance(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    fed = ~problem.is_source & (problem.forced[: problem.sites] != CLOSED)
    for key in np.flatnonzero(np.repeat(fed, variables.products)).tolist():
        if terms := variables.received[key] + _negated(variables.sent[key]):
            yield key, row(terms=terms, rhs=0.0)


def _demand(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    """In the flow form a single source is only a matter of which arcs there are."""
    split = problem.demand > 0 if not variables.open else (problem.demand > 0) & ~problem.single
    first = problem.warehouses * variables.products
    for key, need in zip(np.flatnonzero(split.T).tolist(), problem.demand.T[split.T].tolist(), strict=True):
        yield key, row(terms=variables.received[first + key], rhs=need)


def _service(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    for level, need in enumerate(problem.service_need.tolist()):
        near = np.flatnonzero(variables.arcs.near[:, level])
        yield (
            level,
            row([variables.flow[arc] for arc in near.tolist()], variables.volume[near].tolist(), lb=need),
        )


def _single_source(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    whole = np.flatnonzero(variables.arcs.product == WHOLE)
    choices = variables.sums(variables.arcs.target[whole] - problem.warehouses, whole, np.ones(len(whole)))
    for market in np.flatnonzero(problem.single).tolist():
        yield market, row(terms=choices[market], rhs=1.0)


def _one_size(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    sizes = defaultdict(list)
    for decision in range(problem.sites, len(variables.open)):
        sizes[problem.site_of.item(decision)].append((variables.open[decision], 1.0))
    for site, terms in sizes.items():
        yield site, row(terms=[*terms, (variables.open[site], -1.0)], rhs=0.0)


def _sizing(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    shares = defaultdict(list)
    for key, handled in variables.handled.items():
        level, p = divmod(key, variables.products)
        shares[problem.level_site.item(level) * variables.products + p].append((handled, 1.0))
    for key, terms in shares.items():
        yield key, row(terms=terms + _negated(variables.sent[key]), rhs=0.0)


def _count(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    opened = [(is_open, 1.0) for is_open in variables.open[: problem.warehouses]]
    if problem.min_open > 0:
        yield 0, row(terms=opened, lb=problem.min_open)
    if problem.max_open < len(opened):
        yield 1, row(terms=opened, ub=problem.max_open)


def _source_link(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    arcs = variables.arcs
    _, taken = variables.limits.ends(problem, arcs)
    return _links(variables, arcs.source, np.where(arcs.product == WHOLE, 1.0, taken))


def _target_link(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    arcs = variables.arcs
    offered, _ = variables.limits.ends(problem, arcs)
    return _links(variables, np.where(arcs.target < problem.warehouses, arcs.target, problem.sites), offered)


def _cover(problem: GeneralProblem, variables: ModelVariables) -> Rows:
    deliveries = variables.arcs.take(variables.arcs.target >= problem.warehouses)
    arc, product, _ = deliveries.cargo(problem)
    source, market = deliveries.source[arc], deliveries.target[arc] - problem.warehouses
    site = problem.level_site[variables.levels]
    held = np.minimum(problem.capacity, problem.product_capacity.sum(axis=1))[variables.levels]
    held = np.minimum(held, variables.limits.total[site])
    tiers: list[tuple[Mask, Mask]] = [
        (np.isin(site, source[source < problem.warehouses]), source >= problem.warehouses),
        (site >= problem.warehouses, source == problem.sites),
    ]
    for key, (in_tier, bypass) in enumerate(tiers):
        crossing, decisions = problem.demand.copy(), problem.level_decision[variables.levels[in_tier]]
        crossing[product[bypass], market[bypass]] = 0.0
        if crossing.any() and (problem.forced[decisions] == FREE).any():
            opened = [variables.open[decision] for decision in decisions.tolist()]
            yield key, row(opened, held[in_tier].tolist(), lb=float(crossing.sum()))


_FAMILIES: dict[Form, tuple[Callable[[GeneralProblem, ModelVariables], Rows], ...]] = {
    Form.FLOW: (_capacity, _product_capacity, _min_throughput, _balance, _demand, _service),
    Form.WEAK: (_single_source, _one_size, _sizing, _count),
    Form.STRONG: (_source_link, _target_link),
    Form.FULL: (_cover,),
}


def _switched(terms: Terms, is_open: Any, side: str, limit: float) -> Any:
    """A row that holds the terms under `limit` × a decision, or over it."""
    if is_open is None:
        return row(terms=terms, **{side: limit})
    return row(terms=[*terms, (is_open, -limit)], **{side: 0.0})


def _links(variables: ModelVariables, site: Ints, most: Floats) -> Rows:
    """Leave out the links that the site's capacity row implies."""
    is_free = np.append(variables.problem.forced[: variables.problem.sites] == FREE, False)
    needed = np.flatnonzero(is_free[site] & (most * variables.volume < variables.limits.total[site]))
    for arc, limit, at in zip(needed.tolist(), most[needed].tolist(), site[needed].tolist(), strict=True):
        yield arc, row((variables.flow[arc], variables.open[at]), (1.0, -limit), ub=0.0)


def _negated(terms: Terms) -> Terms:
    return [(variable, -weight) for variable, weight in terms]
