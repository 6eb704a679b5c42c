"""The root: a first plan, a long ascent, and the warehouses that it decides for good."""

import math

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Mask
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.node import Node, undecided
from sscwlp.search.options import Options
from sscwlp.search.state import SearchState
from sscwlp.search.tree import Tree
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.kernels.two_stage.network import Network, cover_row
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.ascent import first_prices
from sscwlp.vd.two_stage.clusters import cluster_tree
from sscwlp.vd.two_stage.explorer import NodeExplorer
from sscwlp.vd.two_stage.flow_solver import duals
from sscwlp.vd.two_stage.local_search import improve
from sscwlp.vd.two_stage.whole_costs import has_whole_costs

_NEARLY_PROVED = 3e-4
_FAR_OFF = 0.1


def root_node(problem: TwoStageProblem, net: Network, options: Options) -> Node:
    """The whole problem, less the decisions that cannot matter. A plan closes its idle warehouses again."""
    fixing = problem.forced.copy()
    if problem.min_open <= np.count_nonzero(fixing == OPEN):
        fixing[(fixing == FREE) & (net.capacity == 0)] = CLOSED
    if problem.max_open >= np.count_nonzero(fixing != CLOSED) and (options.alternatives or 1) == 1:
        fixing[(fixing == FREE) & (net.fixed_cost == 0)] = OPEN
    return Node(-math.inf, fixing)


class RootExplorer:
    """Explores the first node, reporting its bound on the way."""

    def __init__(self, explorer: NodeExplorer, tree: Tree) -> None:
        self._explorer, self._ascent, self._tree = explorer, explorer.ascent, tree
        tree.state.whole_costs = has_whole_costs(explorer.net)

    def explore(self, node: Node, state: SearchState) -> list[Node]:
        """Return the root's children."""
        explorer, ascent, fixing = self._explorer, self._ascent, node.fixing.copy()
        self._tree.monitor.describe("looking for a first plan")
        if not self._first_plan(fixing, state):
            return []
        self._tree.monitor.describe("raising the bound at the root")
        self._ascend(node, fixing, state)
        self._tree.monitor.describe("improving the plan")
        if self._unproved(fixing, state):
            improve(explorer.net, explorer.flow_solver, fixing, ascent.prices, state, settings.MOVE_TRIES)
        # Steps are too coarse for slight fixed costs, and too short for a heavy penalty.
        if self._unproved(fixing, state) and state.plans:
            if state.to_beat - ascent.bound < _NEARLY_PROVED * abs(state.best):
                self._try_duals(fixing != CLOSED, fixing, state)
            elif state.best - ascent.bound > _FAR_OFF * abs(state.best):
                self._try_duals(state.plans[0].routing.open, fixing, state)
        self._tree.fixing = fixing
        if self._unproved(fixing, state):
            self._cluster(fixing, state)
        children = explorer.conclude(node, fixing, state)
        self._tree.monitor.describe(None)
        return children

    def prices_for(self, root: Node, state: SearchState) -> NDArray[np.float32]:
        """Good prices for the nodes of a resumed tree, which come without any."""
        self._begin(root, state.copy())
        self._ascent.run(root.fixing.copy(), state.copy(), settings.ROOT_RULES, settings.ROOT_STEPS)
        self._cluster(root.fixing, state)
        return self._ascent.snapshot()

    def _cluster(self, fixing: Fixing, state: SearchState) -> None:
        if (
            state.clusters is None
            and np.count_nonzero(fixing == FREE) >= self._ascent.tuning.fewest_clustered
        ):
            state.add_clusters(cluster_tree(self._explorer.nearness, fixing, self._ascent.sides[OPEN]))

    def _unproved(self, fixing: Fixing, state: SearchState) -> bool:
        return self._ascent.bound < self._ascent.cutoff(state) and undecided(fixing)

    def _first_plan(self, fixing: Fixing, state: SearchState) -> bool:
        """Look for any plan, and return whether there may be one."""
        net, flow_solver = self._explorer.net, self._explorer.flow_solver
        chosen, slack = np.zeros(len(fixing), np.bool_), 0.02 * float(net.fixed_cost.mean())
        if (
            cover(cover_row(net), net.fixed_cost, fixing, np.inf, self._ascent.relaxed.pack, chosen, slack)[0]
            == np.inf
        ):
            return False
        flow_solver.try_set(chosen, None, state, "greedy")
        if not state.plans:
            _, graph = flow_solver.flow(fixing != CLOSED, None)
            if graph is None:
                return False
            flow_solver.try_set(flow_solver.used(fixing != CLOSED, graph), None, state, "greedy")
        return True

    def _begin(self, node: Node, state: SearchState) -> None:
        """Start from prices that cover the fixed costs, or from those that do not if they bound better."""
        ascent, bounds = self._ascent, []
        guesses = [first_prices(ascent.net, rents=rents) for rents in (True, False)]
        for prices in guesses:
            ascent.begin(node, settings.ROOT_PACE, prices)
            ascent.run(node.fixing.copy(), state, settings.ROOT_RULES, 1)
            bounds.append(ascent.bound)
        ascent.begin(node, settings.ROOT_PACE, guesses[bounds[1] > bounds[0]])

    def _ascend(self, node: Node, fixing: Fixing, state: SearchState) -> None:
        """Ascend until neither the bound nor the plan improves."""
        ascent = self._ascent
        self._begin(node, state)
        for _ in range(settings.ROOT_STEPS // settings.ROUNDING_STEPS):
            before = state.to_beat
            over = ascent.run(fixing, state, settings.ROOT_RULES, settings.ROUNDING_STEPS)
            self._tree.prove(min(ascent.bound, state.floor, state.to_beat))
            self._tree.fixing = fixing.copy()
            if not self._unproved(fixing, state):
                return
            self._explorer.round(fixing, state)
            self._explorer.try_unless_ruled_out(ascent.chosen, state, "relaxation")
            if over and state.to_beat == before:
                return

    def _try_duals(self, opened: Mask, fixing: Fixing, state: SearchState) -> None:
        """Ascend from the exact prices of the flow through `opened`, and go back if that ends lower."""
        flow_solver, ascent = self._explorer.flow_solver, self._ascent
        here = Node(ascent.bound, fixing, ascent.snapshot())
        _, graph = flow_solver.flow(opened, ascent.prices, 2 * abs(state.best))
        if graph is None:
            return
        prices = duals(ascent.net, graph, ascent.prices.warehouse)
        flow_solver.try_set(flow_solver.used(opened, graph), prices, state, "relaxation")
        ascent.begin(Node(here.bound, fixing), settings.ROOT_PACE, prices)
        ascent.run(fixing, state, settings.ROOT_RULES, settings.ROOT_STEPS)
        if ascent.bound < here.bound:
            ascent.begin(here, settings.QUICK.pace)
            ascent.run(fixing, state, settings.QUICK.rules, settings.QUICK.steps)
