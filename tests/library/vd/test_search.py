"""The tuned search on instances large enough to branch."""

import math
import threading
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import sscwlp
from sscwlp import Control, InputError, Status
from sscwlp.generators import generate
from sscwlp.search.node_queue import NodeQueue
from sscwlp.vd import method
from sscwlp.vd.two_stage import settings
from tests.support.instances import awkward, branching, endless
from tests.support.oracle import Textbook
from tests.support.planning import mixed_options, planning_instance


@pytest.fixture
def eager(monkeypatch):
    """Bring threads and the search of regions into even the smallest tree."""
    monkeypatch.setattr(method, "WORK_BEFORE_THREADS", 1)
    monkeypatch.setattr(method, "THREAD_TASK_WORK", (1, 1e5))
    monkeypatch.setattr(settings, "REGION_DELAY", 0)


def test_agrees_with_an_integer_program_on_one_thread_and_on_several(eager):
    nodes = 0
    for seed in range(1000, 1078):
        instance = awkward(seed, most_warehouses=18, most_markets=25)
        optimum = Textbook(instance).optimum()
        for threads in (1, 3):
            events = []
            result = sscwlp.solve(instance, threads=threads, on_progress=events.append)
            assert result.status == (Status.OPTIMAL if optimum < math.inf else Status.INFEASIBLE), (
                instance.name
            )
            if optimum < math.inf:
                assert result.objective == pytest.approx(optimum, rel=1e-6), instance.name
                assert all(
                    (event.lower_bound or -math.inf) <= optimum + 1e-7 * abs(optimum) for event in events
                )
            nodes += result.nodes - 1
    assert nodes > 100


def test_threads_give_the_same_search_on_every_run():
    first, *others = (sscwlp.solve(branching(), threads=3) for _ in range(3))
    assert first.nodes > 100
    assert all(
        (other.nodes, other.lower_bound, other.plan) == (first.nodes, first.lower_bound, first.plan)
        for other in others
    )
    assert sscwlp.solve(branching(), threads=1).objective == pytest.approx(first.objective, rel=1e-9)


@pytest.mark.parametrize("threads", [1, 3])
def test_the_node_limit_is_exact(eager, threads):
    result = sscwlp.solve(branching(), threads=threads, node_limit=37)
    assert (result.status, result.nodes) == (Status.NODE_LIMIT, 37)


def test_past_its_memory_budget_the_search_goes_depth_first(monkeypatch):
    def widest():
        events = []
        monkeypatch.setattr("sscwlp.search.monitor.EVENT_INTERVAL", 0.0)
        result = sscwlp.solve(branching(), threads=1, on_progress=events.append)
        assert result.status == Status.OPTIMAL
        assert all((event.lower_bound or 0) <= result.objective for event in events)
        return result.objective, max(event.open_nodes for event in events)

    optimum, free = widest()
    monkeypatch.setattr(method, "NodeQueue", partial(NodeQueue, budget=10_000))
    objective, confined = widest()
    assert objective == pytest.approx(optimum, rel=1e-9)
    assert confined < free / 2


def test_cancelling_stops_the_threads():
    control, before = Control(), threading.active_count()

    def cancel_in_the_tree(event):
        if threading.active_count() > before:
            control.cancel()

    result = sscwlp.solve(endless(), threads=2, control=control, on_progress=cancel_in_the_tree)
    assert result.status == Status.INTERRUPTED
    assert result.lower_bound < result.objective
    assert threading.active_count() == before


def test_a_known_plan_comes_first_and_survives_any_limit():
    best, events = sscwlp.solve(branching()), []
    result = sscwlp.solve(branching(), start=best.open, time_limit=0, on_progress=events.append)
    assert [event.found_by for event in events if event.found_by] == ["start"]
    assert result.objective == pytest.approx(best.objective)
    with pytest.raises(InputError, match="unknown warehouse 'nowhere'"):
        sscwlp.solve(branching(), start=["nowhere"])


def varied(change):
    instance = generate("network", seed=5, plants=4, warehouses=40, markets=80, ratio=4)
    return replace(instance, warehouses=[replace(site, **change(site)) for site in instance.warehouses])


@pytest.mark.parametrize(
    "change",
    [
        lambda site: {"fixed_cost": 0.0},
        lambda site: {"fixed_cost": site.fixed_cost * 1e-9},
        lambda site: {"fixed_cost": site.fixed_cost * 1e-5},
        lambda site: {"capacity": math.inf},
        lambda site: {"capacity": 200.0, "fixed_cost": 1e9},
    ],
)
def test_slight_or_crushing_fixed_costs_need_no_large_tree(change):
    result = sscwlp.solve(varied(change), node_limit=500)
    assert result.status == Status.OPTIMAL


def test_identical_warehouses_need_no_large_tree():
    instance = varied(lambda site: {"capacity": 170.0, "fixed_cost": 900.0})
    twins = replace(
        instance,
        inbound=np.repeat(instance.lanes.inbound[:, :2], 20, axis=1),
        outbound=np.repeat(instance.lanes.outbound[:2], 20, axis=0),
        inbound_rate=None,
        outbound_rate=None,
    )
    assert sscwlp.solve(twins, node_limit=2000).status == Status.OPTIMAL


def test_the_dust_of_rounding_cannot_keep_a_flow_going():
    short_of_supply = planning_instance(109, mixed_options(109), most=12, tight=True)
    assert sscwlp.solve(short_of_supply, time_limit=60).status == Status.INFEASIBLE

    network = generate("network", seed=1, plants=5, warehouses=60, markets=150, ratio=5)
    costs, sizes = network.lanes.outbound, np.random.default_rng(5).lognormal(0, 2, 150)
    sizes = np.minimum(sizes, np.quantile(sizes, 0.98))
    sizes *= sum(site.demand for site in network.markets) / sizes.sum()
    sparse = replace(
        network,
        markets=[replace(site, demand=size) for site, size in zip(network.markets, sizes, strict=True)],
        outbound=np.where(costs <= np.maximum(np.quantile(costs, 0.12), costs.min(axis=0)), costs, np.inf),
        outbound_rate=None,
    )
    assert sscwlp.solve(sparse, time_limit=60).status == Status.OPTIMAL
