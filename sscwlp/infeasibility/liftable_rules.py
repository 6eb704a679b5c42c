"""For each rule: the problem without it, and what a plan for that problem says of how far it must give."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Mask
from sscwlp.data.instance import Instance
from sscwlp.data.rules import ServiceLevel
from sscwlp.infeasibility.phrases import agreeing, figure, listed, percent, share_below
from sscwlp.problem.general import GeneralProblem, GeneralSolution


class Finding(NamedTuple):
    """A rule that stands in the way, and a change to it that is enough."""

    cause: str
    remedy: str


class LiftableRule(NamedTuple):
    """`lifted` gives a costless problem without the rule, and with costs that keep a plan close to it."""

    name: str
    lifted: Callable[[GeneralProblem], GeneralProblem]
    finding: Callable[[GeneralSolution, bool], Finding]


def liftable_rules(instance: Instance, problem: GeneralProblem) -> Iterator[LiftableRule]:
    """The rules of the instance that could be in the way, the likeliest first."""
    sites = np.arange(problem.sites)
    forced, is_plant = problem.forced[sites], sites >= problem.warehouses
    for level, stated in enumerate(instance.service):
        name = f"the service level within {figure(stated.within)}"
        yield LiftableRule(name, partial(_without_service, level), partial(_service, problem, level, stated))
    if problem.single.any():
        yield LiftableRule(
            "single sourcing",
            lambda given: replace(given, single=given.single & False),
            partial(_split, problem),
        )
    if problem.min_throughput.any():
        yield LiftableRule("min_throughput", _without_minimums, partial(_minimums, problem))
    if problem.max_open < problem.warehouses:
        yield LiftableRule("max_open", _without_max_open, partial(_max_open, problem))
    if problem.min_open and problem.min_throughput.any():
        finding = Finding(
            f"No {problem.min_open} warehouses can all reach their min_throughput.", "lower min_open"
        )
        yield LiftableRule("min_open", lambda given: replace(given, min_open=0), lambda *_: finding)
    for name, chosen in (
        ("the closing of plants", (forced == CLOSED) & is_plant),
        ("the closing of warehouses", (forced == CLOSED) & ~is_plant),
        ("the forced opening of warehouses", (forced == OPEN) & ~is_plant),
    ):
        if chosen.any():
            yield LiftableRule(name, partial(_unforced, chosen), partial(_forced, problem, chosen))


def _service(
    problem: GeneralProblem, level: int, stated: ServiceLevel, plan: GeneralSolution, is_best: bool
) -> Finding:
    flows = plan.to_market
    near = problem.service_lanes[level, flows.source, flows.target] @ flows.quantity
    share = share_below(near / problem.demand.sum())
    best = (
        f"at most {percent(share)} can be reached"
        if is_best
        else f"the best plan found reaches {percent(share)}"
    )
    return Finding(
        f"The service level asks for {percent(stated.share)} of demand within "
        f"{figure(stated.within)}, but {best}.",
        f"lower the share within {figure(stated.within)} to {share:g}",
    )


def _split(problem: GeneralProblem, plan: GeneralSolution, _: bool) -> Finding:
    flows, server = plan.to_market, np.where(plan.unserved.any(axis=0), -1, plan.assignment())
    split = np.unique(flows.target[(server[flows.target] != flows.source) & problem.single[flows.target]])
    return Finding(
        "Demand can be met if markets are split, but not under single sourcing: whole markets do "
        "not fit the limits of the sites.",
        "set single_source to false for "
        f"{listed([problem.market_names[k] for k in split] or ['some markets'])}",
    )


def _minimums(problem: GeneralProblem, plan: GeneralSolution, _: bool) -> Finding:
    shipped = problem.throughput(plan).sum(axis=1)[problem.level_site]
    under = problem.level_site[plan.open[problem.level_decision] & (shipped < problem.min_throughput)]
    return Finding(
        "Demand can be met, but not with every open warehouse at its min_throughput.",
        "drop the min_throughput of "
        f"{listed([problem.warehouse_names[j] for j in under] or ['some warehouses'])}",
    )


def _max_open(problem: GeneralProblem, plan: GeneralSolution, _: bool) -> Finding:
    return Finding(
        f"Demand can be met, but max_open is {problem.max_open}, and no choice of that many "
        "warehouses keeps every rule.",
        f"raise max_open to {plan.open[: problem.warehouses].sum()}",
    )


def _forced(problem: GeneralProblem, chosen: Mask, plan: GeneralSolution, _: bool) -> Finding:
    was_open = bool((problem.forced[: problem.sites][chosen] == OPEN).all())
    changed = chosen & (plan.open[: problem.sites] != was_open)
    names = list(
        compress(problem.warehouse_names + problem.plant_names, changed if changed.any() else chosen)
    )
    kind = "plant" if chosen[problem.warehouses :].any() else "warehouse"
    sites, status = (
        f"the {agreeing(len(names), kind, kind + 's')} {listed(names)}",
        "open" if was_open else "closed",
    )
    return Finding(
        f"No plan keeps every rule with {sites} forced {status}.", f"stop forcing {sites} {status}"
    )


def _without_service(level: int, problem: GeneralProblem) -> GeneralProblem:
    need = np.where(np.arange(len(problem.service_need)) == level, 0.0, problem.service_need)
    return replace(problem, service_need=need, to_market=problem.to_market - problem.service_lanes[level])


def _without_minimums(problem: GeneralProblem) -> GeneralProblem:
    return replace(
        problem,
        min_throughput=problem.min_throughput * 0,
        fixed_cost=np.where(problem.min_throughput > 0, 1.0, 0.0),
    )


def _without_max_open(problem: GeneralProblem) -> GeneralProblem:
    return replace(
        problem,
        max_open=problem.warehouses,
        fixed_cost=np.where(problem.level_site < problem.warehouses, 1.0, 0.0),
    )


def _unforced(sites: Mask, problem: GeneralProblem) -> GeneralProblem:
    was_closed = problem.forced[problem.level_site] == CLOSED
    forced = np.where(sites[problem.site_of], FREE, problem.forced).astype(np.int8)
    return replace(
        problem, forced=forced, fixed_cost=np.where(sites[problem.level_site] & was_closed, 1.0, 0.0)
    )
