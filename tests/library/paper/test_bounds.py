"""Every bound is valid, and they stand to each other as the paper found."""

import math
from dataclasses import replace
from statistics import fmean

import numpy as np
import pytest

from sscwlp import Market
from sscwlp.data.arrays import CLOSED, OPEN
from sscwlp.generators import generate
from sscwlp.paper.bounds import Infeasible, measure_bounds
from sscwlp.paper.lagrangian import Lagrangian
from sscwlp.paper.measure import PARTS, RELAXATIONS
from sscwlp.paper.sides import sides_of
from sscwlp.problem.reduction import TwoStageReduction
from tests.support.instances import awkward
from tests.support.oracle import Textbook


def bounds_of(instance):
    found = {}
    for part, name, measure in measure_bounds(instance, math.inf):
        found.setdefault(part, {})[name] = measure.value
    return found


def at_most(bound, optimum):
    return bound <= optimum + 1e-9 * max(abs(optimum), 1)


def test_no_bound_exceeds_its_optimum():
    feasible = 0
    for instance in map(awkward, range(39)):
        optimum = Textbook(instance).optimum()
        if optimum == math.inf:
            with pytest.raises(Infeasible):
                bounds_of(instance)
            continue
        found, feasible = bounds_of(instance), feasible + 1
        assert found["whole"]["r4"] == pytest.approx(optimum, rel=1e-6), instance.name
        for part in found.values():
            assert all(at_most(bound, part["r4"]) for bound in part.values()), instance.name
        if instance.plants:
            assert at_most(found["left"]["r4"] + found["right"]["r4"], optimum), instance.name
    assert feasible > 25


def test_each_side_bears_half_of_the_fixed_costs():
    instance = generate("network", plants=3, warehouses=7, markets=9)
    half = replace(
        instance, warehouses=[replace(w, fixed_cost=w.fixed_cost / 2) for w in instance.warehouses]
    )
    everyone = Market("all", sum(market.demand for market in instance.markets))
    left = Textbook(replace(half, markets=[everyone], outbound=np.zeros((7, 1))))
    right = Textbook(replace(half, plants=[], inbound=None))
    found = bounds_of(instance)
    assert (found["left"]["r4"], found["right"]["r4"]) == pytest.approx((left.optimum(), right.optimum()))


@pytest.mark.parametrize("relaxation", ["r2", "r3"])
def test_the_bound_of_a_node_is_valid(relaxation):
    random = np.random.default_rng(5)
    for seed in range(12):
        instance = generate("network", seed=seed, plants=3, warehouses=7, markets=9)
        problem, fixing = TwoStageReduction(instance).problem, random.integers(-1, 2, 7).astype(np.int8)
        lagrangian = Lagrangian(list(sides_of(problem).values()), relaxation)
        root = lagrangian.climb(problem.forced)
        optimum = Textbook(instance).solve(fixing == OPEN, fixing != CLOSED)
        assert at_most(lagrangian.resume(fixing, math.inf, root.multipliers).bound, optimum)


def test_moving_lambda_lifts_the_whole_above_its_sides():
    found = bounds_of(generate("network", plants=4, warehouses=15, markets=30, ratio=5))
    for name in ("r2", "r3"):
        assert found["whole"][name] > 1.005 * (found["left"][name] + found["right"][name])


def test_all_four_meet_on_class_a():
    for seed in (1, 2):
        for part in bounds_of(generate("A", seed=seed)).values():
            assert [part[name] for name in RELAXATIONS] == pytest.approx([part["r4"]] * 4, rel=1e-4)


def test_on_class_b_r2_keeps_up_with_r1_and_r3_is_well_above():
    found = [bounds_of(generate("B", seed=seed)) for seed in (1, 2, 3)]
    for part in PARTS:
        assert all(each[part]["r2"] >= 0.995 * each[part]["r1"] for each in found)
        assert fmean(each[part]["r3"] / each[part]["r1"] for each in found) > 1.02
        assert all(at_most(each[part]["r3"], each[part]["r4"]) for each in found)
