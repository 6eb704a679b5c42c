"""The general model through the commands."""

import json
import shutil
from pathlib import Path

import pytest

import formats
from formats import Note
from sscwlp import SolverError
from sscwlp.planning.comparison import Trial
from sscwlp_tui.cli.options.reading import Reading
from tests.support.commands import run

# Each plant has a warehouse of its own nearby; both markets lie between them.
NETWORK = {
    "plants": [
        {"name": "Hull", "fixed_cost": 10, "x": 0, "y": 0},
        {"name": "Cork", "fixed_cost": 50, "x": 10, "y": 0},
    ],
    "warehouses": [
        {
            "name": "York",
            "x": 1,
            "y": 0,
            "sizes": [{"name": "small", "capacity": 5, "fixed_cost": 1}, {"name": "large", "fixed_cost": 4}],
        },
        {"name": "Bath", "capacity": 4, "fixed_cost": 20, "x": 9, "y": 0},
    ],
    "markets": [{"name": "Ely", "demand": 6, "x": 2, "y": 0}, {"name": "Rye", "demand": 3, "x": 8, "y": 0}],
    "inbound_rate": 1,
    "outbound_rate": 1,
}


@pytest.fixture(autouse=True)
def network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("net.json").write_text(json.dumps(NETWORK), encoding="utf-8")


def printed(*arguments):
    done = run(*arguments, "--json")
    assert done.code in (0, 4), done.err
    return json.loads(done.out)


@pytest.mark.parametrize(
    ("options", "cost", "plants", "warehouses"),
    [
        ([], 50, ["Hull"], ["York"]),
        (["--method", "highs", "--open-plant", "Cork"], 100, ["Hull", "Cork"], ["York"]),
        (["--close-plant", "Hull"], 135, ["Cork"], ["York", "Bath"]),
        (["--service", "1:50%", "--service", "1:0.9"], 74.2, ["Hull"], ["York", "Bath"]),
    ],
)
def test_flags_reach_the_solver(options, cost, plants, warehouses):
    result = printed("solve", "net.json", *options)
    assert (round(result["objective"], 6), result["open_plants"], result["open"]) == (
        cost,
        plants,
        warehouses,
    )


def test_flags_are_written_and_described():
    flags = ["--single-source", "--transfer-rate", 2, "--service", "5:0.5", "--close-plant", "Cork"]
    assert run("convert", "net.json", "all.json", *flags).code == 0
    report = printed("check", "all.json")
    assert (report["lanes"]["transfer"], report["single_sourced"], report["capacity"]) == (2, 2, None)
    assert (report["service"], report["forced_closed_plants"]) == ([{"within": 5, "share": 0.5}], ["Cork"])
    assert "plant Cork" in run("check", "all.json").out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "--service", "300"], "such as 300:0.9"),
        (["solve", "--service", "300:90"], "share must lie between 0 and 1"),
        (["solve", "--open-plant", "York"], "there is no plant 'York'"),
        (["solve", "-o", "plan.geojson"], "lat"),
        (["solve", "--method", "r3"], "plants to open, sizes"),
        (["bounds"], "plants to open, sizes"),
    ],
)
def test_refusals(arguments, words):
    done = run(*arguments, "net.json")
    assert (done.code, done.out) == (2, "")
    assert words in done.err


def test_a_start_gives_its_plants_and_sizes():
    first = printed("solve", "net.json", "--close-plant", "Hull", "-o", "plan.json")
    assert printed("check", "net.json", "plan.json")["plan"]["faults"] == []
    kept = printed("solve", "net.json", "--start", "plan.json", "--time-limit", 0)
    assert (kept["objective"], kept["open_plants"]) == (first["objective"], ["Cork"])


def test_scenarios_are_compared_on_a_page():
    Path("s.toml").write_text('[[scenario]]\nname = "Abroad"\nonly_plants = ["Cork"]', encoding="utf-8")
    rows = printed("compare", "net.json", "s.toml", "-o", "out.html")["scenarios"]
    assert [(row["objective"], row["opened_plants"]) for row in rows] == [(50, []), (135, ["Cork"])]
    assert "Abroad" in Path("out.html").read_text(encoding="utf-8")


def test_a_failure_keeps_the_rows_before_it(monkeypatch):
    def fail_at_two(trial, solve=Trial.run, **observers):
        if trial.scenario.name == "exactly 2 open":
            raise SolverError("out of luck")
        return solve(trial, **observers)

    monkeypatch.setattr(Trial, "run", fail_at_two)
    done = run("compare", "net.json", "--sweep", "1-2", "-o", "out.json")
    rows = json.loads(Path("out.json").read_text(encoding="utf-8"))["scenarios"]
    assert (done.code, [row["objective"] for row in rows]) == (1, [50, 50, None])


def test_every_warning_is_printed_and_travels_with_every_result(monkeypatch):
    warnings = [f"assumption {number}" for number in range(20)]

    def read(_, path, on_note):
        for note in (Note("a lesser note"), *(Note(text, warning=True) for text in warnings)):
            on_note(note)
        return formats.read(path)

    monkeypatch.setattr(Reading, "read", read)
    done = run("solve", "net.json", "--json")
    assert json.loads(done.out)["notes"] == warnings
    assert all(f"note: {text}\n" in done.err for text in warnings)
    assert printed("compare", "net.json", "--sweep", 1)["notes"] == warnings
    run("batch", "net.json", "-o", "out")
    assert formats.read_result("out/net.json").notes == warnings


def test_a_batch_solves_general_instances_once():
    run(
        "generate",
        "general",
        "--warehouses",
        4,
        "--markets",
        5,
        "--products",
        2,
        "--rules",
        "sizes",
        "-o",
        "made.xlsx",
    )
    assert formats.read("made.xlsx").rules == ("products", "sizes")
    runs = [printed("batch", "net.json", "made.xlsx", "-o", "out")["instances"] for _ in range(2)]
    assert [[(row["status"], row["skipped"]) for row in rows] for rows in runs] == [
        [("optimal", False)] * 2,
        [("optimal", True)] * 2,
    ]


def test_a_batch_of_version_1_is_not_solved_again(samples):
    shutil.copytree(Path(__file__).parent / "released_batch", "out")
    assert printed("batch", samples / "tiny.json", "-o", "out")["instances"][0]["skipped"]
