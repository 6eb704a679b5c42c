"""The general model, as the search sees it."""

from collections.abc import Callable, Sequence

from sscwlp.data.arrays import CLOSED, Fixing, Ints
from sscwlp.problem.general import GeneralProblem
from sscwlp.search.node import Node, undecided
from sscwlp.search.options import Options
from sscwlp.search.state import SearchState
from sscwlp.search.tree import Tree
from sscwlp.vd.general.explorer import GeneralExplorer
from sscwlp.vd.general.heuristics import holding
from sscwlp.vd.general.layout import Layout
from sscwlp.vd.general.root import GeneralRootExplorer, general_root
from sscwlp.vd.general.set_solver import SetSolver
from sscwlp.vd.general.warm_up import choosing_sites, valuing_sites
from sscwlp.vd.kernels.general.fixing import propagate


class GeneralDecomposition:
    """See `sscwlp.vd.decomposition.Decomposition`."""

    warm_ups: Sequence[Callable[[], None]] = (choosing_sites, valuing_sites)

    def __init__(self, problem: GeneralProblem) -> None:
        self._layout = Layout(problem)

    def root_node(self, options: Options) -> Node:
        return general_root(self._layout, options)

    def explorer(self, heartbeat: Callable[[], None]) -> GeneralExplorer:
        return GeneralExplorer(self._layout, heartbeat)

    def root_explorer(self, explorer: GeneralExplorer, tree: Tree) -> GeneralRootExplorer:
        return GeneralRootExplorer(explorer, tree)

    def take_plan(
        self, decisions: Fixing, assignment: Ints | None, state: SearchState, found_by: str
    ) -> None:
        """Plants and sizes that the plan does not state are those that its cheapest flow needs."""
        layout, fixing = self._layout, decisions.copy()
        solver = SetSolver(layout, lambda: None)
        propagate(layout.net.sites, fixing)
        opened = fixing != CLOSED
        if undecided(fixing):
            if (throughput := solver.relaxed_use(fixing, None, state)) is None:
                return
            opened = holding(layout, fixing, throughput)
        if assignment is None or not solver.keep(opened, assignment, state, found_by):
            solver.solve(opened, None, state, found_by)
