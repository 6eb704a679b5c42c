"""Real processes: signals, lost terminals, closed pipes and foreign encodings."""

import json
import os
import random
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest

from tests.support.commands import COMMAND, run

pty = pytest.importorskip("pty")
PATIENCE = 20
"""Seconds to wait for an exit: far more than it takes, and far less than the work that it cuts short."""


@pytest.fixture(scope="module")
def endless(tmp_path_factory, samples):
    """A network with a first plan at once and no proof for a long while."""
    draw = random.Random(1)

    def sites(count, **ranges):
        return [
            {"name": f"s{n}", "x": draw.random(), "y": draw.random()}
            | {k: draw.uniform(*r) for k, r in ranges.items()}
            for n in range(count)
        ]

    path = tmp_path_factory.mktemp("signals") / "endless.json"
    network = {
        "plants": sites(20, supply=(400, 1000)),
        "warehouses": sites(400, capacity=(100, 120), fixed_cost=(100, 110)),
        "markets": sites(500, demand=(5, 35)),
    }
    path.write_text(json.dumps(network | {"inbound_rate": 5, "outbound_rate": 10}))
    assert run("solve", samples / "tiny.json").code == 0, "the kernels are compiled from here on"
    return path


@contextmanager
def started(*arguments, **keywords):
    keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | keywords
    with subprocess.Popen([*COMMAND, *map(str, arguments), "--threads", "1"], **keywords) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(process, words):
    assert any(words in line for line in process.stderr), f"the process ended without saying {words!r}"


def stopped(process, number):
    process.send_signal(number)
    out, err = process.communicate(timeout=PATIENCE)
    assert process.returncode == 128 + number
    assert "Traceback" not in err
    return json.loads(out)


def assert_holds_a_plan(path, instance, status="interrupted"):
    result = json.loads(path.read_text())
    assert result["status"] == status
    assert result["lower_bound"] < result["objective"] and result["gap"] > 0
    assert run("check", instance, path).code == 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_best_plan(endless, tmp_path, number):
    with started("solve", endless, "--json", "-o", tmp_path / "plan.json") as process:
        wait_for(process, "%")  # a gap, so both a plan and a bound
        assert stopped(process, number) == json.loads((tmp_path / "plan.json").read_text())
    assert_holds_a_plan(tmp_path / "plan.json", endless)


def test_a_time_limit_leaves_the_best_plan(endless, tmp_path):
    assert run("solve", endless, "--time-limit", 2, "--threads", 1, "-o", tmp_path / "plan.json").code == 4
    assert_holds_a_plan(tmp_path / "plan.json", endless, "time_limit")


def test_a_lost_terminal_leaves_the_best_plan(endless, tmp_path):
    terminal, line = pty.openpty()
    session = {"env": os.environ | {"TERM": "xterm"}, "preexec_fn": lambda: os.login_tty(line)}
    with started("solve", endless, "-o", tmp_path / "plan.json", **session) as process:
        os.close(line)
        seen = b""
        while b"%" not in seen:
            seen += os.read(terminal, 4096)
        os.close(terminal)
        assert process.wait(PATIENCE) == 128 + signal.SIGHUP
    assert b"searching" in seen and b"\r" in seen
    assert_holds_a_plan(tmp_path / "plan.json", endless)


def test_nohup_is_respected(endless):
    with started(
        "solve", endless, "--json", preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)
    ) as process:
        wait_for(process, "searching")
        process.send_signal(signal.SIGHUP)
        time.sleep(0.1)
        assert stopped(process, signal.SIGTERM)["status"] == "interrupted"


def test_a_signal_during_reading_spares_an_earlier_result(tmp_path):
    os.mkfifo(tmp_path / "slow.json")
    (tmp_path / "plan.json").write_text("yesterday's plan")
    with (
        started("solve", tmp_path / "slow.json", "--json", "-o", tmp_path / "plan.json") as process,
        (tmp_path / "slow.json").open("w"),
    ):
        result = stopped(process, signal.SIGTERM)
    assert (result["status"], result["objective"]) == ("interrupted", None)
    assert (tmp_path / "plan.json").read_text() == "yesterday's plan"


def test_a_signal_does_not_wait_for_the_compiler(samples, tmp_path):
    with started(
        "solve", samples / "tiny.json", "--json", env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    ) as process:
        wait_for(process, "Compiling the solver")
        assert stopped(process, signal.SIGINT)["objective"] is None


def test_an_interrupted_comparison_keeps_its_finished_rows(endless, tmp_path):
    (tmp_path / "s.toml").write_text("baseline = []\n[[scenario]]\nname = 'later'")
    with started("compare", endless, tmp_path / "s.toml", "--json") as process:
        wait_for(process, "1/3")
        rows = stopped(process, signal.SIGINT)["scenarios"]
    assert [row["status"] for row in rows] == ["infeasible", "interrupted", "interrupted"]


def test_closed_pipes_change_neither_the_file_nor_the_exit_code(samples, tmp_path):
    with started("solve", samples / "tiny.json", "-o", tmp_path / "plan.json") as process:
        process.stdout.close()
        process.stderr.close()
        assert process.wait(120) == 0
    assert json.loads((tmp_path / "plan.json").read_text())["status"] == "optimal"


def test_an_ascii_terminal_gets_every_name(samples, tmp_path):
    path = tmp_path / "in.json"
    path.write_text((samples / "tiny.json").read_text().replace("Bhopal", "Łódź"), encoding="utf-8")
    plain = os.environ | {"PYTHONIOENCODING": "ascii"}
    with started("solve", path, env=plain) as process:
        assert r"\u0141\xf3d\u017a" in process.communicate()[0]
    report = subprocess.run(
        [*COMMAND, "check", path, "--open", "Łódź", "--json"], env=plain, capture_output=True
    )
    assert json.loads(report.stdout)["forced_open"] == ["Łódź"]
