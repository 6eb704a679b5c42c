"""Stopping a search and taking it up again."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import formats
import sscwlp
from sscwlp import InputError, Status
from sscwlp.generators import generate
from tests.support.instances import branching

RELEASED = Path(__file__).parent / "released"


def in_stages(instance, path, nodes, **options):
    """Solve `nodes` nodes at a time, through a file."""
    results, save = [], partial(formats.write_checkpoint, path=path)
    while not results or results[-1].status == Status.NODE_LIMIT:
        resume = formats.read_checkpoint(path) if results else None
        results.append(sscwlp.solve(instance, node_limit=nodes, resume=resume, on_checkpoint=save, **options))
    return results


@pytest.mark.parametrize("threads", [1, 2])
def test_a_search_in_stages_reaches_the_same_optimum(tmp_path, threads):
    whole, stages = sscwlp.solve(branching()), in_stages(branching(), tmp_path / "tree", 90, threads=threads)
    assert len(stages) > 2
    assert [stage.nodes for stage in stages[:2]] == [90, 180]
    assert all(stage.lower_bound <= whole.objective for stage in stages)
    assert (stages[-1].status, stages[-1].open) == (Status.OPTIMAL, whole.open)
    again = sscwlp.solve(branching(), resume=formats.read_checkpoint(tmp_path / "tree"))
    assert (again.status, again.open, again.nodes) == (Status.OPTIMAL, whole.open, stages[-1].nodes)


def test_planning_options_and_alternatives_survive(tmp_path):
    instance = generate("network", seed=4, plants=4, warehouses=30, markets=50, ratio=4)
    instance = replace(
        instance, markets=[replace(site, penalty=40.0) for site in instance.markets], max_open=6
    )
    whole = sscwlp.solve(instance, alternatives=4)
    stages = in_stages(instance, tmp_path / "tree", 5, alternatives=4)
    assert len(stages) > 1
    assert [each.open for each in stages[-1].alternatives] == [each.open for each in whole.alternatives]


def test_a_stop_before_the_root_is_done_can_be_resumed():
    saved = []
    assert sscwlp.solve(branching(), time_limit=0, on_checkpoint=saved.append).plan is None
    assert sscwlp.solve(branching(), resume=saved[-1]).open == sscwlp.solve(branching()).open


def test_a_resumed_run_that_is_stopped_at_once_loses_nothing():
    saved = []
    first = sscwlp.solve(branching(), node_limit=20, on_checkpoint=saved.append)
    second = sscwlp.solve(branching(), time_limit=0, resume=saved[-1], on_checkpoint=saved.append)
    assert (second.status, second.open, second.lower_bound) == (
        Status.TIME_LIMIT,
        first.open,
        first.lower_bound,
    )
    assert sscwlp.solve(branching(), resume=saved[-1]).open == sscwlp.solve(branching()).open


@pytest.mark.parametrize(
    ("instance", "options", "cause"),
    [
        (branching(seed=3), {}, "different instance"),
        (replace(branching(), max_open=20), {}, "different instance"),
        (branching(), {"gap": 0.01}, "its gap is 1e-06, not 0.01"),
        (branching(), {"alternatives": 2}, "its alternatives"),
    ],
)
def test_another_search_is_refused(instance, options, cause):
    saved = []
    sscwlp.solve(branching(), node_limit=1, on_checkpoint=saved.append)
    with pytest.raises(InputError, match=cause):
        sscwlp.solve(instance, resume=saved[-1], **options)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: text.replace("?", "0", 1), "damaged"),
        (lambda text: text[:-50], "truncated"),
        (lambda text: text.replace('"version":1', '"version":3'), "newer"),
        (lambda text: json.dumps({"markets": []}), "not a checkpoint"),
    ],
)
def test_a_spoilt_file_is_refused(tmp_path, spoil, cause):
    (tmp_path / "tree").write_text(spoil((RELEASED / "checkpoint-1.json").read_text()))
    with pytest.raises(InputError, match=cause):
        formats.read_checkpoint(tmp_path / "tree")


def test_a_version_1_file_still_resumes():
    instance, saved = (
        formats.read(RELEASED / "instance.json"),
        formats.read_checkpoint(RELEASED / "checkpoint-1.json"),
    )
    result = sscwlp.solve(instance, resume=saved)
    assert result.nodes > saved.nodes > 0
    assert (result.status, result.open) == (Status.OPTIMAL, sscwlp.solve(instance).open)
