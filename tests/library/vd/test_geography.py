"""Networks like real ones: clusters, penalties in the knapsack, and whole costs."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import formats
import sscwlp
from sscwlp import Instance, Market, Status, Warehouse
from sscwlp.data.arrays import CLOSED, FREE, OPEN
from sscwlp.generators import generate
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.search.node import ClusterCount, Node
from sscwlp.search.options import Options
from sscwlp.search.state import Incumbent, SearchState
from sscwlp.vd import method
from sscwlp.vd.kernels.two_stage.network import network_of
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.ascent import VolumeAscent, first_prices
from sscwlp.vd.two_stage.clusters import Nearness, cluster_tree
from sscwlp.vd.two_stage.flow_solver import FlowSolver
from sscwlp.vd.two_stage.whole_costs import has_whole_costs
from tests.support.general_oracle import GeneralTextbook
from tests.support.instances import awkward


@pytest.fixture
def eager(monkeypatch):
    """Bring clusters, trials and threads into even the smallest tree."""
    monkeypatch.setattr(settings, "tuning_for", lambda net: settings.UNEVEN._replace(fewest_clustered=2))
    monkeypatch.setattr(settings, "TRIAL_DELAY", 0)
    monkeypatch.setattr(method, "WORK_BEFORE_THREADS", 1)
    monkeypatch.setattr(method, "THREAD_TASK_WORK", (1, 1e5))


def small(seed, warehouses=16, markets=30):
    return generate("geography", seed=seed, plants=2, warehouses=warehouses, markets=markets, ratio=2.5)


def test_agrees_with_an_integer_program_on_one_thread_and_on_several(eager):
    nodes = 0
    for instance in [*map(small, range(15)), *(awkward(seed, 14, 20) for seed in range(2000, 2026))]:
        optimum = GeneralTextbook(instance).optimum()
        for threads in (1, 3):
            result = sscwlp.solve(instance, threads=threads)
            assert result.status == (Status.OPTIMAL if optimum < math.inf else Status.INFEASIBLE), (
                instance.name
            )
            if optimum < math.inf:
                assert result.objective == pytest.approx(optimum, rel=1e-6), instance.name
                assert result.lower_bound <= optimum + 1e-7 * abs(optimum), instance.name
            nodes += result.nodes - 1
    assert nodes > 50


def test_bounds_hold_for_every_set_within_the_limits_of_clusters():
    closeness = []
    for seed in range(60):
        random = np.random.default_rng(seed)
        instance = small(seed, 7, 12) if seed % 3 else awkward(seed, 7, 8)
        problem = TwoStageReduction(instance).problem
        if not problem.demand.any() or np.count_nonzero(problem.forced == FREE) < 3:
            continue
        net, fixing = network_of(problem), problem.forced.copy()
        clusters = cluster_tree(Nearness(net), fixing, np.zeros(len(fixing)))
        sets = np.array(list(product(*([0, 1] if side == FREE else [side] for side in fixing))), np.bool_)
        sets = sets[(net.min_open <= sets.sum(axis=1)) & (sets.sum(axis=1) <= net.max_open)]
        limits = []
        for cluster, (start, stop) in enumerate(clusters.spans):
            if random.random() < 0.4:
                least, most = sorted(random.integers(0, stop - start + 1, 2).tolist())
                limits.append(ClusterCount(cluster, least, most))
                count = sets[:, clusters.order[start:stop]].sum(axis=1)
                sets = sets[(least <= count) & (count <= most)]
        flows = FlowSolver(problem, net, lambda: None)
        costs = np.array([net.fixed_cost @ opened + flows.flow(opened, None)[0] for opened in sets])
        if (best := costs.min(initial=math.inf)) == math.inf:
            continue
        ascent, state = VolumeAscent(net, lambda: None), SearchState.blank(Options(), len(fixing))
        state.plans = [Incumbent(best + 0.05 * abs(best) + 1, None, "test")]
        ascent.begin(
            Node(-math.inf, fixing, clusters=tuple(limits)), 0.05, first_prices(net, rents=True), clusters
        )
        ascent.run(fixing, state, settings.ROOT_RULES._replace(patience=-1.0), 400)
        ascent.probe(fixing, state)
        rounding = 1e-9 * abs(best) + 1e-7
        assert ascent.bound <= best + rounding, instance.name
        closeness.append((best - ascent.bound) / (abs(best) + 1))
        for j, side in product(np.flatnonzero(problem.forced == FREE), (CLOSED, OPEN)):
            cost = costs[sets[:, j] == side].min(initial=math.inf)
            assert min(ascent.sides[side, j], state.floor) <= cost + rounding, instance.name
            assert fixing[j] in (FREE, side) or cost >= state.cutoff - rounding, instance.name
    assert len(closeness) > 25
    assert np.median(closeness) < 5e-3


def test_clusters_follow_the_map():
    places = np.array([0.0, 100, 1, 102, 50, 3])
    instance = Instance(
        plants=[],
        warehouses=[Warehouse(f"w{j}", math.inf, 1.0) for j in range(6)],
        markets=[Market(f"m{k}", 1.0) for k in range(6)],
        outbound=np.abs(places[:, None] - places),
    )
    problem = TwoStageReduction(instance).problem
    order, spans = cluster_tree(Nearness(network_of(problem)), problem.forced, np.zeros(6))
    found = sorted(sorted(order[start:stop].tolist()) for start, stop in spans)
    assert found == [[0, 1, 2, 3, 4, 5], [0, 2], [0, 2, 4, 5], [0, 2, 5], [1, 3]]


def test_a_search_on_clusters_repeats_exactly_and_resumes_from_a_file(eager, tmp_path):
    for seed in range(40):
        instance, saved = small(seed, 40, 80), []
        sscwlp.solve(instance, threads=1, node_limit=8, on_checkpoint=saved.append)
        if saved[-1].clusters is not None and len(saved[-1].clusters.limits):
            break
    formats.write_checkpoint(saved[-1], tmp_path / "tree.json")
    assert '"version":1' in (tmp_path / "tree.json").read_text(encoding="utf-8")
    checkpoint = formats.read_checkpoint(tmp_path / "tree.json")
    assert all(map(np.array_equal, checkpoint.clusters, saved[-1].clusters))

    first, again = (sscwlp.solve(instance, threads=3) for _ in range(2))
    assert (first.nodes, first.lower_bound, first.plan) == (again.nodes, again.lower_bound, again.plan)
    for resume in (checkpoint, replace(checkpoint, clusters=None)):
        result = sscwlp.solve(instance, threads=1, resume=resume)
        assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(first.objective, rel=1e-6))


def test_a_heavy_penalty_needs_no_large_tree():
    instance = generate("network", seed=3, plants=3, warehouses=25, markets=60, ratio=2.9)
    capacity = sum(site.demand for site in instance.markets) / 8.3
    instance = replace(
        instance,
        warehouses=[replace(site, capacity=capacity, fixed_cost=2e6) for site in instance.warehouses],
        markets=[replace(site, penalty=1e5) for site in instance.markets],
    )
    result = sscwlp.solve(instance, threads=1, node_limit=1000)
    assert (result.status, len(result.open)) == (Status.OPTIMAL, 9)


@pytest.mark.parametrize(
    ("demand", "capacity", "fixed", "cost", "whole"),
    [
        (2.0, 3.0, 5.0, 1.0, True),
        (2.0, 3.0, 5.5, 1.0, False),
        (2.0, 2.5, 5.0, 1.0, False),
        (2.0, 3.0, 5.0, 0.5, False),  # a split market costs a half
        (2.0, math.inf, 5.0, 0.5, True),
        (1.5, math.inf, 5.0, 1.0, False),
    ],
)
def test_costs_are_whole_only_if_every_cheapest_flow_is(demand, capacity, fixed, cost, whole):
    instance = Instance(
        plants=[],
        warehouses=[Warehouse(name, capacity, fixed) for name in "ab"],
        markets=[Market(name, demand) for name in "xy"],
        outbound=np.array([[cost, cost], [4.0, 4.0]]),
    )
    assert has_whole_costs(network_of(TwoStageReduction(instance).problem)) is whole


def test_a_bound_is_rounded_up_where_costs_are_whole():
    state = replace(
        SearchState.blank(Options(), 1), whole_costs=True, plans=[Incumbent(1989.0, None, "test")]
    )
    assert 1988 < state.cutoff < 1988.1
    state.cut_off(state.cutoff)
    assert state.floor == 1989
    state.cut_off(1988 + 1e-9)
    assert state.floor == 1988 + 1e-9
