"""A solver's tolerances are absolute, so it gets a copy scaled by powers of two, which loses no digit."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.errors import SolverError
from sscwlp.lp.matrix import MatrixModel


class Scaling(NamedTuple):
    """The size of one unit, as the solver sees it, of each column, of each row and of the cost."""

    column: Floats
    row: Floats
    cost: float

    @classmethod
    def of(
        cls, matrix: MatrixModel, units: Floats, largest_cost: float, largest_entry: float = 1.0
    ) -> "Scaling":
        """With columns in about these `units`, bring the costs and each row's entries to a size."""
        _require_sound(matrix)
        column, largest = _power_of_two(units), np.zeros(len(matrix.row_low))
        np.maximum.at(largest, matrix.row, np.abs(matrix.value) * column[matrix.column])
        # An empty row is measured by what it asks for, or a small demand with no lane would pass as met.
        row = _power_of_two(np.where(largest > 0, largest, np.maximum(matrix.row_low, 0.0))) / largest_entry
        cost = float(_power_of_two(np.abs(matrix.cost * column).max(initial=0.0))) / largest_cost
        return cls(column, row, cost)

    def applied(self, matrix: MatrixModel, smallest_entry: float) -> MatrixModel:
        """The model in these units. Entries too small for the solver are relaxed away."""
        scaled = replace(
            matrix,
            cost=matrix.cost * self.column / self.cost,
            low=matrix.low / self.column,
            high=matrix.high / self.column,
            most=matrix.most / self.column,
            row_low=matrix.row_low / self.row,
            row_high=matrix.row_high / self.row,
            value=matrix.value * self.column[matrix.column] / self.row[matrix.row],
        )
        return scaled.without_entries(np.abs(scaled.value) < smallest_entry)


def _power_of_two(size: Floats) -> Floats:
    """The least power of two that is not below each size; 1 for 0."""
    fraction, exponent = np.frexp(size)
    return np.ldexp(1.0, exponent - (fraction == 0.5))


def _require_sound(matrix: MatrixModel) -> None:
    if not (np.isfinite(matrix.cost).all() and np.isfinite(matrix.value).all()):
        raise SolverError("the model has a cost or a coefficient that is not a finite number")
    if not ((matrix.low <= matrix.high).all() and (matrix.row_low <= matrix.row_high).all()):
        raise SolverError("the model has a bound that is not a number, or bounds that cross")
