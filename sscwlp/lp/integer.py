"""GLPK's branch and cut on the whole model, with its answers checked. This runs in the child process.

GLPK's tolerances can mislead it in two ways, and each has its remedy.

- It may accept a solution that leaks through a closed warehouse. So every set that it proposes is routed
  afresh; if that costs more than it thought, the set is cut off and the search runs again.
- It overlooks savings that are tiny beside its largest cost. So costs far above that of a whole known plan
  are lowered, which keeps every bound valid.
"""

import math
import re
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import CLOSED, Floats, Mask
from sscwlp.data.errors import SolverError
from sscwlp.lp.child import Send
from sscwlp.lp.flow import route, without_idle
from sscwlp.lp.glpk import Program
from sscwlp.lp.matrix import MatrixModel, formulate
from sscwlp.lp.messages import BetterPlan, TreeState
from sscwlp.lp.model import Form
from sscwlp.lp.residual import Tables
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.options import Options

_LOG_LINE = re.compile(
    r"\+\s*\d+: (?P<mark>mip =|>>>>>).* >= +(?P<bound>.*?) +[\d<.% ]*\((?P<open>\d+); \d+\)"
)
_REPORT_SECONDS = 0.05
_MANY_LANES = 10_000
"""With more, the strong relaxation takes so long that the weak one goes first, for a plan and a bound."""

_DOUBT = 1e-6
"""How far GLPK's bound may be too high, in its own scaled costs."""


def job(send: Send, problem: TwoStageProblem, options: Options) -> None:
    """What the child process does."""
    send(TreeState())
    IntegerSearch(problem, options, send).run()


class IntegerSearch:
    """One solve. It sends each better plan and the state of the tree, which is last marked as finished."""

    def __init__(self, problem: TwoStageProblem, options: Options, send: Send) -> None:
        self._problem, self._options, self._send = problem, options, send
        self._cost = self._size = math.inf
        self._best = b""
        self._headroom = 1e3
        self._tree = TreeState()
        self._reported, self._begun = 0.0, 0
        self._last_bound = -math.inf

    def run(self) -> None:
        """Search until the best plan is proved, or no plan is left."""
        problem = self._problem
        if problem.min_open > problem.max_open or not self._offer(problem.forced != CLOSED, None, "all open"):
            self._send(TreeState(bound=math.inf, finished=True))
            return
        if problem.inbound.size + problem.outbound.size > _MANY_LANES:
            with Program(formulate(problem, Form.WEAK)) as program:
                self._relax(program)
        matrix, cut_off = formulate(problem, Form.FULL), set[bytes]()
        while True:
            clipped = self._clipped(matrix)
            bound, opened = self._search(clipped)
            if (clipped.cost * matrix.most).max() > 10 * self._ceiling():
                continue
            if bound > self._cost + 1e-6 * self._size and self._best not in cut_off:
                raise SolverError(
                    "GLPK overlooked a plan: the numbers differ too much in size; use method vd"
                )
            if bound >= self._cost - 1e-9 * self._size or opened is None:
                bound = self._cost
            if bound >= self._options.cutoff(self._cost):
                self._send(TreeState(self._tree.nodes, 0, bound, finished=True))
                return
            assert opened is not None
            cut_off.add(opened.tobytes())
            matrix, self._headroom = _without(matrix, opened), min(self._headroom * 10, 1e6)

    def _ceiling(self) -> float:
        return self._headroom * self._size or math.inf

    def _clipped(self, matrix: MatrixModel) -> MatrixModel:
        return replace(matrix, cost=np.minimum(matrix.cost, self._ceiling() / matrix.most))

    def _search(self, matrix: MatrixModel) -> tuple[float, Mask | None]:
        """Return GLPK's bound and its best set, if it has one."""
        with Program(matrix) as program:
            if not self._relax(program):
                return math.inf, None
            self._begun = self._tree.nodes
            found = program.branch_and_cut(0.9 * self._options.gap, lambda line: self._follow(program, line))
            self._tree = self._tree._replace(nodes=self._begun)
            if not found:
                return math.inf, None
            solution = program.solution()
            opened = solution[matrix.lanes :] > 0.5
            self._offer(opened, self._flows(matrix, solution), "glpk")
            return min(self._last_bound, float(matrix.cost @ solution)), opened

    def _relax(self, program: Program) -> bool:
        """Solve the relaxation, send its bound and its rounded plan, and return whether it is feasible."""
        if not program.solve():
            return False
        matrix, relaxed = program.matrix, program.solution()
        with suppress(SolverError):
            self._offer(relaxed[matrix.lanes :] > 1e-9, self._flows(matrix, relaxed), "rounding")
        self._report(self._tree.nodes, 1, program.safe_bound(), at_once=True)
        return True

    def _follow(self, program: Program, line: str) -> None:
        """Read GLPK's log, which has a line before each node, at each better solution, and at the end."""
        if (match := _LOG_LINE.match(line)) is None:
            return
        if match["bound"] == "tree is empty":
            self._last_bound = math.inf
            return
        bound = float(match["bound"]) * program.cost_unit
        self._last_bound = bound - 1e-9 * abs(bound) if math.isfinite(bound) else bound
        if match["mark"] == ">>>>>":
            solution = program.solution()
            with suppress(SolverError):
                self._offer(
                    solution[program.matrix.lanes :] > 0.5, self._flows(program.matrix, solution), "glpk"
                )
        else:
            done, self._begun = self._begun, self._begun + 1
            at_limit = done == self._options.node_limit
            self._report(
                done, int(match["open"]), self._last_bound - _DOUBT * program.cost_unit, at_once=at_limit
            )

    def _report(self, nodes: int, open_nodes: int, bound: float, *, at_once: bool) -> None:
        self._tree = TreeState(nodes, open_nodes, min(max(bound, self._tree.bound), self._cost))
        if at_once or time.perf_counter() - self._reported > _REPORT_SECONDS:
            self._send(self._tree)
            self._reported = time.perf_counter()

    def _flows(self, matrix: MatrixModel, solution: Floats) -> Tables:
        return Tables(*matrix.flows(self._problem, solution))

    def _offer(self, opened: Mask, hint: Tables | None, found_by: str) -> bool:
        """Send the plan with these warehouses if it is the best. Return whether goods get through them."""
        problem = self._problem
        routing = route(problem, opened, hint)
        if routing is None:
            return False
        routing = without_idle(problem, routing)
        cost = problem.cost(routing)
        if cost < self._cost and problem.min_open <= routing.open.sum() <= problem.max_open:
            sizes = replace(problem, inbound=np.abs(problem.inbound), outbound=np.abs(problem.outbound))
            self._cost, self._size, self._best = cost, sizes.cost(routing), routing.open.tobytes()
            self._send(BetterPlan(routing, found_by))
        return True


def _without(matrix: MatrixModel, opened: Mask) -> MatrixModel:
    """Add a row that only this one set of warehouses breaks."""
    return replace(
        matrix,
        row_low=np.append(matrix.row_low, 1.0 - opened.sum()),
        row_high=np.append(matrix.row_high, np.inf),
        row=np.append(matrix.row, np.full(len(opened), len(matrix.row_low))),
        column=np.append(matrix.column, matrix.lanes + np.arange(len(opened))),
        value=np.append(matrix.value, np.where(opened, -1.0, 1.0)),
    )
