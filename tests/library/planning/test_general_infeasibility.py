"""The reason that an infeasible general instance gets names the rule in the way."""

import math
from dataclasses import replace

import numpy as np
import pytest

from sscwlp import Control, Instance, Market, Phase, Plant, Warehouse, solve
from sscwlp.data.products import Product
from sscwlp.data.rules import ServiceLevel
from sscwlp.data.variants import forced, forced_plants
from sscwlp.infeasibility.reasons import evident_reason, explain
from tests.support.general_instances import mixed_with_optimum
from tests.support.general_oracle import GeneralTextbook


def towns(demands=(6, 6, 6), capacities=(9, 9), minimum=0, **changes):
    """Agra is near the first two towns, and Leh near the third."""
    parts = {
        "plants": [Plant("Baddi"), Plant("Dadri", 5)],
        "warehouses": [
            Warehouse(name, capacity, min_throughput=minimum)
            for name, capacity in zip(("Agra", "Leh"), capacities, strict=True)
        ],
        "markets": [Market(name, demand) for name, demand in zip("ABC", demands, strict=True)],
        "inbound": np.ones((2, 2)),
        "outbound": np.ones((2, 3)),
        "outbound_distance": [[1, 1, 9], [9, 9, 1]],
    }
    return Instance(**parts | changes)


def groceries(tea_and_rice, **changes):
    return towns(tea_and_rice, products=[Product("tea"), Product("rice", 2)], **changes)


EVIDENT = {
    "it needs 10, and the largest warehouse that can serve it (Agra) holds 9": towns(
        (10, 1, 1), single_source=True
    ),
    "A needs rice, but no plant makes it": groceries(
        [{"rice": 1}, {"tea": 1}, {}], plants=[Plant(name, products=["tea"]) for name in "PQ"]
    ),
    "A needs 4 of rice; the plants that can serve it (P and Q) supply 2": groceries(
        [{"rice": 4}, {}, {}], plants=[Plant(name, {"tea": 9, "rice": 1}) for name in "PQ"]
    ),
    "need 20 in volume": groceries([{"rice": 5}, {"tea": 10}, {}]),
    "allow the plant Baddi, now forced closed, to open": forced_plants(towns(), closed=["Baddi"]),
    "transfers too, pass the warehouse Agra, which holds 9": towns(
        inbound=[[1, None]] * 2, transfer=[[None, 1], [None, None]]
    ),
    "asks for 90% of demand within 5, but": towns(service=[ServiceLevel(5, 0.9)]),
    "min_throughput comes to 16, but all the markets need only 15": forced(
        towns((5, 5, 5), minimum=8), ["Agra", "Leh"]
    ),
    "min_throughput of 10, but it holds only 9": forced(towns(minimum=10), ["Agra"]),
}
SEARCHED = {
    "not under single sourcing": towns(single_source=True),
    "lower the share within 5 to 0.6666; or raise max_open to 2": towns(
        capacities=(20, 20), max_open=1, service=[ServiceLevel(5, 0.9)]
    ),
    "not with every open warehouse at its min_throughput": towns((5, 5, 5), minimum=8),
    "lower min_open": towns((5, 5, 5), (20, 20), minimum=8, min_open=2),
    "stop forcing the warehouse Leh closed": forced(
        towns(warehouses=[Warehouse("Agra", min_throughput=19), Warehouse("Leh")]), closed=["Leh"]
    ),
    "single sourcing and min_throughput all give way": towns(minimum=10, single_source=True),
    "the capacity and supply that they share fall short: at least 1 in volume": towns(
        [{"tea": 5, "rice": 5, "salt": 1}, {}, {}],
        products=[Product(name) for name in ("tea", "rice", "salt")],
        warehouses=[Warehouse("Agra", 9), Warehouse("Leh", 9, products=["salt"])],
    ),
}


@pytest.mark.parametrize("words", EVIDENT)
def test_a_reason_that_needs_no_search(words):
    assert GeneralTextbook(EVIDENT[words]).optimum() == math.inf
    assert words in evident_reason(EVIDENT[words])


@pytest.mark.parametrize("words", SEARCHED)
def test_a_reason_that_does(words):
    assert evident_reason(SEARCHED[words]) is None
    assert words in solve(SEARCHED[words], method="highs").reason


def test_the_share_that_is_named_can_be_reached():
    instance = towns(service=[ServiceLevel(5, 0.9)])
    assert explain(instance).endswith(
        "at most 83.33% can be reached. To mend it, lower the share within 5 to 0.8333."
    )
    assert GeneralTextbook(replace(instance, service=[ServiceLevel(5, 0.8333)])).optimum() < math.inf


def test_an_evident_reason_is_never_given_for_an_instance_with_a_plan():
    reasons = {seed: evident_reason(mixed_with_optimum(seed)[0]) for seed in range(75)}
    assert sum(map(bool, reasons.values())) > 5
    assert [
        seed for seed, reason in reasons.items() if reason and mixed_with_optimum(seed)[1] < math.inf
    ] == []


def test_the_search_for_a_reason_can_be_cancelled():
    control = Control()
    result = solve(
        towns(single_source=True),
        method="highs",
        control=control,
        on_progress=lambda event: event.phase == Phase.EXPLAINING and control.cancel(),
    )
    assert result.status == "infeasible"
    assert "stopped before the cause was found" in result.reason
