"""Scenarios on the figures of the general model."""

import math
import random

import numpy as np
import pytest

from formats.runs.scenarios import parse_scenarios
from sscwlp import InputError, Instance
from sscwlp.data.products import per_unit

INF = math.inf
NETWORK = Instance(
    products=[{"name": "tea"}, {"name": "oil", "volume": 2}],
    plants=[
        {"name": "Hull", "supply": 100, "fixed_cost": 50, "unit_cost": 3},
        {"name": "Cork", "products": ["tea"], "supply": {"tea": 40}},
    ],
    warehouses=[
        {"name": "York", "capacity": 80, "fixed_cost": 20},
        {
            "name": "Bath",
            "unit_cost": 1,
            "sizes": [
                {"name": "small", "capacity": 10, "fixed_cost": 5, "unit_cost": 2},
                {"name": "large", "capacity": 60, "fixed_cost": 15, "min_throughput": 8},
            ],
        },
    ],
    markets=[
        {"name": "Ely", "demand": {"tea": 10, "oil": 4}, "penalty": 30},
        {"name": "Rye", "demand": {"tea": 6}},
    ],
    inbound=[[1, 2], [3, None]],
    outbound_distance=[[100, 200], [300, None]],
    outbound_rate=0.5,
)


def changed(lines):
    return parse_scenarios(f'[[scenario]]\nname = "S"\n{lines}')[-1].apply(NETWORK)


@pytest.mark.parametrize(
    ("lines", "tier", "key", "expected"),
    [
        ("scale.demand = 2", "markets", "demand", [{"tea": 20, "oil": 8}, {"tea": 12}]),
        ('scale.demand."*".oil = 2', "markets", "demand", [{"tea": 10, "oil": 8}, {"tea": 6}]),
        (
            'scale.demand = { "*" = 2, Ely.oil = 3 }',
            "markets",
            "demand",
            [{"tea": 20, "oil": 12}, {"tea": 12}],
        ),
        ("set.demand.Rye.oil = 1", "markets", "demand", [{"tea": 10, "oil": 4}, {"tea": 6, "oil": 1}]),
        ('scale.penalty."*".tea = 2', "markets", "penalty", [{"tea": 60, "oil": 60}, None]),
        ("set.penalty.Rye.tea = 9", "markets", "penalty", [30, {"tea": 9, "oil": INF}]),
        ("set.single_source.Rye = true", "markets", "single_source", [None, True]),
        ("scale.supply = 0.5", "plants", "supply", [50, {"tea": 20}]),
        ('set.supply."*"."*" = 7', "plants", "supply", [{"tea": 7, "oil": 7}, {"tea": 7}]),
        ('set.production_cost."*".oil = 1', "plants", "unit_cost", [{"tea": 3, "oil": 1}, 0]),
        ("scale.plant_fixed_cost = 3", "plants", "fixed_cost", [150, 0]),
        ('close_plants = "Cork"', "plants", "status", [None, "closed"]),
        ('only_plants = ["Cork"]', "plants", "status", ["closed", "open"]),
        ("set.min_throughput.York = 5", "warehouses", "min_throughput", [5, 0]),
        ("scale.volume.oil = 2", "products", "volume", [1, 4]),
    ],
)
def test_changes_to_sites(lines, tier, key, expected):
    assert [getattr(site, key) for site in getattr(changed(lines), tier)] == expected


@pytest.mark.parametrize(
    ("lines", "key", "expected"),
    [
        ("scale.capacity = 2", "capacity", [INF, 20, 120]),
        ("set.fixed_cost.Bath = 1", "fixed_cost", [0, 1, 1]),
        ("scale.handling_cost = 2", "unit_cost", [2, 4, 0]),
        ("set.handling_cost = 5", "unit_cost", [5, 0, 0]),
        ("set.min_throughput = 0", "min_throughput", [0, 0, 0]),
        ("set.size_capacity.Bath.large = 50\nscale.capacity = 2", "capacity", [INF, 20, 100]),
        ('scale.size_fixed_cost."*".small = 2', "fixed_cost", [0, 10, 15]),
        ('sizes = { Bath = "large" }', "capacity", [INF, 60]),
    ],
)
def test_changes_to_a_warehouse_and_its_sizes(lines, key, expected):
    bath = changed(lines).warehouses[1]
    assert [getattr(record, key) for record in (bath, *bath.sizes)] == expected


