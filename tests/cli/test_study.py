import csv
import json
import signal

import pytest

from sscwlp_tui.cli.commands import study as command
from tests.support.commands import run

SMALL = ("study", "--size", 6, "--instances", 2)


@pytest.fixture(autouse=True)
def state(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    return tmp_path / "state"


@pytest.fixture
def jobs(monkeypatch):
    """The jobs begun. SIGTERM comes during the fourth."""
    begun, run_job = [], command.run_job

    def watched(job):
        begun.append(job)
        if len(begun) == 4:
            signal.raise_signal(signal.SIGTERM)
        return run_job(job)

    monkeypatch.setattr(command, "run_job", watched)
    return begun


def test_tables_for_bounds_and_for_searches(state):
    done = run(*SMALL, "A", "P1")
    assert done.code == 0
    for words in ("Class A at size 6: Left side", "vd root", "P1 at size 6, nodes", "vd over R3", "mean"):
        assert words in done.out
    assert "n/a" in next(line for line in done.out.splitlines() if "R4 over R1" in line)
    assert "16/16" in done.err
    assert not list(state.rglob("*.csv"))


def test_json_has_every_run_and_the_tests():
    document = json.loads(run(*SMALL, "P2", "--json").out)
    assert len(document["runs"]) == 10
    for seed in (1, 2):
        optima = [entry["value"] for entry in document["runs"] if entry["seed"] == seed]
        assert optima == pytest.approx([optima[0]] * 5, rel=1e-6)
    assert [test["pairs"] for test in document["tests"]] == [2] * 8


@pytest.mark.parametrize("name", ["runs.csv", "runs.json", None])
def test_an_interrupted_study_resumes(tmp_path, jobs, name):
    arguments = (*SMALL, "P1", "--csv", *(("-o", tmp_path / name) if name else ()))
    first = run(*arguments)
    assert (first.code, "stopped after 3 of 10" in first.err) == (143, True)
    second = run(*arguments)
    assert (second.code, len(jobs)) == (0, 11)
    assert set(first.out.splitlines()) < set(second.out.splitlines())
    assert len(list(csv.DictReader(second.out.splitlines()))) == 10


def test_runs_at_the_limit_are_marked_left_out_and_tried_again_with_more_time(tmp_path):
    arguments = (*SMALL, "P1", "-o", tmp_path / "runs.json")
    done = run(*arguments, "--time-limit", 0)
    document = json.loads((tmp_path / "runs.json").read_text())
    assert (done.code, "0*" in done.out, "10 runs hit the time limit" in done.err) == (0, True, True)
    assert {(test["pairs"], test["t"]) for test in document["tests"]} == {(0, None)}
    assert {entry["status"] for entry in json.loads(run(*arguments, "--json").out)["runs"]} == {"done"}


@pytest.mark.parametrize(
    ("name", "text"), [("a.csv", "name,demand\nx,1\n"), ("a.json", '{"markets": []}'), ("a.json", "[1, 2")]
)
def test_another_file_is_replaced_only_on_request(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    done = run(*SMALL, "P1", "-o", tmp_path / name)
    assert (done.code, "--force" in done.err, (tmp_path / name).read_text()) == (2, True, text)
    assert run(*SMALL, "P1", "-o", tmp_path / name, "--force", "--instances", 1).code == 0


@pytest.mark.parametrize(
    "arguments",
    [
        ["network"],
        ["Q"],
        ["P1", "--method", "milp"],
        ["A", "--instances", 0],
        ["A", "--time-limit", "nan"],
        ["A", "-o", "a.txt"],
        ["A", "--size", 0],
    ],
)
def test_bad_requests_are_refused(arguments):
    done = run("study", *arguments)
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)


def test_only_some_searches():
    document = json.loads(run(*SMALL, "P1", "--json", "--method", "vd", "--method", "r3").out)
    assert [entry["method"] for entry in document["runs"]] == ["r3", "vd"] * 2


def test_a_cluster_gives_the_same_runs():
    pytest.importorskip("distributed")

    def outcomes(*more):
        document = json.loads(run(*SMALL, "P1", "--json", *more).out)
        return [
            (entry["seed"], entry["method"], entry["value"], entry["iterations"])
            for entry in document["runs"]
        ]

    assert outcomes("--cluster", "local") == outcomes() != []
