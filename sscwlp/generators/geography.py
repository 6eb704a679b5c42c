"""Networks with the traits of real ones: towns in clusters, a few huge markets and many tiny ones.

The map is 3,000 by 2,000 km. Candidates stand in towns, mostly large ones, so that many are near twins.
The seed also draws which kind of network it is: warehouses alike, of three sizes or unlimited, and then
perhaps a delivery radius, penalties, or a limit on the number open.
"""

import math

import numpy as np

from sscwlp.data.arrays import Floats, Ints
from sscwlp.data.instance import Instance
from sscwlp.data.sites import Market, Plant, Warehouse
from sscwlp.generators.shape import Shape, scaled

_MAP = np.array([3000.0, 2000.0])
_INBOUND_RATE, _OUTBOUND_RATE = 0.08, 0.25


def geography(name: str, shape: Shape, rng: np.random.Generator) -> Instance:
    towns, people = _towns(max(shape.markets, shape.warehouses, shape.plants), rng)
    demand = people[: shape.markets]
    total = float(demand.sum())
    sites = rng.choice(len(towns), shape.warehouses, replace=False, p=people / people.sum())
    plants = rng.choice(len(towns), shape.plants, replace=False)
    distance = _distances(towns[sites], towns[: shape.markets])
    capacity, fixed = _warehouses(shape, total, rng)
    rule = rng.choice(["none", "radius", "penalty", "heavy penalty", "count"], p=[0.3, 0.3, 0.15, 0.1, 0.15])

    outbound, penalty = _OUTBOUND_RATE * distance, None
    supply_ratio, max_open = 1.4, None
    if rule == "radius":
        outbound[distance > np.maximum(rng.uniform(200, 400), distance.min(axis=0))] = np.inf
        capacity = np.maximum(capacity, _nearest_loads(distance.argmin(axis=0), demand, shape.warehouses))
    elif rule == "penalty":
        penalty, supply_ratio = round(rng.uniform(120, 250)), rng.uniform(0.85, 1.2)
    elif rule == "heavy penalty":
        penalty, fixed = 100_000, fixed * rng.choice([1, 30, 500])
    elif rule == "count":
        fewest = int(np.searchsorted(np.cumsum(np.sort(capacity)[::-1]), total)) + 1
        max_open, fixed = min(max(fewest + 1, int(rng.integers(6, 16))), shape.warehouses), fixed / 10

    supply = np.ceil(scaled(rng.uniform(1, 3, shape.plants), supply_ratio * total))
    return Instance(
        name=name,
        plants=[Plant(f"P{i + 1}", supply[i], x=x, y=y) for i, (x, y) in enumerate(towns[plants].tolist())],
        warehouses=[
            Warehouse(f"W{j + 1}", capacity[j], round(fixed[j]), x=x, y=y)
            for j, (x, y) in enumerate(towns[sites].tolist())
        ],
        markets=[
            Market(f"M{k + 1}", demand[k], penalty=penalty, x=x, y=y)
            for k, (x, y) in enumerate(towns[: shape.markets].tolist())
        ],
        inbound=(_INBOUND_RATE * _distances(towns[plants], towns[sites])).round(3),
        outbound=outbound.round(3),
        max_open=max_open,
    )


def _towns(count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Places and their demands, largest first, by Zipf's law. A third are suburbs of larger towns."""
    regions = int(rng.integers(12, 30))
    centres, spreads = rng.random((regions, 2)) * _MAP, rng.uniform(60, 260, regions)
    region = rng.choice(regions, count, p=rng.dirichlet(np.full(regions, 1.5)))
    places = centres[region] + spreads[region, None] * rng.normal(size=(count, 2))
    rank = np.arange(count)
    city = (rank * rng.random(count) ** 4).astype(np.int64)
    suburbs = rng.random(count) < 1 / 3
    places[suburbs] = (places[city] + rng.normal(0, 20, (count, 2)))[suburbs]
    return places.round(1), np.ceil(9000 / (rank + 1) ** rng.uniform(0.65, 0.9))


def _warehouses(shape: Shape, total: float, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Capacities and fixed costs. Even where capacity is unlimited, the ratio sets what a site costs."""
    kind, count = rng.choice(["alike", "three sizes", "unlimited"], p=[0.4, 0.35, 0.25]), shape.warehouses
    size = rng.choice([0.5, 1.0, 1.5], count) if kind == "three sizes" else np.ones(count)
    capacity = np.ceil(scaled(size, shape.ratio * total))
    fixed = rng.uniform(20, 40) * capacity.mean() * size**0.7
    if kind != "alike" and rng.random() < 0.7:
        fixed *= rng.uniform(0.75, 1.3, count)
    return np.full(count, math.inf) if kind == "unlimited" else capacity, fixed


def _nearest_loads(nearest: Ints, demand: Floats, warehouses: int) -> Floats:
    """With this much room, each warehouse can serve the markets nearest to it, so there is a plan."""
    return np.bincount(nearest, demand, warehouses).astype(np.float64)


def _distances(sources: Floats, targets: Floats) -> Floats:
    return np.hypot(sources[:, :1] - targets[:, 0], sources[:, 1:] - targets[:, 1])
