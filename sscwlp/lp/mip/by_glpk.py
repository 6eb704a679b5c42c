"""GLPK's branch and cut, followed through its log: its callback cannot be set from Python."""

import math
import re

from sscwlp.data.arrays import Floats
from sscwlp.lp.glpk import Program
from sscwlp.lp.matrix import MatrixModel
from sscwlp.lp.mip.solver import Listener, SolverAnswer
from sscwlp.search.options import Options

_LOG_LINE = re.compile(
    r"\+\s*\d+: (?P<mark>mip =|>>>>>).* >= +(?P<bound>.*?) +[\d<.% ]*\((?P<open>\d+); \d+\)"
)

_DOUBT = 1e-6
"""How far GLPK's bound may be too high, in its own scaled costs."""


class GlpkSolver:
    """An `IntegerSolver` that takes no known plan and has no node limit of its own."""

    name = "GLPK"

    def __init__(self, options: Options, listener: Listener) -> None:
        self._gap, self._listener = options.gap, listener
        self._begun, self._bound = 0, -math.inf

    def solve(self, matrix: MatrixModel, known: Floats, nodes_left: float) -> SolverAnswer:
        """Search until the gap is closed."""
        self._begun, self._bound = 0, -math.inf
        with Program(matrix) as program:
            if not self.relax(program) or not program.branch_and_cut(
                0.9 * self._gap, lambda line: self._follow(program, line)
            ):
                return SolverAnswer(math.inf, None, self._begun)
            values = program.solution()
        return SolverAnswer(min(self._bound, float(matrix.cost @ values)), values, self._begun)

    def try_harder(self) -> bool:
        """Its settings are the safest already."""
        return False

    def relax(self, program: Program) -> bool:
        """Solve the relaxation, report its bound and its rounded plan, and return whether it is feasible."""
        if not program.solve():
            return False
        values, decisions = program.solution(), program.matrix.decisions
        values[decisions] = values[decisions] > 1e-9
        self._listener.candidate(program.matrix, values, "rounding")
        self._listener.progress(0, 1, program.safe_bound(), at_once=True)
        return True

    def _follow(self, program: Program, line: str) -> None:
        """Read GLPK's log, which has a line before each node, at each better solution, and at the end."""
        if (match := _LOG_LINE.match(line)) is None:
            return
        if match["bound"] == "tree is empty":
            self._bound = math.inf
            return
        bound = float(match["bound"]) * program.cost_unit
        self._bound = bound - 1e-9 * abs(bound) if math.isfinite(bound) else bound
        if match["mark"] == ">>>>>":
            self._listener.candidate(program.matrix, program.solution(), "glpk")
        else:
            self._listener.progress(self._begun, int(match["open"]), self._bound - _DOUBT * program.cost_unit)
            self._begun += 1
