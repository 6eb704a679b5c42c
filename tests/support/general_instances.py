"""Small seeded instances that mix the rules of the general model at random, with the odd cases too."""

from dataclasses import replace
from functools import cache

import numpy as np

from sscwlp import Instance, Market, Plant, Warehouse
from sscwlp.data.products import Product
from sscwlp.data.rules import ServiceLevel
from sscwlp.data.sites import Size
from tests.support.general_oracle import GeneralTextbook

CHANCES = {
    "plants to open": 0.35,
    "tiers": 0.25,
    "products": 0.4,
    "sizes": 0.3,
    "minimums": 0.25,
    "single sourcing": 0.3,
    "service": 0.25,
    "cycles": 0.12,
    "no plants": 0.1,
    "no warehouses": 0.03,
    "direct": 0.2,
    "penalties": 0.25,
    "by product": 0.4,
    "ranges": 0.25,
    "forced": 0.15,
    "counts": 0.15,
    "negative costs": 0.12,
    "missing lanes": 0.2,
    "zeros": 0.15,
    "unlimited": 0.25,
    "tight": 0.12,
    "ties": 0.1,
    "fractions": 0.25,
    "rates": 0.12,
    "radius": 0.06,
}
"""How often each trait is drawn. "ranges" are sites that take only some of the products."""


def mixed(seed, most_warehouses=5, most_markets=6):
    """Instance number `seed`: it has one trait for sure, and each other by chance. Its name lists them."""
    return MixedDraw(seed, most_warehouses, most_markets).instance()


@cache
def mixed_with_optimum(seed):
    """That instance, and its least cost by the textbook model; `inf` if it has no plan."""
    instance = mixed(seed)
    return instance, GeneralTextbook(instance).optimum()


def in_other_units(instance, quantity, money):
    """The same instance with quantities times `quantity` and the cost of every plan times `money`."""
    factors = {
        **dict.fromkeys(("supply", "capacity", "min_throughput", "demand"), quantity),
        **dict.fromkeys(("unit_cost", "penalty"), money / quantity),
        "fixed_cost": money,
    }
    for leg in ("inbound", "transfer", "outbound", "direct"):
        factors[leg] = factors[f"{leg}_rate"] = money / quantity

    def times(value, factor):
        return (
            {key: each * factor for key, each in value.items()} if isinstance(value, dict) else value * factor
        )

    def scaled(record):
        given = {key: value for key in factors if (value := getattr(record, key, None)) is not None}
        changes = {key: times(value, factors[key]) for key, value in given.items()}
        for key in ("plants", "warehouses", "markets", "sizes"):
            if hasattr(record, key):
                changes[key] = [scaled(each) for each in getattr(record, key)]
        return replace(record, **changes)

    return scaled(instance)


