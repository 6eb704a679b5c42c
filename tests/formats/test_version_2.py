"""The general model in JSON. Users have files like those in version_2/, so these are never rewritten."""

import json
import math
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from jsonschema import Draft202012Validator

import formats
from formats.instances import schema
from formats.instances.document import instance_json
from formats.results.document import parse_result, result_document, result_json
from sscwlp import InputError, Instance, Market, Plant, Result, Status, Warehouse, check
from sscwlp.data.checkpoint import Checkpoint
from sscwlp.data.products import Product
from sscwlp.data.rules import ServiceLevel
from sscwlp.data.sites import Size
from tests.support.general_instances import mixed
from tests.support.tables import NETWORK

SAVED = Path(__file__).parent / "version_2"
VALIDATOR = Draft202012Validator(schema.schema())
EVERYTHING = Instance(
    name="every rule",
    products=[Product("tea"), Product("rice", 2.5)],
    plants=[
        Plant("Hull", 200, fixed_cost=90),
        Plant("Cork", {"tea": 60}, {"tea": 2}, status="open", products=["tea"]),
    ],
    warehouses=[
        Warehouse("Derby", {"tea": math.inf, "rice": 30}, 50),
        Warehouse(
            "Perth", min_throughput=20, sizes=[Size("small", 40, 20, 0.5), Size("large", 120, 35, 0, 45)]
        ),
    ],
    markets=[
        Market("York", {"tea": 10, "rice": 12}),
        Market("Ayr", {"tea": 30, "rice": 2}, {"tea": math.inf, "rice": 1}, single_source=False),
    ],
    inbound=[[4, None], [3, 9]],
    transfer=[[None, 1], [None, None]],
    outbound={"tea": [[6, 15], [1, 7]], "rice": [[9, 8], [2, None]]},
    outbound_distance=[[100, 90], [80, 110]],
    single_source=True,
    service=[ServiceLevel(85, 0.5)],
)
CHECKPOINT = Checkpoint(
    fingerprint="0f",
    gap=1e-6,
    alternatives=None,
    nodes=3,
    floor=math.inf,
    plans=np.array([[True, False, True]]),
    bounds=np.array([-math.inf, 7.5]),
    fixings=np.array([[1, -1, 0], [0, -1, -1]], np.int8),
    counts=np.array([[0, 2], [1, 1]]),
    gains=np.full((2, 3), 0.25),
    trials=np.ones((2, 3)),
    general=True,
    assignments=np.array([[0, -1]]),
)


def test_the_instance_still_opens():
    assert formats.read(SAVED / "instance.json") == EVERYTHING


def test_the_result_still_opens_whole_and_passes_its_check():
    result = formats.read_result(SAVED / "result.json")
    checked = check(EVERYTHING, result.plan)
    assert (checked.faults, checked.objective) == ([], pytest.approx(result.objective))
    assert result.open_plants and result.sizes and result.flows.transfer and result.notes
    assert result.unserved == {"Ayr": {"rice": 2}}
    assert result_document(result).items() >= json.loads((SAVED / "result.json").read_text("utf-8")).items()


def test_the_checkpoint_still_opens_and_is_written_so(tmp_path):
    formats.write_checkpoint(CHECKPOINT, tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text("utf-8"))["version"] == 2
    for path in (SAVED / "checkpoint.json", tmp_path / "a.json"):
        read = formats.read_checkpoint(path)
        for key in fields(Checkpoint):
            assert np.array_equal(getattr(read, key.name), getattr(CHECKPOINT, key.name)), key.name


def test_what_uses_nothing_new_is_version_1(released):
    path = released / "instance.json"
    assert "".join(instance_json(formats.read(path))) == path.read_text("utf-8")
    result = Result(instance="a", method="highs", status=Status.OPTIMAL, notes=["a warning"])
    assert result_document(result)["version"] == 1
    assert parse_result(result_json(result)) == result
    assert result_document(replace(result, sizes={"Perth": "small"}))["version"] == 2


