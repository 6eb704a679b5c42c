"""`sscwlp tui` as a process, in a terminal and without one."""

import signal
import time

import psutil
import pytest
from typer.main import get_command

import formats
import sscwlp
from sscwlp.generators import generate
from sscwlp_tui.cli.app import build_app
from tests.support.commands import run
from tests.support.dashboard import endless
from tests.support.terminal import Terminal


@pytest.fixture(scope="module")
def long_solve(tmp_path_factory):
    path = tmp_path_factory.mktemp("dashboard") / "long.json"
    formats.write(endless(), path)
    return path


def assert_all_end(processes):
    """An orphan stays a zombie until the system's first process collects it."""

    def alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 10
    while any(map(alive, processes)):
        assert time.monotonic() < deadline, processes
        time.sleep(0.05)


def test_without_a_terminal_it_points_to_solve(samples):
    for arguments in ([], [samples / "tiny.json"]):
        code, out, err = run("tui", *arguments)
        assert (code, out) == (2, "")
        assert "sscwlp solve" in err


@pytest.mark.parametrize("options", [[], ["--gap", "7"], ["-o", "plan.doc"]])
def test_bad_input_is_refused_as_solve_refuses_it(tmp_path, options):
    (path := tmp_path / "bad.json").write_text('{"warehouses": [}')
    refusal = run("tui", path, *options)
    assert refusal.code == 2
    assert refusal == run("solve", path, *options)


def test_it_takes_every_option_of_solve():
    commands = get_command(build_app()).commands
    solve, tui = (
        {name for option in commands[key].params for name in option.opts} for key in ("solve", "tui")
    )
    assert solve == tui


def test_quitting_prints_the_summary_and_writes_the_file(samples, tmp_path):
    with Terminal(
        "tui", samples / "tiny.json", "-o", tmp_path / "plan.json", "--threads", 1, NO_COLOR="1"
    ) as terminal:
        terminal.expect("GLPK confirmed")
        # One burst: were `c` and `o` to miss the search box, they would force a warehouse.
        terminal.press("4/co")
        terminal.expect("with “co”")
        terminal.press("\x03")
        code, printed = terminal.finish()
    result = formats.read_result(tmp_path / "plan.json")
    assert (code, result.status) == (0, "optimal")
    assert all(text in printed for text in ("optimal", *result.open))
    assert b"38;5;" not in terminal.output and b"38;2;" not in terminal.output


def test_q_in_the_middle_of_glpk_leaves_no_process(tmp_path):
    formats.write(generate("network", plants=10, warehouses=100, markets=200, ratio=5), tmp_path / "in.json")
    with Terminal("tui", tmp_path / "in.json", "--method", "milp") as terminal:
        terminal.expect(r"Searching.* [2-9]\.\d\d s")
        children = psutil.Process(terminal.process.pid).children(recursive=True)
        terminal.press("q")
        code, printed = terminal.finish()
    assert (code, len(children)) == (130, 2)
    assert "interrupted" in printed
    assert_all_end(children)


def test_q_keeps_the_best_plan_and_the_checkpoint(long_solve, tmp_path):
    files = ["-o", tmp_path / "plan.json", "--checkpoint", tmp_path / "search"]
    with Terminal("tui", long_solve, *files, "--threads", 1) as terminal:
        terminal.expect("Selected: [1-9]")
        terminal.press("q")
        code, printed = terminal.finish()
    result = formats.read_result(tmp_path / "plan.json")
    assert code == 130
    assert result.open and all(name in printed for name in result.open)
    assert len(formats.read_checkpoint(tmp_path / "search").plans)


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL], ids=lambda it: it.name)
def test_a_signal_leaves_the_plan_and_no_process(long_solve, tmp_path, ending):
    with Terminal("tui", long_solve, "-o", tmp_path / "plan.json", "--threads", 1) as terminal:
        terminal.expect("Selected: [1-9]")
        children = psutil.Process(terminal.process.pid).children(recursive=True)
        if ending == signal.SIGHUP:
            terminal.hang_up()
        else:
            terminal.process.send_signal(ending)
        code, _ = terminal.finish()
    assert children
    assert_all_end(children)
    if ending != signal.SIGKILL:
        result = formats.read_result(tmp_path / "plan.json")
        assert (code, result.status) == (128 + ending, "interrupted")
        assert sscwlp.check(endless(), result.plan).faults == []


def test_the_c_locale_gets_plain_characters_and_may_type_any_byte(samples):
    with Terminal("tui", samples / "tiny.json", "--threads", 1, LC_ALL="C", PYTHONUTF8="") as terminal:
        terminal.expect("-Selected: ")
        terminal.press(b"4/\xe9x")
        terminal.expect('with "\\?x"')
        assert terminal.output.isascii()
