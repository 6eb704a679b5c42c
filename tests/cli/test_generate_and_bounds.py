import json

import pytest

import formats
from sscwlp.generators import generate
from tests.support.commands import run

SMALL = ("--plants", 3, "--warehouses", 8, "--markets", 12)


@pytest.fixture
def network(tmp_path):
    assert run("generate", "network", *SMALL, "-o", tmp_path / "net.json").code == 0
    return tmp_path / "net.json"


@pytest.mark.parametrize("name", ["net.json", "net.csv", "net.xlsx", "net/"])
def test_generate_writes_any_format(tmp_path, name):
    done = run("generate", "network", *SMALL, "--ratio", 2, "--seed", 5, "-o", f"{tmp_path}/{name}")
    assert (done.code, done.out) == (0, "")
    assert formats.read(tmp_path / name) == generate(
        "network", seed=5, plants=3, warehouses=8, markets=12, ratio=2
    )


def test_generate_writes_to_standard_output_by_default():
    assert json.loads(run("generate", "p1").out)["name"] == "P1-seed1"


@pytest.mark.parametrize("arguments", [["P9"], ["A", "--ratio", 0], ["A", "-o", "a.pdf"]])
def test_generate_refuses_bad_requests(arguments):
    done = run("generate", *arguments)
    assert (done.code, done.out) == (2, "")


def test_bounds_as_json_and_as_tables(network):
    done = run("bounds", network, "--json", "-q")
    document = json.loads(done.out)
    assert (done.code, done.err, document["status"]) == (0, "", "done")
    assert document["whole"]["r4"] == pytest.approx(
        json.loads(run("solve", network, "--json").out)["objective"]
    )
    for part in ("left", "right", "whole"):
        values, details = document[part], document["details"][part]
        assert list(values) == ["r1", "r2", "r3", "r4"]
        assert details["r1"]["gap"] == pytest.approx(1 - values["r1"] / values["r4"])
        assert details["r2"]["iterations"] > 0
    assert document["whole"]["r1"] <= document["vd_root"] <= document["whole"]["r4"]
    tables = run("bounds", network).out
    assert all(words in tables for words in ("CPLP_L", "CPLP_R", "vd root", f"{document['left']['r3']:,.2f}"))


def test_bounds_says_what_it_could_not_finish(network):
    done = run("bounds", network, "--json", "--time-limit", 0)
    document = json.loads(done.out)
    assert (done.code, document["status"], document["right"]["r4"]) == (4, "time_limit", None)
    assert "Right side (CPLP_R): R4 was not finished within the time limit" in done.err


def test_bounds_without_plants_has_no_left_side(tmp_path):
    run("generate", "network", *SMALL, "--plants", 0, "-o", tmp_path / "one.json")
    done = run("bounds", tmp_path / "one.json", "--json")
    document = json.loads(done.out)
    assert set(document["left"].values()) == {None}
    assert document["right"] == document["whole"]
    assert (done.code, "no left side" in done.err) == (0, True)


def test_bounds_of_an_infeasible_instance(network):
    done = run("bounds", network, "--max-open", 1, "--json")
    assert (done.code, json.loads(done.out)["status"]) == (3, "infeasible")
    assert json.loads(done.out)["reason"]
