"""What an instance accepts, what it means by it, and what it refuses."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sscwlp import Flow, InputError, Instance, Market, Plant, Product, ServiceLevel, Size, Warehouse

INF = float("inf")
COSTS = [[1, 2, 3], [4, INF, 6]]
GOODS = [Product("oil"), Product("hay", 4)]


def network(**changes):
    given = {"warehouses": [Warehouse("a"), Warehouse("b")], "markets": [Market(name, 1) for name in "xyz"]}
    return Instance(**(given | {"outbound": COSTS} | changes))


def with_products(**changes):
    return network(
        **({"products": GOODS, "markets": [Market(n, {"oil": 1, "hay": 2}) for n in "xyz"]} | changes)
    )


def ring(costs, **first):
    sites = [Warehouse("a", **first), Warehouse("b"), Warehouse("c")]
    transfer = [[None, costs[0], None], [None, None, costs[1]], [costs[2], None, None]]
    lanes = {"inbound": [[1, 1, 1]], "outbound": np.ones((3, 3)), "transfer": transfer}
    return network(plants=[Plant("p")], warehouses=sites, **lanes)


FRAME = pd.DataFrame([[6, np.nan, 4], [3, 2, 1]], index=["b", "a"], columns=["z", "y", "x"])


@pytest.mark.parametrize(
    "table",
    [
        FRAME,
        FRAME.T,
        FRAME.convert_dtypes(),
        pd.DataFrame(COSTS),
        [FRAME.loc["b"], FRAME.loc["a"]],
        np.ma.masked_equal([[1, 2, 3], [4, 0, 6]], 0),
        [np.ma.masked_equal(row, 0) for row in ([1, 2, 3], [4, 0, 6])],
        [{"z": 3, "y": 2, "x": 1}, {"x": 4, "z": 6}],
        [FRAME.loc["a"], FRAME.loc["b"]],
        {"b": {"x": 4, "z": 6}, "a": [1, 2, 3]},
    ],
)
def test_a_table_with_labels_or_a_mask_is_understood(table):
    assert network(outbound=table).outbound.tolist() == COSTS


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: network(outbound=FRAME.rename(columns={"x": "w"})), "outbound: there is no market 'w'"),
        (lambda: network(outbound=FRAME.drop(columns="x")), "labelled with the market 'x'"),
        (lambda: network(outbound=[{0: 1, 1: 2, 2: 3}] * 2), "there is no market 0"),
        (lambda: network(outbound=[{1, 2, 3}] * 2), "the row of 'a' needs 3 costs"),
        (lambda: network(outbound=np.ones((2, 3), complex)), "must hold only numbers"),
        (lambda: network(markets=FRAME), "markets must be a list of Markets"),
        (lambda: network(outbound_distance=[[1, 1, 1], [1, -1, 1]]), "from 'b' to 'y' must not be negative"),
        (
            lambda: network(markets=[Market(n, {"oil": 1}) for n in "xyz"]),
            "market 'x': demand .* no products",
        ),
        (lambda: network(products=GOODS), "market 'x': demand must be by product"),
        (lambda: with_products(products=GOODS[:1]), "market 'x': demand names the unknown product 'hay'"),
        (lambda: with_products(outbound={"oil": COSTS}), "outbound is by product, but leaves out 'hay'"),
        (
            lambda: with_products(warehouses=[Warehouse("a", {"oil": 5}), Warehouse("b")]),
            "warehouse 'a': capacity leaves out 'hay'",
        ),
        (lambda: Warehouse("a", 5, sizes=[Size("s")]), "warehouse 'a': sizes stand in place of its capacity"),
        (lambda: Warehouse("a", sizes=[Size("s"), Size("s")]), "warehouse 'a': sizes: duplicate name 's'"),
        (lambda: Product("air", 0), "product 'air': volume must be above 0"),
        (lambda: ServiceLevel(100, 90), "share must lie between 0 and 1"),
        (lambda: network(service=[ServiceLevel(5, 0.5)]), "service needs coordinates or outbound_distance"),
        (
            lambda: network(service=[ServiceLevel(5, 0.5)], outbound_distance=[[1, None, 1], [1, None, 1]]),
            "outbound_distance has none from 'a' to 'y'",
        ),
        (lambda: network(transfer=[[None, 1], [1, None]]), "there are transfer costs but no plants"),
        (
            lambda: ring([1, 1, 1], min_throughput=1),
            "'a' -> 'b' -> 'c' -> 'a' form a cycle through warehouse 'a'",
        ),
        (lambda: ring([1, 1, -3]), "form a cycle .* earn money"),
        (lambda: ring([1, 1, 1], sizes=[Size("s"), Size("t", unit_cost=-4)]), "earn money"),
    ],
)
def test_bad_input_names_the_site_and_the_key(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_a_cycle_that_costs_nothing_is_allowed():
    assert ring([0.1, 0.2, -0.3]).rules == ("transfers",)


def test_road_distances_come_before_coordinates_and_take_no_road_factor():
    sites = {"warehouses": [Warehouse("a", x=0, y=0)], "markets": [Market(n, 1, x=3, y=4) for n in "xy"]}
    instance = Instance(**sites, outbound_rate=2, road_factor=10, outbound_distance=[[7, None]])
    assert instance.lanes.outbound.tolist() == [[14, INF]]
    stated = replace(instance, outbound_rate=None, outbound=[[1, 1]], max_distance=49)
    assert (stated.distances.outbound.tolist(), stated.lanes.outbound.tolist()) == ([[7, 50]], [[1, INF]])


def test_a_general_instance_is_read_only_and_can_travel():
    instance = with_products(outbound={"oil": COSTS, "hay": COSTS})
    assert pickle.loads(pickle.dumps(instance)) == instance != replace(instance, outbound=COSTS)
    assert len(set(instance.markets)) == 3
    with pytest.raises(TypeError, match="read-only"):
        instance.markets[0].demand["oil"] = 5


def test_what_the_first_release_allowed_still_works():
    flow = Flow("a", "x", 2.0, "oil")
    source, target, quantity = flow
    assert (
        (source, target, quantity) == flow == pickle.loads(pickle.dumps(flow)) != Flow("a", "x", 2.0, "hay")
    )
    assert Flow("a", "x", 2.0)._asdict() == {"source": "a", "target": "x", "quantity": 2.0}
    assert Plant("p", 100, 2) == Plant("p", supply=100, unit_cost=2)
    inbound, outbound, direct = network().lanes
    assert (inbound, outbound.tolist(), direct, network().rules) == (None, COSTS, None, ())
