"""`solve --checkpoint` and `--cluster`."""

import itertools
import json
import math
import socket
import subprocess
import time

import pytest

import formats
import sscwlp
from sscwlp.cluster import connection
from tests.support.commands import COMMAND, run
from tests.support.instances import branching, endless


@pytest.fixture
def network(tmp_path):
    formats.write(branching(), tmp_path / "network.json")
    return tmp_path / "network.json"


def solved(*arguments):
    code, out, _ = run("solve", "--json", *arguments)
    return code, json.loads(out)


def test_the_same_command_resumes(network, tmp_path):
    arguments = (network, "--checkpoint", tmp_path / "tree")
    assert [solved(*arguments, "--node-limit", 25)[1]["nodes"] for _ in range(2)] == [25, 50]
    code, result = solved(*arguments)
    assert (code, result["open"]) == (0, sscwlp.solve(branching()).open)


def test_a_killed_run_resumes_from_its_last_interval(tmp_path):
    formats.write(endless(), tmp_path / "large.json")
    tree, deadline = tmp_path / "tree", time.monotonic() + 240
    arguments = [tmp_path / "large.json", "--checkpoint", tree]
    with subprocess.Popen([*COMMAND, "solve", "--quiet", *arguments]) as process:
        while not (tree.exists() and formats.read_checkpoint(tree).nodes) and time.monotonic() < deadline:
            time.sleep(0.1)
        process.kill()
    saved = formats.read_checkpoint(tree)
    code, result = solved(*arguments, "--node-limit", 3)
    assert (code, result["nodes"]) == (4, saved.nodes + 3)
    assert saved.bounds.min() <= result["lower_bound"] < result["objective"]


def test_a_checkpoint_that_cannot_serve_is_refused_and_kept(network, tmp_path):
    tree = tmp_path / "tree"
    solved(network, "--checkpoint", tree, "--node-limit", 2)
    before = tree.read_bytes(), network.read_bytes()
    for arguments, cause in (
        ((tree, "--max-open", 30), "different instance"),
        ((tree, "--gap", 0.1), "different options"),
        ((tree, "--method", "milp"), "only vd"),
        ((network,), "a file of its own"),
        ((tmp_path / "nowhere" / "tree",), "cannot write"),
    ):
        code, _, err = run("solve", network, "--checkpoint", *arguments)
        assert (code, cause in err) == (2, True), err
    assert (tree.read_bytes(), network.read_bytes()) == before


@pytest.mark.parametrize("failures", [1, math.inf])
def test_a_checkpoint_that_cannot_be_saved_does_not_cost_the_plan(failures, network, tmp_path, monkeypatch):
    tree, write, attempts = tmp_path / "tree", formats.write_checkpoint, itertools.count()
    solved(network, "--checkpoint", tree, "--node-limit", 2)
    before, solve = tree.read_bytes(), sscwlp.solve

    def write_unless_full(checkpoint, path):
        if next(attempts) < failures:
            raise sscwlp.InputError("tree: cannot write it: No space left on device")
        write(checkpoint, path)

    def solve_with_an_early_save(instance, **keywords):
        keywords["on_checkpoint"](keywords["resume"])
        return solve(instance, **keywords)

    monkeypatch.setattr(formats, "write_checkpoint", write_unless_full)
    monkeypatch.setattr(sscwlp, "solve", solve_with_an_early_save)
    code, out, err = run("solve", network, "--checkpoint", tree, "--json", "--threads", 1)
    assert (json.loads(out)["status"], err.count("the search goes on")) == ("optimal", 1)
    assert (code, tree.read_bytes() == before) == ((0, False) if failures == 1 else (2, True))


def test_a_local_cluster(network):
    expected = sscwlp.solve(branching()).open
    done = subprocess.run(
        [*COMMAND, "solve", network, "--cluster", "local", "--json", "-q"], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["open"] == expected


def test_a_scheduler_that_is_not_there(network, monkeypatch):
    monkeypatch.setattr(connection, "CONNECT_SECONDS", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        code, _, err = run("solve", network, "--cluster", f"tcp://127.0.0.1:{held.getsockname()[1]}")
    assert code == 2
    assert "cannot join a scheduler" in err
