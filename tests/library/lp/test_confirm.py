"""GLPK's second opinion, and the shadow prices that come of it."""

import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from sscwlp import Instance, Market, Plant, SolverError, Warehouse
from sscwlp.generators import generate
from sscwlp.lp.flows import cheapest, restricted
from sscwlp.lp.flows.confirm import confirm_plain as confirm
from sscwlp.lp.two_stage import as_general, as_routing
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.problem.two_stage import Routing, Shipments
from tests.support.instances import awkward, in_units
from tests.support.oracle import Textbook

STEP = 1e-3


def all_open(instance):
    """The problem with every warehouse open, and its cheapest routing if there is one."""
    problem = TwoStageReduction(instance).problem
    general = as_general(problem)
    solution = cheapest.route(general, np.ones(general.sites, dtype=bool))
    return problem, solution and as_routing(problem, solution)


def reference_cost(instance):
    opened = np.ones(len(instance.warehouses))
    return Textbook(replace(instance, min_open=None, max_open=None)).solve(opened, opened)


def with_more(instance, tier, index, key):
    sites = list(getattr(instance, tier))
    sites[index] = replace(sites[index], **{key: getattr(sites[index], key) + STEP})
    return replace(instance, **{tier: sites})


def tight(seed):
    """Small whole numbers, so that most optima are degenerate and a small step crosses no breakpoint."""
    random = np.random.default_rng(seed)
    plants = seed % 3
    inbound, outbound = (random.integers(-1, 6, shape) * 1.0 for shape in ((plants, 3), (3, 3)))
    outbound[random.random((3, 3)) < 0.15] = np.inf
    return Instance(
        plants=[Plant(f"p{i}", random.integers(0, 7)) for i in range(plants)],
        warehouses=[Warehouse(f"w{j}", random.choice([0, 1, 2, 2, 3, 1e12])) for j in range(3)],
        markets=[Market(f"m{k}", random.integers(0, 3)) for k in range(3)],
        inbound=inbound,
        outbound=outbound,
    )


def test_each_price_is_what_a_little_more_is_worth():
    checked = 0
    for instance in map(tight, range(36)):
        problem, routing = all_open(instance)
        if routing is None:
            assert reference_cost(instance) == math.inf
            continue
        prices, cost = confirm(problem, routing, lambda: False), reference_cost(instance)
        for tier, key in (("plants", "supply"), ("warehouses", "capacity"), ("markets", "demand")):
            for index, price in enumerate(getattr(prices, key)):
                change = reference_cost(with_more(instance, tier, index, key)) - cost
                assert price == pytest.approx(change / STEP, abs=1e-6), (key, index)
                checked += 1
    assert checked > 150


@pytest.mark.parametrize("capacity", [10, 1e12, math.inf])
def test_a_capacity_that_holds_all_demand_has_no_price(capacity):
    instance = Instance(
        warehouses=[Warehouse("near", capacity), Warehouse("far", 10)],
        markets=[Market("m", 10)],
        outbound=[[1], [5]],
    )
    prices = confirm(*all_open(instance), lambda: False)
    assert prices.capacity.tolist() == [0, 0]
    assert prices.demand.tolist() == [5 if capacity == 10 else 1]


@pytest.mark.parametrize(("quantity", "money"), [(1, 1), (1e-6, 1e-6), (1e12, 1), (1e-6, 1e12)])
def test_flows_are_cheapest_in_any_units(quantity, money):
    for instance in map(awkward, range(26)):
        problem, routing = all_open(in_units(instance, quantity, money))
        cost = math.inf if routing is None else problem.cost(routing) / money
        assert cost == pytest.approx(reference_cost(instance), rel=1e-9), instance.name
        assert routing is None or confirm(problem, routing, lambda: False) is not None


def test_a_dearer_plan_is_refused_though_the_better_lane_does_not_look_promising():
    # Every market would rather have the small warehouse, and the one that gains most lists it last.
    markets = 12
    outbound = np.vstack([np.full(markets, 20.0), 10 - np.arange(markets) / 2, np.full(markets, 1e12)])
    instance = Instance(
        warehouses=[Warehouse("big"), Warehouse("small", 6), Warehouse("barred")],
        markets=[Market(f"m{k}", 1) for k in range(markets)],
        outbound=outbound,
    )
    problem, best = all_open(instance)
    flows = Shipments(np.repeat([1, 0], 6), np.arange(markets), np.ones(markets))
    with pytest.raises(SolverError, match=f"GLPK gets {problem.cost(best):g}"):
        confirm(problem, best._replace(outbound=flows), lambda: False)


def test_a_plan_that_breaks_the_rules_is_refused():
    instance = Instance(
        warehouses=[Warehouse("a", 1), Warehouse("b")], markets=[Market("m", 2)], outbound=[[1], [2]]
    )
    problem, nothing = TwoStageReduction(instance).problem, Shipments.of(np.zeros((0, 0)))
    overloaded = Shipments.of(np.array([[2.0], [0.0]]))
    for opened, message in (([1, 0], "no way"), ([1, 1], "GLPK gets 3"), ([0, 1], "closed warehouse")):
        with pytest.raises(SolverError, match=message):
            confirm(problem, Routing(np.array(opened, dtype=bool), nothing, overloaded), lambda: False)


def test_glpk_gets_few_of_the_lanes_and_can_be_stopped(monkeypatch, capfd):
    instance = generate("network", warehouses=30, markets=300, ratio=1.2)
    problem, routing = all_open(instance)
    assert problem.cost(routing) == pytest.approx(reference_cost(instance), rel=1e-9)
    sizes, formulate = [], restricted.formulate
    monkeypatch.setattr(
        restricted, "formulate", lambda *given: sizes.append(made := formulate(*given)) or made
    )
    assert confirm(problem, routing, lambda: False) is not None
    assert 0 < max(len(matrix.cost) for matrix in sizes) < problem.outbound.size / 10
    assert confirm(problem, routing, lambda: True) is None
    assert capfd.readouterr() == ("", "")


def test_threads_get_the_same_prices():
    cases = [all_open(generate("network", seed=seed, warehouses=12, markets=40)) for seed in range(4)] * 10

    def prices(case):
        return np.concatenate(confirm(*case, lambda: False)).tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(prices, cases)) == list(map(prices, cases))


def test_pyomo_comes_without_its_slow_extras_and_can_still_get_them():
    script = """
import sys, sscwlp.lp.flows.confirm, scipy
assert not {"scipy.stats", "pyomo.environ"} & set(sys.modules) and sys.modules["scipy"] is scipy
from pyomo.common import dependencies
assert dependencies.scipy.sparse.eye(2).nnz == 2
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
