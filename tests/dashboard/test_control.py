"""Steering the solver, and saving what it found."""

import asyncio
import os
import signal
import time

import pytest

import formats
import sscwlp
from sscwlp_tui.render import amount
from tests.support.dashboard import PATIENCE, SMALL, dashboard, endless, synchronous


@synchronous
async def test_force_solve_again_and_compare():
    async with dashboard(SMALL) as user:
        await user.see("Optimal")
        await user.press("c", "r")
        await user.see(
            r"Against run 1: cost \+330 \(\+79\.52%\) · opens West · closes North and South", "Optimal"
        )
        await user.press("2", "c", "r")
        await user.see("run 3", "Infeasible", "No plan exists", r"North .*forced closed")
        assert user.bench.kept().number == 2
        await user.press("u", "m", *["down"] * 2, "tab", *"soon", "enter")
        await user.see("Gap must be a number, not 'soon'")
        await user.type("200%")
        await user.press("enter")
        await user.see("the gap is a fraction")
        await user.type("")
        await user.press("enter")
        await user.see("run 4 · milp", "Optimal", "Against run 2: cost -330")
        await user.press("m", "end", "enter")
        await user.see("run 5 · r3", "Optimal", "Against run 4: same cost · same sites")
        await user.press("8")
        await user.see(r"5 +r3 +Optimal +415")


@synchronous
async def test_save_in_every_format(samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    original = (samples / "tiny.json").read_bytes()
    (tmp_path / "in.json").write_bytes(original)
    async with dashboard(tmp_path / "in.json") as user:
        await user.see("Optimal")
        for presses, suffix in enumerate(["json", "csv", "xlsx", "html"]):
            await user.press("w", *["down"] * presses, "enter")
            await user.see(f"Saved tiny-plan.{suffix}")
            assert (tmp_path / f"tiny-plan.{suffix}").stat().st_size
        await user.press("w", "enter")
        await user.see("exists. Press enter again")
        (tmp_path / "mine.csv").write_text("Depot,Rent\nAgra,5\n")
        await user.type("mine.csv")
        await user.press("enter", "enter")
        await user.see("not a result")
        assert (tmp_path / "mine.csv").read_text() == "Depot,Rent\nAgra,5\n"
        for name, complaint in (
            ("in.json", "this is an input"),
            ("a.doc", r"a\.doc: "),
            ("no/a.csv", "no/a.csv: "),
        ):
            await user.type(name)
            await user.press("enter")
            await user.see(complaint)
    checked = sscwlp.check(formats.read("in.json"), (result := formats.read_result("tiny-plan.json")).plan)
    assert (checked.faults, result.status) == ([], "optimal")
    assert (tmp_path / "in.json").read_bytes() == original


@synchronous
async def test_pause_stop_and_a_killed_solver_keep_the_plan():
    instance = endless()
    async with dashboard(instance) as user:
        await user.see("Searching", r"Selected: [1-9]")
        await user.press("p")
        await user.see("Paused", "p Resume")
        deadline, held = time.monotonic() + PATIENCE, None
        while user.screen != held:  # What was on its way at the pause is still to arrive.
            assert time.monotonic() < deadline
            held = user.screen
            await asyncio.sleep(1)
        seconds = user.bench.run.progress.seconds
        await user.press("p")
        await user.see("Searching", "p Pause")
        while user.bench.run.progress.seconds <= seconds:
            assert time.monotonic() < deadline
            await asyncio.sleep(0.05)
        await user.press("s")
        await user.see("Stopped", r"Selected: [1-9]")

        await user.press("r")
        await user.see("run 2", "Searching", r"Selected: [1-9]")
        os.kill(user.bench._solver._child.pid, signal.SIGKILL)
        await user.see("Failed", "ended by signal 9", r"plan\s+is\s+kept", r"Selected: [1-9]")
        result = user.bench.run.result
        await user.see(amount(result.objective))
        checked = sscwlp.check(instance, result.plan)
        assert (checked.faults, checked.objective) == ([], pytest.approx(result.objective))

        await user.press("m", "tab", "tab", *"0.2", "enter")
        await user.see("run 3 · vd · limit 0.2 s", "Time limit")


@synchronous
async def test_an_error_of_the_solver_is_shown_and_the_next_run_works():
    async with dashboard(SMALL, start=["Nort"]) as user:
        await user.see("Failed", "unknown warehouse 'Nort'")
        await user.press("w")
        await user.see("no plan to save")
        await user.press("r")
        await user.see("Optimal +415")


@synchronous
async def test_compiling_is_a_state_that_can_be_stopped(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("sscwlp_tui.dashboard.runs.workbench.STOP_GRACE", 0.1)
    async with dashboard(SMALL) as user:
        await user.see("Compiling the solver")
        await user.press("2")
        await user.see("All 3 warehouses")
        await user.press("s")
        await user.see("Stopped", "ended before it found a plan")
