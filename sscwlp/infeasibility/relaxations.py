"""Find the rule in the way by solving without it. Each such solve also measures how far it must give."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, reduce
from itertools import compress
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Mask
from sscwlp.data.instance import Instance
from sscwlp.infeasibility.phrases import agreeing, figure, joined, listed, percent, share_below
from sscwlp.lp.mip.method import run
from sscwlp.problem.general import GeneralProblem, GeneralSolution
from sscwlp.problem.general_reduction import GeneralReduction
from sscwlp.search.monitor import Monitor
from sscwlp.search.options import Options
from sscwlp.search.polling import Stopped

_SECONDS_A_SOLVE = 10.0
"""Or as long as the search itself took, if that is more."""


class Finding(NamedTuple):
    """A rule that stands in the way, and a change to it that is enough."""

    cause: str
    remedy: str


class LiftableRule(NamedTuple):
    """`lifted` gives a costless problem without the rule, and with costs that keep a plan close to it."""

    name: str
    lifted: Callable[[GeneralProblem], GeneralProblem]
    finding: Callable[[GeneralSolution, bool], Finding]


class RuleSearch:
    """For an instance that has no plan. Its methods raise `Stopped` if the time runs out with nothing found."""

    def __init__(self, instance: Instance, monitor: Monitor | None) -> None:
        self._instance, self._reduction = instance, GeneralReduction(instance)
        self._monitor = monitor or Monitor(self._reduction, Options())
        self._patience = max(_SECONDS_A_SOLVE, self._monitor.seconds)
        self._problem = _costless(self._reduction.problem)
        self._rules = list(self._rules_in_use())
        self._in_doubt = False

    def one_rule(self) -> str | None:
        """The first rule that a plan could do without and keep all others, and every such remedy."""
        findings = []
        for rule in self._rules:
            plan, is_best = self._solve(rule.lifted(self._problem))
            if plan is not None:
                findings.append(rule.finding(plan, is_best))
        if not findings:
            return None
        return f"{findings[0].cause} To mend it, {'; or '.join(found.remedy for found in findings)}."

    def several_rules(self) -> str | None:
        """Rules that must give way together, with none to spare; or else the shortage that outlasts them."""
        needed = self._rules
        if self._solve(self._without(needed))[0] is None:
            return self._shared_shortage()
        for rule in self._rules[::-1]:
            if (
                self._solve(self._without(fewer := [other for other in needed if other is not rule]))[0]
                is not None
            ):
                needed = fewer
        if not needed:
            return None
        return f"No plan keeps all the rules. There is one if {joined([rule.name for rule in needed])} all give way."

    def _without(self, rules: list[LiftableRule]) -> GeneralProblem:
        return _costless(reduce(lambda problem, rule: rule.lifted(problem), rules, self._problem))

    def _solve(self, problem: GeneralProblem) -> tuple[GeneralSolution | None, bool]:
        """A plan, if one is found, and whether it is proved the best."""
        monitor = self._monitor
        options = Options(method="highs", time_limit=max(min(monitor.seconds_left, self._patience), 0.0))
        watcher = Monitor(self._reduction, options, monitor.control, lambda _: monitor.tick())
        began = monitor.seconds
        outcome = run(problem, options, watcher)
        monitor.discount(max(monitor.seconds - began - watcher.seconds, 0.0))  # pauses, and the child's start
        plan = outcome.routing if isinstance(outcome.routing, GeneralSolution) else None
        self._in_doubt = plan is None and outcome.stopped is not None
        return plan, outcome.stopped is None

    def _shared_shortage(self) -> str | None:
        if self._in_doubt:
            raise Stopped
        lifted = self._without(self._rules)
        plan, is_best = self._solve(replace(lifted, penalty=np.where(lifted.penalty == np.inf, 1.0, 0.0)))
        if plan is None or not is_best:
            raise Stopped
        short = np.where(lifted.penalty == np.inf, plan.unserved, 0.0)
        if not short.any():
            return None
        markets, products = (
            compress(lifted.market_names, short.any(axis=0)),
            compress(lifted.product_names, short.any(axis=1)),
        )
        cause = (
            "Each product could be delivered alone, but the capacity and supply that they share fall short"
        )
        sized = ", with one size for each warehouse" * bool(lifted.size_names)
        return (
            f"{cause}{sized}: at least {figure(float(f'{short.sum():.9g}'))} in volume must go unserved, such as "
            f"{listed(list(products))} in {listed(list(markets))}. To mend it, add capacity or supply on the way "
            "there; or give those markets a penalty for unserved demand."
        )

    def _rules_in_use(self) -> Iterator[LiftableRule]:
        problem, sites = self._problem, np.arange(self._problem.sites)
        forced, is_plant = problem.forced[sites], sites >= problem.warehouses
        for level, stated in enumerate(self._instance.service):
            name = f"the service level within {figure(stated.within)}"
            yield LiftableRule(name, partial(_without_service, level), partial(self._service, level))
        if problem.single.any():
            yield LiftableRule(
                "single sourcing", lambda given: replace(given, single=given.single & False), self._split
            )
        if problem.min_throughput.any():
            yield LiftableRule("min_throughput", _without_minimums, self._minimums)
        if problem.max_open < problem.warehouses:
            yield LiftableRule("max_open", _without_max_open, self._max_open)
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
                yield LiftableRule(name, partial(_unforced, chosen), partial(self._forced, chosen))

    def _service(self, level: int, plan: GeneralSolution, is_best: bool) -> Finding:
        problem, stated, flows = self._problem, self._instance.service[level], plan.to_market
        near = problem.service_lanes[level, flows.source, flows.target] @ flows.quantity
        share = share_below(near / problem.demand.sum())
        best = (
            f"at most {percent(share)} can be reached"
            if is_best
            else f"the best plan found reaches {percent(share)}"
        )
        return Finding(
            f"The service level asks for {percent(stated.share)} of demand within {figure(stated.within)}, but {best}.",
            f"lower the share within {figure(stated.within)} to {share:g}",
        )

    def _split(self, plan: GeneralSolution, _: bool) -> Finding:
        flows, server = plan.to_market, np.where(plan.unserved.any(axis=0), -1, plan.assignment())
        split = np.unique(
            flows.target[(server[flows.target] != flows.source) & self._problem.single[flows.target]]
        )
        return Finding(
            "Demand can be met if markets are split, but not under single sourcing: whole markets do not fit the limits of the sites.",
            f"set single_source to false for {listed([self._problem.market_names[k] for k in split] or ['some markets'])}",
        )

    def _minimums(self, plan: GeneralSolution, _: bool) -> Finding:
        problem = self._problem
        shipped = problem.throughput(plan).sum(axis=1)[problem.level_site]
        under = problem.level_site[plan.open[problem.level_decision] & (shipped < problem.min_throughput)]
        return Finding(
            "Demand can be met, but not with every open warehouse at its min_throughput.",
            f"drop the min_throughput of {listed([problem.warehouse_names[j] for j in under] or ['some warehouses'])}",
        )

    def _max_open(self, plan: GeneralSolution, _: bool) -> Finding:
        return Finding(
            f"Demand can be met, but max_open is {self._problem.max_open}, and no choice of that many warehouses keeps every rule.",
            f"raise max_open to {plan.open[: self._problem.warehouses].sum()}",
        )

    def _forced(self, chosen: Mask, plan: GeneralSolution, _: bool) -> Finding:
        problem = self._problem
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


def _costless(problem: GeneralProblem) -> GeneralProblem:
    costs = ("unit_cost", "fixed_cost", "size_cost", "penalty", "to_warehouse", "to_market")
    return replace(problem, **{key: np.where(getattr(problem, key) < np.inf, 0.0, np.inf) for key in costs})


def _without_service(level: int, problem: GeneralProblem) -> GeneralProblem:
    need = np.where(np.arange(len(problem.service_need)) == level, 0.0, problem.service_need)
    return replace(problem, service_need=need, to_market=problem.to_market - problem.service_lanes[level])


def _without_minimums(problem: GeneralProblem) -> GeneralProblem:
    return replace(
        problem, min_throughput=problem.min_throughput * 0, fixed_cost=(problem.min_throughput > 0) * 1.0
    )


def _without_max_open(problem: GeneralProblem) -> GeneralProblem:
    return replace(
        problem, max_open=problem.warehouses, fixed_cost=(problem.level_site < problem.warehouses) * 1.0
    )


def _unforced(sites: Mask, problem: GeneralProblem) -> GeneralProblem:
    was_closed = problem.forced[problem.level_site] == CLOSED
    forced = np.where(sites[problem.site_of], FREE, problem.forced).astype(np.int8)
    return replace(problem, forced=forced, fixed_cost=(sites[problem.level_site] & was_closed) * 1.0)
