"""The bridge to GLPK: the one module that calls it.

GLPK aborts the process on a bad call and takes NaN for a number, so everything is checked first.
"""

import ctypes
import math
from collections.abc import Callable, Iterable
from typing import Any, Self

import numpy as np
import swiglpk as glp
from numpy.typing import NDArray

from sscwlp.data.arrays import Floats, Ints
from sscwlp.data.errors import SolverError
from sscwlp.lp.matrix import MatrixModel
from sscwlp.lp.scaling import Scaling
from sscwlp.search.polling import Poll, never, polled

_SLICE_WORK, _SLICE_MS = 10_000_000, 400
"""GLPK holds the interpreter, signal handlers included, so the simplex method runs in slices.

A slice is so many iterations times entries, which keeps runs repeatable; the clock only cuts a slow one.
"""

_LARGEST_COST = 512.0
"""GLPK rescales costs whose largest is outside 1 to 1000."""

_SMALLEST_ENTRY = 1e-6
"""GLPK will not pivot on tiny entries, and calls the problem infeasible. So they are relaxed away."""

_COARSEST = 1e-8
"""The largest scaled saving that GLPK may overlook."""

_ACCEPTED = 1e-9
"""How far GLPK may break a scaled row, a scaled bound or integrality."""


class Program:
    """A matrix loaded into GLPK. Use it in a `with` block, and in one thread: GLPK's memory is per thread.

    `units` is the size of one unit of each column as GLPK sees it; by default the most the column holds.
    """

    def __init__(self, matrix: MatrixModel, units: Floats | None = None, poll: Poll = never) -> None:
        scaling = Scaling.of(matrix, matrix.most if units is None else units, _LARGEST_COST)
        self.matrix, self._scaled = matrix, scaling.applied(matrix, _SMALLEST_ENTRY)
        self._unit, self._row_unit, self.cost_unit = scaling
        self._poll = poll
        self._low, self._high = matrix.low.copy(), matrix.high.copy()
        self._settings = glp.glp_smcp()
        glp.glp_init_smcp(self._settings)
        self._settings.msg_lev, self._settings.tol_bnd = glp.GLP_MSG_OFF, _ACCEPTED

    def __enter__(self) -> Self:
        self._terminal = glp.glp_term_out(glp.GLP_OFF)
        self._lp = glp.glp_create_prob()
        try:
            self._load()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        glp.glp_delete_prob(self._lp)
        glp.glp_term_out(self._terminal)
        del self._lp  # a later call then fails in Python, not in freed memory

    @property
    def iterations(self) -> int:
        """Simplex iterations so far."""
        return glp.glp_get_it_cnt(self._lp)

    @property
    def coarsest(self) -> float:
        """The precision that `solve` works to unless it is asked for a finer one."""
        return _COARSEST * self.cost_unit

    def restrict(self, low: Floats, high: Floats) -> None:
        """Change the bounds of the first so many decisions. The basis stays."""
        first = self.matrix.decisions.start
        part = slice(first, first + len(low))
        changed = first + np.flatnonzero((low != self._low[part]) | (high != self._high[part]))
        self._low[part], self._high[part] = low, high
        unit = self._unit[changed]
        self._bound(glp.glp_set_col_bnds, changed, self._low[changed] / unit, self._high[changed] / unit)

    def start_from(self, rows: Ints, columns: Ints) -> None:
        """Suggest a basis, in which these columns stand for these equations."""
        for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
            glp.glp_set_row_stat(self._lp, row + 1, glp.GLP_NS)
            glp.glp_set_col_stat(self._lp, column + 1, glp.GLP_BS)

    def solve(self, *, dual: bool = True, precision: float = math.inf) -> bool:
        """Solve the linear relaxation from the last basis, and return whether it is feasible.

        `precision` is the saving on one unit of a column that must not be overlooked.
        """
        self._settings.tol_dj = min(max(precision / self.cost_unit, 1e-30), _COARSEST)
        # The dual method gives up too early on feasibility, so the primal one has the last word.
        if dual and self._simplex(glp.GLP_DUALP) == glp.GLP_OPT:
            return True
        for tolerance in (self._settings.tol_dj, self._settings.tol_dj, 1e-7):
            self._settings.tol_dj = tolerance
            if (status := self._simplex(glp.GLP_PRIMAL)) is not None:
                return bool(status == glp.GLP_OPT)
            glp.glp_std_basis(self._lp)
        raise SolverError("GLPK's simplex method failed: the numbers differ too much in size")

    def solution(self) -> Floats:
        """The value of each column; in the best integer solution, once `branch_and_cut` has begun."""
        return np.array(glp.get_col_primals(self._lp)[: len(self._unit)]) * self._unit

    def duals(self) -> Floats:
        """The change in cost for one more unit on each row."""
        return np.array(glp.get_row_duals(self._lp)[: len(self._row_unit)]) * self.cost_unit / self._row_unit

    def safe_bound(self) -> float:
        """A lower bound that holds however inexact the duals are (Neumaier and Shcherbina, 2004)."""
        matrix, duals = self.matrix, self.duals()
        side = np.where(duals > 0, matrix.row_low, matrix.row_high)
        duals, side = (np.where(np.isfinite(side), part, 0.0) for part in (duals, side))
        reduced = matrix.cost - np.bincount(matrix.column, matrix.value * duals[matrix.row], len(matrix.cost))
        at = np.where(reduced > 0, self._low, np.minimum(self._high, matrix.most))
        terms = np.concatenate([duals * side, reduced * at])
        return float(terms.sum() - 1e-14 * np.abs(terms).sum())

    def lean_toward(self, rows: Ints, amounts: Floats) -> None:
        """In a solved cone, move to a basis that suits these changes to its equations, as far as one does."""
        self._bound(glp.glp_set_row_bnds, rows, amounts, amounts)
        self._simplex(glp.GLP_DUAL)
        self._bound(glp.glp_set_row_bnds, rows, 0 * amounts, 0 * amounts)

    def rise_for(self, row: int, precision: float) -> float:
        """What it costs to raise an equation from 0 to 1; `inf` if that cannot be done.

        The model must be solved, and be a cone: every bound on a row or a column is 0 or none.
        """
        if not self._basis_allows_rise(row):
            glp.glp_set_row_bnds(self._lp, row + 1, glp.GLP_FX, 1.0, 1.0)
            # A cone is well scaled, so the dual method is believed, and its basis stays optimal at 0.
            status = self._simplex(glp.GLP_DUAL)
            feasible = self.solve(precision=precision) if status is None else status == glp.GLP_OPT
            glp.glp_set_row_bnds(self._lp, row + 1, glp.GLP_FX, 0.0, 0.0)
            if not feasible and status is None:
                self.solve(precision=precision)
            if not feasible:
                return math.inf
        return glp.glp_get_row_dual(self._lp, row + 1) * self.cost_unit / self._row_unit.item(row)

    def _basis_allows_rise(self, row: int) -> bool:
        """Whether the basic variables can follow the row without leaving their bounds."""
        if glp.glp_get_row_stat(self._lp, row + 1) == glp.GLP_BS or not glp.glp_bf_exists(self._lp):
            return False
        rows, matrix = len(self._row_unit), self.matrix
        indices, rates = glp.intArray(rows + 1), glp.doubleArray(rows + 1)
        for entry in range(1, glp.glp_eval_tab_col(self._lp, row + 1, indices, rates) + 1):
            basic, rate = indices[entry] - 1, rates[entry]
            low, high = (matrix.row_low, matrix.row_high) if basic < rows else (matrix.low, matrix.high)
            if abs(rate) > _ACCEPTED and (high if rate > 0 else low)[basic - rows * (basic >= rows)] == 0:
                return False
        return True

    def branch_and_cut(self, gap: float, on_log: Callable[[str], object]) -> bool:
        """Run GLPK's integer search from the solved relaxation, and return whether it found a solution.

        This cannot be interrupted, so it belongs in a child process. `on_log` gets a line for each node.
        """
        for j in np.flatnonzero(self.matrix.integer).tolist():
            glp.glp_set_col_kind(self._lp, j + 1, glp.GLP_IV)
        search = glp.glp_iocp()
        glp.glp_init_iocp(search)
        search.msg_lev, search.out_frq, search.mip_gap = glp.GLP_MSG_ON, 0, gap
        search.tol_int, search.tol_obj = _ACCEPTED, 1e-10
        # Its bound tightening works to 1e-3 or so, and cuts off plans that fit exactly.
        search.pp_tech = glp.GLP_PP_NONE
        glp.glp_term_hook(on_log)
        glp.glp_term_out(glp.GLP_ON)
        try:
            code = glp.glp_intopt(self._lp, search)
        finally:
            glp.glp_term_out(glp.GLP_OFF)
            glp.glp_term_hook(None)
        if code not in (0, glp.GLP_EMIPGAP):
            raise SolverError(
                f"GLPK's integer search failed (code {code}): the numbers differ too much in size"
            )
        return glp.glp_mip_status(self._lp) in (glp.GLP_OPT, glp.GLP_FEAS)

    def _simplex(self, method: int) -> int | None:
        """The final status, or `None` after a numerical failure."""
        settings = self._settings
        settings.meth, settings.it_lim = method, 100_000
        if self._poll is not never:
            settings.it_lim, settings.tm_lim = 100 + _SLICE_WORK // (len(self.matrix.value) + 1000), _SLICE_MS
        # Far more than a sound run takes: GLPK can go round in circles on bad numbers.
        give_up = self.iterations + 20_000 + 50 * (len(self._unit) + len(self._row_unit))
        while (before := self.iterations) < give_up:
            code = glp.glp_simplex(self._lp, settings)
            if code not in (glp.GLP_EITLIM, glp.GLP_ETMLIM):
                status = glp.glp_get_status(self._lp)
                return status if code == 0 and status in (glp.GLP_OPT, glp.GLP_NOFEAS) else None
            self._poll()
            if self.iterations == before:
                settings.tm_lim = min(2 * settings.tm_lim, 60_000)
        return None

    def _load(self) -> None:
        matrix, height, width = self._scaled, len(self._row_unit), len(self._unit)
        # GLPK cannot do without rows or columns. A new row is free and a new column is fixed at 0.
        glp.glp_add_rows(self._lp, max(height, 1))
        glp.glp_add_cols(self._lp, max(width, 1))
        self._bound(glp.glp_set_row_bnds, range(height), matrix.row_low, matrix.row_high)
        self._bound(glp.glp_set_col_bnds, range(width), matrix.low, matrix.high)
        for j, cost in enumerate(polled(matrix.cost.tolist(), self._poll), 1):
            glp.glp_set_obj_coef(self._lp, j, cost)
        rows, columns = (_c_array((index + 1).astype(np.intc)) for index in (matrix.row, matrix.column))
        if glp.glp_check_dup(height, width, len(matrix.value), rows, columns):
            raise SolverError("the model has an entry twice, or out of place")
        glp.glp_load_matrix(self._lp, len(matrix.value), rows, columns, _c_array(matrix.value))

    def _bound(self, setter: Callable[..., None], indices: Iterable[int], low: Floats, high: Floats) -> None:
        below = np.where(high < np.inf, glp.GLP_UP, glp.GLP_FR)
        above = np.where(high < np.inf, np.where(low == high, glp.GLP_FX, glp.GLP_DB), glp.GLP_LO)
        kinds = np.where(low > -np.inf, above, below).tolist()
        for index, kind, least, most in polled(
            zip(indices, kinds, low.tolist(), high.tolist(), strict=True), self._poll
        ):
            setter(self._lp, int(index) + 1, kind, least, most)


def _c_array(values: NDArray[Any]) -> Any:
    """A copy that counts from 1, as GLPK does. swiglpk's own `as_intArray` returns a wrong pointer."""
    array = (glp.intArray if values.dtype == np.intc else glp.doubleArray)(len(values) + 1)
    ctypes.memmove(int(array.this) + values.itemsize, values.tobytes(), values.nbytes)
    return array
