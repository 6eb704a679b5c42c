"""Recheck and re-cost a plan from its flows alone.

This is deliberately plain, and shares nothing with the solvers or the reduction, so that a fault in
them cannot hide here too.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

from sscwlp.data.errors import suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LEGS
from sscwlp.data.result import Plan

TOLERANCE = 1e-8
"""How far a sum of flows may miss its limit, as a fraction of the two."""

_Totals = defaultdict[tuple[str, str], float]


@dataclass(frozen=True)
class Check:
    """A plan's cost by kind, and every rule that it breaks."""

    costs: dict[str, float]
    faults: list[str]

    @property
    def objective(self) -> float:
        """The total cost."""
        return math.fsum(self.costs.values())


def check(instance: Instance, plan: Plan) -> Check:
    """Re-cost `plan` and test it against every rule of `instance`. It is sound if there are no faults."""
    faults: list[str] = []
    sent: _Totals = defaultdict(float)
    received: _Totals = defaultdict(float)
    opened = set(plan.open)
    costs = {"fixed": math.fsum(site.fixed_cost for site in instance.warehouses if site.name in opened)}
    for leg in LEGS:
        transport = _move(instance, plan, leg, sent, received, faults)
        if leg != "direct" or instance.lanes.direct is not None:
            costs[leg] = transport
    for key, tier in (("production", instance.plants), ("handling", instance.warehouses)):
        if any(site.unit_cost for site in tier):
            costs[key] = math.fsum(site.unit_cost * sent[site.kind, site.name] for site in tier)
    if any(market.penalty is not None for market in instance.markets):
        costs["penalty"] = math.fsum(
            (m.penalty or 0.0) * plan.unserved.get(m.name, 0.0) for m in instance.markets
        )

    for plant in instance.plants:
        if _exceeds(made := sent["plant", plant.name], plant.supply):
            faults.append(f"plant {plant.name!r} ships {made:.12g}, over its supply of {plant.supply:.12g}")
    faults += _choice_faults(instance, plan)
    faults += _warehouse_faults(instance, opened, sent, received)
    faults += _market_faults(instance, plan, received)
    return Check(costs, faults)


def _exceeds(amount: float, limit: float) -> bool:
    return amount > limit + TOLERANCE * max(abs(amount), abs(limit))


def _differ(first: float, second: float) -> bool:
    return not math.isclose(first, second, rel_tol=TOLERANCE)


def _move(
    instance: Instance, plan: Plan, leg: str, sent: _Totals, received: _Totals, faults: list[str]
) -> float:
    """Add one leg's flows to the totals, and return their transport cost."""
    sources, targets = instance.ends(leg)
    row = {site.name: index for index, site in enumerate(sources)}
    column = {site.name: index for index, site in enumerate(targets)}
    table = getattr(instance.lanes, leg)
    terms = []
    for source, target, quantity in getattr(plan.flows, leg):
        if source not in row or target not in column:
            name, known = (source, row) if source not in row else (target, column)
            fault = f"names the unknown site {name!r}{suggestion(name, known)}"
        elif not 0 <= quantity < math.inf:
            fault = f"has the quantity {quantity!r}"
        else:
            sent[sources[0].kind, source] += quantity
            received[targets[0].kind, target] += quantity
            cost = math.inf if table is None else table.item(row[source], column[target])
            if cost < math.inf or quantity == 0:
                terms.append(cost * quantity if quantity else 0.0)
                continue
            fault = "uses a lane that does not exist"
        faults.append(f"the {leg} flow from {source!r} to {target!r} {fault}")
    return math.fsum(terms)


def _choice_faults(instance: Instance, plan: Plan) -> list[str]:
    known = {site.name for site in instance.warehouses}
    opened = set(plan.open)
    faults = [f"there is no warehouse {name!r}{suggestion(name, known)}" for name in sorted(opened - known)]
    for site in instance.warehouses:
        if site.status is not None and (site.name in opened) != (site.status == "open"):
            faults.append(f"warehouse {site.name!r} must be {site.status}")
    if instance.min_open is not None and len(opened) < instance.min_open:
        faults.append(f"{len(opened)} warehouses are open, fewer than min_open ({instance.min_open})")
    if instance.max_open is not None and len(opened) > instance.max_open:
        faults.append(f"{len(opened)} warehouses are open, more than max_open ({instance.max_open})")
    return faults


def _warehouse_faults(instance: Instance, opened: set[str], sent: _Totals, received: _Totals) -> list[str]:
    faults = []
    for site in instance.warehouses:
        out, into = sent["warehouse", site.name], received["warehouse", site.name]
        if site.name not in opened and max(out, into) > 0:
            faults.append(f"warehouse {site.name!r} is closed but handles {max(out, into):.12g}")
        if _exceeds(out, site.capacity):
            faults.append(
                f"warehouse {site.name!r} ships {out:.12g}, over its capacity of {site.capacity:.12g}"
            )
        if instance.plants and _differ(out, into):
            faults.append(f"warehouse {site.name!r} receives {into:.12g} but ships {out:.12g}")
    return faults


def _market_faults(instance: Instance, plan: Plan, received: _Totals) -> list[str]:
    known = {market.name for market in instance.markets}
    faults = [
        f"there is no market {name!r}{suggestion(name, known)}" for name in plan.unserved if name not in known
    ]
    for market in instance.markets:
        got, short = received["market", market.name], plan.unserved.get(market.name, 0.0)
        if short < 0 or (short and market.penalty is None):
            faults.append(f"market {market.name!r} may not be left {short:.12g} short")
        elif _differ(got + short, market.demand):
            faults.append(f"market {market.name!r} receives {got:.12g} of its demand of {market.demand:.12g}")
    return faults
