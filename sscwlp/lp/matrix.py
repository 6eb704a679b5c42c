"""The Pyomo model as arrays, ready for a solver."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.lp.arcs import WHOLE, Arcs
from sscwlp.lp.model import Form, Model, build_model
from sscwlp.problem.general import GeneralProblem, GeneralSolution
from sscwlp.search.polling import Poll, never, polled


class RowFamily(NamedTuple):
    """Where the rows of one kind stand, and what each is about."""

    rows: slice
    keys: Ints


@dataclass(frozen=True)
class MatrixModel:
    """Minimise `cost · x` with `row_low ≤ A x ≤ row_high` and `low ≤ x ≤ high`.

    A holds `value` at (`row`, `column`). The first columns are the `arcs`, and the `decisions` follow.
    Some cheapest solution keeps every column under `most`.
    """

    cost: Floats
    low: Floats
    high: Floats
    row_low: Floats
    row_high: Floats
    row: Ints
    column: Ints
    value: Floats
    most: Floats
    arcs: Arcs
    decisions: slice
    families: dict[str, RowFamily]

    @property
    def integer(self) -> Mask:
        """The columns that must be 0 or 1: the whole arcs and the decisions."""
        integer = np.zeros(len(self.cost), np.bool_)
        integer[: self.decisions.start], integer[self.decisions] = self.arcs.product == WHOLE, True
        return integer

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

    def with_row(self, columns: Ints, values: Floats, least: float) -> "MatrixModel":
        """The model with one more row, whose sum is at least `least`."""
        return replace(
            self,
            row_low=np.append(self.row_low, least),
            row_high=np.append(self.row_high, np.inf),
            row=np.append(self.row, np.full(len(columns), len(self.row_low))),
            column=np.append(self.column, columns),
            value=np.append(self.value, values),
        )

    def rounded(self, problem: GeneralProblem, values: Floats) -> GeneralSolution:
        """The values of the columns as a solution, with the integers rounded. It may break a rule."""
        values = np.where(self.integer, np.round(values), values)
        return self.arcs.solution(problem, values[self.decisions] > 0, values[: self.decisions.start])


def formulate(
    problem: GeneralProblem, form: Form, poll: Poll = never, arcs: Arcs | None = None
) -> MatrixModel:
    """State `problem` in Pyomo and read the arrays off that model."""
    with collector_paused():
        return _read(build_model(problem, form, poll, arcs), poll)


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
    block = model.variables.block
    variables = [*block.flow, *block.open, *block.handled]
    index = {id(variable): column for column, variable in enumerate(polled(variables, poll))}
    cost = [0.0] * len(variables)
    for term in polled(block.cost.expr.args, poll):
        coefficient, variable = term.args
        cost[index[id(variable)]] = coefficient

    constraints: list[Any] = []
    families = {}
    for name, keys in model.keys.items():
        families[name] = RowFamily(
            slice(len(constraints), len(constraints) + len(keys)), np.array(keys, np.int64)
        )
        constraints += getattr(block, name)
    columns: list[int] = []
    values: list[float] = []
    ends = [0]
    for constraint in polled(constraints, poll, 200):
        for variable, coefficient in constraint.terms:
            columns.append(index[id(variable)])
            values.append(coefficient)
        ends.append(len(values))
    return MatrixModel(
        np.array(cost),
        *_bounds(variables, poll),
        *_bounds(constraints, poll),
        np.repeat(np.arange(len(constraints)), np.diff(ends)),
        np.array(columns, dtype=np.int64),
        np.array(values, dtype=np.float64),
        model.variables.most,
        model.variables.arcs,
        slice(len(block.flow), len(block.flow) + len(block.open)),
        families,
    )


def _bounds(components: list[Any], poll: Poll) -> tuple[Floats, Floats]:
    # The bounds are plain numbers, so there is nothing for `lb` and `ub` to evaluate.
    low = [-np.inf if (bound := each.lower) is None else bound for each in polled(components, poll)]
    high = [np.inf if (bound := each.upper) is None else bound for each in polled(components, poll)]
    return np.array(low, dtype=np.float64), np.array(high, dtype=np.float64)


Matrix = MatrixModel
