"""Each planning option against a model that states it directly."""

from itertools import combinations

import pytest

import sscwlp
from sscwlp import Result, Status
from sscwlp.reversals import with_reversals
from tests.support.planning import OPTIONS, DirectModel, mixed_options, planning_instance


def close_to(value):
    return pytest.approx(value, rel=1e-6, abs=1e-6)


def agrees(instance, **keywords):
    """Assert that the result is the direct model's, and return whether there is a plan."""
    result, expected = sscwlp.solve(instance, threads=1, **keywords), DirectModel(instance).optimum()
    if expected is None:
        assert result.status == Status.INFEASIBLE, instance
        assert "To " in result.reason, instance
        return False
    assert (result.status, result.objective) == (Status.OPTIMAL, close_to(expected)), instance
    assert result.lower_bound <= expected + 1e-6
    assert sum(result.costs.values()) == pytest.approx(result.objective)
    assert result.confirmed_by == "glpk"
    return True


@pytest.mark.parametrize("option", OPTIONS)
def test_an_option_alone(option):
    assert sum(agrees(planning_instance(seed, {option})) for seed in range(10)) >= 3


@pytest.mark.parametrize("tight", [False, True])
def test_options_mixed(tight):
    solved = [agrees(planning_instance(seed, mixed_options(seed), tight=tight)) for seed in range(60)]
    assert 10 <= sum(solved) < len(solved)


def test_options_mixed_by_glpk_alone():
    assert sum(agrees(planning_instance(seed, mixed_options(seed)), method="milp") for seed in range(4))


def sets_that_count(instance):
    """The cost of each set, less those with a warehouse that could close with no rise in other costs."""
    model, sites = DirectModel(instance), instance.warehouses
    free = [site.name for site in sites if site.status is None]
    always = frozenset(site.name for site in sites if site.status == "open")
    running = {}
    for chosen in (always.union(extra) for n in range(len(free) + 1) for extra in combinations(free, n)):
        cost = model.optimum(**{name: name in chosen for name in free})
        if cost is not None:
            running[chosen] = cost - sum(site.fixed_cost for site in sites if site.name in chosen)
    return {
        chosen: cost + sum(site.fixed_cost for site in sites if site.name in chosen)
        for chosen, cost in running.items()
        if not any(running.get(chosen - {name}, float("inf")) <= cost + 1e-7 for name in chosen - always)
    }


def assert_alternatives(seed):
    instance = planning_instance(seed, mixed_options(seed), most=5)
    expected = sets_that_count(instance)
    result = sscwlp.solve(instance, threads=1, alternatives=5)
    found = result.alternatives
    assert [other.objective for other in found] == close_to(sorted(expected.values())[:5])
    assert len({frozenset(other.open) for other in found}) == len(found)
    assert [other.open for other in found[:1]] == ([result.open] if expected else [])
    for other in found:
        assert other.objective == close_to(expected[frozenset(other.open)])
        assert other.extra_cost == close_to(other.objective - result.objective)


@pytest.mark.parametrize("seed", range(30))
def test_alternatives_match_enumeration(seed):
    assert_alternatives(seed)


@pytest.mark.parametrize("seed", range(15))
def test_reversals_match_forced_solves(seed):
    instance = planning_instance(seed, mixed_options(seed))
    result, model = sscwlp.solve(instance, threads=1, reversals=True), DirectModel(instance)
    expected = {s.name: model.optimum(**{s.name: s.name not in result.open}) for s in instance.warehouses}
    assert list(result.reversals) == (list(expected) if result.plan else [])
    for name, extra in result.reversals.items():
        assert (
            extra is None if expected[name] is None else result.objective + extra == close_to(expected[name])
        )


def test_a_reversal_cut_short_is_left_out():
    instance = planning_instance(0, set())
    best = Result(instance="", method="vd", status=Status.OPTIMAL, objective=10.0, open=["W0"])
    answers = iter([(Status.OPTIMAL, 12.0), (Status.TIME_LIMIT, 99.0)])

    def solve(variant, start):
        status, cost = next(answers)
        return Result(instance="", method="vd", status=status, objective=cost)

    cut_short = with_reversals(instance, best, solve)
    assert (cut_short.reversals, cut_short.status) == ({"W0": 2.0}, Status.TIME_LIMIT)
