"""What the searches of HiGHS and GLPK must get right: their child process, and numbers that mislead them."""

import math
import os
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from sscwlp import Control, Instance, Market, SolverError, Warehouse, solve
from sscwlp.data.variants import forced_plants
from sscwlp.generators import generate
from sscwlp.lp.mip.child import Child
from sscwlp.problem.general_reduction import GeneralReduction
from sscwlp.search.options import Options
from tests.support.general_instances import lopsided_mix
from tests.support.general_oracle import GeneralTextbook
from tests.support.instances import awkward

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
HARD = generate("network", warehouses=60, markets=120)


def state(pid):
    """R, S, T for stopped, or Z once the process has ended."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0]
    except OSError:
        return "Z"


def reaches(pid, wanted):
    deadline = time.monotonic() + 20
    while state(pid) not in wanted and time.monotonic() < deadline:
        time.sleep(0.01)
    return state(pid) in wanted


def next_child():
    """The process that this thread's next solve will use."""
    child = Child.take()
    child.keep()
    return child._process.pid


def lopsided(seed):
    """An awkward instance with prohibitive costs, and demands up to a billion times apart."""
    instance, random = awkward(seed), np.random.default_rng(seed)
    barred = (random.random(instance.outbound.shape) < 0.2) & np.isfinite(instance.outbound)
    return replace(
        instance,
        warehouses=[
            replace(w, fixed_cost=random.choice([w.fixed_cost] * 5 + [1e12])) for w in instance.warehouses
        ],
        markets=[replace(m, demand=m.demand * random.choice([1, 1, 1e-4, 1e-8])) for m in instance.markets],
        outbound=np.where(barred, 1e10, instance.outbound),
    )


@pytest.mark.parametrize("method", ["highs", "milp", "r1"])
def test_numbers_far_apart_do_not_mislead_the_solver(method):
    for instance in map(lopsided, range(50)):
        result, expected = solve(instance, method=method), solve(instance, threads=1)
        assert result.status == expected.status, instance.name
        assert (result.objective or 0) == pytest.approx(expected.objective or 0, rel=1e-6), instance.name


def test_the_two_agree_on_general_instances_with_numbers_far_apart():
    for instance in map(lopsided_mix, range(25)):
        highs, glpk = (solve(instance, method=method) for method in ("highs", "milp"))
        assert highs.status == glpk.status, instance.name
        assert (highs.objective or 0) == pytest.approx(glpk.objective or 0, rel=1e-6), instance.name


def test_highs_ends_with_no_less_than_its_start():
    instance = generate("general", plants=2, warehouses=6, markets=10)
    best = solve(instance, method="highs")
    result = solve(instance, method="highs", start=best, time_limit=0)
    assert (result.status, result.objective) == ("time_limit", pytest.approx(best.objective))
    assert solve(instance, method="highs", start=best.open).objective == pytest.approx(best.objective)


def test_reversing_a_plant_costs_what_forcing_it_does():
    instance = generate("general", plants=3, warehouses=4, markets=6, rules="plants")
    result = solve(instance, method="highs", reversals=True)
    assert list(result.plant_reversals) == [plant.name for plant in instance.plants]
    for name, extra in result.plant_reversals.items():
        variant = forced_plants(instance, **{"closed" if name in result.open_plants else "opened": [name]})
        cost = math.inf if extra is None else result.objective + extra
        assert cost == pytest.approx(GeneralTextbook(variant).optimum())


def test_a_child_that_cannot_be_frozen_waits_at_its_next_message(monkeypatch):
    monkeypatch.setattr("sscwlp.lp.mip.child._CAN_FREEZE", False)
    child, problem = Child.take(), GeneralReduction(awkward(0)).problem
    child.start("sscwlp.lp.mip.search", problem, Options(method="milp"), None)
    while not getattr(child.receive(60), "finished", False):
        pass
    child.hold(True)
    child.start("sscwlp.lp.mip.search", problem, Options(method="milp"), None)
    assert child.receive(0.3) is None
    child.hold(False)
    assert child.receive(60) is not None
    child.kill()


@pytest.mark.parametrize("method", ["highs", "milp"])
def test_a_tiny_market_still_needs_its_warehouse_open(method):
    instance = Instance(
        warehouses=[Warehouse("city", 1e12, 10), Warehouse("island", 1e12, 500)],
        markets=[Market("city", 1e9), Market("island", 1e-2)],
        outbound=[[0, None], [1e-6, 0]],
    )
    result = solve(instance, method=method)
    assert (result.status, result.objective, result.open) == ("optimal", 510, ["city", "island"])


@on_linux
@pytest.mark.parametrize("method", ["highs", "milp"])
def test_a_pause_stops_the_child_and_a_cancel_ends_it_with_the_plan_kept(method, capfd):
    pid, control, seen = next_child(), Control(), []

    def look():
        seen.append(reaches(pid, "T"))
        control.cancel()

    def pause_at_the_first_plan(event):
        if event.found_by and not control.paused:
            control.pause()
            threading.Thread(target=look).start()

    result = solve(HARD, method=method, control=control, on_progress=pause_at_the_first_plan)
    assert (seen, result.status, state(pid)) == ([True], "interrupted", "Z")
    assert result.objective is not None
    assert capfd.readouterr() == ("", "")


@on_linux
def test_a_child_that_is_killed_is_an_error_and_the_next_solve_works():
    pid = next_child()
    with pytest.raises(SolverError, match="ended early"):
        solve(HARD, method="milp", on_progress=lambda event: event.found_by and os.kill(pid, 9))
    assert solve(generate("P1", plants=3, warehouses=5, markets=3), method="milp").status == "optimal"


@on_linux
def test_the_child_does_not_rerun_the_script_and_dies_with_its_parent(tmp_path):
    script = tmp_path / "unguarded.py"
    script.write_text(f"""
import os, sscwlp, sscwlp.generators, sscwlp.lp.mip.child
with open({str(tmp_path / "starts")!r}, "a") as starts:
    starts.write("once")
child = sscwlp.lp.mip.child.Child.take()
child.keep()
print(child._process.pid, flush=True)
instance = sscwlp.generators.generate("network", warehouses=100, markets=300)
sscwlp.solve(instance, method="milp", on_progress=lambda event: event.found_by and os.kill(os.getpid(), 9))
""")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert done.returncode == -9, done.stderr
    assert reaches(int(done.stdout), "Z")
    assert (tmp_path / "starts").read_text() == "once"


def test_a_large_model_has_a_plan_and_a_bound_before_its_first_node():
    instance, control = generate("network", warehouses=50, markets=250), Control()
    result = solve(
        instance, method="milp", control=control, on_progress=lambda event: event.gap and control.cancel()
    )
    assert (result.status, result.nodes) == ("interrupted", 0)
    assert result.lower_bound <= solve(instance, node_limit=1, threads=1).objective <= result.objective
