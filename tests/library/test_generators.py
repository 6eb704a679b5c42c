import math
import random

import numpy as np
import pytest

from sscwlp import InputError, solve
from sscwlp.generators import KINDS, RULES, generate
from tests.support.general_oracle import GeneralTextbook


@pytest.mark.parametrize(
    ("kind", "size", "ratio", "low", "high"),
    [
        ("A", 50, 1, 100, 1000),
        ("B", 50, 5, 100, 1000),
        ("P1", 50, 2.5, 100, 1000),
        ("P2", 50, 10, 100, 1000),
        ("P3", 100, 2.5, 1500, 2000),
        ("P4", 100, 10, 1500, 2000),
    ],
)
def test_the_classes_follow_the_paper(kind, size, ratio, low, high):
    instance = generate(kind, seed=7)
    assert instance.inbound.shape == instance.outbound.shape == (size, size)
    assert sum(site.demand for site in instance.markets) == pytest.approx(1)
    assert sum(site.supply for site in instance.plants) == pytest.approx(ratio)
    assert sum(site.capacity for site in instance.warehouses) == pytest.approx(ratio)
    assert all(low <= site.fixed_cost <= high for site in instance.warehouses)
    assert (
        1
        <= np.min([instance.inbound, instance.outbound])
        < np.max([instance.inbound, instance.outbound])
        <= 100
    )


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_decides(kind):
    assert generate(kind, seed=3) == generate(kind.swapcase(), seed=3)
    assert not np.array_equal(generate(kind, seed=3).outbound, generate(kind, seed=4).outbound)


def test_a_network_costs_by_distance():
    network = generate("network", plants=2, warehouses=6, markets=9, ratio=4)
    plant, site, market = network.plants[1], network.warehouses[5], network.markets[8]
    assert network.inbound[1, 5] == pytest.approx(
        5 * math.dist((plant.x, plant.y), (site.x, site.y)), abs=1e-4
    )
    assert network.outbound[5, 8] == pytest.approx(
        10 * math.dist((site.x, site.y), (market.x, market.y)), abs=1e-4
    )
    demand = sum(market.demand for market in network.markets)
    assert sum(site.capacity for site in network.warehouses) == pytest.approx(4 * demand, abs=0.06)


@pytest.mark.parametrize("kind", ["A", "network"])
@pytest.mark.parametrize("plants", [0, 3])
def test_a_ratio_of_one_is_just_feasible(kind, plants):
    result = solve(generate(kind, plants=plants, warehouses=7, markets=11, ratio=1), threads=1)
    assert (result.status, len(result.open)) == ("optimal", 7)


@pytest.mark.parametrize(
    ("kind", "keywords", "message"),
    [
        ("netwrk", {}, "did you mean 'network'"),
        ("A", {"seed": -1}, "seed"),
        ("A", {"markets": 0}, "markets"),
        ("network", {"ratio": 0.5}, "ratio"),
        ("network", {"ratio": math.nan}, "ratio"),
        ("network", {"warehouses": 900_000, "markets": 900_000}, "the limit is 50,000,000"),
        ("general", {"markets": 100_000, "products": 100}, "the limit is 50,000,000"),
        ("general", {"rules": "size"}, "did you mean 'sizes'"),
        ("general", {"rules": "transfers", "plants": 0}, "with transfers, the number of plants"),
        ("general", {"hubs": 20}, "hubs must be from 0 to 19"),
        ("general", {"plants": 0, "warehouses": 0}, "warehouses must be from 1"),
        ("network", {"products": 2}, "for the class general"),
    ],
)
def test_bad_requests_are_refused(kind, keywords, message):
    with pytest.raises(InputError, match=message):
        generate(kind, **keywords)


def test_released_seeds_give_the_same_instances():
    assert generate("P3", seed=2).warehouses[0].fixed_cost == pytest.approx(1574.7524577723095, rel=1e-12)
    assert generate("network").outbound.sum() == pytest.approx(25741.0487, rel=1e-12)


def test_a_general_network_has_the_rules_asked_for():
    assert [len(generate("general", rules=[rule]).rules) for rule in RULES] == [1] * len(RULES)
    assert len(generate("general").rules) == len(RULES)
    assert generate("general", rules="none").rules == ()
    assert generate("general", rules="sizes, service", products=2).rules == (
        "products",
        "sizes",
        "service levels",
    )
    assert "no warehouses" in generate("general", warehouses=0).rules


@pytest.mark.parametrize("seed", range(40))
def test_general_networks_are_feasible_however_tight(seed):
    rng = random.Random(seed)
    plants, warehouses = rng.choice([(0, 3), (1, 1), (3, 0), (1, 2), (2, 4), (4, 6)])
    has_both = plants and warehouses > 1
    instance = generate(
        "general",
        seed=seed,
        plants=plants,
        warehouses=warehouses,
        markets=rng.choice([1, 2, 7]),
        ratio=rng.choice([1, 1.5, 20]),
        rules=[rule for rule in RULES if rng.random() < 0.7] if has_both else None,
        products=rng.choice([0, 1, 3]),
    )
    assert GeneralTextbook(instance).optimum() < math.inf
