import math
from dataclasses import replace

import numpy as np
import pytest

import formats
from formats.runs.scenarios import read_scenarios
from sscwlp import InputError

INF = math.inf


@pytest.fixture
def tiny(samples):
    return formats.read(samples / "tiny.json")


@pytest.fixture
def changed(tiny, tmp_path):
    def apply(lines, instance=tiny, head='[[scenario]]\nname = "S"\n'):
        (tmp_path / "s.toml").write_text(head + lines)
        return read_scenarios(tmp_path / "s.toml", instance)[-1].apply(instance)

    return apply


@pytest.mark.parametrize(
    ("lines", "tier", "key", "expected"),
    [
        ("scale.demand = 2", "markets", "demand", [70, 50, 40, 80]),
        ('scale.demand = { Jaipur = 3, "*" = 2 }', "markets", "demand", [105, 50, 40, 80]),
        ("scale.demand = 2\nset.demand.Mysuru = 1", "markets", "demand", [70, 50, 40, 2]),
        ("set.capacity = inf\nscale.capacity.Raipur = 0", "warehouses", "capacity", [INF, INF, 0]),
        ("scale.supply.Surat = 0.5", "plants", "supply", [90, 35]),
        ("set.fixed_cost.Bhopal = 0", "warehouses", "fixed_cost", [0, 460, 380]),
        ("set.handling_cost = 2", "warehouses", "unit_cost", [2, 2, 2]),
        ("set.production_cost.Surat = -1", "plants", "unit_cost", [0, -1]),
        (
            'set.penalty = { "*" = 9, Jaipur = inf }\nscale.penalty = 2',
            "markets",
            "penalty",
            [None, 18, 18, 18],
        ),
        ('open = "Raipur"\nclose = ["Bhopal"]', "warehouses", "status", ["closed", None, "open"]),
        ('only = ["Bhopal"]', "warehouses", "status", ["open", "closed", "closed"]),
    ],
)
def test_changes_to_sites(changed, lines, tier, key, expected):
    assert [getattr(site, key) for site in getattr(changed(lines), tier)] == expected


@pytest.mark.parametrize(
    ("lines", "bhopal"),
    [
        ("scale.outbound = 0", [0, 0, 0, INF]),
        ('scale.outbound = { "*" = 5, Bhopal = 2 }', [6, 14, 6, INF]),
        ('scale.outbound."*".Kolkata = 2', [3, 14, 3, INF]),
        ("set.outbound.Bhopal = 1", [1, 1, 1, INF]),
        ("set.outbound.Bhopal = { Mysuru = 9, Jaipur = inf }", [INF, 7, 3, 9]),
    ],
)
def test_changes_to_lanes(changed, lines, bhopal):
    assert changed(lines).outbound[0].tolist() == bhopal


def test_a_direct_lane_can_be_added(changed):
    assert changed("set.direct.Surat.Jaipur = 4").direct.tolist() == [[INF] * 4, [4, INF, INF, INF]]


def test_scaling_a_rated_leg_is_scaling_its_rate(changed, samples):
    india = replace(formats.read(samples / "india.json"), max_distance=500)
    scaled = changed("scale.outbound = 2\nmax_distance = inf", india)
    np.testing.assert_allclose(
        scaled.lanes.outbound, replace(india, outbound_rate=11, max_distance=None).lanes.outbound
    )


def test_a_given_network_is_not_held_to_the_count_limits(changed, tiny):
    assert changed('only = ["Bhopal", "Raipur"]', replace(tiny, max_open=1)).max_open is None


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (
            "scale.demand.Jaipor = 2",
            "s.toml: scenario 'S': there is no market 'Jaipor' (did you mean 'Jaipur'?)",
        ),
        ('only = ["Agra"]', "there is no warehouse 'Agra'"),
        ("scale.demnad = 2", "unknown key 'scale.demnad' (did you mean 'demand'?)"),
        ("maxopen = 2", "did you mean 'max_open'"),
        ("demand = 2", "write scale.demand"),
        ("scale = 2", "say what to scale"),
        ('scale.demand = "20%"', "scale.demand must be a number"),
        ("scale.outbound = -1", "must not be negative"),
        ("set.demand = nan", "must be a number"),
        ("set.capacity = -5", "capacity must not be negative"),
        ("scale.direct = 2", "there are no direct lanes"),
        ("min_open = 3\nmax_open = 2", "min_open (3) is above max_open (2)"),
        ("max_open = 2.5", "whole number"),
        ("max_distance = 5", "needs coordinates"),
        ("open = 3", "list of warehouse names"),
        ('only = []\nopen = ["Bhopal"]', "cannot go with"),
        ('baseline = ["Bhopal"]', "above the first"),
        ('[[scenario]]\nname = "S"', "another row"),
        ("[[scenario]]", "scenario 2 needs a name"),
        ("open = [Bhopal]", "line 3"),
    ],
)
def test_mistakes_are_named(changed, lines, words):
    with pytest.raises(InputError) as error:
        changed(lines)
    assert words in str(error.value)


@pytest.mark.parametrize("text", ["# nothing", '[scenario]\nname = "S"', "[growth]\nscale.demand = 2"])
def test_a_file_of_another_shape_is_shown_the_right_one(changed, text):
    with pytest.raises(InputError, match=r"\[\[scenario\]\]"):
        changed(text, head="")