class MixedDraw:
    def __init__(self, seed, most_warehouses, most_markets):
        self.seed, self.random = seed, np.random.default_rng([seed, 2])
        sure = list(CHANCES)[seed % len(CHANCES)]
        self.traits = {sure, *(trait for trait, chance in CHANCES.items() if self.chance(chance))}
        if sure in ("by product", "ranges"):
            self.traits.add("products")
        if "no warehouses" in self.traits:
            self.traits = self.traits - {"no plants", "tiers", "cycles", "counts"} | {"direct"}
        if "no plants" in self.traits:
            self.traits -= {"plants to open", "tiers", "cycles", "direct"}
        self.plants = 0 if self.has("no plants") else self.count(1, 3) + self.has("no warehouses")
        self.warehouses = (
            0 if self.has("no warehouses") else self.count(most_warehouses // 2, most_warehouses)
        )
        self.markets = self.count(1, most_markets)
        volumes = self.random.choice([0.5, 1.0, 1.0, 2.0, 2.5], self.count(1, 3) * self.has("products"))
        self.products = [Product(f"g{p}", volume) for p, volume in enumerate(volumes.tolist())]
        self.demands = [self.demand() for _ in range(self.markets)]
        self.needs = {p.name: sum(demand.get(p.name, 0) for demand in self.demands) for p in self.products}
        self.total = (
            sum(self.needs[p.name] * p.volume for p in self.products) if self.products else sum(self.demands)
        )
        # Transfers may form any cycle among the last so many warehouses, which then have no minimum.
        self.first_in_cycle = (
            self.count(0, max(self.warehouses - 2, 0)) if self.has("cycles") else self.warehouses
        )

    def has(self, trait, chance=1.0):
        return trait in self.traits and self.chance(chance)

    def chance(self, chance):
        return bool(self.random.random() < chance)

    def count(self, least, most):
        return int(self.random.integers(least, most + 1))

    def number(self, low, high):
        if self.has("ties"):
            return float(self.random.choice([low, high]))
        return self.random.uniform(low, high) if self.has("fractions") else float(self.count(low, high))

    def or_zero(self, value, chance=0.25):
        return 0.0 if self.has("zeros", chance) else value

    def demand(self):
        if not self.products:
            return self.or_zero(self.number(1, 20))
        return {p.name: self.or_zero(self.number(1, 12)) for p in self.products if self.chance(0.8)}

    def figure(self, draw):
        """Shared, or by product."""
        if self.products and self.has("by product", 0.5):
            return {p.name: draw(p.name) for p in self.products}
        return draw(None)

    def limit(self, sites):
        def draw(product):
            if self.has("unlimited", 0.5):
                return np.inf
            need = self.total if product is None else self.needs[product]
            times = self.number(3, 8) / 4 if self.has("tight") else self.number(5, 16) / 4
            return self.or_zero(float(np.ceil(times * need / sites)), 0.1)

        return self.figure(draw)

    def unit_cost(self, may_be_negative=True):
        low = -4 if may_be_negative and self.has("negative costs") else 0
        return self.figure(lambda _: self.number(low, 3)) if self.chance(0.4) else 0.0

    def common(self):
        keys = {}
        if self.products and self.has("ranges", 0.4):
            keys["products"] = [p.name for p in self.products if self.chance(0.7)] or [self.products[0].name]
        return keys | self.place()

    def place(self):
        return {"x": self.count(0, 8), "y": self.count(0, 8)} if self.has("rates") else {}

    def status(self):
        return ["open", "closed"][self.count(0, 1)] if self.has("forced", 0.35) else None

    def minimum(self, j):
        wanted = j < self.first_in_cycle and self.has("minimums", 0.6)
        return float(np.ceil(self.number(1, 6) * self.total / (4 * self.warehouses))) if wanted else 0.0

    def plant(self, i):
        keys = self.common()
        if self.has("plants to open", 0.85):
            keys |= {"fixed_cost": self.or_zero(self.number(10, 150)), "status": self.status()}
        return Plant(f"p{i}", self.limit(self.plants), self.unit_cost(), **keys)

    def warehouse(self, j):
        keys, sites, acyclic = self.common(), min(self.warehouses, 4), j < self.first_in_cycle
        if self.has("sizes", 0.7):
            keys["sizes"] = [
                Size(
                    f"s{s}",
                    self.limit(sites * 1.5 / (s + 1)),
                    self.or_zero(self.number(10, 60) * (s + 1)),
                    self.unit_cost(acyclic),
                    self.minimum(j),
                )
                for s in range(self.count(1, 3))
            ]
        else:
            keys |= {"capacity": self.limit(sites), "fixed_cost": self.or_zero(self.number(10, 120))}
        keys |= {"unit_cost": self.unit_cost(acyclic), "min_throughput": self.minimum(j)}
        return Warehouse(f"w{j}", status=self.status(), **keys)

    def market(self, k):
        penalty = (
            self.figure(lambda _: self.or_zero(self.number(3, 30))) if self.has("penalties", 0.6) else None
        )
        single = self.chance(0.6) if self.has("single sourcing", 0.4) else None
        return Market(f"m{k}", self.demands[k], penalty, single, **self.place())

    def table(self, low, high, rows, columns):
        return np.array([self.number(low, high) for _ in range(rows * columns)]).reshape(rows, columns)

    def costs(self, exists, high=9, may_be_negative=True):
        def draw(_):
            low = np.where(may_be_negative & self.has("negative costs"), self.count(3, 12), 0)
            missing = (self.random.random(exists.shape) < 0.25) & self.has("missing lanes")
            return np.where(exists & ~missing, self.table(1, high, *exists.shape) - low, np.inf)

        return self.figure(draw)

    def legs(self):
        plants, sites, markets = self.plants, self.warehouses, self.markets
        place = np.arange(sites)
        hubs = place < (self.count(0, sites // 2) if self.has("tiers") else 0)
        fed = hubs if hubs.any() and self.chance(0.6) else place >= 0
        exists = {"inbound": np.tile(fed, (plants, 1)), "outbound": np.tile(~hubs[:, None], (1, markets))}
        if self.has("direct"):
            exists["direct"] = self.random.random((plants, markets)) < (0.6 if sites else 1)
        keys = {}
        for leg, lanes in exists.items():
            if not lanes.size:
                continue
            if self.has("rates", 0.6):
                keys[f"{leg}_rate"] = self.number(1, 3)
            else:
                keys[leg] = self.costs(lanes, 20 if leg == "direct" or self.has("cycles") else 9)
            if not self.has("rates", 0.6) and self.traits & {"service", "radius", "rates"}:
                keys[f"{leg}_distance"] = np.round(self.table(1, 10, *lanes.shape))
        if self.traits & {"tiers", "cycles"}:
            cyclic = (place >= self.first_in_cycle)[:, None] & (place >= self.first_in_cycle)
            keys["transfer"] = self.costs((place[:, None] < place) | cyclic, 4, ~cyclic)
        return keys

    def instance(self):
        keys = self.legs()
        if self.has("counts"):
            least, most = sorted(self.count(0, self.warehouses) for _ in range(2))
            keys |= {"min_open": least if self.chance(0.7) else None, "max_open": max(most, self.chance(0.9))}
            keys["max_open"] = int(keys["max_open"])
        if self.has("service"):
            shares = self.random.choice([0.0, 0.25, 0.5, 0.5, 0.6, 0.75, 0.9, 1.0], self.count(1, 2))
            keys["service"] = [ServiceLevel(self.count(3, 8), share) for share in shares.tolist()]
        if self.has("radius"):
            keys["max_distance"] = self.count(6, 9)
        if self.has("rates", 0.3):
            keys["road_factor"] = 1.25
        return Instance(
            name=f"{self.seed}: {', '.join(sorted(self.traits))}",
            products=self.products,
            plants=[self.plant(i) for i in range(self.plants)],
            warehouses=[self.warehouse(j) for j in range(self.warehouses)],
            markets=[self.market(k) for k in range(self.markets)],
            single_source=self.has("single sourcing", 0.7),
            **keys,
        )


def tight_assignment(seed):
    """Single sourcing with little room to spare. Costs are whole numbers for even seeds."""
    random = np.random.default_rng(seed)
    sites, markets = random.integers(2, 8), random.integers(4, 22)
    demand = random.integers(1, 30, markets).astype(float)
    capacity = demand.sum() / sites * random.uniform(0.8, 1.4, sites) * random.choice([1, 1.5])
    cost = random.integers(1, 60, (sites, markets)) + seed % 2 * random.random((sites, markets))
    plants = [Plant("near"), Plant("far")] * (seed % 3 == 0)
    return Instance(
        name=f"tight {seed}",
        plants=plants,
        warehouses=[Warehouse(f"w{j}", size, random.integers(200)) for j, size in enumerate(capacity)],
        markets=[Market(f"m{k}", q, 90 / q if random.random() < 0.1 else None) for k, q in enumerate(demand)],
        inbound=random.integers(0, 3, (2, sites)) if plants else None,
        outbound=np.where(random.random(cost.shape) < 0.9, cost / demand, np.inf),
        single_source=True,
    )


def lopsided_mix(seed):
    """A mixed instance with prohibitive costs, huge limits, and demands up to 1e8 times apart."""
    instance, random = mixed(seed), np.random.default_rng([seed, 3])

    def each(figure, change):
        return (
            {key: change(value) for key, value in figure.items()}
            if isinstance(figure, dict)
            else change(figure)
        )

    def barred(table):
        return np.where((random.random(table.shape) < 0.15) & np.isfinite(table), 1e10, table)

    def site(warehouse):
        if warehouse.sizes or random.random() > 0.3:
            return warehouse
        return replace(warehouse, **{["fixed_cost", "capacity"][random.integers(2)]: 1e12})

    def market(given):
        factor = random.choice([1, 1, 1, 1e-4, 1e-8])
        return replace(given, demand=each(given.demand, lambda units: units * factor))

    tables = {leg: getattr(instance, leg) for leg in ("inbound", "outbound", "direct")}
    return replace(
        instance,
        warehouses=list(map(site, instance.warehouses)),
        markets=list(map(market, instance.markets)),
        **{leg: each(table, barred) for leg, table in tables.items() if table is not None},
    )
