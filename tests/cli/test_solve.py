import csv
import json
import shutil

import pytest

from sscwlp import SolverError
from tests.support.commands import run


@pytest.fixture
def tiny(samples, tmp_path):
    return shutil.copy(samples / "tiny.json", tmp_path)


def solved(*arguments, code=0):
    done = run("solve", *arguments, "--json", "--threads", 1)
    assert done.code == code, done.err
    return json.loads(done.out)


def test_tables_go_to_standard_output_and_plain_rows_to_standard_error(samples):
    done = run("solve", samples / "india.json", "--threads", 1, "--alternatives", 2)
    assert done.code == 0
    for words in ("optimal", "465,988,778.82", "Open warehouses (9 of 25)", "Alternatives", "Coimbatore"):
        assert words in done.out
    assert done.err.splitlines()[-1].endswith("done")
    assert "\x1b" not in done.out + done.err


def test_json_is_the_same_document_as_the_file(tiny, tmp_path):
    done = run("solve", tiny, "--json", "--quiet", "-o", tmp_path / "plan.json")
    assert (done.code, done.err) == (0, "")
    assert json.loads(done.out) == json.loads((tmp_path / "plan.json").read_text())
    assert json.loads(done.out)["confirmed_by"] == "glpk"


def test_modelling_options_reach_the_solver(tiny):
    assert solved(tiny, "--open", "Bhopal, Raipur", "--close", "Hyderabad")["open"] == ["Bhopal", "Raipur"]
    assert len(solved(tiny, "--min-open", 3)["open"]) == 3


def test_a_comma_may_be_part_of_a_name(tmp_path):
    sites = [{"name": "Portland, OR", "fixed_cost": 9}, {"name": "Reno"}]
    network = {"warehouses": sites, "markets": [{"name": "M", "demand": 1}], "outbound": [[1], [1]]}
    (tmp_path / "in.json").write_text(json.dumps(network))
    assert solved(tmp_path / "in.json", "--open", "Portland, OR", "--close", "Reno")["objective"] == 10


def test_infeasible_has_its_code_and_reason(tiny):
    assert "can deliver at most 80" in solved(tiny, "--max-open", 1, code=3)["reason"]
    assert "raise max_open" in run("solve", tiny, "--max-open", 1).out


def test_a_limit_reports_the_best_plan_so_far(samples):
    result = solved(samples / "india.json", "--node-limit", 1, code=4)
    assert result["status"] == "node_limit"
    assert result["lower_bound"] < result["objective"]


def test_a_run_without_a_plan_spares_the_plan_it_started_from(tiny, tmp_path):
    plan = tmp_path / "plan.json"
    first = solved(tiny, "-o", plan)
    assert solved(tiny, "--start", plan)["objective"] == first["objective"]
    solved(tiny, "--start", plan, "-o", plan, "--max-open", 1, code=3)
    assert json.loads(plan.read_text()) == first


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--open", "Bopal"], "tiny.json: there is no warehouse 'Bopal' (did you mean 'Bhopal'?)"),
        (["--open", "Bhopal", "--close", "Bhopal"], "both open and closed"),
        (["--min-open", 3, "--max-open", 2], "min_open (3) is above max_open (2)"),
        (["--max-distance", 5], "max_distance needs coordinates"),
        (["--outbound-rate", 5], "both outbound costs and outbound_rate"),
        (["--method", "vb"], "unknown method"),
        (["--gap", 5], "the gap is a fraction"),
        (["--time-limit", "nan"], "the time limit"),
        (["--start", "absent.json"], "absent.json"),
        (["-o", "absent/plan.json"], "cannot write it"),
        (["-o", "plan.pdf"], "a result is written as"),
        (["-o", "./tiny.json"], "-o would overwrite it"),
        (["-o", "-"], "use --json"),
    ],
)
def test_bad_options_are_refused_before_the_solve(tiny, tmp_path, monkeypatch, options, words):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr("sscwlp.solve")
    done = run("solve", tiny, *options)
    assert (done.code, done.out) == (2, "")
    assert words in done.err


def test_coordinates_need_a_rate(tmp_path):
    sites = {
        "warehouses": [{"name": "W", "x": 0, "y": 0}],
        "markets": [{"name": "M", "demand": 2, "x": 3, "y": 4}],
    }
    (tmp_path / "in.json").write_text(json.dumps(sites))
    done = run("solve", tmp_path / "in.json")
    assert done.code == 2
    assert "in.json" in done.err and "--outbound-rate" in done.err
    assert solved(tmp_path / "in.json", "--outbound-rate", 3, "--road-factor", 1.5)["objective"] == 45


def test_a_failed_solver_is_exit_1(tiny, monkeypatch):
    def fail(*_, **__):
        raise SolverError("the plan failed its check")

    monkeypatch.setattr("sscwlp.solve", fail)
    assert run("solve", tiny) == (1, "", "error: the plan failed its check\n")


def test_names_stay_text(tmp_path):
    name = "Depot [/x] :smile: \x1b[2J"
    network = {"warehouses": [{"name": name}], "markets": [{"name": "M", "demand": 1}], "outbound": [[1]]}
    (tmp_path / "in.json").write_text(json.dumps(network))
    for options in ([], ["--close", name]):
        done = run("solve", tmp_path / "in.json", *options)
        assert r"Depot [/x] :smile: \x1b[2J" in done.out
        assert "\x1b" not in done.out + done.err


def test_the_depot_problem_solves_untouched(data):
    rows = (data / "expected.csv").read_text().splitlines()
    expected = next(row for row in csv.DictReader(rows) if "williams" in row["path"])
    assert solved(data / "planners" / "williams")["objective"] == pytest.approx(float(expected["objective"]))
