"""The test classes of Verma and Sharma (2011).

The paper fixes the sizes, the ranges of the costs, and total supply and capacity as a multiple of a
total demand of 1. It leaves the single supplies, capacities and demands open; here each is drawn from
U[1, 100] and scaled to its total.
"""

import numpy as np

from sscwlp.data.instance import Instance
from sscwlp.data.sites import Market, Plant, Warehouse
from sscwlp.generators.shape import Shape, scaled


def paper_class(
    name: str, shape: Shape, rng: np.random.Generator, fixed_costs: tuple[float, float] = (100, 1000)
) -> Instance:
    supply = scaled(rng.uniform(1, 100, shape.plants), shape.ratio)
    capacity = scaled(rng.uniform(1, 100, shape.warehouses), shape.ratio)
    demand = scaled(rng.uniform(1, 100, shape.markets), 1)
    fixed = rng.uniform(*fixed_costs, shape.warehouses).tolist()
    return Instance(
        name=name,
        plants=[Plant(f"P{i + 1}", amount) for i, amount in enumerate(supply)],
        warehouses=[Warehouse(f"W{j + 1}", capacity[j], fixed[j]) for j in range(shape.warehouses)],
        markets=[Market(f"M{k + 1}", amount) for k, amount in enumerate(demand)],
        inbound=rng.uniform(1, 100, (shape.plants, shape.warehouses)),
        outbound=rng.uniform(1, 100, (shape.warehouses, shape.markets)),
    )
