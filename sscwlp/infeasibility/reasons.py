"""Why an instance has no plan, in the user's own names and figures, and what would mend it."""

from sscwlp.data.instance import Instance
from sscwlp.data.result import Status
from sscwlp.infeasibility.bottleneck import RouteNetwork
from sscwlp.infeasibility.broken_rules import (
    minimum_out_of_reach,
    no_single_source,
    service_out_of_reach,
    unmade_product,
)
from sscwlp.infeasibility.counts import count_conflict, no_choice_of_that_many, too_few_to_hold, with_status
from sscwlp.infeasibility.shortages import shortage
from sscwlp.problem.general import GeneralProblem
from sscwlp.problem.general_arrays import general_problem
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.search.monitor import Monitor
from sscwlp.search.polling import Poll, Stopped, never, poll_of

_UNKNOWN = "The search found no plan, yet no shortage larger than a rounding error could be identified."


def explain(instance: Instance, monitor: Monitor | None = None) -> str:
    """The reason why an instance that the search has proved infeasible is so, within the monitor's limits."""
    poll, problem, likely = (
        never if monitor is None else poll_of(monitor.interruption),
        general_problem(instance),
        None,
    )
    try:
        routes = RouteNetwork.within(problem, None, 1.0, poll)
        if reason := _fault_of_one_rule(instance, problem, routes, poll):
            return reason
        likely = _limit_out_of_reach(instance, problem, routes)
        if not TwoStageReduction.lacks(instance):
            return likely or no_choice_of_that_many(instance, routes) or _UNKNOWN
        from sscwlp.infeasibility.relaxations import RuleSearch  # this needs Pyomo and HiGHS

        search = RuleSearch(instance, monitor)
        return search.one_rule() or likely or search.several_rules() or _UNKNOWN
    except Stopped:
        stopped = monitor is not None and monitor.interruption() == Status.INTERRUPTED
        return (
            likely
            or f"There is no plan, but {'the run was stopped' if stopped else 'time ran out'} before "
            "the cause was found."
        )


def evident_reason(instance: Instance) -> str | None:
    """A reason that needs no search, and is always true.

    A plain instance without one has a plan, unless `max_open` rules it out. A general one may have none.
    """
    problem = general_problem(instance)
    routes = RouteNetwork.within(problem, None, 1.0, never)
    return _fault_of_one_rule(instance, problem, routes, never) or _limit_out_of_reach(
        instance, problem, routes
    )


def _fault_of_one_rule(
    instance: Instance, problem: GeneralProblem, routes: RouteNetwork, poll: Poll
) -> str | None:
    """The reasons that a search could not add to."""
    allowed = ~with_status(instance, "closed")
    each_product = (
        RouteNetwork.within(problem, p, product.volume, poll) for p, product in enumerate(instance.products)
    )
    return (
        count_conflict(instance)
        or unmade_product(instance, problem)
        or next(filter(None, (shortage(instance, alone, allowed) for alone in each_product)), None)
        or shortage(instance, routes, allowed)
        or no_single_source(instance, problem)
        or minimum_out_of_reach(instance, problem, routes)
    )


def _limit_out_of_reach(instance: Instance, problem: GeneralProblem, routes: RouteNetwork) -> str | None:
    """The reasons for which only a search can tell what limit would do."""
    return service_out_of_reach(instance, problem, routes) or too_few_to_hold(instance, routes)
