"""The search on the general model: exact on any number of threads, and with every option."""

import csv
import math
from dataclasses import replace
from functools import cache, partial
from itertools import product

import highspy
import numpy as np
import pytest

import formats
import sscwlp
from sscwlp import Control, Instance, Market, Plant, Size, Status, Warehouse
from sscwlp.data.variants import forced, forced_plants
from sscwlp.generators import generate
from sscwlp.vd import method
from sscwlp.vd.general import settings
from tests.support.general_instances import mixed, tight_assignment
from tests.support.general_oracle import GeneralTextbook


@pytest.fixture
def eager(monkeypatch):
    """Bring threads, links, regions and repeated attempts at an assignment into even the smallest tree."""
    monkeypatch.setattr(method, "WORK_BEFORE_THREADS", 1)
    monkeypatch.setattr(method, "THREAD_TASK_WORK", (1, 1e5))
    for name, value in {"REGION_DELAY": 0, "LINK_GAIN": -1.0, "FIRST_LANES": 0.1, "FIRST_NODES": 1}.items():
        monkeypatch.setattr(settings, name, value)


@cache
def branching(rules="plants,transfers,sizes,min-throughput,service"):
    instance = generate("general", seed=2, plants=5, warehouses=24, markets=50, rules=rules)
    return instance, sscwlp.solve(instance, threads=1)


def assert_exact(instance, optimum, **options):
    events = []
    result = sscwlp.solve(instance, on_progress=events.append, **options)
    assert result.status == (Status.OPTIMAL if optimum < math.inf else Status.INFEASIBLE), instance.name
    if optimum < math.inf:
        assert result.objective == pytest.approx(optimum, rel=1e-6), instance.name
        bounds = [event.lower_bound for event in [*events, result] if event.lower_bound is not None]
        assert max(bounds) <= optimum + 1e-7 * abs(optimum), instance.name
    return result


def test_agrees_with_the_textbook_on_one_thread_and_on_several(eager):
    nodes = 0
    for seed in range(1000, 1040):
        instance = mixed(seed, most_warehouses=12, most_markets=16)
        optimum = GeneralTextbook(instance).optimum()
        nodes += sum(assert_exact(instance, optimum, threads=threads).nodes - 1 for threads in (1, 3))
    assert nodes > 100


@pytest.mark.parametrize("passes", [0, 300])
def test_tight_assignments_agree_with_the_textbook(monkeypatch, passes):
    """With next to no budget, the search of an assignment is cut short and taken up again many times."""
    monkeypatch.setattr(settings, "PACKING_WORK", 1e3)
    monkeypatch.setattr(settings, "LEAST_PASSES", passes)
    monkeypatch.setattr(settings, "EXCHANGE_SHARE", 0)
    for instance in map(tight_assignment, range(passes, passes + 15)):
        assert_exact(instance, GeneralTextbook(instance).optimum(), threads=1)


def test_a_count_that_puts_a_service_level_just_out_of_reach_still_gets_a_plan(samples):
    instance = formats.read(samples / "iberia.json")
    best = sscwlp.solve(instance)
    counted = replace(instance, min_open=len(best.open), max_open=len(best.open))
    assert_exact(counted, best.objective, threads=1, node_limit=200)


def test_markets_that_only_just_do_not_fit_are_called_infeasible():
    assert_exact(tight_assignment(10125), math.inf, threads=1, node_limit=10)


def test_a_minimum_over_the_capacity_is_no_flow():
    instance = mixed(1032, most_warehouses=12, most_markets=16)
    assert_exact(instance, GeneralTextbook(instance).optimum())


def test_a_lane_that_pays_does_not_make_a_flow_unbounded():
    instance = mixed(1012, most_warehouses=14, most_markets=25)
    assert_exact(instance, GeneralTextbook(instance).optimum())


@pytest.mark.parametrize("name", ["products", "tiers", "single"])
def test_known_optima(data, name):
    with (data / "general" / "expected.csv").open(encoding="utf-8") as file:
        optimum = next(
            float(row["objective"]) for row in csv.DictReader(file) if row["path"] == f"{name}.json"
        )
    assert assert_exact(formats.read(data / "general" / f"{name}.json"), optimum).confirmed_by == "glpk"


def test_published_optima_under_single_sourcing(data):
    with (data / "published.csv").open(encoding="utf-8") as file:
        optima = {row["path"]: row["objective"] for row in csv.DictReader(file)}
    for path in (f"research/holmberg/p{number}.txt" for number in range(1, 25)):
        assert_exact(replace(formats.read(data / path), single_source=True), float(optima[path]))


def test_threads_give_the_same_search_on_every_run(eager):
    instance, best = branching()
    first, second = (sscwlp.solve(instance, threads=3) for _ in range(2))
    assert first.nodes > 5
    assert (first.nodes, first.lower_bound, first.plan) == (second.nodes, second.lower_bound, second.plan)
    assert first.objective == pytest.approx(best.objective, rel=1e-6)


def test_a_cluster_reaches_the_same_optimum():
    pytest.importorskip("distributed")
    instance, best = branching()
    assert sscwlp.solve(instance, cluster="local", threads=1).objective == pytest.approx(
        best.objective, rel=1e-6
    )


