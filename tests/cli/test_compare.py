import csv
import json

import pytest

import sscwlp
from tests.support.commands import run

SCENARIOS = """
baseline = ["Bhopal", "Hyderabad", "Raipur"]

[[scenario]]
name = "=Flood [/x]"
scale.demand = 10

[[scenario]]
name = "No Hyderabad"
close = ["Hyderabad"]
"""


@pytest.fixture
def compare(samples, tmp_path):
    (tmp_path / "what-if.toml").write_text(SCENARIOS)
    return lambda *options: run(
        "compare", samples / "tiny.json", tmp_path / "what-if.toml", "--threads", 1, *options
    )


def test_rows_match_single_solves_and_are_measured_from_the_baseline(compare, samples):
    done = compare("--json")
    document = json.loads(done.out)
    baseline, base, flood, without = document["scenarios"]
    assert (done.code, document["reference"], document["open_in_all"]) == (0, "baseline", ["Bhopal"])
    for row, options in ((baseline, ["--min-open", 3]), (base, []), (without, ["--close", "Hyderabad"])):
        alone = json.loads(run("solve", samples / "tiny.json", "--json", *options).out)
        assert (row["objective"], row["open"]) == (alone["objective"], alone["open"])
        assert row["change"] == alone["objective"] - baseline["objective"]
    assert (without["opened"], without["closed"]) == ([], ["Hyderabad"])
    assert (flood["status"], flood["objective"], flood["change"]) == ("infeasible", None, None)
    assert "need 1,200" in flood["reason"]


def test_tables_show_the_reason_and_the_common_sites(compare):
    out = compare().out
    assert "=Flood [/x] is infeasible" in out
    assert "Open in all  Bhopal" in out


def test_csv_holds_no_formula(compare, tmp_path):
    done = compare("--csv", "-o", tmp_path / "out.csv")
    assert done.out == (tmp_path / "out.csv").read_text()
    rows = list(csv.DictReader(done.out.splitlines()))
    assert [row["name"] for row in rows] == ["baseline", "base", "'=Flood [/x]", "No Hyderabad"]
    assert (rows[3]["open"], float(rows[3]["fixed_cost"])) == ("Bhopal; Raipur", 800)
    assert float(rows[1]["change"]) < 0


def test_a_sweep_needs_no_file(samples):
    rows = json.loads(run("compare", samples / "tiny.json", "--sweep", "1-3", "--json").out)["scenarios"]
    assert [len(row["open"]) for row in rows] == [2, 0, 2, 3]


def test_a_limit_in_any_row_is_exit_4(samples):
    done = run(
        "compare", samples / "india.json", samples / "india-scenarios.toml", "--node-limit", 1, "--threads", 1
    )
    assert done.code == 4
    assert "node_limit" in done.out and "Gap" in done.out


def test_a_cluster_gives_the_same_rows(compare):
    pytest.importorskip("distributed")
    assert compare("--csv", "--cluster", "local").out == compare("--csv").out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--sweep", "3-2"], "rising range"),
        (["--sweep", "2-9"], "3 at most"),
        (["--json", "--csv"], "not both"),
        (["-o", "out.pdf"], ".csv or .json"),
    ],
)
def test_bad_usage(compare, options, words):
    done = compare(*options)
    assert (done.code, done.out) == (2, "")
    assert words in done.err


def test_a_sweep_cut_short_is_no_worse_than_the_base_at_its_count(samples, monkeypatch):
    def solve_all_but_the_base_briefly(instance, **keywords):
        brief = instance.max_open is not None
        return sscwlp.solve(instance, **keywords | {"node_limit": 1 if brief else None})

    monkeypatch.setattr("sscwlp.planning.comparison.solve", solve_all_but_the_base_briefly)
    done = run("compare", samples / "iberia.json", "--sweep", 8, "--threads", 1, "--json")
    base, swept = json.loads(done.out)["scenarios"]
    assert (len(base["open"]), swept["objective"]) == (8, pytest.approx(base["objective"]))
