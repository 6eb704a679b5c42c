"""The checker costs a general plan, and catches one that is spoiled in each rule."""

from dataclasses import replace

import pytest

from sscwlp import Flow, Flows, Instance, Market, Plan, Plant, Product, ServiceLevel, Size, Warehouse, check

INSTANCE = Instance(
    products=[Product("oil"), Product("hay", 4)],
    plants=[
        Plant("mill", 100, {"oil": 2, "hay": 1}, 50),
        Plant("press", {"oil": 9}, 1, 30, products=["oil"]),
    ],
    warehouses=[
        Warehouse("hub", 60, 20),
        Warehouse("depot", unit_cost=1, min_throughput=10, sizes=[Size("s", 20, 5), Size("l", 50, 9, 0.5)]),
    ],
    markets=[
        Market("town", {"oil": 10, "hay": 5}, 7, single_source=True),
        Market("farm", {"oil": 8, "hay": 1}, {"oil": 6, "hay": float("inf")}),
    ],
    inbound=[[1, None], [2, 2]],
    transfer=[[None, 3], [None, None]],
    outbound={"oil": [[9, 9], [1, 2]], "hay": [[9, 9], [5, 6]]},
    outbound_distance=[[90, 90], [10, 80]],
    service=[ServiceLevel(50, 0.7)],
)
PLAN = Plan(
    ["hub", "depot"],
    Flows(
        inbound=[
            Flow("mill", "hub", 10, "oil"),
            Flow("mill", "hub", 6, "hay"),
            Flow("press", "depot", 5, "oil"),
        ],
        transfer=[Flow("hub", "depot", 10, "oil"), Flow("hub", "depot", 6, "hay")],
        outbound=[
            Flow("depot", "town", 10, "oil"),
            Flow("depot", "town", 5, "hay"),
            Flow("depot", "farm", 5, "oil"),
            Flow("depot", "farm", 1, "hay"),
        ],
    ),
    {"farm": {"oil": 3}},
    ["mill", "press"],
    {"depot": "l"},
)


def changed(tier, index, **changes):
    sites = list(getattr(INSTANCE, tier))
    sites[index] = replace(sites[index], **changes)
    return replace(INSTANCE, **{tier: sites})


def rerouted(leg, index, **changes):
    flows = list(getattr(PLAN.flows, leg))
    flows[index] = flows[index]._replace(**changes)
    return replace(PLAN, flows=replace(PLAN.flows, **{leg: flows}))


def test_shared_figures_count_volume_and_those_by_product_count_units():
    checked = check(INSTANCE, PLAN)
    assert not checked.faults
    assert checked.costs == {
        "fixed": 20 + 9,
        "plant_fixed": 50 + 30,
        "inbound": 10 + 6 * 4 + 5 * 2,
        "transfer": 3 * (10 + 6 * 4),
        "outbound": 10 * 1 + 5 * 5 + 5 * 2 + 1 * 6,
        "production": 10 * 2 + 6 * 1 + 5,
        "handling": 1.5 * (15 + 6 * 4),
        "penalty": 3 * 6,
    }


@pytest.mark.parametrize(
    ("instance", "plan", "fault"),
    [
        (INSTANCE, replace(PLAN, open_plants=["mill"]), "plant 'press' is closed but ships 5"),
        (changed("plants", 1, status="closed"), PLAN, "plant 'press' must be closed"),
        (changed("plants", 0, supply=33), PLAN, "ships 34, over its supply of 33"),
        (changed("plants", 1, supply={"oil": 4}), PLAN, "ships 5 of 'oil', over its supply of 4"),
        (changed("plants", 0, products=["oil"]), PLAN, "6 of 'hay', which is not among its products"),
        (changed("warehouses", 0, products=["hay"]), PLAN, "10 of 'oil', which is not among its products"),
        (changed("warehouses", 0, capacity=33), PLAN, "'hub' ships 34, over its capacity of 33"),
        (
            changed("warehouses", 0, capacity={"oil": 10, "hay": 5}),
            PLAN,
            "6 of 'hay', over its capacity of 5",
        ),
        (INSTANCE, replace(PLAN, open=["depot"]), "'hub' is closed but handles 34"),
        (INSTANCE, rerouted("transfer", 0, quantity=9), "'hub' receives 10 of 'oil' but ships 9"),
        (INSTANCE, rerouted("transfer", 0, source="depot", target="hub"), "uses a lane that does not exist"),
        (INSTANCE, rerouted("transfer", 0, product=None), "names no product"),
        (INSTANCE, rerouted("transfer", 0, product="tar"), "unknown product 'tar'"),
        (INSTANCE, replace(PLAN, sizes={"depot": "s"}), "ships 39, over its capacity of 20"),
        (INSTANCE, replace(PLAN, sizes={}), "takes none of its sizes"),
        (INSTANCE, replace(PLAN, sizes={"depot": "xl"}), "has no size 'xl'"),
        (changed("warehouses", 1, min_throughput=40), PLAN, "ships 39, under its min_throughput of 40"),
        (
            changed("warehouses", 1, sizes=[Size("l", min_throughput=41)]),
            PLAN,
            "under its min_throughput of 41",
        ),
        (INSTANCE, rerouted("outbound", 0, source="hub"), "'town' is single-sourced, but is served by"),
        (replace(INSTANCE, single_source=True), PLAN, "'farm' is single-sourced, so it must be served whole"),
        (
            INSTANCE,
            replace(PLAN, unserved={"farm": {"oil": 3, "hay": 1}}),
            "may not be left 1 short of 'hay'",
        ),
        (INSTANCE, replace(PLAN, unserved={"farm": 3}), "unserved demand of market 'farm' names no product"),
        (
            replace(INSTANCE, service=[ServiceLevel(50, 0.72)]),
            PLAN,
            "71.428571% of demand is delivered within 50",
        ),
        (replace(INSTANCE, max_distance=79), PLAN, "to 'farm' uses a lane that does not exist"),
        (replace(INSTANCE, max_open=1), PLAN, "2 warehouses are open, more than max_open"),
    ],
)
def test_a_spoiled_plan_is_caught(instance, plan, fault):
    assert any(fault in found for found in check(instance, plan).faults), check(instance, plan).faults
