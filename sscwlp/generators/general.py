"""Networks with any mix of the general model's rules, on a map of 3,000 × 2,000 km.

Markets lie in clusters, and their demand falls with their rank, as the sizes of towns do. Sites stand near
markets. Fixed costs grow more slowly than capacity, and a trunk lane costs less per km than a delivery.
With transfers, plants ship only to hubs, and only the other warehouses, the depots, ship to markets.

Capacities are raised, and minimums lowered, as far as one single-sourced plan needs, and the service level
is one that this plan meets. So every network is feasible.
"""

import math
from typing import Any

import numpy as np

from sscwlp.data import rules
from sscwlp.data.arrays import Floats, Mask
from sscwlp.data.instance import Instance
from sscwlp.data.products import Product
from sscwlp.data.rules import ServiceLevel
from sscwlp.data.sites import Market, Plant, Size, Warehouse
from sscwlp.generators.feasible_plan import feasible_assignment
from sscwlp.generators.shape import Shape

_MAP = np.array([3000.0, 2000.0])
_MEAN_VOLUME = 400
_VOLUMES = (1.0, 1.5, 3.0, 0.5, 2.0)
_TRUNK_RATE, _REGIONAL_RATE, _DELIVERY_RATE = 0.03, 0.08, 0.25
_PLANT_PRICE, _HUB_PRICE, _DEPOT_PRICE = 18.0, 9.0, 13.0
"""The fixed cost of a site of average size, for each unit of its capacity."""
_HANDLING = 5.0
_ECONOMY = 0.6
"""Fixed costs grow with this power of capacity."""
_SIZES = (("small", 0.5, 2.0), ("medium", 1.0, 1.0), ("large", 2.0, 0.0))
"""Each size's name, its capacity over the medium one's, and what it adds to the cost of handling."""
_MINIMUM_USE = 0.45
_SERVICE_SHARE, _SHARE_IN_PLAN = 0.8, 0.82


def general_network(name: str, shape: Shape, rng: np.random.Generator) -> Instance:
    products = [Product(f"product{n + 1}", _VOLUMES[n % len(_VOLUMES)]) for n in range(shape.products)]
    unit_volumes = np.array([product.volume for product in products] or [1.0])
    towns = _towns(shape.markets, rng)
    units = _demand(shape.markets, unit_volumes, rng)
    volume = units @ unit_volumes
    plant_places, site_places = (_near(towns, volume, count, rng) for count in shape[:2])
    ends = {"inbound": (plant_places, site_places), "outbound": (site_places, towns)}
    if shape.hubs:
        ends["transfer"] = (site_places, site_places)
    if not shape.warehouses:
        ends = {"direct": (plant_places, towns)}
    roads = {leg: _roads(*places, shape, rng) for leg, places in ends.items() if len(places[0])}

    # The sites that deliver to markets are the depots, or else the plants.
    last = roads["outbound"][: shape.warehouses - shape.hubs] if shape.warehouses else roads["direct"]
    capacity = rng.integers(1, 4, len(last)).astype(np.float64)
    capacity = np.ceil(capacity * shape.ratio * volume.sum() / capacity.sum())
    minimum = np.ceil(_MINIMUM_USE * capacity) * (rules.MIN_THROUGHPUT in shape.rules)
    site_of = feasible_assignment(last, volume, capacity, minimum)
    load = np.bincount(site_of, volume, len(last))
    capacity = np.maximum(capacity, np.ceil(load))
    minimum = np.where(load > 0, np.minimum(minimum, np.floor(load)), minimum)

    makes = _who_makes_what(shape)
    supply = _supply(shape, makes, units.sum(axis=0) * unit_volumes, rng) if shape.warehouses else capacity
    has_service = rules.SERVICE_LEVELS in shape.rules
    return Instance(
        name=name,
        products=products,
        plants=_plants(shape, supply, makes, products, plant_places, rng),
        warehouses=_warehouses(shape, capacity, minimum, volume.sum(), site_places, rng),
        markets=_markets(units, products, towns),
        single_source=rules.SINGLE_SOURCING in shape.rules,
        service=[_service_level(last[site_of, np.arange(shape.markets)], volume)] if has_service else [],
        **_lanes(shape, roads),
    )


def _towns(count: int, rng: np.random.Generator) -> Floats:
    clusters = math.ceil(math.sqrt(count))
    centres, spread = rng.random((clusters, 2)) * _MAP, rng.uniform(40, 220, (clusters, 1))
    cluster = rng.choice(clusters, count, p=rng.dirichlet(np.full(clusters, 2.0)))
    return (centres[cluster] + spread[cluster] * rng.standard_normal((count, 2))).round(1)


def _demand(markets: int, unit_volumes: Floats, rng: np.random.Generator) -> Floats:
    """The units of each product for each market."""
    size = np.arange(1, markets + 1) ** -0.7
    mix = rng.dirichlet(np.full(len(unit_volumes), 3.0), markets)
    return np.maximum((mix / unit_volumes * (_MEAN_VOLUME * size / size.mean())[:, None]).round(1), 0.1)


