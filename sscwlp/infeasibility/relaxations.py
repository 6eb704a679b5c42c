"""Find the rule in the way by solving without it. Each such solve also measures how far it must give."""

from dataclasses import replace
from functools import reduce
from itertools import compress
from typing import Any

import numpy as np

from sscwlp.data.instance import Instance
from sscwlp.infeasibility.liftable_rules import LiftableRule, liftable_rules
from sscwlp.infeasibility.phrases import figure, joined, listed
from sscwlp.lp.mip.method import run
from sscwlp.problem.general import GeneralProblem, GeneralSolution
from sscwlp.problem.general_reduction import GeneralReduction
from sscwlp.search.monitor import Monitor
from sscwlp.search.options import Options
from sscwlp.search.polling import Stopped

_SECONDS_A_SOLVE = 10.0
"""Or as long as the search itself took, if that is more."""


class RuleSearch:
    """For an instance that has no plan. `several_rules` raises `Stopped` if the time runs out."""

    def __init__(self, instance: Instance, monitor: Monitor | None) -> None:
        self._reduction = GeneralReduction(instance)
        self._monitor = monitor or Monitor(self._reduction, Options())
        self._patience = max(_SECONDS_A_SOLVE, self._monitor.seconds)
        self._problem = _costless(self._reduction.problem)
        self._rules = list(liftable_rules(instance, self._problem))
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
        return (
            f"No plan keeps all the rules. There is one if {joined([rule.name for rule in needed])} "
            "all give way."
        )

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
            compress(lifted.market_names, short.sum(axis=0)),
            compress(lifted.product_names, short.sum(axis=1)),
        )
        cause = (
            "Each product could be delivered alone, but the capacity and supply that they share fall short"
        )
        sized = ", with one size for each warehouse" * bool(lifted.size_names)
        return (
            f"{cause}{sized}: at least {figure(float(f'{short.sum():.9g}'))} in volume must go "
            "unserved, such as "
            f"{listed(list(products))} in {listed(list(markets))}. To mend it, add capacity or supply "
            "on the way "
            "there; or give those markets a penalty for unserved demand."
        )


def _costless(problem: GeneralProblem) -> GeneralProblem:
    costs = ("unit_cost", "fixed_cost", "size_cost", "penalty", "to_warehouse", "to_market")
    free: dict[str, Any] = {key: np.where(getattr(problem, key) < np.inf, 0.0, np.inf) for key in costs}
    return replace(problem, **free)
