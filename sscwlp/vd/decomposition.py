"""What the search needs from a model. The search itself is the same for every model."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import Fixing, Ints
from sscwlp.problem.general import GeneralProblem
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.node import Node
from sscwlp.search.options import Options
from sscwlp.search.state import SearchState
from sscwlp.search.tree import Explorer, Tree

Problem = TwoStageProblem | GeneralProblem


class RootSolver(Explorer, Protocol):
    """Explores the first node."""

    def prices_for(self, root: Node, state: SearchState) -> NDArray[np.float32]:
        """Good multipliers for the nodes of a resumed tree, which come without any."""


class Decomposition(Protocol):
    """A problem, made ready for its kernels. Threads share it, and each makes its own explorer."""

    warm_ups: Sequence[Callable[[], None]]
    """Top-level functions that call every kernel, and can compile side by side."""

    def __init__(self, problem: Any) -> None: ...

    def root_node(self, options: Options) -> Node:
        """The whole problem."""

    def explorer(self, heartbeat: Callable[[], None]) -> Explorer:
        """One thread's means of exploring nodes."""

    def root_explorer(self, explorer: Any, tree: Tree) -> RootSolver:
        """The means of exploring the root, built on what `explorer` returned."""

    def take_plan(
        self, decisions: Fixing, assignment: Ints | None, state: SearchState, found_by: str
    ) -> None:
        """Offer `state` a known plan. No limit cuts this short: a run keeps what it was given."""


def decomposition_for(problem: Problem) -> type[Decomposition]:
    """The kernels of the other model are neither imported nor compiled."""
    if isinstance(problem, GeneralProblem):
        from sscwlp.vd.general.decomposition import GeneralDecomposition

        return GeneralDecomposition
    from sscwlp.vd.two_stage.decomposition import TwoStageDecomposition

    return TwoStageDecomposition
