"""`sscwlp batch`."""

import json
import subprocess
from dataclasses import replace

import pytest

import formats
import sscwlp
from sscwlp.generators import generate
from tests.support.commands import COMMAND, run
from tests.support.instances import branching


def small(seed):
    return generate("network", seed=seed, plants=2, warehouses=6, markets=10, ratio=3)


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / name for name in ("north.json", "south.csv", "east.json")]
    for seed, path in enumerate(paths):
        formats.write(small(seed), path)
    return paths


def rows(*arguments):
    code, out, _ = run("batch", "--json", *arguments)
    return code, json.loads(out)["instances"]


def test_a_bad_file_does_not_stop_the_rest(files, tmp_path):
    files[0].write_text("{")
    code, out, err = run("batch", *files, "-o", tmp_path / "out")
    assert code == 2
    assert "north.json" in err and "3/3" in err
    assert out.count("optimal") == 2 and "error" in out
    assert sorted(path.name for path in (tmp_path / "out").glob("*.json")) == ["east.json", "south.json"]
    assert formats.read_result(tmp_path / "out" / "south.json").open == sscwlp.solve(small(1)).open


def test_only_what_has_changed_is_solved_again(files, tmp_path):
    def skipped(*options):
        return [row["skipped"] for row in rows(*files, "-o", tmp_path / "out", *options)[1]]

    assert skipped() == [False] * 3
    assert skipped("--time-limit", 99) == [True] * 3
    formats.write(small(9), files[0])
    (tmp_path / "out" / "east.json").unlink()
    assert skipped() == [False, True, False]
    assert skipped("--gap", 0.1) == [False] * 3


def test_a_limited_result_stands_only_for_that_limit(tmp_path):
    formats.write(branching(), tmp_path / "a.json")
    runs = [rows(tmp_path / "a.json", "-o", tmp_path / "out", "--node-limit", limit) for limit in (2, 2, 3)]
    assert [(code, row["skipped"], row["nodes"]) for code, (row,) in runs] == [
        (4, False, 2),
        (4, True, 2),
        (4, False, 3),
    ]


def test_files_of_one_name_get_a_result_each(tmp_path):
    paths = [tmp_path / "a" / "net.json", tmp_path / "b" / "net.json", tmp_path / "b" / "net.csv"]
    for seed, path in enumerate(paths):
        path.parent.mkdir(exist_ok=True)
        formats.write(small(seed), path)
    _, listed = rows(*paths, "-o", tmp_path / "out")
    saved = [formats.read_result(row["result"]).objective for row in listed]
    assert saved == pytest.approx([sscwlp.solve(small(seed)).objective for seed in range(3)])


def test_no_instance_is_overwritten(files, tmp_path):
    formats.write(small(7), tmp_path / "south.json")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for path in files[:2]:
        assert run("batch", path, "-o", tmp_path).code == 2
    assert all(path.read_bytes() == content for path, content in before.items())


def test_an_infeasible_instance_is_a_row(files, tmp_path):
    formats.write(replace(small(0), max_open=0), files[0])
    code, listed = rows(*files, "-o", tmp_path / "out")
    assert (code, [row["status"] for row in listed]) == (3, ["infeasible", "optimal", "optimal"])


def test_on_a_cluster(files, tmp_path):
    expected = [sscwlp.solve(small(seed)).open for seed in range(3)]
    command = [
        *COMMAND,
        "batch",
        *files,
        tmp_path / "absent.json",
        "-o",
        tmp_path / "out",
        "--cluster",
        "local",
        "--json",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert [row["open"] for row in json.loads(done.stdout)["instances"]] == [*expected, None]
