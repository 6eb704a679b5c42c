"""The rules that a plan breaks."""

import math
from collections.abc import Iterator, Mapping, Sequence

from sscwlp.checker.totals import FlowTotals, Units, of, size_of, volume_of
from sscwlp.data.declarations import Figure
from sscwlp.data.errors import suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.plan import Plan
from sscwlp.data.products import Product
from sscwlp.data.sites import Market, Plant, Warehouse

TOLERANCE = 1e-8
"""How far a sum of flows may miss its limit, as a fraction of the two."""


def faults_of(instance: Instance, plan: Plan, totals: FlowTotals) -> Iterator[str]:
    """Every fault beyond those of single flows."""
    opened, open_plants = set(plan.open), set(plan.open_plants)
    for plant in instance.plants:
        is_open = plant.name in open_plants or not instance.chooses_plants
        yield from _plant_faults(plant, is_open, totals.sent(plant))
    yield from _choice_faults("plant", instance.plants, open_plants)
    yield from _choice_faults("warehouse", instance.warehouses, opened)
    yield from _count_faults(instance, len(opened))
    yield from _size_faults(instance, plan, opened)
    for site in instance.warehouses:
        yield from _warehouse_faults(instance, plan, site, site.name in opened, totals)
    for market in instance.markets:
        yield from _market_faults(instance, market, totals)
    yield from _service_faults(instance, totals)


def _exceeds(amount: float, limit: float) -> bool:
    return amount > limit + TOLERANCE * max(abs(amount), abs(limit))


def _differ(first: float, second: float) -> bool:
    return not math.isclose(first, second, rel_tol=TOLERANCE)


def _shipping_faults(site: Plant | Warehouse, sent: Units, key: str, limit: Figure) -> Iterator[str]:
    who = f"{site.kind} {site.name!r}"
    for product, quantity in sent.items():
        if not site.handles(product):
            yield f"{who} ships {quantity:.12g}{of(product)}, which is not among its products"
        elif isinstance(limit, Mapping) and _exceeds(quantity, limit[product.name]):
            yield f"{who} ships {quantity:.12g}{of(product)}, over its {key} of {limit[product.name]:.12g}"
    if not isinstance(limit, Mapping) and _exceeds(volume_of(sent), limit):
        yield f"{who} ships {volume_of(sent):.12g}, over its {key} of {limit:.12g}"


def _plant_faults(plant: Plant, is_open: bool, sent: Units) -> Iterator[str]:
    if sent and not is_open:
        yield f"plant {plant.name!r} is closed but ships {volume_of(sent):.12g}"
    yield from _shipping_faults(plant, sent, "supply", plant.supply)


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
        handled = max(volume_of(sent), volume_of(received))
        yield f"warehouse {site.name!r} is closed but handles {handled:.12g}"
    yield from _shipping_faults(site, sent, "capacity", built.capacity)
    least = max(site.min_throughput, built.min_throughput)
    if is_open and _exceeds(least, volume_of(sent)):
        shipped = volume_of(sent)
        yield f"warehouse {site.name!r} ships {shipped:.12g}, under its min_throughput of {least:.12g}"
    for product in {**sent, **received} if instance.plants else ():
        out, into = sent.get(product, 0.0), received.get(product, 0.0)
        if _differ(out, into):
            yield f"warehouse {site.name!r} receives {into:.12g}{of(product)} but ships {out:.12g}"


def _may_go_short(market: Market, product: Product) -> bool:
    if isinstance(market.penalty, Mapping):
        return market.penalty.get(product.name, math.inf) < math.inf
    return market.penalty is not None


def _market_faults(instance: Instance, market: Market, totals: FlowTotals) -> Iterator[str]:
    who, received, unserved = f"market {market.name!r}", totals.received(market), totals.unserved[market.name]
    for product in instance.goods:
        got, short, demand = received.get(product, 0.0), unserved.get(product, 0.0), market.units(product)
        if short < 0 or (short and not _may_go_short(market, product)):
            yield f"{who} may not be left {short:.12g} short{of(product)}"
        elif _differ(got + short, demand):
            yield f"{who} receives {got:.12g} of its demand of {demand:.12g}{of(product)}"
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
