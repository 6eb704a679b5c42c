"""Each kernel against a plain reference."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from sscwlp.data.arrays import CLOSED, FREE, OPEN
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.search.node import Node
from sscwlp.search.options import Options
from sscwlp.search.state import Incumbent, SearchState
from sscwlp.vd.kernels.knapsack import CoverRow, cover, new_knapsack
from sscwlp.vd.kernels.two_stage.bound import new_relaxed_solution, price_all, shortlist, subgradient
from sscwlp.vd.kernels.two_stage.network import Prices, network_of
from sscwlp.vd.two_stage.ascent import VolumeAscent
from sscwlp.vd.two_stage.flow_solver import FlowSolver, duals
from sscwlp.vd.two_stage.settings import QUICK
from tests.support.instances import awkward
from tests.support.oracle import Textbook


def networks(count, **sizes):
    for seed in range(count):
        instance = replace(awkward(seed, **sizes), min_open=None, max_open=None)
        problem = TwoStageReduction(instance).problem
        if problem.demand.any():
            yield np.random.default_rng(seed), instance, problem, network_of(problem)


def random_prices(random, net):
    """Whole numbers, so that gains often tie."""
    draw = random.integers
    return Prices(
        draw(0, 25, len(net.demand)) * 1.0,
        draw(0, 4, len(net.supply)) * 1.0,
        draw(0, 20, len(net.capacity)) * 1.0,
    )


def best_trade(net, prices, j):
    costs = np.concatenate([net.inbound[j] + prices.plant, net.outbound[j] - prices.market])
    most = np.where(np.isfinite(costs), np.concatenate([net.supply, net.demand]), 0.0)
    sign = np.concatenate([-np.ones(len(net.supply)), np.ones(len(net.demand))])
    limits = np.column_stack([0 * most, most])
    return linprog(np.where(most > 0, costs, 0.0), [sign > 0], [net.capacity[j]], [sign], [0.0], limits).fun


def priced(net, prices, relaxed, margin=0.0, window=0.0):
    fixing = np.full(len(net.capacity), FREE, np.int8)
    shortlist(net, fixing, prices, relaxed.lanes, margin)
    return price_all(net, fixing, prices, relaxed, window)


def test_pricing_matches_a_linear_program():
    for random, instance, _, net in networks(90, most_markets=40):
        prices, relaxed = random_prices(random, net), new_relaxed_solution(net)
        constant = priced(net, prices, relaxed, *random.choice([0.0, 0.5, 3.0, 50.0], 2))
        assert constant == pytest.approx(prices.market @ net.demand - prices.plant @ net.supply, abs=1e-7)
        expected = [net.fixed_cost[j] + best_trade(net, prices, j) for j in range(len(net.capacity))]
        assert relaxed.value == pytest.approx(expected, abs=1e-7), instance.name


def test_the_slope_is_a_supergradient():
    for random, instance, _, net in networks(90, most_markets=20):
        here, relaxed = random_prices(random, net), new_relaxed_solution(net)
        relaxed.chosen[:] = random.random(len(net.capacity)) < 0.6
        value = priced(net, here, relaxed) + relaxed.value @ relaxed.chosen
        subgradient(net, here, relaxed)
        gradient = relaxed.slope * np.concatenate([net.demand, net.supply])
        for size in (1e-3, 1.0, 5.0):
            market = here.market + size * random.normal(size=len(net.demand))
            plant = np.maximum(here.plant + size * random.normal(size=len(net.supply)), 0.0)
            there = (
                priced(net, Prices(market, plant, here.warehouse), relaxed) + relaxed.value @ relaxed.chosen
            )
            moved = np.concatenate([market - here.market, plant - here.plant])
            assert there <= value + gradient @ moved + 1e-7, instance.name


def knapsacks(count, most_items):
    for seed in range(count):
        random = np.random.default_rng(seed)
        n = random.integers(1, most_items + 1)
        capacity = random.choice([random.uniform(0, 10, n), random.integers(0, 4, n) * 1.0, np.full(n, 3.0)])
        value = random.choice([random.normal(2, 3, n), capacity + random.normal(0, 0.05, n), capacity + 1])
        fixing = random.choice([FREE] * 6 + [OPEN, CLOSED], n).astype(np.int8)
        least, most = sorted(random.integers(0, n + 1, 2).tolist()) if seed % 2 else (0, int(n))
        need = random.choice([capacity.sum() * random.random(), capacity @ (random.random(n) < 0.5)]) * (
            1 - 1e-11
        )
        row = CoverRow(capacity, float(need), least, most)
        sets = np.array(list(product(*([0, 1] if side == FREE else [side] for side in fixing))), np.bool_)
        allowed = sets[(sets @ capacity >= need) & (least <= sets.sum(axis=1)) & (sets.sum(axis=1) <= most)]
        yield random, row, value, fixing, allowed


def test_the_knapsack_matches_enumeration():
    for random, row, value, fixing, allowed in knapsacks(1500, 10):
        pack, chosen = new_knapsack(len(value)), random.random(len(value)) < 0.5
        bound, linear = cover(row, value, fixing, math.inf, pack, chosen, 0.0)
        assert bound == pytest.approx((allowed @ value).min(initial=math.inf), abs=1e-9)
        if len(allowed):
            assert (allowed == chosen).all(axis=1).any()
            assert value @ chosen == pytest.approx(bound, abs=1e-9)
            against = (allowed != (pack.reduced < 0)) & (fixing == FREE)
            assert (allowed @ value >= linear + against @ np.abs(pack.reduced) - 1e-9).all()


def test_a_knapsack_that_may_fall_short_pays_for_it():
    for random, row, value, fixing, _ in knapsacks(800, 9):
        row = row._replace(need=1.2 * row.need, shortage_price=float(random.choice([0.3, 1.0, 2.0, 1e4])))
        sets = np.array(list(product(*([0, 1] if side == FREE else [side] for side in fixing))), np.bool_)
        sets = sets[(row.min_open <= sets.sum(axis=1)) & (sets.sum(axis=1) <= row.max_open)]
        costs = sets @ value + row.shortage_price * (row.need - sets @ row.capacity).clip(0.0)
        pack, chosen = new_knapsack(len(value)), random.random(len(value)) < 0.5
        bound, linear = cover(row, value, fixing, math.inf, pack, chosen, 0.0)
        assert bound <= costs.min(initial=math.inf) + 1e-9
        assert bound == pytest.approx(costs.min(initial=math.inf), abs=1e-8 * row.shortage_price)
        against = (sets != (pack.reduced < 0)) & (fixing == FREE)
        assert (costs >= linear + against @ np.abs(pack.reduced) - 1e-8).all()


@pytest.mark.parametrize(
    ("states", "ceiling", "slack"), [(1, math.inf, 0.0), (4, math.inf, 0.0), (512, 9.0, 0.5)]
)
def test_a_knapsack_cut_short_still_gives_a_lower_bound(states, ceiling, slack):
    weaker = 0
    for _, row, value, fixing, allowed in knapsacks(400, 13):
        pack, chosen = new_knapsack(len(value), states), np.zeros(len(value), np.bool_)
        bound, _ = cover(row, value, fixing, ceiling, pack, chosen, slack)
        optimum = (allowed @ value).min(initial=math.inf)
        assert bound <= optimum + 1e-9
        weaker += bound < optimum - 1e-9
    assert weaker


def test_the_flow_matches_a_linear_program_from_any_prices():
    for random, instance, problem, net in networks(200, most_warehouses=8, most_markets=15):
        opened, flow_solver = random.random(len(net.capacity)) < 0.8, FlowSolver(problem, net, lambda: None)
        expected = Textbook(instance).solve(opened, opened) - net.fixed_cost @ opened
        for prices in (None, random_prices(random, net)):
            cost, graph = flow_solver.flow(opened, prices, 1e9)
            assert cost == pytest.approx(expected, abs=1e-7), instance.name
        if graph is not None:
            proof, relaxed = duals(net, graph, prices.warehouse), new_relaxed_solution(net)
            bound = priced(net, proof, relaxed) + (relaxed.value - net.fixed_cost) @ opened
            assert bound == pytest.approx(expected, abs=1e-6), instance.name
            early, unfinished = flow_solver.flow(opened, prices, expected - 5)
            assert unfinished is not None or expected - 5 < early <= expected + 1e-7


def test_volume_steps_and_probing_bound_each_side_of_each_decision():
    closeness = []
    for _, instance, problem, net in networks(40, most_warehouses=6, most_markets=12):
        model = Textbook(instance)
        if (optimum := model.optimum()) == math.inf:
            continue
        ascent, fixing = VolumeAscent(net, lambda: None), problem.forced.copy()
        state = SearchState.blank(Options(), len(fixing))
        state.plans = [Incumbent(optimum + 0.05 * abs(optimum) + 1, None, "test")]
        ascent.begin(Node(-math.inf, fixing), 0.1)
        ascent.run(fixing, state, QUICK.rules._replace(patience=-1.0, misses=10), 400)
        ascent.probe(fixing, state)
        assert ascent.bound <= optimum + 1e-7
        closeness.append((optimum - ascent.bound) / (abs(optimum) + 1))
        for j, side in product(np.flatnonzero(problem.forced == FREE), (CLOSED, OPEN)):
            least, most = model.least.copy(), model.most.copy()
            least[j] = most[j] = side
            cost = model.solve(least, most)
            assert min(ascent.sides[side, j], state.floor) <= cost + 1e-7, instance.name
            assert fixing[j] in (FREE, side) or cost >= state.cutoff - 1e-7, instance.name
    assert np.median(closeness) < 1e-3
