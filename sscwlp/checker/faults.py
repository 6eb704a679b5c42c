"""The rules that a plan breaks."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from sscwlp.checker.totals import FlowTotals, size_of
from sscwlp.data.errors import suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.plan import Plan
from sscwlp.data.sites import Market, Plant, Warehouse

TOLERANCE = 1e-8
"""How far a sum of flows may miss its limit, as a fraction of the two."""


def faults_of(instance: Instance, plan: Plan, totals: FlowTotals) -> Iterator[str]:
    """Every fault beyond those of single flows."""
    opened, open_plants = set(plan.open), set(plan.open_plants)
    for plant in instance.plants:
        is_open = plant.name in open_plants or not instance.chooses_plants
        yield from _plant_faults(plant, is_open, totals)
    yield from _choice_faults("plant", instance.plants, open_plants)
    yield from _choice_faults("warehouse", instance.warehouses, opened)
    yield from _count_faults(instance, len(opened))
    yield from _size_faults(instance, plan, opened)
    for site in instance.warehouses:
        if site.name in opened or totals.sent(site) or totals.received(site):
            yield from _warehouse_faults(instance, plan, site, site.name in opened, totals)
    for market in instance.markets:
        yield from _market_faults(instance, market, totals)
    yield from _service_faults(instance, totals)


def _exceeds(amount: float, limit: float) -> bool:
    return amount > limit + TOLERANCE * max(abs(amount), abs(limit))


def _differ(first: float, second: float) -> bool:
    return not math.isclose(first, second, rel_tol=TOLERANCE)


def _shipping_faults(site: Plant | Warehouse, totals: FlowTotals, key: str, limit: Any) -> Iterator[str]:
    who, sent = f"{site.kind} {site.name!r}", totals.sent(site)
    for product, quantity in sent.items():
        if not site.handles(totals.products[product]):
            yield f"{who} ships {quantity:.12g}{totals.of(product)}, which is not among its products"
        elif isinstance(limit, dict) and _exceeds(quantity, limit[product]):
            yield f"{who} ships {quantity:.12g}{totals.of(product)}, over its {key} of {limit[product]:.12g}"
    if not isinstance(limit, dict) and _exceeds(totals.volume(sent), limit):
        yield f"{who} ships {totals.volume(sent):.12g}, over its {key} of {limit:.12g}"


def _plant_faults(plant: Plant, is_open: bool, totals: FlowTotals) -> Iterator[str]:
    sent = totals.sent(plant)
    if sent and not is_open:
        yield f"plant {plant.name!r} is closed but ships {totals.volume(sent):.12g}"
    yield from _shipping_faults(plant, totals, "supply", plant.supply)


def _choice_faults(kind: str, sites: Sequence[Plant | Warehouse], opened: set[str]) -> Iterator[str]:
    known = {site.name for site in sites}
    for name in sorted(opened - known):
        yield f"there is no {kind} {name!r}{suggestion(name, known)}"
    for site in sites:
        if site.status is not None and (site.name in opened) != (site.status == "open"):
            yield f"{kind} {site.name!r} must be {site.status}"


def _count_faults(instance: Instance, count: int) -> Iterator[str]:
    if instance.min_open is not None and count < instance.min_open:
        yield f"{count} warehouses are open, fewer than min_open ({instance.min_open})"
    if instance.max_open is not None and count > instance.max_open:
        yield f"{count} warehouses are open, more than max_open ({instance.max_open})"


def _size_faults(instance: Instance, plan: Plan, opened: set[str]) -> Iterator[str]:
    for name in plan.sizes:
        if name not in opened:
            yield f"warehouse {name!r} has a size but is not open"
    for site in instance.warehouses:
        if site.name in plan.sizes and size_of(site, plan) is None:
            yield f"warehouse {site.name!r} has no size {plan.sizes[site.name]!r}"
        elif site.sizes and site.name in opened and site.name not in plan.sizes:
            yield f"warehouse {site.name!r} is open but takes none of its sizes"


def _warehouse_faults(
    instance: Instance, plan: Plan, site: Warehouse, is_open: bool, totals: FlowTotals
) -> Iterator[str]:
    sent, received, built = totals.sent(site), totals.received(site), size_of(site, plan) or site
    if not is_open and (sent or received):
        handled = max(totals.volume(sent), totals.volume(received))
        yield f"warehouse {site.name!r} is closed but handles {handled:.12g}"
    yield from _shipping_faults(site, totals, "capacity", built.capacity)
    least = max(site.min_throughput, built.min_throughput)
    if is_open and _exceeds(least, totals.volume(sent)):
        shipped = totals.volume(sent)
        yield f"warehouse {site.name!r} ships {shipped:.12g}, under its min_throughput of {least:.12g}"
    for product in {**sent, **received} if instance.plants else ():
        out, into = sent.get(product, 0.0), received.get(product, 0.0)
        if _differ(out, into):
            yield f"warehouse {site.name!r} receives {into:.12g}{totals.of(product)} but ships {out:.12g}"


def _may_go_short(market: Market, product: str) -> bool:
    if isinstance(market.penalty, dict):
        return market.penalty.get(product, math.inf) < math.inf
    return market.penalty is not None


def _market_faults(instance: Instance, market: Market, totals: FlowTotals) -> Iterator[str]:
    who, received, unserved = (
        f"market {market.name!r}",
        totals.received(market),
        totals.unserved.get(market.name, {}),
    )
    for product, goods in totals.products.items():
        got, short, demand = received.get(product, 0.0), unserved.get(product, 0.0), market.units(goods)
        if short < 0 or (short and not _may_go_short(market, product)):
            yield f"{who} may not be left {short:.12g} short{totals.of(product)}"
        elif _differ(got + short, demand):
            yield f"{who} receives {got:.12g} of its demand of {demand:.12g}{totals.of(product)}"
    if instance.is_single_sourced(market):
        suppliers = sorted(totals.suppliers[market.name])
        if len(suppliers) > 1:
            names = " and ".join(f"{kind} {name!r}" for kind, name in suppliers)
            yield f"{who} is single-sourced, but is served by {names}"
        if suppliers and any(unserved.values()):
            yield f"{who} is single-sourced, so it must be served whole or not at all"


def _service_faults(instance: Instance, totals: FlowTotals) -> Iterator[str]:
    for level in instance.service:
        whole = math.fsum(map(instance.demand_volume, instance.markets))
        near = math.fsum(
            volume for length, volume in totals.deliveries if length <= level.within * (1 + 1e-12)
        )
        if _exceeds(level.share * whole, near):
            yield (
                f"{near / whole:.6%} of demand is delivered within {level.within:.12g}, "
                f"under the service level of {level.share:.6%}"
            )
