"""The recipe of Cornuéjols, Sridharan and Thizy (1991), with plants added.

Sites lie in the unit square, lanes cost in proportion to distance, and fixed costs grow with the square
root of capacity.
"""

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.instance import Instance
from sscwlp.data.sites import Market, Plant, Warehouse
from sscwlp.generators.shape import Shape, scaled


def network(name: str, shape: Shape, rng: np.random.Generator) -> Instance:
    plants, sites, markets = (rng.random((count, 2)).round(5) for count in shape[:3])
    demand = rng.integers(5, 36, shape.markets).astype(np.float64)
    size = rng.uniform(10, 160, shape.warehouses)
    fixed = (rng.uniform(0, 90, len(size)) + rng.uniform(100, 110, len(size)) * np.sqrt(size)).round(2)
    # Rounded up, so that a ratio of 1 stays feasible.
    capacity = np.ceil(np.array(scaled(size, shape.ratio * demand.sum())) * 100) / 100
    supply = np.ceil(np.array(scaled(rng.uniform(10, 160, shape.plants), 1.5 * demand.sum())) * 100) / 100
    return Instance(
        name=name,
        plants=[Plant(f"P{i + 1}", supply[i], x=x, y=y) for i, (x, y) in enumerate(plants.tolist())],
        warehouses=[
            Warehouse(f"W{j + 1}", capacity[j], fixed[j], x=x, y=y) for j, (x, y) in enumerate(sites.tolist())
        ],
        markets=[Market(f"M{k + 1}", demand[k], x=x, y=y) for k, (x, y) in enumerate(markets.tolist())],
        inbound=_lane_costs(plants, sites, 5),
        outbound=_lane_costs(sites, markets, 10),
    )


def _lane_costs(sources: Floats, targets: Floats, rate: float) -> Floats:
    distance = np.hypot(sources[:, :1] - targets[:, 0], sources[:, 1:] - targets[:, 1])
    return (rate * distance).round(4)
