"""GLPK's confirmation of a result, and the time that is kept back for it."""

from dataclasses import replace
from typing import Any

from sscwlp.checked_result import checked_result
from sscwlp.data.instance import Instance
from sscwlp.data.progress import Phase
from sscwlp.data.result import Result, Status
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.search.monitor import Monitor, Reduction
from sscwlp.search.options import Outcome

_LARGEST_SHARE = 0.1
"""Of a time limit."""

_SECONDS, _SECONDS_A_DEMAND, _SECONDS_A_LANE = 0.1, 5e-5, 1e-6
"""Several times what checking and confirming a plan usually take."""


def seconds_to_keep_back(instance: Instance, time_limit: float | None) -> float:
    """The part of a time limit that the search must leave over."""
    demands = len(instance.goods) * len(instance.markets)
    lanes = demands * (len(instance.warehouses) + len(instance.plants))
    return min(
        _SECONDS + _SECONDS_A_DEMAND * demands + _SECONDS_A_LANE * lanes, _LARGEST_SHARE * (time_limit or 0.0)
    )


def confirmed(result: Result, reduction: Reduction, outcome: Outcome, monitor: Monitor) -> Result:
    """Have GLPK solve the flows of the plan and price them, unless a signal or the time limit comes first.

    It has the time that was kept back even if the search has overrun.
    """
    deadline, monitor.kept_back = monitor.seconds + monitor.kept_back, 0.0

    def should_stop() -> bool:
        reason = monitor.interruption()
        return reason == Status.INTERRUPTED or (reason is not None and monitor.seconds >= deadline)

    best: Any = outcome.routing
    if best is None or should_stop():
        return result
    monitor.enter(Phase.CONFIRMING)
    with monitor.off_the_clock():
        from sscwlp.lp.flows.confirm import confirm, confirm_plain
    if isinstance(reduction, TwoStageReduction):
        duals = confirm_plain(reduction.problem, best, should_stop)
        if duals is None:
            return result
        return replace(result, confirmed_by="glpk", shadow_prices=reduction.shadow_prices(duals, best.open))
    confirmation = confirm(reduction.problem, best, outcome.bound, should_stop)
    if confirmation is None:
        return result
    prices, cheaper = confirmation
    if cheaper is not None:
        monitor.improve(cheaper, "glpk")
        ranked = [cheaper, *outcome.alternatives[1:]] if outcome.alternatives else []
        result = checked_result(
            reduction, monitor.options, outcome._replace(routing=cheaper, alternatives=ranked)
        )
    return replace(
        result, confirmed_by="glpk", shadow_prices=prices and reduction.shadow_prices(prices, best.open)
    )
