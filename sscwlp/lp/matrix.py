"""The Pyomo model as arrays, ready for GLPK."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.lp.model import Form, Leg, Model, build_model
from sscwlp.lp.polling import Poll, never, polled
from sscwlp.problem.two_stage import TwoStageProblem


@dataclass(frozen=True)
class MatrixModel:
    """Minimise `cost · x` with `row_low ≤ A x ≤ row_high` and `low ≤ x ≤ high`.

    A holds `value` at (`row`, `column`). The columns are the inbound lanes, the outbound lanes and then
    the decisions.
    """

    cost: Floats
    low: Floats
    high: Floats
    row_low: Floats
    row_high: Floats
    row: Ints
    column: Ints
    value: Floats
    inbound: Leg
    outbound: Leg

    @property
    def lanes(self) -> int:
        """The number of columns before the first decision."""
        return len(self.inbound.most) + len(self.outbound.most)

    @property
    def most(self) -> Floats:
        """A value that the rows keep each column under."""
        return np.concatenate([self.inbound.most, self.outbound.most, np.ones(len(self.cost) - self.lanes)])

    def without_entries(self, dropped: Mask) -> "MatrixModel":
        """A relaxation: each row loses these entries, and is widened by all that they could have added."""
        if not dropped.any():
            return self
        rows, reach = self.row[dropped], self.value[dropped] * self.most[self.column[dropped]]
        return replace(
            self,
            row_low=self.row_low - np.bincount(rows, np.maximum(reach, 0.0), len(self.row_low)),
            row_high=self.row_high - np.bincount(rows, np.minimum(reach, 0.0), len(self.row_low)),
            high=np.minimum(self.high, self.most),
            row=self.row[~dropped],
            column=self.column[~dropped],
            value=self.value[~dropped],
        )

    def flows(self, problem: TwoStageProblem, solution: Floats) -> tuple[Floats, Floats]:
        """The lane columns of a solution as an inbound and an outbound table."""
        inbound, outbound = np.zeros(problem.inbound.shape), np.zeros(problem.outbound.shape)
        split = len(self.inbound.most)
        inbound[self.inbound.source, self.inbound.target] = solution[:split]
        outbound[self.outbound.source, self.outbound.target] = solution[split : self.lanes]
        return inbound, outbound


def formulate(problem: TwoStageProblem, form: Form, poll: Poll = never) -> MatrixModel:
    """State `problem` in Pyomo and read the arrays off that model."""
    with collector_paused():
        return _read(build_model(problem, form, poll), poll)


@contextmanager
def collector_paused() -> Iterator[None]:
    """A model is many small objects and no cycle; collecting meanwhile would cost more than building it.

    Pyomo's PauseGC does the same, but is not safe with threads.
    """
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def _read(model: Model, poll: Poll) -> MatrixModel:
    block = model.block
    variables = [*block.inbound, *block.outbound, *block.open]
    index = {id(variable): column for column, variable in enumerate(polled(variables, poll))}
    cost = [0.0] * len(variables)
    for term in polled(block.cost.expr.args, poll):
        coefficient, variable = term.args
        cost[index[id(variable)]] = coefficient

    constraints = [each for rows in block.children(ctype=block.demand.ctype) for each in rows]
    columns: list[int] = []
    values: list[float] = []
    ends = [0]
    for constraint in polled(constraints, poll, 200):
        for variable, coefficient in constraint.terms:
            columns.append(index[id(variable)])
            values.append(coefficient)
        ends.append(len(values))
    rows = np.repeat(np.arange(len(constraints)), np.diff(ends))
    return MatrixModel(
        np.array(cost),
        *_bounds(variables, poll),
        *_bounds(constraints, poll),
        rows,
        np.array(columns, dtype=np.int64),
        np.array(values, dtype=np.float64),
        model.inbound,
        model.outbound,
    )


def _bounds(components: list[Any], poll: Poll) -> tuple[Floats, Floats]:
    # The bounds are plain numbers, so there is nothing for `lb` and `ub` to evaluate.
    low = [-np.inf if (bound := each.lower) is None else bound for each in polled(components, poll)]
    high = [np.inf if (bound := each.upper) is None else bound for each in polled(components, poll)]
    return np.array(low, dtype=np.float64), np.array(high, dtype=np.float64)


Matrix = MatrixModel
