"""Seeded random instances: the test classes of Verma and Sharma (2011), and networks on a map.

The paper fixes the sizes, the ranges of the costs, and total supply and capacity as a multiple of a
total demand of 1. It leaves the single supplies, capacities and demands open; here each is drawn from
U[1, 100] and scaled to its total.

`network` adds plants to the recipe of Cornuéjols, Sridharan and Thizy (1991): sites in the unit square,
lane costs in proportion to distance, and fixed costs that grow with the square root of capacity.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.sites import Market, Plant, Warehouse, checked_number

__all__ = ["KINDS", "generate"]

MOST_LANES = 50_000_000
MOST_SITES = 1_000_000


class _Recipe(NamedTuple):
    plants: int
    warehouses: int
    markets: int
    ratio: float
    fixed_costs: tuple[float, float] = (100, 1000)


_RECIPES = {
    "A": _Recipe(50, 50, 50, 1),
    "B": _Recipe(50, 50, 50, 5),
    "P1": _Recipe(50, 50, 50, 2.5),
    "P2": _Recipe(50, 50, 50, 10),
    "P3": _Recipe(100, 100, 100, 2.5, (1500, 2000)),
    "P4": _Recipe(100, 100, 100, 10, (1500, 2000)),
    "network": _Recipe(10, 50, 100, 3),
}
KINDS = tuple(_RECIPES)


def generate(
    kind: str,
    *,
    seed: int = 1,
    plants: int | None = None,
    warehouses: int | None = None,
    markets: int | None = None,
    ratio: float | None = None,
) -> Instance:
    """Make an instance of one of the `KINDS`. The same arguments always give the same instance.

    The sizes and `ratio`, which is total capacity over total demand, replace those of the kind.
    """
    kind = known_kind(kind)
    if seed < 0:
        raise InputError(f"the seed must be 0 or more, not {seed}")
    usual = _RECIPES[kind]
    recipe = usual._replace(
        plants=usual.plants if plants is None else plants,
        warehouses=usual.warehouses if warehouses is None else warehouses,
        markets=usual.markets if markets is None else markets,
        ratio=usual.ratio if ratio is None else ratio,
    )
    _check(recipe)
    shape = f"-{recipe.plants}x{recipe.warehouses}x{recipe.markets}-r{recipe.ratio:g}"
    name = f"{kind}{shape if kind == 'network' or recipe != usual else ''}-seed{seed}"
    # The kind is part of the seed, or classes of one size would share their lane costs.
    rng = np.random.default_rng([seed, *kind.encode()])
    return (_network if kind == "network" else _paper_class)(name, recipe, rng)


def known_kind(kind: str) -> str:
    """The spelling that `KINDS` has for a name in any case."""
    for known in KINDS:
        if known.casefold() == kind.casefold():
            return known
    raise InputError(f"unknown class {kind!r}{suggestion(kind, KINDS)}; choose from {', '.join(KINDS)}")


def _check(recipe: _Recipe) -> None:
    for tier, least in (("plants", 0), ("warehouses", 1), ("markets", 1)):
        if not least <= (count := getattr(recipe, tier)) <= MOST_SITES:
            raise InputError(f"the number of {tier} must be from {least} to {MOST_SITES:,}, not {count}")
    if (lanes := recipe.warehouses * (recipe.plants + recipe.markets)) > MOST_LANES:
        raise InputError(f"these sizes make {lanes:,} lanes; the limit is {MOST_LANES:,}")
    checked_number(recipe.ratio, "the ratio of total capacity to total demand", 1, 1e9)


def _scaled(raw: Floats, total: float) -> list[float]:
    return (raw * (total / raw.sum())).tolist() if len(raw) else []


def _paper_class(name: str, recipe: _Recipe, rng: np.random.Generator) -> Instance:
    supply = _scaled(rng.uniform(1, 100, recipe.plants), recipe.ratio)
    capacity = _scaled(rng.uniform(1, 100, recipe.warehouses), recipe.ratio)
    demand = _scaled(rng.uniform(1, 100, recipe.markets), 1)
    fixed = rng.uniform(*recipe.fixed_costs, recipe.warehouses).tolist()
    return Instance(
        name=name,
        plants=[Plant(f"P{i + 1}", amount) for i, amount in enumerate(supply)],
        warehouses=[Warehouse(f"W{j + 1}", capacity[j], fixed[j]) for j in range(recipe.warehouses)],
        markets=[Market(f"M{k + 1}", amount) for k, amount in enumerate(demand)],
        inbound=rng.uniform(1, 100, (recipe.plants, recipe.warehouses)),
        outbound=rng.uniform(1, 100, (recipe.warehouses, recipe.markets)),
    )


def _network(name: str, recipe: _Recipe, rng: np.random.Generator) -> Instance:
    plants, sites, markets = (rng.random((count, 2)).round(5) for count in recipe[:3])
    demand = rng.integers(5, 36, recipe.markets).astype(np.float64)
    size = rng.uniform(10, 160, recipe.warehouses)
    fixed = (rng.uniform(0, 90, len(size)) + rng.uniform(100, 110, len(size)) * np.sqrt(size)).round(2)
    # Rounded up, so that a ratio of 1 stays feasible.
    capacity = np.ceil(np.array(_scaled(size, recipe.ratio * demand.sum())) * 100) / 100
    supply = np.ceil(np.array(_scaled(rng.uniform(10, 160, recipe.plants), 1.5 * demand.sum())) * 100) / 100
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