@pytest.mark.parametrize("rules", ["plants,transfers,sizes,min-throughput,service", "plants,single-source"])
def test_a_search_in_stages_keeps_its_plan_and_reaches_the_optimum(tmp_path, rules):
    (instance, best), path, stages = branching(rules), tmp_path / "tree.json", []
    while not stages or stages[-1].status == Status.NODE_LIMIT:
        resume = formats.read_checkpoint(path) if stages else None
        save = partial(formats.write_checkpoint, path=path)
        stages.append(sscwlp.solve(instance, node_limit=best.nodes // 3, resume=resume, on_checkpoint=save))
        kept = sscwlp.solve(instance, time_limit=0, resume=formats.read_checkpoint(path))
        assert kept.objective <= stages[-1].objective * (1 + 1e-9)
    assert len(stages) > 1
    assert all(stage.lower_bound <= best.objective for stage in stages)
    assert (stages[-1].status, stages[-1].objective) == (
        Status.OPTIMAL,
        pytest.approx(best.objective, rel=1e-6),
    )


@pytest.mark.parametrize("rules", ["plants,transfers,sizes,min-throughput,service", "plants,single-source"])
def test_a_start_is_never_lost(rules):
    instance, best = branching(rules)
    assert sscwlp.solve(instance, start=best, time_limit=0).objective == pytest.approx(best.objective)
    assert set(sscwlp.solve(instance, start=best.open, time_limit=0).open) <= set(best.open)


def test_progress_names_the_plants_and_sizes():
    (instance, best), events = branching(), []
    sscwlp.solve(instance, threads=1, on_progress=events.append)
    assert best.open_plants and best.sizes
    assert (list(events[-1].open_plants), events[-1].sizes) == (best.open_plants, best.sizes)


def test_an_assignment_cut_short_keeps_its_bound():
    """Every warehouse is forced open, so the whole search is one assignment."""
    random, control = np.random.default_rng(5), Control()
    demand = random.integers(50, 400, 70).astype(float)
    instance = Instance(
        warehouses=[Warehouse(f"w{j}", demand.sum() / 13.7, status="open") for j in range(14)],
        markets=[Market(f"m{k}", amount) for k, amount in enumerate(demand)],
        outbound=random.uniform(1, 9, (14, 70)),
        single_source=True,
    )
    split = sscwlp.solve(replace(instance, single_source=False)).objective
    result = sscwlp.solve(
        instance, control=control, on_progress=lambda event: event.found_by and control.cancel()
    )
    assert result.status == Status.INTERRUPTED
    assert 0.99 * split <= result.lower_bound < result.objective
    assert not sscwlp.check(instance, result.plan).faults


def test_a_warehouse_that_splitting_leaves_idle_is_opened_for_single_sourcing():
    instance = Instance(
        warehouses=[Warehouse("a", 15, 1), Warehouse("b", 15, 1), Warehouse("far", 10, 5)],
        markets=[Market(name, 10) for name in "xyz"],
        outbound=[[1, 1, 1], [1, 1, 1], [9, 9, 9]],
    )
    assert sscwlp.solve(instance).open == ["a", "b"]
    assert sscwlp.solve(replace(instance, single_source=True)).open == ["a", "b", "far"]


def test_a_free_warehouse_stays_closed_if_its_minimum_would_cost():
    instance = Instance(
        warehouses=[Warehouse("near", 10, 1), Warehouse("far", 10, 0, min_throughput=8)],
        markets=[Market("x", 10)],
        outbound=[[1], [5]],
    )
    assert (sscwlp.solve(instance).open, sscwlp.solve(instance).objective) == (["near"], 11)


@pytest.mark.parametrize(("seed", "single"), [*product(range(3), (False, True))])
def test_alternatives_are_the_cheapest_choices_with_no_idle_site(seed, single):
    random = np.random.default_rng(seed)
    sizes = [Size("small", 25, 40, 1), Size("large", 60, 75)]
    instance = Instance(
        plants=[Plant("p", 70, fixed_cost=30), Plant("q", 45, fixed_cost=20)],
        warehouses=[
            Warehouse("a", sizes=sizes),
            Warehouse("b", 40, 55, min_throughput=12),
            Warehouse("c", 35, 45),
        ],
        markets=[Market(f"m{k}", float(random.integers(5, 18))) for k in range(5)],
        inbound=random.uniform(1, 9, (2, 3)),
        outbound=random.uniform(1, 9, (3, 5)),
        single_source=single,
    )
    total, running = {}, {}
    for choice in product((None, *sizes), *[(None, True)] * 4):
        size, opened = choice[0], [name for name, taken in zip("abcpq", choice, strict=True) if taken]
        variant = replace(
            instance, warehouses=[Warehouse("a", sizes=[size or sizes[0]]), *instance.warehouses[1:]]
        )
        variant = forced(variant, set("abc") & set(opened), set("abc") - set(opened))
        variant = forced_plants(variant, set("pq") & set(opened), set("pq") - set(opened))
        total[choice] = GeneralTextbook(variant).optimum()
        fixed = [size.fixed_cost if size else 0, 55, 45, 30, 20]
        running[choice] = total[choice] - sum(
            cost for cost, taken in zip(fixed, choice, strict=True) if taken
        )
    wanted = sorted(
        cost
        for choice, cost in total.items()
        if cost < math.inf
        and all(
            running[(*choice[:at], None, *choice[at + 1 :])] > running[choice] + 1e-6
            for at in range(5)
            if choice[at]
        )
    )[:4]
    assert [each.objective for each in sscwlp.solve(instance, alternatives=4).alternatives] == pytest.approx(
        wanted
    )


def test_a_program_that_uses_highs_with_its_own_threads_is_undisturbed():
    for threads in (2, 3):
        assert sscwlp.solve(branching()[0], node_limit=1).objective is not None
        own = highspy.Highs()
        own.setOptionValue("output_flag", False)
        own.setOptionValue("threads", threads)
        own.minimize(own.addIntegral(lb=1.5))
        assert own.getObjectiveValue() == 2
    highspy.Highs.resetGlobalScheduler(True)
