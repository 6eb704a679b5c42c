"""The bridge to HiGHS's integer search."""

import math
import re
from typing import Any

import highspy
import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.errors import SolverError
from sscwlp.lp.matrix import MatrixModel
from sscwlp.lp.mip.solver import Listener, SolverAnswer
from sscwlp.lp.scaling import Scaling
from sscwlp.search.options import Options

_HEADROOM = 256.0
"""What the most on an arc, and the largest term of a row, count for. HiGHS's 1e-6 is then under 1e-8."""

_LARGEST_COST = 2.0**20
_SMALLEST_ENTRY = 1e-7

_DOUBT = 1e-4
"""How far HiGHS's bound may be too high, in its own scaled costs."""

_LOG_LINE = re.compile(r"[ A-Za-z]+\d+[km]? +(?P<open>\d+)(?P<times>[km]?) +\d+[km]? +[\d.]+%")
_TIMES = {"": 1, "k": 1000, "m": 1_000_000}
_ENDED = highspy.HighsModelStatus


class HighsSolver:
    """An `IntegerSolver`. It runs on one thread unless it is given more."""

    name = "HiGHS"

    def __init__(self, options: Options, listener: Listener) -> None:
        self._listener, self._open_nodes = listener, 1
        self._settings: dict[str, Any] = {
            "threads": options.threads or 1,
            "parallel": "on" if (options.threads or 1) > 1 else "off",
            "mip_rel_gap": 0.9 * options.gap,
            "mip_abs_gap": 0.0,
            "log_to_console": False,
            "mip_min_logging_interval": 0.2,
            "presolve": "choose",
        }
        highspy.Highs.resetGlobalScheduler(True)  # or it would keep the threads of an earlier job

    def solve(self, matrix: MatrixModel, known: Floats, nodes_left: float) -> SolverAnswer:
        """Search until the gap is closed, or the nodes are used up."""
        units = np.where(matrix.integer, 1.0, matrix.most / _HEADROOM)
        scaling = Scaling.of(matrix, units, _LARGEST_COST, _HEADROOM)
        highs = self._loaded(scaling.applied(matrix, _SMALLEST_ENTRY), nodes_left)
        if len(given := np.flatnonzero(~np.isnan(known))):
            highs.setSolution(len(given), given.astype(np.int32), known[given])
        self._follow(highs, matrix, scaling)
        highs.run()
        status, info = highs.getModelStatus(), highs.getInfo()
        nodes = max(info.mip_node_count, 0)
        if status in (_ENDED.kInfeasible, _ENDED.kUnboundedOrInfeasible):
            return SolverAnswer(math.inf, None, nodes)
        if status not in (_ENDED.kOptimal, _ENDED.kSolutionLimit):
            if self.try_harder():
                return self.solve(matrix, known, nodes_left)
            raise SolverError(
                f"HiGHS failed ({highs.modelStatusToString(status)}): the numbers differ too much in size"
            )
        values = (
            np.array(highs.getSolution().col_value) * scaling.column
            if highs.getSolution().value_valid
            else None
        )
        if status == _ENDED.kSolutionLimit:
            return SolverAnswer(
                (info.mip_dual_bound - _DOUBT) * scaling.cost, values, max(nodes, int(nodes_left)), True
            )
        return SolverAnswer(info.mip_dual_bound * scaling.cost, values, nodes)

    def try_harder(self) -> bool:
        """Most of the wrong answers that HiGHS gives come of its presolve."""
        was_on, self._settings["presolve"] = self._settings["presolve"] != "off", "off"
        return was_on

    def _loaded(self, matrix: MatrixModel, nodes_left: float) -> highspy.Highs:
        highs = highspy.Highs()
        for option, value in self._settings.items():
            highs.setOptionValue(option, value)
        highs.setOptionValue("mip_max_nodes", int(min(max(nodes_left, 1), 2**31 - 1)))
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(matrix.cost), len(matrix.row_low)
        model.col_cost_, model.col_lower_, model.col_upper_ = matrix.cost, matrix.low, matrix.high
        model.row_lower_, model.row_upper_ = matrix.row_low, matrix.row_high
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        model.integrality_ = [kinds[integer] for integer in matrix.integer.tolist()]
        entries = model.a_matrix_
        entries.format_ = highspy.MatrixFormat.kRowwise
        entries.start_ = np.searchsorted(matrix.row, np.arange(len(matrix.row_low) + 1))
        entries.index_, entries.value_ = matrix.column, matrix.value
        if highs.passModel(model) == highspy.HighsStatus.kError:
            raise SolverError("HiGHS does not accept the model: the numbers differ too much in size")
        return highs

    def _follow(self, highs: highspy.Highs, matrix: MatrixModel, scaling: Scaling) -> None:
        def on_solution(event: Any) -> None:
            self._listener.candidate(matrix, np.array(event.data_out.mip_solution) * scaling.column, "highs")

        def on_progress(event: Any) -> None:
            state = event.data_out
            self._listener.progress(
                state.mip_node_count, self._open_nodes, (state.mip_dual_bound - _DOUBT) * scaling.cost
            )

        def on_log(event: Any) -> None:
            if match := _LOG_LINE.match(event.message):  # only the log says how many nodes are open
                self._open_nodes = max(int(match["open"]) * _TIMES[match["times"]], 1)

        highs.cbMipImprovingSolution.subscribe(on_solution)
        highs.cbMipInterrupt.subscribe(on_progress)
        highs.cbLogging.subscribe(on_log)
