"""Small seeded instances of every awkward kind, and larger ones that need a tree."""

from dataclasses import replace

import numpy as np

from sscwlp import Instance, Market, Plant, Warehouse
from sscwlp.generators import generate

KINDS = (
    "plain",
    "no plants",
    "missing lanes",
    "unlimited capacity",
    "huge capacity",
    "zeros",
    "negative costs",
    "exact supply",
    "exact capacity",
    "ties",
    "fractions",
    "counts",
    "forced",
)


def awkward(seed, most_warehouses=5, most_markets=6):
    """Instance number `seed`: it has one kind of awkwardness for sure, and each other one by chance."""
    random = np.random.default_rng(seed)
    kinds = {KINDS[seed % len(KINDS)], *(kind for kind in KINDS if random.random() < 0.15)}
    plants = 0 if "no plants" in kinds else random.integers(1, 4)
    sites, markets = (
        random.integers(most_warehouses // 2, most_warehouses + 1),
        random.integers(1, most_markets + 1),
    )

    def draw(low, high, *shape):
        if "ties" in kinds:
            return random.choice([float(low), float(high)], shape)
        return (
            random.uniform(low, high, shape)
            if "fractions" in kinds
            else random.integers(low, high + 1, shape) * 1.0
        )

    def sometimes(values, value, chance=0.3):
        values[random.random(values.shape) < chance] = value

    demand, fixed = draw(1, 20, markets), draw(10, 120, sites)
    inbound, outbound = draw(1, 9, plants, sites), draw(1, 9, sites, markets)
    if "zeros" in kinds:
        sometimes(demand, 0.0)
        sometimes(fixed, 0.0)
    total = demand.sum()
    capacity = np.ceil(draw(2, 10, sites) * total / (2 * sites))
    supply = np.ceil(draw(4, 10, plants) * total / (4 * max(plants, 1)))
    if "zeros" in kinds:
        sometimes(capacity, 0.0, 0.2)
        sometimes(supply, 0.0, 0.1)
    if "exact supply" in kinds and plants:
        supply = random.dirichlet(np.ones(plants)) * total
    if "exact capacity" in kinds:
        capacity[: sites // 2 + 1] = random.dirichlet(np.ones(sites // 2 + 1)) * total
    for kind, value in (("unlimited capacity", np.inf), ("huge capacity", 1e12)):
        if kind in kinds:
            sometimes(capacity, value, 0.5)
            sometimes(supply, value, 0.5)
    if "negative costs" in kinds:
        inbound, outbound = inbound - 4, outbound - random.integers(3, 15)
    if "missing lanes" in kinds:
        sometimes(inbound, np.inf)
        sometimes(outbound, np.inf, 0.4)
    statuses = (
        random.choice([None, None, None, "open", "closed"], sites) if "forced" in kinds else [None] * sites
    )
    least, most = sorted(random.integers(0, sites + 1, 2).tolist()) if "counts" in kinds else (None, None)
    return Instance(
        name=f"{seed}: {', '.join(sorted(kinds))}",
        plants=[Plant(f"p{i}", supply[i]) for i in range(plants)],
        warehouses=[Warehouse(f"w{j}", capacity[j], fixed[j], status=statuses[j]) for j in range(sites)],
        markets=[Market(f"m{k}", demand[k]) for k in range(markets)],
        inbound=inbound if plants else None,
        outbound=outbound,
        min_open=least,
        max_open=most,
    )


def in_units(instance, quantity, money):
    """The same instance with quantities times `quantity` and the cost of every plan times `money`."""
    return replace(
        instance,
        plants=[replace(site, supply=site.supply * quantity) for site in instance.plants],
        warehouses=[
            replace(site, capacity=site.capacity * quantity, fixed_cost=site.fixed_cost * money)
            for site in instance.warehouses
        ],
        markets=[replace(site, demand=site.demand * quantity) for site in instance.markets],
        inbound=instance.inbound * (money / quantity) if instance.plants else None,
        outbound=instance.outbound * (money / quantity),
    )


def branching(seed=2):
    """A network whose tree has some hundreds of nodes."""
    return generate("network", seed=seed, plants=10, warehouses=100, markets=200, ratio=5)


def endless():
    """A network that no test will see proved."""
    return generate("network", seed=1, plants=10, warehouses=300, markets=900, ratio=5)
