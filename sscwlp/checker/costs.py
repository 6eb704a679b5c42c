"""What a plan costs, by kind."""

import math
from collections.abc import Iterable
from typing import Any

from sscwlp.checker.totals import FlowTotals, Units, size_of
from sscwlp.data.instance import Instance
from sscwlp.data.plan import Plan


def costs_of(instance: Instance, plan: Plan, totals: FlowTotals) -> dict[str, float]:
    """A kind is there if the instance has such costs, even where this plan pays none."""
    opened, open_plants = set(plan.open), set(plan.open_plants)
    sized = [(site, size) for site in instance.warehouses if (size := size_of(site, plan)) is not None]
    built = [site.fixed_cost for site in instance.warehouses if site.name in opened]
    costs = {"fixed": math.fsum([*built, *(size.fixed_cost for site, size in sized if site.name in opened)])}
    if any(plant.fixed_cost for plant in instance.plants):
        costs["plant_fixed"] = math.fsum(p.fixed_cost for p in instance.plants if p.name in open_plants)
    for leg, cost in totals.transport.items():
        if leg in ("inbound", "outbound") or instance.has_leg(leg):
            costs[leg] = cost
    if any(plant.unit_cost for plant in instance.plants):
        costs["production"] = _charges(totals, [(p.unit_cost, totals.sent(p)) for p in instance.plants])
    if any(site.unit_cost or any(size.unit_cost for size in site.sizes) for site in instance.warehouses):
        costs["handling"] = _charges(
            totals,
            [
                *((site.unit_cost, totals.sent(site)) for site in instance.warehouses),
                *((size.unit_cost, totals.sent(site)) for site, size in sized),
            ],
        )
    if any(market.penalty is not None for market in instance.markets):
        short = [(market.penalty or 0.0, totals.unserved.get(market.name, {})) for market in instance.markets]
        costs["penalty"] = _charges(totals, short)
    return costs


def _charges(totals: FlowTotals, pairs: Iterable[tuple[Any, Units]]) -> float:
    """A shared cost is paid on volume, and one by product on that product's units."""
    return math.fsum(
        quantity
        * (cost.get(product, 0.0) if isinstance(cost, dict) else cost * totals.products[product].volume)
        for cost, units in pairs
        for product, quantity in units.items()
        if quantity
    )
