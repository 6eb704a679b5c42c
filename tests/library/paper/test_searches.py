"""The paper's four searches on the paper's own classes."""

import pytest

from sscwlp import solve
from sscwlp.generators import generate
from sscwlp.lp.model import Form
from sscwlp.paper import method


@pytest.mark.parametrize("kind", ["P1", "P2"])
def test_each_proves_the_optimum_and_a_better_bound_saves_nodes(kind):
    instance = generate(kind, seed=3)
    optimum = solve(instance, threads=1).objective
    results = {name: solve(instance, method=name) for name in ("bb", "r1", "r2", "r3")}
    for result in results.values():
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-6))
    assert results["r3"].nodes < results["r1"].nodes <= results["bb"].nodes


def test_the_models_are_loaded_once_and_runs_repeat(monkeypatch):
    instance, forms, formulate = generate("P1", plants=8, warehouses=14, markets=8), [], method.formulate
    monkeypatch.setattr(method, "formulate", lambda *given: forms.append(given[1]) or formulate(*given))
    first = solve(instance, method="r1")
    assert first.nodes > 5
    assert forms == [Form.WEAK, Form.STRONG]
    second = solve(instance, method="r1")
    assert (first.nodes, first.flows) == (second.nodes, second.flows)
