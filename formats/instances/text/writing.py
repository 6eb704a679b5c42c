"""Writing the cap and two-stage layouts, which hold the plain model with every lane, and plant costs."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from formats.base.keys import numbers_text
from formats.base.notes import Log, shown
from sscwlp.data import rules
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.lane_tables import CostTable, each_table
from sscwlp.data.products import Figure


def layout_text(instance: Instance, layout: str, log: Log) -> Iterator[str]:
    """`layout` is cap or two-stage, or orlib for whichever fits."""
    if losses := _rules_lost(instance) or list(_losses(instance, layout)):
        raise InputError(
            f"this text layout cannot hold {'; nor '.join(losses)}. "
            "That could change the optimum; write JSON, CSV or a workbook instead"
        )
    for change in _harmless_changes(instance):
        log.note(f"{change}; the optimum is unchanged")
    rows = _two_stage(instance) if instance.plants else _cap(instance)
    return (numbers_text(row, " ") + "\n" for row in rows)


def _rules_lost(instance: Instance) -> list[str]:
    """Road distances only lead to costs, which are written."""
    return [rule for rule in instance.rules if rule not in (rules.PLANTS_TO_OPEN, rules.ROAD_DISTANCES)]


def _losses(instance: Instance, layout: str) -> Iterator[str]:
    if layout == "cap" and instance.plants:
        yield "plants (the two-stage layout can)"
    if layout == "two-stage" and not instance.plants:
        yield "a network without plants (the cap layout can)"
    for leg in ("inbound", "outbound"):
        if (costs := getattr(instance.lanes, leg)) is not None and np.isinf(costs).any():
            sources, targets = instance.ends(leg)
            i, k = np.unravel_index(costs.argmax(), costs.shape)
            yield f"missing {leg} lanes, such as from {shown(sources[i].name)} to {shown(targets[k].name)}"
    if any(np.isfinite(costs).any() for costs in each_table(instance.lanes.direct)):
        yield "direct lanes"
    if any(site.status for site in instance.warehouses):
        yield "the status of a warehouse"
    if any(site.status for site in instance.plants):
        yield "the status of a plant"
    if not instance.plants and not any(site.capacity for site in instance.warehouses):
        yield "capacities that are all 0, which it takes for no limits"
    if any(market.penalty is not None for market in instance.markets):
        yield "a penalty for unserved demand"
    if instance.min_open:
        yield "min_open"
    if instance.max_open is not None and instance.max_open < len(instance.warehouses):
        yield "max_open"


def _harmless_changes(instance: Instance) -> Iterator[str]:
    plants, warehouses = instance.plants, instance.warehouses
    tiers = {"P": plants, "W": warehouses, "M": instance.markets}
    if any(site.name != f"{mark}{n}" for mark, tier in tiers.items() for n, site in enumerate(tier, 1)):
        yield "names are left out, and the sites are numbered in order"
    if any(site.lat is not None or site.x is not None for tier in tiers.values() for site in tier):
        yield "coordinates are left out"
    if rules.ROAD_DISTANCES in instance.rules:
        yield "road distances are left out"
    if instance.outbound is None or (plants and instance.inbound is None):
        yield "rates are turned into a cost for each lane"
    if any(site.unit_cost for site in plants) or any(site.unit_cost for site in warehouses):
        yield "production and handling costs are added to the lanes"
    if math.inf in [site.supply for site in plants] + [site.capacity for site in warehouses]:
        yield "unlimited supply or capacity is written as the total demand"
    if not plants and not all(market.demand for market in instance.markets):
        yield "the lanes of markets with no demand lose their costs"


def _cap(instance: Instance) -> Iterator[list[Any]]:
    yield [len(instance.warehouses), len(instance.markets)]
    yield from _warehouse_rows(instance)
    costs = _leaving(instance.lanes.outbound, (site.unit_cost for site in instance.warehouses))
    for market, column in zip(instance.markets, costs.T, strict=True):
        yield [market.demand]
        yield (column * market.demand).tolist()


def _two_stage(instance: Instance) -> Iterator[list[Any]]:
    yield [len(instance.plants), len(instance.warehouses), len(instance.markets)]
    yield from ([market.demand] for market in instance.markets)
    enough = _enough(instance)
    for plant in instance.plants:
        yield [enough if plant.supply == math.inf else plant.supply, plant.fixed_cost]
    for row in _leaving(instance.lanes.inbound, (site.unit_cost for site in instance.plants)):
        yield row.tolist()
    yield from _warehouse_rows(instance)
    for row in _leaving(instance.lanes.outbound, (site.unit_cost for site in instance.warehouses)):
        yield row.tolist()


def _warehouse_rows(instance: Instance) -> Iterator[list[Any]]:
    enough = _enough(instance)
    for site in instance.warehouses:
        yield [enough if site.capacity == math.inf else site.capacity, site.fixed_cost]


def _enough(instance: Instance) -> float:
    return math.ceil(math.fsum(map(instance.demand_volume, instance.markets)))


def _leaving(costs: CostTable | None, unit_costs: Iterable[Figure]) -> Floats:
    assert isinstance(costs, np.ndarray)
    return costs + np.array(list(unit_costs))[:, None]
