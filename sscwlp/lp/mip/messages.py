"""What a search in the child process tells its parent."""

import math
from typing import NamedTuple

from sscwlp.problem.general import GeneralSolution


class BetterPlan(NamedTuple):
    """A plan that is cheaper than all before it, and what found it."""

    solution: GeneralSolution
    by: str


class TreeState(NamedTuple):
    """How far the search has come. The first one says that the child has begun."""

    nodes: int = 0
    open_nodes: int = 0
    bound: float = -math.inf
    finished: bool = False
