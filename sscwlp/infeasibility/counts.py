"""What `min_open` and `max_open` rule out."""

import math

import numpy as np

from sscwlp.data.arrays import Mask
from sscwlp.data.instance import Instance
from sscwlp.infeasibility.bottleneck import ROUNDING, RouteNetwork
from sscwlp.infeasibility.phrases import agreeing, figure, listed
from sscwlp.problem.reduction import TwoStageReduction


def with_status(instance: Instance, status: str | None) -> Mask:
    """The warehouses that have this status."""
    return np.array([site.status == status for site in instance.warehouses], np.bool_)


def _names(instance: Instance, status: str) -> list[str]:
    return [site.name for site in instance.warehouses if site.status == status]


def _including(instance: Instance) -> str:
    opened = _names(instance, "open")
    return f", counting {listed(opened)} (forced open)," if opened else ""


def count_conflict(instance: Instance) -> str | None:
    """A count that the forced warehouses alone rule out."""
    opened, closed, total = _names(instance, "open"), _names(instance, "closed"), len(instance.warehouses)
    if instance.max_open is not None and len(opened) > instance.max_open:
        verb = agreeing(len(opened), "is", "are")
        return (
            f"max_open is {instance.max_open}, but {listed(opened)} {verb} forced open. "
            f"To mend it, raise max_open to at least {len(opened)}, or force fewer warehouses open."
        )
    available = total - len(closed)
    if instance.min_open is None or instance.min_open <= available:
        return None
    cause = f"there {agreeing(total, 'is only 1 warehouse', f'are only {total} warehouses')}"
    if closed:
        cause = f"with {listed(closed)} forced closed only {available} of {total} may open"
    other_way = ", or force fewer warehouses closed" if instance.min_open <= total else ""
    return (
        f"min_open is {instance.min_open}, but {cause}. To mend it, lower min_open to {available}{other_way}."
    )


def too_few_to_hold(instance: Instance, routes: RouteNetwork) -> str | None:
    """Whether even the largest warehouses that `max_open` allows fall short, given that all would do."""
    if instance.max_open is None:
        return None
    opened = with_status(instance, "open")
    demand = np.where(routes.direct.any(axis=0), 0.0, routes.demand)
    most = np.minimum(routes.capacity, np.einsum("jk,k->j", routes.outbound, demand)) * routes.supplied()
    largest = np.sort(most[with_status(instance, None)])[::-1][: instance.max_open - int(opened.sum())]
    need, held = math.fsum(demand), math.fsum(np.r_[most[opened], largest])
    if held >= need * (1 - ROUNDING):
        return None
    enough = (
        "" if TwoStageReduction.lacks(instance) else f"; {_enough_warehouses(instance, routes)} is enough"
    )
    return (
        f"A demand of {figure(need)} must pass through warehouses, but max_open is {instance.max_open}, "
        f"and that many{_including(instance)} can deliver at most {figure(held)}. "
        f"To mend it, raise max_open{enough}."
    )


def _enough_warehouses(instance: Instance, routes: RouteNetwork) -> int:
    """The size of some set that meets demand, given that all the allowed warehouses do. Fewer may do too."""
    opened = with_status(instance, "open")
    order = routes.greedy_order(with_status(instance, None))
    return int(opened.sum()) + len(routes.enough(opened, order) or [])


def no_choice_of_that_many(instance: Instance, routes: RouteNetwork) -> str | None:
    """For a plain instance that the search has proved infeasible, though all its warehouses would do."""
    needed = _enough_warehouses(instance, routes)
    if instance.max_open is None or needed <= instance.max_open:
        return None
    return (
        f"Demand can be met, but max_open is {instance.max_open}, and no choice of that many warehouses"
        f"{_including(instance)} can deliver all of it. To mend it, raise max_open; {needed} is enough."
    )
