import json

import pytest

import formats
from formats.results.files import require_result_path
from sscwlp import Flow, Flows, InputError, Instance, Market, Plan, Warehouse
from tests.support.plans import NETWORK, result_of

PLAN = Plan(["W"], Flows(outbound=[Flow("W", "M", 1)]))


def lane(start, end):
    return Instance(warehouses=[Warehouse("W", **start)], markets=[Market("M", 1, **end)], outbound=[[1]])


def features(folder, instance, result):
    formats.write_result(result, folder / "plan.geojson", instance=instance)
    document = json.loads((folder / "plan.geojson").read_text(encoding="utf-8"))
    assert document["type"] == "FeatureCollection"
    return document["features"]


def test_every_site_and_flow_is_a_feature_with_longitude_first(tmp_path):
    found = features(tmp_path, NETWORK, result_of())
    assert [each["geometry"]["type"] for each in found] == ["LineString"] * 8 + ["Point"] * 9
    indore = next(each for each in found if each["properties"].get("name") == "Indore")
    assert (indore["geometry"]["coordinates"], indore["properties"]["size"]) == ([75.9, 22.7], "small")
    assert sum(each["properties"]["cost"] for each in found) == pytest.approx(result_of().objective)


@pytest.mark.parametrize(
    ("start", "end", "coordinates"),
    [
        (170, -150, [[[170, 0], [180, 10]], [[-180, 10], [-150, 40]]]),
        (190, 150, [[[-170, 0], [-180, 10]], [[180, 10], [150, 40]]]),
        (359.9, -350, [[-0.1, 0], [10, 40]]),
        (180, -170, [[-180, 0], [-170, 40]]),
        (-180, 180, [[180, 0], [180, 40]]),
    ],
)
def test_lines_take_the_short_way_and_are_cut_at_the_antimeridian(start, end, coordinates, tmp_path):
    instance = lane({"lat": 0, "lon": start}, {"lat": 40, "lon": end})
    assert (
        features(tmp_path, instance, result_of(instance, PLAN))[0]["geometry"]["coordinates"] == coordinates
    )


def test_a_site_that_is_not_on_the_globe_has_no_geometry(tmp_path):
    instance = lane({"lat": 1, "lon": 2}, {"x": 3, "y": 4})
    found = features(tmp_path, instance, result_of(instance, PLAN))
    assert [each["geometry"] for each in found] == [None, None, {"type": "Point", "coordinates": [2, 1]}]


@pytest.mark.parametrize(("place", "message"), [({}, "no coordinates"), ({"x": 1, "y": 2}, "only x and y")])
def test_a_network_that_is_not_on_the_globe_is_refused_before_the_solve(place, message, tmp_path):
    with pytest.raises(InputError, match=message):
        require_result_path(tmp_path / "plan.geojson", lane(place, place))
