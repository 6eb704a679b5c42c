"""Huge costs that stand for "never", beside ordinary ones that rounding could swallow."""

from dataclasses import replace

import numpy as np
import pytest

import sscwlp
from sscwlp import Instance, Market, Plant, Status, Warehouse


def patchy(seed):
    """A network of one or two dozen warehouses, often with lanes missing, twins and limits on the count."""
    random = np.random.default_rng(seed)
    sites, markets, plants = random.integers(12, 28), random.integers(10, 35), random.integers(0, 4)
    at_site, at_market, at_plant = (random.random((count, 2)) for count in (sites, markets, plants))
    demand = random.uniform(1, 30, markets).round(random.choice([0, 1, 8]))
    capacity = (random.uniform(0.5, 1.5, sites) * demand.sum() * random.uniform(2, 5) / sites).round(1)
    fixed = (random.uniform(0.7, 1.3, sites) * np.sqrt(capacity) * random.uniform(3, 30)).round()
    if random.random() < 0.3:
        capacity = np.full(sites, demand.sum() / random.integers(3, 7))
    outbound = np.linalg.norm(at_site[:, None] - at_market, axis=2) * 10
    inbound = np.linalg.norm(at_plant[:, None] - at_site, axis=2) * 5
    if random.random() < 0.3:
        outbound, inbound = outbound.round(), inbound.round()
    if random.random() < 0.6:
        outbound[random.random(outbound.shape) < random.uniform(0.2, 0.7)] = np.inf
        inbound[random.random(inbound.shape) < 0.25] = np.inf
    for _ in range(sites // 2 if random.random() < 0.4 else 0):
        twin, j = random.integers(sites, size=2)
        outbound[twin], inbound[:, twin], capacity[twin] = outbound[j], inbound[:, j], capacity[j]
        fixed[twin] = fixed[j] if random.random() < 0.5 else fixed[twin]
    supply = (
        random.dirichlet(np.full(plants, 4)) * demand.sum() * random.choice([1, 1.1, 2]) if plants else []
    )
    least = random.integers(0, sites // 2) if random.random() < 0.3 else None
    most = random.integers(max(least or 0, 3), sites // 2 + 2) if random.random() < 0.4 else None
    return Instance(
        plants=[Plant(f"p{i}", amount) for i, amount in enumerate(supply)],
        warehouses=[Warehouse(f"w{j}", capacity[j], fixed[j]) for j in range(sites)],
        markets=[Market(f"m{k}", demand[k]) for k in range(markets)],
        inbound=inbound if plants else None,
        outbound=outbound,
        min_open=least,
        max_open=most,
    )


def with_penalty(instance, penalty):
    return replace(instance, markets=[replace(site, penalty=penalty) for site in instance.markets])


def assert_same_optimum(variant, instance):
    result = sscwlp.solve(variant, time_limit=60)
    assert result.status == Status.OPTIMAL
    assert result.objective == pytest.approx(sscwlp.solve(instance).objective, rel=1e-6)


@pytest.mark.parametrize("cost", [1e9, 1e14, 1e16, 1e20])
def test_a_prohibitive_lane_is_as_good_as_none(cost):
    instance = patchy(2224)
    legs = {leg: table for leg in ("inbound", "outbound") if (table := getattr(instance, leg)) is not None}
    assert np.isinf(instance.outbound).any()
    assert_same_optimum(
        replace(instance, **{leg: np.minimum(table, cost) for leg, table in legs.items()}), instance
    )


@pytest.mark.parametrize("seed", [4, 80])
def test_a_prohibitive_penalty_is_as_good_as_none(seed):
    assert_same_optimum(with_penalty(patchy(seed), 1e15), patchy(seed))


def test_a_heavy_penalty_that_must_be_paid_needs_no_large_tree():
    result = sscwlp.solve(with_penalty(patchy(1111), 1e5), node_limit=200)
    assert result.status == Status.OPTIMAL
    assert result.unserved


def test_alternatives_within_a_loose_gap_are_not_called_optimal():
    exact, loose = (sscwlp.solve(patchy(18), alternatives=5, gap=gap) for gap in (1e-6, 0.05))
    assert (exact.status, loose.status) == (Status.OPTIMAL, Status.GAP_LIMIT)
    for true, listed in zip(exact.alternatives, loose.alternatives, strict=True):
        assert 0.95 * listed.objective <= true.objective <= listed.objective * (1 + 1e-9)