def test_mixed_instances_round_trip_and_meet_the_schema(tmp_path):
    for instance in (EVERYTHING, *map(mixed, range(60))):
        formats.write(instance, tmp_path / "a.json")
        document = json.loads((tmp_path / "a.json").read_text("utf-8"))
        VALIDATOR.validate(document)
        assert document["version"] == (2 if instance.rules else 1)
        assert formats.read(tmp_path / "a.json") == instance


def test_the_schema_file_is_up_to_date():
    assert schema.PATH.read_text("utf-8") == schema.schema_text(), "run python -m formats.instances.schema"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('{"tea": 10,', '{"tee": 10,', "market 'York': demand names the unknown product 'tee'"),
        ('{"tea": null, "rice": 30}', '{"rice": 30}', "warehouse 'Derby': capacity leaves out 'tea'"),
        ('"min_throughput": 20', '"capacity": 20', "warehouse 'Perth': sizes stand in place of its capacity"),
        ('"capacity": 40', '"capcity": 40', r"warehouse 'Perth', sizes\[0\]: unknown key 'capcity'"),
        (
            '"capacity": 40',
            '"capacity": -40',
            "warehouse 'Perth', .*size 'small': capacity must not be negative",
        ),
        ('"share": 0.5', '"share": 50', r"service\[0\]: .*share must lie between 0 and 1"),
        (', "share": 0.5', "", "service level has no share"),
        ('"rice": [', '"rye": [', "outbound names the unknown product 'rye'"),
        ("[9, 8]", '[9, "8"]', r"outbound\['rice'\]\[0\]\[1\]: the cost from 'Derby' to 'Ayr'"),
        ("[100, 90]", "[100, true]", "the distance from 'Derby' to 'Ayr' must be a number"),
        ("[null, null]", "[1, null]", "cycle through warehouse 'Perth'"),
        ('"single_source": true', '"single_source": "yes"', "single_source must be true or false"),
        ('{"name": "tea"}', '"tea"', r"products\[0\]: expected an object with a name"),
    ],
)
def test_bad_input_names_the_site_and_the_key(old, new, message, tmp_path):
    text = (SAVED / "instance.json").read_text("utf-8")
    (tmp_path / "a.json").write_text(text.replace(old, new, 1), "utf-8")
    with pytest.raises(InputError, match=f"a.json.*{message}"):
        formats.read(tmp_path / "a.json")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"transfer_rate": 1}, "with transfers, make"),
        ({"products": [{"name": f"p{n}"} for n in range(4000)]}, "with 4,000 products, make"),
    ],
)
def test_the_limit_on_lanes_counts_transfers_and_products(more, message, tmp_path):
    document = {
        "plants": [{"name": "P"}],
        "warehouses": [{"name": f"W{j}", "fixed_cost": 1} for j in range(7100)],
        "markets": [{"name": "M", "demand": 0}],
    }
    (tmp_path / "a.json").write_text(json.dumps(document | more), "utf-8")
    with pytest.raises(InputError, match=message):
        formats.read(tmp_path / "a.json")


def test_one_capacity_cannot_stand_beside_sizes():
    with pytest.raises(InputError, match="--capacity cannot stand beside the sizes of 'Perth'"):
        formats.read(SAVED / "instance.json", capacity=50)


def test_one_capacity_replaces_those_by_product_with_a_warning(tmp_path):
    formats.write(
        replace(EVERYTHING, warehouses=[EVERYTHING.warehouses[0], NETWORK.warehouses[1]]), tmp_path / "a.json"
    )
    notes = []
    instance = formats.read(tmp_path / "a.json", capacity=50, on_note=notes.append)
    assert [site.capacity for site in instance.warehouses] == [50, 50]
    assert [(note.warning, "'Derby'" in note) for note in notes] == [(True, True)]


def test_plant_costs_can_be_ignored_in_any_format():
    assert formats.read(SAVED / "instance.json", ignore_plant_costs=True).plants[0] == Plant("Hull", 200)
