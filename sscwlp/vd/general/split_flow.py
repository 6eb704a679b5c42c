"""The cheapest flow through an open network, with every order free to split.

Good prices leave most orders in no doubt about their server. HiGHS gets only the doubtful ones; its duals
are then tested against all the others, and the pairs that would pay are added until there is none. Rows
may be broken at a price, so that every such program is feasible and bounds the whole one.
"""

from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np

from sscwlp.data.arrays import Floats, Mask
from sscwlp.data.errors import SolverError
from sscwlp.problem.general import GeneralSolution
from sscwlp.vd.general.open_network import OpenNetwork
from sscwlp.vd.general.program import CoreProgram

_ITERATIONS_PER_CALL = 2000
_PRECISION = 1e-11
"""The saving that all pairs left out must offer to count, as a fraction of the cost."""
_OVERFLOW = 1e-8
"""The overflow that is mere rounding, in the program's own units."""
_RUN_WORK = 200_000


class SplitFlow(NamedTuple):
    """A lower bound on the cost beyond the fixed ones; `inf` if there is no flow.

    Unless that is over the limit asked for it is exact, and there are `shares` of orders and flows `carried`
    between sites. Giving a whole order to a server then adds at least its `regret`, and `price` is each
    order's cost at its best server, rents included.
    """

    bound: float
    work: float
    shares: Floats | None = None
    carried: Floats | None = None
    regret: Floats | None = None
    price: Floats | None = None

    def solution(self, network: OpenNetwork) -> GeneralSolution:
        """The flow as a plan."""
        assert self.shares is not None and self.carried is not None
        if (solution := network.solution(self.shares, self.carried)) is None:
            raise SolverError("a flow does not settle: the quantities differ too much in size")
        return solution


def split_flow(network: OpenNetwork, guess: Floats, limit: float, heartbeat: Callable[[], None]) -> SplitFlow:
    """Solve the program, starting from a `guess` at the cost of each order at each server, rents included."""
    if not np.isfinite(network.cost).any(axis=0).all() or (network.low > network.high).any():
        return SplitFlow(np.inf, _RUN_WORK)
    return _Pricing(network, guess, heartbeat).solve(limit)


def least_regrets(regret: Floats, count: int) -> Mask:
    """The `count` least finite entries."""
    chosen = np.isfinite(regret)
    if np.count_nonzero(chosen) > count:
        chosen.fill(False)
        chosen.flat[np.argpartition(regret, count, axis=None)[:count]] = True
    return chosen


class _Pricing:
    def __init__(self, network: OpenNetwork, guess: Floats, heartbeat: Callable[[], None]) -> None:
        self._network, self._heartbeat = network, heartbeat
        volume, everyone = network.orders.volume, np.arange(guess.shape[1])
        best = guess.argmin(axis=0)
        paid = guess[best, everyone]
        self._typical = float(np.abs(paid).sum()) or network.fixed_cost or 1.0
        self._program = program = CoreProgram(network, self._typical, best)
        program.set(presolve="off", simplex_iteration_limit=_ITERATIONS_PER_CALL)
        self._overflow = program.add_overflow(3 * self._typical / (float(volume.sum()) or 1.0))
        self._batch = 3 * len(network.low) // 2 + len(volume) // 20 + 10
        first = least_regrets((guess - paid) / volume, len(volume) + self._batch)
        program.include(first)
        self._work = 0.0

    def solve(self, limit: float) -> SplitFlow:
        program = self._program
        for attempt in range(3):
            bound, values, priced = self._settle(limit, with_costs=True)
            if bound > limit:
                return SplitFlow(bound, self._work)
            if values[self._overflow].sum() <= _OVERFLOW or attempt == 2:
                break
            if attempt == 0:
                program.costs[self._overflow] *= 30
            elif not self._make_feasible():
                return SplitFlow(np.inf, self._work)
            program.set_costs(program.costs)
        return SplitFlow(
            bound, self._work, *program.flows(values), priced - priced.min(axis=0), priced.min(axis=0)
        )

    def _make_feasible(self) -> bool:
        """Minimise the overflow alone. If none is needed, forbid it."""
        program, overflow = self._program, self._overflow
        costs = np.zeros(len(program.costs))
        costs[overflow] = program.money
        program.set_costs(costs)
        if self._settle(_OVERFLOW * program.money, with_costs=False)[0] > _OVERFLOW * program.money:
            return False
        needed = np.maximum(np.array(program.highs.getSolution().col_value)[overflow], 0.0)
        program.highs.changeColsBounds(len(overflow), overflow.astype(np.int32), needed, needed)
        program.costs[overflow] = 0.0
        return True

    def _settle(self, limit: float, *, with_costs: bool) -> tuple[float, Floats, Floats]:
        """Add pairs until none pays or the bound passes `limit`. Return it, the columns and the prices."""
        network, program = self._network, self._program
        precision = _PRECISION * self._typical if with_costs else 0.1 * _OVERFLOW * program.money
        while True:
            objective, values, duals = self._run()
            priced = network.priced(
                duals[: len(network.low)] * (program.money / program.unit), with_costs=with_costs
            )
            saving = np.where(program.included, priced, np.inf).min(axis=0) - priced
            best_saving = saving.max(axis=0)
            bound = objective + program.constant_cost * with_costs - float(best_saving.sum())
            if bound > limit or best_saving.sum() <= precision:
                return bound, values, priced
            program.include(self._worth_adding(saving, best_saving), with_costs=with_costs)

    def _worth_adding(self, saving: Floats, best_saving: Floats) -> Mask:
        """Each order's best server, if that saves most for its volume."""
        order = np.flatnonzero(best_saving > 0)
        order = order[
            least_regrets(-best_saving[order] / self._network.orders.volume[order], 2 * self._batch)
        ]
        pairs = np.zeros(saving.shape, np.bool_)
        pairs[saving[:, order].argmax(axis=0), order] = True
        return pairs

    def _run(self) -> tuple[float, Floats, Floats]:
        program, status = self._program, highspy.HighsModelStatus
        highs, restarted = program.highs, False
        while (ended := program.run()) not in (status.kOptimal, status.kModelEmpty):
            self._work += _ITERATIONS_PER_CALL * 5 * highs.getNumRow()
            self._heartbeat()
            if ended != status.kIterationLimit:
                if restarted:
                    raise SolverError("a flow does not settle: the costs span too many orders of magnitude")
                highs.clearSolver()
                program.set(presolve="on", simplex_iteration_limit=2**31 - 1)
                restarted = True
        self._heartbeat()
        info, solution = highs.getInfo(), highs.getSolution()
        iterations = max(info.simplex_iteration_count, 0)
        self._work += _RUN_WORK + 5 * program.included.size + iterations * (1000 + 5 * highs.getNumRow())
        if ended == status.kModelEmpty:
            return 0.0, np.zeros(0), np.zeros(highs.getNumRow())
        return (
            info.objective_function_value * program.money,
            np.array(solution.col_value),
            np.array(solution.row_dual),
        )