@pytest.mark.parametrize(
    ("lines", "leg", "tea", "oil"),
    [
        ('scale.inbound."*"."*".oil = 3', "inbound", [[1, 2], [3, INF]], [[6, 12], [18, INF]]),
        ('set.inbound.Hull = { "*" = 4, Bath.tea = 9 }', "inbound", [[4, 9], [3, INF]], [[8, 8], [6, INF]]),
        ("set.transfer.York.Bath = 2", "transfer", [[INF, 2], [INF, INF]], [[INF, 4], [INF, INF]]),
        ("set.direct.Cork.Rye.tea = 2", "direct", [[INF, INF], [INF, 2]], [[INF, INF], [INF, INF]]),
        (
            "scale.outbound = 2\nset.outbound_distance.Bath.Rye = 10",
            "outbound",
            [[100, 200], [300, 10]],
            [[200, 400], [600, 20]],
        ),
    ],
)
def test_changes_to_lanes(lines, leg, tea, oil):
    costs = getattr(changed(lines).lanes, leg)
    assert [per_unit(costs, product).tolist() for product in NETWORK.products] == [tea, oil]


def test_settings():
    variant = changed("single_source = true\nservice = [{ within = 150, share = 0.5 }]")
    assert (variant.single_source, variant.service[0].within) == (True, 150)
    assert parse_scenarios('[[scenario]]\nname = "S"\nservice = []')[-1].apply(variant).service == ()
    np.testing.assert_array_equal(
        changed("scale.outbound_distance.York = 2").outbound_distance[0], [200, 400]
    )


def test_a_baseline_of_plants_and_sizes():
    text = '[baseline]\nwarehouses = ["Bath"]\nplants = ["Hull"]\nsizes = { Bath = "small" }'
    today = parse_scenarios(text)[0].apply(NETWORK)
    assert [site.status for site in (*today.plants, *today.warehouses)] == [
        "open",
        "closed",
        "closed",
        "open",
    ]
    assert [size.name for size in today.warehouses[1].sizes] == ["small"]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("scale.demand.tea = 2", "'tea' is a product, where a market is needed"),
        ("scale.demand.Ely.tee = 2", "no product 'tee'"),
        ("set.demand = 5", "demand is by product"),
        ("scale.supply.Hull.tea = 2", "plant 'Hull': all products share its supply"),
        ("set.size_capacity.York = 2", "'York' has no sizes"),
        ("set.size_capacity.Bath.huge = 2", "no size 'huge'"),
        ('sizes.Bath = "lage"', "did you mean 'large'"),
        ("scale.fixed_cost.York.tea = 2", "must be a number"),
        ("scale.inbound_distance = 2", "no inbound lanes of known length"),
        ("scale.transfer = 2", "no transfer lanes"),
        ("scale.single_source = 2", "on a line of its own"),
        ("set.single_source = 1", "true or false"),
        ("service = 0.9", "within = 300"),
        ("service = { within = 5, share = 90 }", "share must lie between 0 and 1"),
        ('open_plants = ["York"]', "there is no plant 'York'"),
        ("set.transfer = { York.Bath = 1, Bath.York = 1 }", "cycle"),
    ],
)
def test_mistakes_are_named(lines, words):
    with pytest.raises(InputError) as error:
        changed(lines)
    assert words in str(error.value)


def test_any_line_is_applied_or_refused():
    chance = random.Random(1)
    figures = "demand penalty capacity handling_cost supply volume single_source size_capacity size_unit_cost"
    heads = [f"{verb}.{figure}" for verb in ("set", "scale") for figure in figures.split()]
    heads += ["set.transfer", "scale.inbound", "set.direct_distance", "sizes", "service", "transfer_rate"]
    names = ['"*"', '"*"', '"*"', "Hull", "York", "Bath", "Ely", "small", "tea", "oil"]
    values = ["0", "2", "2", "inf", "-1", "true", '"x"', "{}", "[]", "1e30", "2001-01-01"]
    applied = 0
    for _ in range(1500):
        key = ".".join([chance.choice(heads), *chance.choices(names, k=chance.randrange(4))])
        try:
            applied += changed(f"{key} = {chance.choice(values)}").lanes is not None
        except InputError:
            continue
    assert applied > 100
