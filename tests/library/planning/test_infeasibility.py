import math
import re
from dataclasses import replace

import numpy as np
import pytest

from sscwlp import Instance, Market, Plant, Warehouse
from sscwlp.data.variants import forced
from sscwlp.infeasibility.bottleneck import RouteNetwork
from sscwlp.infeasibility.reasons import evident_reason, explain
from tests.support.planning import DirectModel, mixed_options, planning_instance


def hills(**changes):
    """Only Srinagar and Manali reach Leh and Kargil."""
    parts = {
        "warehouses": [Warehouse("Srinagar", 50), Warehouse("Manali", 40), Warehouse("Noida", 900)],
        "markets": [Market("Leh", 70), Market("Kargil", 50), Market("Agra", 300)],
        "outbound": [[1, 1, 1], [1, 1, None], [None, None, 1]],
    }
    return Instance(**parts | changes)


def plains(**changes):
    return hills(**{"outbound": np.ones((3, 3))} | changes)


def test_names_the_bottleneck_and_nothing_else():
    assert explain(hills()) == (
        "Leh and Kargil need 120; the warehouses that can serve them (Srinagar and Manali) hold 90. "
        "To cover the shortage, add at least 30 of capacity there; "
        "or give those markets a penalty for unserved demand."
    )


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (plains(plants=[Plant("Baddi", 400)], inbound=[[1, 1, 1]]), "(Baddi) supplies 400"),
        (
            plains(plants=[Plant("Baddi"), Plant("Dadri", 200)], inbound=[[1, 1, None], [None, None, 1]]),
            "passes the warehouses Srinagar and Manali, which hold 90, "
            "or starts at the plant Dadri, which supplies 200",
        ),
        (hills(outbound=[[None, 1, 1]] * 3), "Leh needs 70, but no lane reaches it"),
        (
            hills(plants=[Plant("Baddi")], inbound=[[None, None, 1]]),
            "those warehouses are without a lane from any plant",
        ),
        (forced(plains(), closed=["Noida"]), "allow Noida, now forced closed, to open"),
        (
            forced(plains(max_open=1), ["Manali", "Noida"]),
            "max_open is 1, but Manali and Noida are forced open",
        ),
        (forced(plains(min_open=3), closed=["Manali"]), "with Manali forced closed only 2 of 3 may open"),
        (plains(min_open=4), "there are only 3 warehouses"),
        (
            forced(plains(max_open=1), ["Manali"]),
            "can deliver at most 40. To mend it, raise max_open; 2 is enough",
        ),
    ],
)
def test_each_kind_of_reason(instance, words):
    assert words in explain(instance)


def test_a_tiny_shortage_shows_beside_huge_flows():
    instance = Instance(
        warehouses=[Warehouse("Huge", 1e12), Warehouse("Tiny", 1e-6)],
        markets=[Market("City", 1e12), Market("Hut", 3e-6)],
        outbound=[[1, None], [None, 1]],
    )
    assert explain(instance).startswith(
        "Hut needs 3e-06; the warehouse that can serve it (Tiny) holds 1e-06."
    )


def test_decimal_rounding_is_no_shortage():
    markets = [Market("A", 0.1), Market("B", 0.2)]
    assert (
        evident_reason(Instance(warehouses=[Warehouse("W", 0.3)], markets=markets, outbound=[[1, 1]])) is None
    )


def feasible(instance):
    return DirectModel(instance).optimum() is not None


def uncounted(instance):
    return replace(instance, min_open=None, max_open=None)


def test_a_reason_is_given_only_when_true_and_its_remedies_work():
    tried = set()
    for seed in range(120):
        instance = planning_instance(seed, mixed_options(seed), tight=True)
        if feasible(instance):
            assert evident_reason(instance) is None, seed
            continue
        reason = explain(instance)
        assert evident_reason(instance) == reason or "no choice of that many" in reason, seed
        if found := re.search(r"raise max_open; (\d+) is enough", reason):
            tried.add("count")
            assert feasible(replace(instance, max_open=int(found[1]))), seed
        if found := re.search(r"raise max_distance to ([\d.]+)", reason):
            tried.add("distance")
            assert feasible(uncounted(replace(instance, max_distance=float(found[1])))), seed
            assert not feasible(uncounted(replace(instance, max_distance=0.989 * float(found[1])))), seed
        if found := re.search(r"allow (.*), now forced closed", reason):
            tried.add("closed")
            assert feasible(uncounted(forced(instance, re.findall(r"W\d", found[1])))), seed
    assert tried == {"count", "distance", "closed"}


@pytest.mark.parametrize("seed", range(25))
def test_the_cut_is_the_least_that_must_go_unserved(seed):
    instance = planning_instance(seed, {"direct"} if seed % 2 else set(), most=8, tight=True)
    routes = RouteNetwork.of(instance)
    missing = [
        routes.demand[b.markets].sum() - routes.capacity[b.warehouses].sum() - routes.supply[b.plants].sum()
        for b in routes.bottlenecks(np.ones(len(instance.warehouses), dtype=bool))
    ]
    tables = {leg: getattr(instance, leg) for leg in ("inbound", "outbound", "direct")}
    counting = replace(
        instance,
        warehouses=[replace(site, fixed_cost=0) for site in instance.warehouses],
        markets=[replace(market, penalty=1) for market in instance.markets],
        **{leg: np.where(costs < math.inf, 0, costs) for leg, costs in tables.items() if costs is not None},
    )
    assert all(part > 0 for part in missing)
    assert sum(missing) == pytest.approx(DirectModel(counting).optimum(), abs=1e-6)
