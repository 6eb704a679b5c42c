"""Small files, each shaped like a public one, with the value that is right for it."""

import csv
import json
import shlex

import pytest

from tests.support.commands import run
from tests.support.tables import ways_out

FAULTS = """two-fixed-costs cost-per-container warning-behind-notes lane-switched-off two-capacities
floor-area whole-demand-list whole-demand-matrix.xlsx uncalculated-formulas.xlsx currencies-in-formats.xlsx
minimum-throughput.csv single-sourcing.xlsx must-open.csv status-required.csv radius-by-road.xlsx
radius-without-coordinates.xlsx rate-flag rate-override.xlsx degrees-as-x-y.csv no-warehouses
sites-only-in-matrices scenarios-beside unit-in-corner markets-as-candidates demand-by-product
demand-in-columns sizes-in-columns hubs-and-warehouses bare-matrix names-disagree scratch-table
two-lane-tables ampl.dat strict.xlsx empty-fill.xlsx"""
NO_OPTION_HELPS = ("uncalculated-formulas.xlsx", "currencies-in-formats.xlsx", "bare-matrix", "ampl.dat")


@pytest.fixture(scope="module")
def expected(data):
    with (data / "faults" / "expected.csv").open(encoding="utf-8", newline="") as file:
        return {row["path"]: row for row in csv.DictReader(file)}


def solve(path, *options):
    return run("solve", path, "--method", "milp", "--json", *options)


@pytest.mark.parametrize("name", FAULTS.split())
def test_the_value_is_right_at_once_or_by_the_first_way_out(name, expected, data):
    row, path = expected[name], data / "faults" / name
    options = shlex.split(row["options"])
    done = solve(path, *options)
    if row["must"] == "refuse" or (row["must"] == "ask" and done.code):
        assert done.code == 2 and row["mentions"] in done.err
        if name in NO_OPTION_HELPS:
            assert "sscwlp recipe" in done.err or "sscwlp init" in done.err
            return
        done = solve(path, *options, *ways_out(done.err[done.err.index("error:") :])[0])
    assert done.code == 0, done.err
    assert json.loads(done.out)["objective"] == pytest.approx(float(row["objective"]), rel=1e-5)


def test_every_file_is_tried(expected):
    assert set(expected) == set(FAULTS.split())


def test_degrees_under_x_and_y_are_a_warning_that_travels_with_the_result(data):
    path = data / "faults" / "degrees-as-x-y.csv"
    (warning,) = [note for note in json.loads(solve(path).out)["notes"] if "look like degrees" in note]
    objective = json.loads(solve(path, *ways_out(warning)[0]).out)["objective"]
    assert objective == pytest.approx(2030.81, rel=1e-5)


def test_a_switch_may_be_named_as_the_status(data):
    done = solve(data / "faults" / "must-open.csv", "--column", "status=Must open")
    assert json.loads(done.out)["objective"] == pytest.approx(1620)
