"""What the layouts share: sites that are known by their numbers."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.sites import Market, Plant, Warehouse


def split(numbers: Floats, *lengths: int) -> list[Floats]:
    """Parts of these lengths, and the rest."""
    return np.split(numbers, np.cumsum(lengths))


def numbered_plants(supply: Iterable[Any], fixed_cost: Iterable[float]) -> list[Plant]:
    pairs = zip(supply, fixed_cost, strict=True)
    return [Plant(f"P{i}", limit, fixed_cost=cost) for i, (limit, cost) in enumerate(pairs, 1)]


def numbered_warehouses(capacity: Iterable[Any], fixed_cost: Iterable[float]) -> list[Warehouse]:
    return [Warehouse(f"W{j}", *pair) for j, pair in enumerate(zip(capacity, fixed_cost, strict=True), 1)]


def numbered_markets(demand: Iterable[Any]) -> list[Market]:
    return [Market(f"M{k}", amount) for k, amount in enumerate(demand, 1)]
