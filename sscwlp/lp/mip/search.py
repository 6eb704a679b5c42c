"""A general solver's search of the whole model, with its answers checked. This runs in the child process.

The solver's tolerances can mislead it in two ways, and each has its remedy.

- It may accept a solution that leaks through a closed site. So GLPK routes the goods afresh for all that it
  proposes; if that costs more than it thought, those decisions are cut off and the search runs again.
- It overlooks savings that are tiny beside its largest cost. So costs far above that of a whole known plan
  are lowered, which keeps every bound valid.
"""

import math
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.errors import SolverError
from sscwlp.lp.flows.cheapest import route, with_decisions
from sscwlp.lp.glpk import Program
from sscwlp.lp.matrix import MatrixModel, formulate
from sscwlp.lp.mip.by_glpk import GlpkSolver
from sscwlp.lp.mip.by_highs import HighsSolver
from sscwlp.lp.mip.child import Send
from sscwlp.lp.mip.first_plans import at_largest, keeps_the_rules, known_columns
from sscwlp.lp.mip.messages import BetterPlan, TreeState
from sscwlp.lp.mip.solver import IntegerSolver, SolverAnswer
from sscwlp.lp.model import Form
from sscwlp.problem.general import GeneralProblem, GeneralSolution, Start
from sscwlp.search.options import Options
from sscwlp.search.polling import Stopped

_REPORT_SECONDS = 0.05
_MANY_LANES = 10_000
"""With more, GLPK is so slow on the strong relaxation that the weak one goes first, for a plan."""

_MOST_RUNS = 200


def job(send: Send, problem: GeneralProblem, options: Options, known: GeneralSolution | None) -> None:
    """What the child process does."""
    send(TreeState())
    with suppress(Stopped):
        IntegerSearch(problem, options, send).run(known)