def _near(towns: Floats, volume: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Places on the outskirts of towns, more often of large ones."""
    weight = np.sqrt(volume)
    chosen = rng.choice(len(towns), count, replace=count > len(towns), p=weight / weight.sum())
    return (towns[chosen] + 10 * rng.standard_normal((count, 2))).round(1)


def _roads(sources: Floats, targets: Floats, shape: Shape, rng: np.random.Generator) -> Floats:
    straight = np.hypot(sources[:, :1] - targets[:, 0], sources[:, 1:] - targets[:, 1])
    if rules.ROAD_DISTANCES in shape.rules:
        return (straight * rng.uniform(1.1, 1.4, straight.shape)).round()
    return straight


def _lanes(shape: Shape, roads: dict[str, Floats]) -> dict[str, Any]:
    """Rates; or with hubs, where most pairs of sites have no lane, tables of costs."""
    keys: dict[str, Any] = {}
    is_hub = np.arange(shape.warehouses) >= shape.warehouses - shape.hubs
    exists = {"inbound": is_hub, "transfer": is_hub[:, None] & ~is_hub, "outbound": ~is_hub[:, None]}
    rates = {"inbound": _TRUNK_RATE if shape.hubs else _REGIONAL_RATE, "transfer": _REGIONAL_RATE}
    for leg, road in roads.items():
        rate = rates.get(leg, _DELIVERY_RATE)
        if shape.hubs:
            road = np.where(exists[leg], road, np.inf)
            keys[leg] = (rate * road).round(2)
        else:
            keys[f"{leg}_rate"] = rate
        if rules.ROAD_DISTANCES in shape.rules:
            keys[f"{leg}_distance"] = road
    return keys


def _service_level(distance: Floats, volume: Floats) -> ServiceLevel:
    radius = np.quantile(distance, _SHARE_IN_PLAN, weights=volume, method="inverted_cdf")
    return ServiceLevel(10 * (radius // 10 + 1), _SERVICE_SHARE)


def _who_makes_what(shape: Shape) -> Mask:
    """Each plant makes a run of half the products. One that delivers to markets makes them all."""
    count = max(shape.products, 1)
    run = math.ceil(count / 2) if shape.warehouses and shape.plants > 1 else count
    first = np.arange(shape.plants) * count // max(shape.plants, 1)
    return (np.arange(count) - first[:, None]) % count < run


def _supply(shape: Shape, makes: Mask, product_volume: Floats, rng: np.random.Generator) -> Floats:
    """More than each plant's even share of what it makes, and much more if some plants are to close."""
    slack = 3.0 if rules.PLANTS_TO_OPEN in shape.rules else 2.0 if shape.products else 1.4
    share = makes @ (product_volume / np.maximum(makes.sum(axis=0), 1))
    return np.ceil(share * slack * rng.uniform(0.75, 1.25, shape.plants))


def _fixed_costs(capacity: Floats, price: float, rng: np.random.Generator) -> Floats:
    mean = capacity.sum() / max(len(capacity), 1)
    return (price * mean * (capacity / mean) ** _ECONOMY * rng.uniform(0.75, 1.3, len(capacity))).round()


def _plants(
    shape: Shape,
    supply: Floats,
    makes: Mask,
    products: list[Product],
    places: Floats,
    rng: np.random.Generator,
) -> list[Plant]:
    fixed = _fixed_costs(supply, _PLANT_PRICE, rng) * (rules.PLANTS_TO_OPEN in shape.rules)
    made = [None if row.all() else [products[n].name for n in np.flatnonzero(row)] for row in makes]
    return [
        Plant(f"P{i + 1}", supply[i], fixed_cost=fixed[i], products=made[i], x=x, y=y)
        for i, (x, y) in enumerate(places.tolist())
    ]


def _warehouses(
    shape: Shape, capacity: Floats, minimum: Floats, volume: float, places: Floats, rng: np.random.Generator
) -> list[Warehouse]:
    depots, sites = shape.warehouses - shape.hubs, []
    fixed = _fixed_costs(capacity, _DEPOT_PRICE, rng)
    for j, (x, y) in enumerate(places[:depots].tolist()):
        build: dict[str, Any] = {"capacity": capacity[j], "fixed_cost": fixed[j]}
        if rules.SIZES in shape.rules:
            sizes = [
                Size(name, math.ceil(times * capacity[j]), round(times**_ECONOMY * fixed[j]), unit_cost)
                for name, times, unit_cost in _SIZES
            ]
            build = {"sizes": sizes}
        sites.append(
            Warehouse(f"W{j + 1}", unit_cost=_HANDLING, min_throughput=minimum[j], x=x, y=y, **build)
        )
    # A few hubs must do, however many there are to choose from.
    each = math.ceil(volume * min(max(0.45 * shape.hubs, 1.2), 3.6) / max(shape.hubs, 1))
    fixed = _fixed_costs(np.full(shape.hubs, float(each)), _HUB_PRICE, rng)
    hubs = enumerate(places[depots:].tolist())
    return sites + [Warehouse(f"H{j + 1}", each, fixed[j], x=x, y=y) for j, (x, y) in hubs]


def _markets(units: Floats, products: list[Product], towns: Floats) -> list[Market]:
    names = [product.name for product in products]
    demand: list[Any] = [dict(zip(names, row, strict=True)) if names else row[0] for row in units.tolist()]
    return [Market(f"M{k + 1}", demand[k], x=x, y=y) for k, (x, y) in enumerate(towns.tolist())]
