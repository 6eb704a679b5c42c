"""From a planner's instance to the arrays of the general model."""

from collections.abc import Mapping, Sequence

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Floats, Mask
from sscwlp.data.declarations import Figure
from sscwlp.data.instance import Instance
from sscwlp.data.lane_tables import CostTable
from sscwlp.data.lanes import no_longer_than
from sscwlp.data.products import Product, per_volume
from sscwlp.data.sites import Plant, Size, Warehouse
from sscwlp.problem.general import GeneralProblem

_FORCED = {None: FREE, "open": OPEN, "closed": CLOSED}


def general_problem(instance: Instance) -> GeneralProblem:
    """The instance, with every figure turned into volume."""
    goods, lanes, warehouses = instance.goods, instance.lanes, instance.warehouses
    sites: list[Plant | Warehouse] = [*warehouses, *instance.plants]
    levels = [level for site in sites for level in _levels(site)]
    level_site = np.repeat(np.arange(len(sites)), [len(_levels(site)) for site in sites])
    sized = np.array([isinstance(site, Warehouse) and bool(site.sizes) for site in sites])[level_site]
    demand = np.array([[m.units(product) * product.volume for m in instance.markets] for product in goods])
    single = np.array([instance.is_single_sourced(m) for m in instance.markets]) & demand.any(axis=0)
    forced = np.array([_decision(site) for site in sites], np.int8)
    counts = len(warehouses), len(instance.plants)
    return GeneralProblem(
        warehouse_names=tuple(site.name for site in warehouses),
        plant_names=tuple(site.name for site in instance.plants),
        market_names=tuple(site.name for site in instance.markets),
        product_names=tuple(product.name for product in goods),
        size_names=tuple(size.name for site in warehouses for size in site.sizes),
        handles=np.array([[site.handles(product) for product in goods] for site in sites]),
        unit_cost=_per_volume([site.unit_cost for site in sites], goods, 0.0),
        level_site=level_site,
        level_decision=np.where(sized, len(sites) + np.cumsum(sized) - 1, level_site),
        fixed_cost=np.array([level.fixed_cost for level in levels]),
        capacity=np.array([np.inf if isinstance(at.capacity, Mapping) else at.capacity for at in levels]),
        product_capacity=np.array([_by_product(level.capacity, goods) for level in levels]),
        min_throughput=np.maximum(
            [level.min_throughput for level in levels],
            np.array([getattr(site, "min_throughput", 0.0) for site in sites])[level_site],
        ),
        size_cost=_per_volume([level.unit_cost for level in levels], goods, 0.0),
        demand=demand,
        penalty=_penalties(instance, demand, single),
        single=single,
        to_warehouse=_stacked((lanes.transfer, lanes.inbound), counts, len(warehouses), goods),
        to_market=_stacked((lanes.outbound, lanes.direct), counts, len(instance.markets), goods),
        service_lanes=_service_lanes(instance, counts),
        service_need=np.array([level.share * demand.sum() for level in instance.service]),
        forced=np.append(forced, np.where(forced[level_site[sized]] == CLOSED, CLOSED, FREE)).astype(np.int8),
        min_open=min(instance.min_open or 0, len(warehouses) + 1),
        max_open=len(warehouses) if instance.max_open is None else min(instance.max_open, len(warehouses)),
    )


def _levels(site: Plant | Warehouse) -> Sequence[Size]:
    if isinstance(site, Plant):
        return [Size(site.name, site.supply, site.fixed_cost)]
    return site.sizes or [Size(site.name, site.capacity, site.fixed_cost)]


def _decision(site: Plant | Warehouse) -> int:
    """A plant that costs nothing to open is no decision."""
    if isinstance(site, Plant) and site.status is None and not site.fixed_cost:
        return OPEN
    return _FORCED[site.status]


def _per_volume(costs: Sequence[Figure], goods: Sequence[Product], missing: float) -> Floats:
    return np.array([[per_volume(cost, product, missing) for product in goods] for cost in costs])


def _by_product(limit: Figure, goods: Sequence[Product]) -> list[float]:
    stated = limit if isinstance(limit, Mapping) else {}
    return [stated.get(product.name, np.inf) * product.volume for product in goods]


def _penalties(instance: Instance, demand: Floats, single: Mask) -> Floats:
    """A single-sourced market can go unserved only if every product that it needs can."""
    stated = [np.inf if market.penalty is None else market.penalty for market in instance.markets]
    penalty = _per_volume(stated, instance.goods, np.inf).T.copy()
    penalty[:, single & (np.isinf(penalty) & (demand > 0)).any(axis=0)] = np.inf
    return penalty


def _stacked(
    tables: tuple[CostTable | None, CostTable | None],
    counts: tuple[int, int],
    targets: int,
    goods: Sequence[Product],
) -> Floats:
    """The lanes from warehouses over those from plants, with a layer for each product if they differ."""
    layers = goods if any(isinstance(table, Mapping) for table in tables) else goods[:1]
    costs = np.full((len(layers), sum(counts), targets), np.inf)
    for layer, product in zip(costs, layers, strict=True):
        for part, table in zip(np.split(layer, counts[:1]), tables, strict=True):
            if table is not None:
                part[:] = per_volume(table, product, np.inf)
    return costs


def _service_lanes(instance: Instance, counts: tuple[int, int]) -> Mask:
    near = np.zeros((len(instance.service), sum(counts), len(instance.markets)), np.bool_)
    for lanes, level in zip(near, instance.service, strict=True):
        distances = instance.distances.outbound, instance.distances.direct
        for part, distance in zip(np.split(lanes, counts[:1]), distances, strict=True):
            if distance is not None:
                part[:] = no_longer_than(distance, level.within)
    return near
