from dataclasses import replace

import pytest

from sscwlp import Flow, Flows, Instance, Market, Plan, Plant, Warehouse, check
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.rules import rules_in_force
from sscwlp.data.variants import forced, forced_plants
from tests.support.plans import NETWORK, PLAN, result_of


@pytest.fixture(scope="module")
def analysis():
    return PlanAnalysis(NETWORK, PLAN)


def test_a_shared_cost_counts_volume_and_one_by_product_counts_units(analysis):
    assert analysis.lanes["inbound", "Pune", "Nagpur"][0][3:8] == ("rice", 10, 20, 8, 80)
    assert analysis.lanes["outbound", "Indore", "Delhi"][1][3:] == ("rice", 10, 20, 2, 20, 800)


def test_sites(analysis):
    nagpur, indore, surat = analysis.warehouses.values()
    assert (nagpur.throughput, nagpur.use, nagpur.markets) == (60, 0.4, 1)
    assert (indore.size, indore.capacity, indore.fixed_cost, indore.handling_cost) == ("small", 40, 200, 45)
    assert (surat.open, surat.use, surat.total_cost, surat.mean_distance) == (False, None, 0, None)
    _, tezpur, kochi = analysis.plants.values()
    assert (tezpur.shipped, tezpur.direct, tezpur.use, tezpur.production_cost) == (50, 10, 50 / 60, 100)
    assert (kochi.open, kochi.fixed_cost) == (False, 0)
    assert analysis.markets["Shillong"][1:6] == (20, 10, 10, 10, 200)
    assert analysis.products["rice"][1:] == (15, 10, 5, 120, 800)


def test_service_is_weighted_by_volume_and_measured_against_all_demand(analysis):
    service = analysis.service
    assert service.mean_distance == pytest.approx((10 * 200 + 30 * 800 + 30 * 900) / 70)
    assert service.curve == [(200, 10 / 80), (800, 40 / 80), (900, 70 / 80)]
    assert [service.share_within(distance) for distance in (199, 800, 1e9)] == [0, 0.5, 0.875]
    assert [service.distance_for(share) for share in (0.5, 0.51, 0.9)] == [800, 900, None]
    assert analysis.service_levels == [(NETWORK.service[0], 0.5)]
    assert service.round_distances()[-1] == 900


def test_no_service_is_reported_from_some_of_the_distances():
    instance = Instance(
        warehouses=[Warehouse("W")],
        markets=[Market("A", 1), Market("B", 1)],
        outbound=[[1, 1]],
        outbound_distance=[[5, None]],
    )
    analysis = PlanAnalysis(instance, Plan(["W"], Flows(outbound=[Flow("W", "A", 1), Flow("W", "B", 1)])))
    assert analysis.service is None
    assert [market.mean_distance for market in analysis.markets.values()] == [5, None]


def test_cost_to_serve_follows_each_product_through_the_tiers(analysis):
    tea_at_nagpur, rice_at_nagpur, nagpur_per_volume = 2 + 3, 90 + 8, 10
    delhi = 10 * tea_at_nagpur + 10 * rice_at_nagpur + 30 * (nagpur_per_volume + 1) + 200 + 45 + 30
    assert analysis.cost_to_serve == pytest.approx(
        {"Delhi": delhi, "Patna": 30 * (tea_at_nagpur + nagpur_per_volume + 5), "Shillong": 30 + 200}
    )
    assert sum(analysis.cost_to_serve.values()) == pytest.approx(result_of().objective)


@pytest.mark.parametrize(
    "transfers",
    [
        [],
        [Flow("A", "B", 3), Flow("B", "A", 3)],
        [Flow("B", "C", 2), Flow("C", "B", 2)],
    ],
    ids=["idle sites", "a cycle on the way", "a cycle that leads nowhere"],
)
def test_cost_to_serve_sums_to_the_cost_of_any_plan(transfers):
    instance = Instance(
        plants=[Plant("P", unit_cost=-1), Plant("Idle", fixed_cost=7)],
        warehouses=[Warehouse(name, fixed_cost=10, unit_cost=1) for name in "ABC"],
        markets=[Market("M", 1), Market("N", 3)],
        inbound=[[2] * 3] * 2,
        transfer=[[1] * 3] * 3,
        outbound=[[3, 3]] * 3,
    )
    flows = Flows([Flow("P", "A", 4)], [Flow("A", "M", 1), Flow("A", "N", 3)], transfer=transfers)
    plan = Plan(["A", "B", "C"], flows, open_plants=["P", "Idle"])
    whole = check(instance, plan).objective
    assert PlanAnalysis(instance, plan).cost_to_serve == pytest.approx({"M": whole / 4, "N": 3 * whole / 4})


def test_an_empty_plan_has_empty_figures():
    analysis = PlanAnalysis(NETWORK, Plan([]))
    assert (analysis.service, analysis.served, set(analysis.cost_to_serve.values())) == (None, 0, {0})
    assert analysis.warehouses["Indore"].capacity == 120


def test_rules_in_force():
    assert rules_in_force(forced_plants(replace(NETWORK, max_open=2), ["Pune"], [])) == [
        "Surat forced closed",
        "plant Pune forced open",
        "at most 2 warehouses open",
        "50% of demand within 850",
        "a single source for 1 market",
        "a minimum throughput at 1 warehouse",
    ]
    plain = Instance(
        warehouses=[Warehouse(name, lat=0, lon=0) for name in "ABCDEFGHIJ"],
        markets=[Market("M", 1, lat=0, lon=1)],
    )
    assert rules_in_force(replace(plain, min_open=0)) == []
    assert rules_in_force(
        forced(replace(plain, min_open=1, max_open=1, max_distance=300), [], "ABCDEFGHI")
    ) == [
        "A, B, C, D, E, F and 3 more forced closed",
        "exactly 1 warehouse open",
        "no delivery longer than 300 km",
    ]
