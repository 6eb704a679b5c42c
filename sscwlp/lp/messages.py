"""What a search in the child process tells its parent."""

import math
from typing import NamedTuple

from sscwlp.problem.two_stage import Routing


class BetterPlan(NamedTuple):
    """A plan that is cheaper than all before it, and what found it."""

    routing: Routing
    by: str


class TreeState(NamedTuple):
    """How far the search has come. The first one says that the child has begun."""

    nodes: int = 0
    open_nodes: int = 0
    bound: float = -math.inf
    finished: bool = False
