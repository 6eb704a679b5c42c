"""The two-stage model, as the search sees it."""

from collections.abc import Callable, Sequence

import numpy as np

from sscwlp.data.arrays import FREE, OPEN, Fixing, Ints
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.node import Node
from sscwlp.search.options import Options
from sscwlp.search.state import SearchState
from sscwlp.search.tree import Tree
from sscwlp.vd.kernels.two_stage.network import network_of
from sscwlp.vd.two_stage.explorer import NodeExplorer
from sscwlp.vd.two_stage.flow_solver import FlowSolver
from sscwlp.vd.two_stage.root import RootExplorer, root_node
from sscwlp.vd.two_stage.warm_up import first_half, second_half


class TwoStageDecomposition:
    """See `sscwlp.vd.decomposition.Decomposition`."""

    warm_ups: Sequence[Callable[[], None]] = (first_half, second_half)

    def __init__(self, problem: TwoStageProblem) -> None:
        self._problem, self._net = problem, network_of(problem)

    def root_node(self, options: Options) -> Node:
        return root_node(self._problem, self._net, options)

    def explorer(self, heartbeat: Callable[[], None]) -> NodeExplorer:
        return NodeExplorer(self._problem, self._net, heartbeat)

    def root_explorer(self, explorer: NodeExplorer, tree: Tree) -> RootExplorer:
        return RootExplorer(explorer, tree)

    def take_plan(
        self, decisions: Fixing, assignment: Ints | None, state: SearchState, found_by: str
    ) -> None:
        forced = self._problem.forced
        opened = np.where(forced == FREE, decisions, forced) == OPEN
        FlowSolver(self._problem, self._net, lambda: None).try_set(opened, None, state, found_by)
