"""What was once saved must open for good."""

import json

import pytest

import formats
from formats.results.document import result_document
from sscwlp import Instance, Market, Plant, Warehouse, check

EVERYTHING = Instance(
    name="every key",
    plants=[Plant("=Oslo", 90, 0.5, lat=59.91, lon=10.75), Plant("007", lat=57.71, lon=11.97)],
    warehouses=[
        Warehouse("Malmö", 70, 300, 0.25, "open", lat=55.6, lon=13.0),
        Warehouse(" padded ", fixed_cost=120.5, lat=56.16, lon=10.2),
        Warehouse("Kiel, DE", 40, 80, status="closed", lat=54.32, lon=10.13),
    ],
    markets=[Market("NA", 60, lat=55.68, lon=12.57), Market("Malmö", 25, 2.5, lat=55.6, lon=13.0)],
    inbound_rate=0.01,
    outbound=[[0.1 + 0.2, 0], [2, None], [-1, 4]],
    direct=[[None, None], [9, None]],
    min_open=1,
    max_open=2,
    road_factor=1.25,
    max_distance=900,
)


@pytest.mark.parametrize("name", ["instance.json", "instance.csv", "instance.xlsx", "instance"])
def test_instances_still_open(released, name):
    assert formats.read(released / name) == EVERYTHING


def test_a_result_still_opens_and_passes_its_check(released):
    result = formats.read_result(released / "result.json")
    checked = check(EVERYTHING, result.plan)
    assert checked.faults == []
    assert checked.objective == pytest.approx(result.objective)
    assert result.unserved and result.alternatives and result.reversals and result.shadow_prices


@pytest.mark.parametrize("name", ["result.json", "infeasible.json"])
def test_results_keep_every_key(released, name):
    saved = json.loads((released / name).read_text())
    assert result_document(formats.read_result(released / name)).items() >= saved.items()
