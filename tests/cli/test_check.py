import json

import pytest

from tests.support.commands import run


@pytest.fixture
def check_plan(samples, tmp_path):
    """Check the optimal plan of the tiny sample, after an edit to it."""
    best = run("solve", samples / "tiny.json", "--json", "--threads", 1).out

    def check(edit, *options):
        plan = json.loads(best)
        edit(plan)
        (tmp_path / "plan.json").write_text(json.dumps(plan))
        return run("check", samples / "tiny.json", tmp_path / "plan.json", *options)

    return check


def test_describes_an_instance(samples):
    assert "70, demand 142,000" in run("check", samples / "india.json").out
    done = run("check", samples / "tiny.json", "--json")
    report = json.loads(done.out)
    assert (done.code, report["reason"], report["plan"]) == (0, None, None)
    assert (report["capacity"], report["lanes"]) == (200, {"inbound": 6, "outbound": 11})


def test_finds_a_shortage_without_solving(samples):
    done = run("check", samples / "india.json", "--max-distance", 400)
    assert done.code == 3
    assert "Dibrugarh" in done.out and "raise max_distance to 452" in done.out


def test_a_sound_plan_passes(check_plan):
    done = check_plan(lambda plan: None)
    assert done.code == 0
    assert "The plan meets every rule" in done.out


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (lambda plan: plan.update(objective=1), "states a cost of 1,"),
        (lambda plan: plan["open"].pop(), "is closed but handles"),
        (lambda plan: plan["flows"]["outbound"].pop(), "of its demand"),
        (lambda plan: plan["flows"]["outbound"][0].update(to="Atlantis"), "unknown site 'Atlantis'"),
    ],
)
def test_a_tampered_plan_fails(check_plan, edit, fault):
    done = check_plan(edit)
    assert done.code == 1
    assert fault in " ".join(done.out.split())  # the line may wrap


def test_a_plan_is_held_to_the_modelling_options(check_plan):
    done = check_plan(lambda plan: None, "--min-open", 3, "--json")
    assert done.code == 1
    assert "fewer than min_open" in json.loads(done.out)["plan"]["faults"][0]


def test_a_result_without_a_plan_is_bad_input(samples, tmp_path):
    run("solve", samples / "tiny.json", "--max-open", 1, "-o", tmp_path / "none.json")
    done = run("check", samples / "tiny.json", tmp_path / "none.json")
    assert done.code == 2
    assert "holds no plan" in done.err
