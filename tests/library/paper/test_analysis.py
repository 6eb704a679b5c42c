"""The paired t-tests."""

import math

import pytest

from sscwlp.paper.analysis import paired_tests, samples
from sscwlp.paper.measure import Measure
from sscwlp.paper.study import Case, RunKey, StudyRun


def node_test(pairs, size=None):
    """The test of R1's nodes against BB's. A negative count is a run that hit its limit."""
    runs = {
        RunKey(Case("P1", size, seed), "whole", method): StudyRun(
            Measure(1.0 if nodes > 0 else None, 0.0, 1.0, abs(nodes), 1.0), 9.0
        )
        for seed, pair in enumerate(pairs)
        for method, nodes in zip(("bb", "r1"), pair, strict=True)
    }
    (sample,) = samples(runs)
    return next(paired_tests(sample))


def test_t_is_that_of_the_ratios_less_one():
    test = node_test([(10, 9), (20, 16), (100, 70)])
    assert (test.quantity, test.base, test.method, test.pairs) == ("nodes", "bb", "r1", 3)
    assert (test.change, test.t) == pytest.approx((-0.2, -0.2 / (0.1 / math.sqrt(3))))
    assert test.p == pytest.approx(0.0371, abs=1e-4)
    assert test.paper_t == -5.02


def test_runs_that_hit_the_limit_are_left_out():
    assert node_test([(10, 9), (-500, 5), (20, 16), (5, -500)]) == node_test([(10, 9), (20, 16)])


@pytest.mark.parametrize("pairs", [[(7, 7), (9, 9)], [(10, 9), (30, 27)], [(10, 9)], [(-1, -1)]])
def test_there_is_no_t_without_variance(pairs):
    test = node_test(pairs)
    assert (test.t, test.p) == (None, None)


def test_the_papers_figures_stand_only_beside_its_own_sizes():
    assert node_test([(10, 9), (20, 16)], size=8).paper_t is None
