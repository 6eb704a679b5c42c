"""The model's forms, and the bridge's guards against calls that would abort the process."""

from dataclasses import replace

import numpy as np
import pytest

from sscwlp import SolverError
from sscwlp.generators import generate
from sscwlp.lp.flows.cheapest import with_decisions
from sscwlp.lp.glpk import Program
from sscwlp.lp.matrix import formulate
from sscwlp.lp.model import Form
from sscwlp.problem.general_reduction import GeneralReduction
from sscwlp.search.polling import Stopped, poll_of
from tests.support.oracle import Textbook

INSTANCE = generate("network", plants=3, warehouses=8, markets=15, ratio=4)
PROBLEM = GeneralReduction(INSTANCE).problem


def value(matrix):
    with Program(matrix) as program:
        assert program.solve()
        assert program.safe_bound() == pytest.approx(matrix.cost @ program.solution(), rel=1e-9)
        return program.safe_bound()


def test_each_form_is_stronger_than_the_last():
    flow = value(formulate(with_decisions(PROBLEM, np.ones(PROBLEM.sites, bool)), Form.FLOW))
    weak, strong, full = (value(formulate(PROBLEM, form)) for form in (Form.WEAK, Form.STRONG, Form.FULL))
    assert flow < weak < strong <= full * (1 + 1e-12) < Textbook(INSTANCE).optimum()


@pytest.mark.parametrize(
    ("field", "bad"),
    [("cost", np.nan), ("value", np.inf), ("row_high", np.nan), ("high", -1.0), ("column", 1)],
    ids=["cost", "coefficient", "limit", "crossed bounds", "duplicate entry"],
)
def test_a_bad_model_is_an_error_and_not_an_abort(field, bad):
    matrix = formulate(PROBLEM, Form.WEAK)
    spoilt = getattr(matrix, field).copy()
    spoilt[0] = bad
    with pytest.raises(SolverError, match="the model has"):
        value(replace(matrix, **{field: spoilt}))


def test_a_long_solve_stops_between_slices_with_a_valid_bound():
    matrix = formulate(GeneralReduction(generate("B")).problem, Form.STRONG)
    solving = []
    with Program(matrix, poll=poll_of(lambda: solving)) as program:
        solving.append(True)
        with pytest.raises(Stopped):
            program.solve()
        early = program.safe_bound()
        solving.clear()
        assert program.solve()
        assert early < program.safe_bound()
