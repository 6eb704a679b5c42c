"""The model's forms, and the bridge's guards against calls that would abort the process."""

from dataclasses import replace

import numpy as np
import pytest

from sscwlp import SolverError
from sscwlp.generators import generate
from sscwlp.lp.glpk import Program
from sscwlp.lp.matrix import formulate
from sscwlp.lp.model import Form
from sscwlp.lp.polling import Stopped, poll_of
from sscwlp.problem.reduction import TwoStageReduction
from tests.support.oracle import Textbook

INSTANCE = generate("network", plants=3, warehouses=8, markets=15, ratio=4)
PROBLEM = TwoStageReduction(INSTANCE).problem


def value(matrix):
    with Program(matrix) as program:
        assert program.solve()
        assert program.safe_bound() == pytest.approx(matrix.cost @ program.solution(), rel=1e-9)
        return program.safe_bound()


def test_each_form_is_stronger_than_the_last():
    flow, weak, strong, full = (value(formulate(PROBLEM, form)) for form in Form)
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


def test_a_singular_basis_is_replaced():
    matrix = formulate(PROBLEM, Form.WEAK)
    with Program(matrix) as program:
        program.start_from(np.zeros(len(matrix.row_low), bool), np.zeros(len(matrix.cost), bool))
        assert program.solve()
        assert program.safe_bound() == pytest.approx(value(matrix))


def test_a_long_solve_stops_between_slices_with_a_valid_bound():
    matrix = formulate(TwoStageReduction(generate("B")).problem, Form.STRONG)
    solving = []
    with Program(matrix, poll=poll_of(lambda: solving)) as program:
        solving.append(True)
        with pytest.raises(Stopped):
            program.solve()
        early = program.safe_bound()
        solving.clear()
        assert program.solve()
        assert early < program.safe_bound()
