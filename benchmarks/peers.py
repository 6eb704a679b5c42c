"""General solvers on the same model: one thread, our gap, and a cap on their time.

HiGHS and SCIP are timed from the loaded model to its answer, so building it is not held against them.
"""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

import sscwlp
from sscwlp import Instance, Status
from sscwlp.data.result import OPTIMAL_GAP
from sscwlp.lp.matrix import MatrixModel, formulate
from sscwlp.lp.model import Form
from sscwlp.problem.general_reduction import GeneralReduction


class Run(NamedTuple):
    """`objective` is `None` if the solver was stopped at the cap."""

    seconds: float
    objective: float | None


def _rows(model: MatrixModel) -> sparse.csr_array:
    return sparse.csr_array(
        (model.value, (model.row, model.column)), shape=(len(model.row_low), len(model.cost))
    )


def _highs(model: MatrixModel, cap: float) -> Run:
    import highspy

    solver, rows = highspy.Highs(), _rows(model)
    for key, value in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": OPTIMAL_GAP,
        "time_limit": cap,
    }.items():
        solver.setOptionValue(key, value)
    columns = np.arange(len(model.cost), dtype=np.int32)
    solver.addVars(len(columns), model.low, model.high)
    solver.changeColsCost(len(columns), columns, model.cost)
    solver.changeColsIntegrality(len(columns), columns, model.integer.astype(np.uint8))
    solver.addRows(
        rows.shape[0], model.row_low, model.row_high, rows.nnz, rows.indptr[:-1], rows.indices, rows.data
    )
    started = time.perf_counter()
    solver.run()
    proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Run(time.perf_counter() - started, solver.getObjectiveValue() if proved else None)


def _scip(model: MatrixModel, cap: float) -> Run:
    import pyscipopt

    solver, rows = pyscipopt.Model(), _rows(model)
    solver.hideOutput()
    solver.setParams({"limits/gap": OPTIMAL_GAP, "limits/time": cap, "lp/threads": 1})
    variables = [
        solver.addVar(vtype="I" if integer else "C", lb=low, ub=high if high < np.inf else None, obj=cost)
        for integer, low, high, cost in zip(model.integer, model.low, model.high, model.cost, strict=True)
    ]
    for start, end, low, high in zip(
        rows.indptr, rows.indptr[1:], model.row_low, model.row_high, strict=False
    ):
        terms = zip(rows.data[start:end].tolist(), rows.indices[start:end].tolist(), strict=True)
        total = pyscipopt.quicksum(value * variables[column] for value, column in terms)
        solver.addCons(
            pyscipopt.ExprCons(total, low if low > -np.inf else None, high if high < np.inf else None)
        )
    started = time.perf_counter()
    solver.optimize()
    proved = solver.getStatus() in ("optimal", "gaplimit")
    return Run(time.perf_counter() - started, solver.getObjVal() if proved else None)


def _better_form(
    solve: Callable[[MatrixModel, float], Run], instance: Instance, cap: float, weak: bool
) -> Run:
    """The weak model, and then the strong one for as long as it could still win."""
    problem, best = GeneralReduction(instance).problem, Run(cap, None)
    for form in (Form.WEAK, Form.STRONG) if weak else (Form.STRONG,):
        run = solve(formulate(problem, form), best.seconds)
        if run.objective is not None and (best.objective is None or run.seconds < best.seconds):
            best = run
    return best


def highs(instance: Instance, cap: float, weak: bool) -> Run:
    """HiGHS, through highspy."""
    return _better_form(_highs, instance, cap, weak)


def scip(instance: Instance, cap: float, weak: bool) -> Run:
    """SCIP, through PySCIPOpt."""
    return _better_form(_scip, instance, cap, weak)


def glpk(instance: Instance, cap: float, weak: bool) -> Run:
    """GLPK alone, as `--method milp` runs it, which chooses the model itself."""
    result = sscwlp.solve(instance, method="milp", time_limit=cap)
    return Run(result.seconds, result.objective) if result.status == Status.OPTIMAL else Run(cap, None)


PEERS = {"HiGHS": highs, "SCIP": scip, "GLPK": glpk}
