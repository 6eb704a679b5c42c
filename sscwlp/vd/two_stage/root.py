"""The root: a first plan, a long climb, and the warehouses that it decides for good."""

import math

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Mask
from sscwlp.problem.two_stage import Problem
from sscwlp.search.node import Node
from sscwlp.search.options import Options
from sscwlp.search.state import Ledger
from sscwlp.search.tree import Tree
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.kernels.network import Network
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.ascent import first_prices
from sscwlp.vd.two_stage.explorer import NodeExplorer
from sscwlp.vd.two_stage.flow_solver import duals
from sscwlp.vd.two_stage.local_search import improve

_NEARLY_PROVED = 3e-4
_FAR_OFF = 0.1


def root_node(problem: Problem, net: Network, options: Options) -> Node:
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
        self._explorer, self._climber, self._tree = explorer, explorer.climber, tree

    def explore(self, node: Node, ledger: Ledger) -> list[Node]:
        """Return the root's children."""
        explorer, climber, fixing = self._explorer, self._climber, node.fixing.copy()
        if not self._first_plan(fixing, ledger):
            return []
        self._climb(node, fixing, ledger)
        if self._unproved(fixing, ledger):
            improve(explorer.net, explorer.router, fixing, climber.ascent.best, ledger, settings.MOVE_TRIES)
        # Steps are too coarse for slight fixed costs, and too short for a heavy penalty.
        if self._unproved(fixing, ledger) and ledger.plans:
            if ledger.to_beat - climber.bound < _NEARLY_PROVED * abs(ledger.best):
                self._try_duals(fixing != CLOSED, fixing, ledger)
            elif ledger.best - climber.bound > _FAR_OFF * abs(ledger.best):
                self._try_duals(ledger.plans[0].routing.open, fixing, ledger)
        self._tree.fixing = fixing
        return explorer.conclude(node, fixing, ledger)

    def prices_for(self, root: Node, ledger: Ledger) -> NDArray[np.float32]:
        """Good prices for the nodes of a resumed tree, which come without any."""
        self._begin(root, ledger.copy())
        self._climber.climb(root.fixing.copy(), ledger.copy(), settings.ROOT_STYLE, settings.ROOT_STEPS)
        return self._climber.snapshot()

    def _unproved(self, fixing: Fixing, ledger: Ledger) -> bool:
        return self._climber.bound < self._climber.cutoff(ledger) and FREE in fixing

    def _first_plan(self, fixing: Fixing, ledger: Ledger) -> bool:
        """Look for any plan, and return whether there may be one."""
        net, router = self._explorer.net, self._explorer.router
        chosen, slack = np.zeros(len(fixing), np.bool_), 0.02 * float(net.fixed_cost.mean())
        if cover(net, net.fixed_cost, fixing, np.inf, self._climber.relaxed.pack, chosen, slack)[0] == np.inf:
            return False
        router.try_set(chosen, None, ledger, "greedy")
        if not ledger.plans:
            _, graph = router.flow(fixing != CLOSED, None)
            if graph is None:
                return False
            router.try_set(router.used(fixing != CLOSED, graph), None, ledger, "greedy")
        return True

    def _begin(self, node: Node, ledger: Ledger) -> None:
        """Start from prices that cover the fixed costs, or from those that do not if they bound better."""
        climber, bounds = self._climber, []
        guesses = [first_prices(climber.net, rents=rents) for rents in (True, False)]
        for prices in guesses:
            climber.begin(node, settings.ROOT_PACE, prices)
            climber.climb(node.fixing.copy(), ledger, settings.ROOT_STYLE, 1)
            bounds.append(climber.bound)
        climber.begin(node, settings.ROOT_PACE, guesses[bounds[1] > bounds[0]])

    def _climb(self, node: Node, fixing: Fixing, ledger: Ledger) -> None:
        """Climb until neither the bound nor the plan improves."""
        climber = self._climber
        self._begin(node, ledger)
        for _ in range(settings.ROOT_STEPS // settings.ROUNDING_STEPS):
            before = ledger.to_beat
            over = climber.climb(fixing, ledger, settings.ROOT_STYLE, settings.ROUNDING_STEPS)
            self._tree.prove(min(climber.bound, ledger.floor, ledger.to_beat))
            self._tree.fixing = fixing.copy()
            if not self._unproved(fixing, ledger):
                return
            self._explorer.round(fixing, ledger)
            self._explorer.try_unless_ruled_out(climber.ascent.chosen, ledger, "relaxation")
            if over and ledger.to_beat == before:
                return

    def _try_duals(self, opened: Mask, fixing: Fixing, ledger: Ledger) -> None:
        """Climb from the exact prices of the flow through `opened`, and go back if that ends lower."""
        router, climber = self._explorer.router, self._climber
        here = Node(climber.bound, fixing, climber.snapshot())
        _, graph = router.flow(opened, climber.ascent.best, 2 * abs(ledger.best))
        if graph is None:
            return
        prices = duals(climber.net, graph, climber.ascent.best.warehouse)
        router.try_set(router.used(opened, graph), prices, ledger, "relaxation")
        climber.begin(Node(here.bound, fixing), settings.ROOT_PACE, prices)
        climber.climb(fixing, ledger, settings.ROOT_STYLE, settings.ROOT_STEPS)
        if climber.bound < here.bound:
            climber.begin(here, settings.NODE_PACE)
            climber.climb(fixing, ledger, settings.NODE_STYLE, settings.NODE_STEPS)