class IntegerSearch:
    """One solve. It sends each better plan and the state of the tree, which is last marked as finished."""

    def __init__(self, problem: GeneralProblem, options: Options, send: Send) -> None:
        self._problem, self._options, self._send = problem, options, send
        self._solver: IntegerSolver = (HighsSolver if options.method == "highs" else GlpkSolver)(
            options, self
        )
        self._best: GeneralSolution | None = None
        self._to_complete: Start | None = None
        self._cost = self._size = math.inf
        self._headroom = 1e3
        self._tree = TreeState()
        self._reported, self._earlier_nodes = 0.0, 0

    def run(self, known: GeneralSolution | None) -> None:
        """Search until the best plan is proved, or no plan is left."""
        problem = self._problem
        if known is not None:
            self._offer(known, "start")
        elif isinstance(self._options.start, Start):
            self._to_complete = self._options.start
        if problem.min_open > problem.max_open or not self._try_all_open():
            self._send(TreeState(bound=math.inf, finished=True))
            return
        if isinstance(self._solver, GlpkSolver) and np.isfinite(problem.to_market).sum() > _MANY_LANES:
            with Program(formulate(problem, Form.WEAK)) as program:
                self._solver.relax(program)
        bound = self._prove(formulate(problem, Form.FULL))
        self._send(TreeState(self._earlier_nodes, 0, bound, finished=True))

    def candidate(self, matrix: MatrixModel, values: Floats, found_by: str) -> None:
        """Route the decisions of a solver's solution. If that fails now, it fails again at the end."""
        with suppress(SolverError):
            self._route(matrix, values, found_by)

    def progress(self, nodes: int, open_nodes: int, bound: float, *, at_once: bool = False) -> None:
        """Tell the parent, which watches the limits."""
        nodes, limit = self._earlier_nodes + nodes, self._options.node_limit
        self._tree = TreeState(nodes, open_nodes, min(max(bound, self._tree.bound), self._cost))
        if at_once or nodes == limit or time.perf_counter() - self._reported > _REPORT_SECONDS:
            self._send(self._tree)
            self._reported = time.perf_counter()

    def _prove(self, matrix: MatrixModel) -> float:
        """Run the solver until its bound meets the best plan, and return that bound."""
        least = float(np.minimum(matrix.cost, 0.0) @ matrix.most)
        best_is_cut_off = False
        for _ in range(_MOST_RUNS):
            before = self._best
            clipped = replace(matrix, cost=np.minimum(matrix.cost, self._ceiling() / matrix.most))
            answer = self._search(clipped)
            best_is_cut_off &= self._best is before
            if (clipped.cost * matrix.most).max() > 10 * self._ceiling():
                continue
            overlooked = answer.bound > self._cost + 1e-6 * self._size and not best_is_cut_off
            if (overlooked or self._best is None and answer.values is None) and self._solver.try_harder():
                continue
            if overlooked:
                raise SolverError(
                    f"{self._solver.name} overlooked a plan: the numbers differ too much in size"
                )
            bound = max(answer.bound, least)
            if answer.values is None or bound >= self._cost - 1e-9 * self._size:
                return self._cost
            if bound >= self._options.cutoff(self._cost):
                return bound
            chosen = answer.values > 0.5
            integer = np.flatnonzero(matrix.integer)
            best_is_cut_off |= bool(
                (known_columns(self._problem, matrix, self._known()) == chosen)[integer].all()
            )
            matrix = matrix.with_row(
                integer, np.where(chosen[integer], -1.0, 1.0), 1.0 - chosen[integer].sum()
            )
            self._headroom = min(self._headroom * 10, 1e6)
        if self._best is None:
            raise SolverError(
                f"no solution of {self._solver.name} holds exactly: the numbers differ too much in size"
            )
        return self._tree.bound

    def _search(self, matrix: MatrixModel) -> SolverAnswer:
        """One run of the solver. A start that is not yet a plan is left for the first run to complete."""
        limit = math.inf if self._options.node_limit is None else self._options.node_limit
        known, self._to_complete = (
            known_columns(self._problem, matrix, self._to_complete or self._known()),
            None,
        )
        answer = self._solver.solve(matrix, known, limit - self._earlier_nodes)
        if answer.values is not None:
            self._route(matrix, answer.values, self._solver.name.lower())
        self._earlier_nodes += answer.nodes
        if answer.cut_short:
            self.progress(0, self._tree.open_nodes, answer.bound, at_once=True)
            raise Stopped
        return answer

    def _known(self) -> Start | None:
        """The best plan, for the solver to begin from."""
        if self._best is None:
            return None
        return Start(with_decisions(self._problem, self._best.open).forced, self._best.assignment())

    def _ceiling(self) -> float:
        return self._headroom * self._size or math.inf

    def _try_all_open(self) -> bool:
        """Offer the plan with every site. Return False if its failure shows that there is no plan."""
        problem = self._problem
        solution = route(problem, at_largest(problem, problem.forced))
        if solution is not None:
            self._offer(solution, "all open")
        return solution is not None or bool(problem.size_names or problem.min_throughput.any())

    def _route(self, matrix: MatrixModel, values: Floats, found_by: str) -> None:
        problem, proposed = self._problem, matrix.rounded(self._problem, values)
        taken = np.bincount(problem.level_site, proposed.open[problem.level_decision], problem.sites)
        if (taken != proposed.open[: problem.sites]).any():  # a rounded relaxation can take two sizes
            proposed = proposed._replace(
                open=at_largest(problem, with_decisions(problem, proposed.open).forced)
            )
        if (solution := route(problem, proposed.open, proposed.assignment(), proposed)) is not None:
            self._offer(solution, found_by)

    def _offer(self, solution: GeneralSolution, found_by: str) -> None:
        problem = self._problem
        solution = problem.without_idle(solution)
        if (cost := problem.cost(solution)) < self._cost and keeps_the_rules(problem, solution):
            self._best, self._cost, self._size = solution, cost, problem.magnitude(solution)
            self._send(BetterPlan(solution, found_by))
