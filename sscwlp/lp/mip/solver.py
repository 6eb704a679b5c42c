"""What the search asks of a general solver, and what it hears back."""

from typing import NamedTuple, Protocol

from sscwlp.data.arrays import Floats
from sscwlp.lp.matrix import MatrixModel


class Listener(Protocol):
    """Told of a solver's progress, in the model's own units."""

    def candidate(self, matrix: MatrixModel, values: Floats, found_by: str) -> None:
        """The solver has a solution, as far as its tolerances can tell."""

    def progress(self, nodes: int, open_nodes: int, bound: float, *, at_once: bool = False) -> None:
        """The solver has done so many nodes of this run."""


class SolverAnswer(NamedTuple):
    """The end of a run. Unless the node limit cut it short, no `values` means that there is no solution."""

    bound: float
    values: Floats | None
    nodes: int
    cut_short: bool = False


class IntegerSolver(Protocol):
    """HiGHS or GLPK."""

    name: str

    def solve(self, matrix: MatrixModel, known: Floats, nodes_left: float) -> SolverAnswer:
        """Close the gap, or stop after `nodes_left`. `known` has a value or NaN for each column."""

    def try_harder(self) -> bool:
        """Switch to safer settings, since an answer is in doubt. Return False if there are none left."""
