"""The root: a first plan, a long climb, and the warehouses that it decides for good."""

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing
from sscwlp.search.ledger import Ledger
from sscwlp.search.node import Node
from sscwlp.search.tree import Tree
from sscwlp.vd.explorer import NodeExplorer
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.tuning import T


class RootExplorer:
    """Explores the first node, reporting its bound on the way."""

    def __init__(self, explorer: NodeExplorer, tree: Tree) -> None:
        self._explorer, self._tree = explorer, tree

    def explore(self, node: Node, ledger: Ledger) -> list[Node]:
        """Return the root's children."""
        explorer, climber, fixing = self._explorer, self._explorer.climber, node.fixing.copy()
        if not self._first_plan(fixing, ledger):
            return []
        climber.begin(None, root=True)
        for _ in range(int(T["r_steps"] // T["r_slice"])):
            ended = climber.climb(fixing, ledger, int(T["r_slice"]), T["r_patience"])
            self._tree.prove(min(climber.bound, ledger.floor, ledger.to_beat))
            self._tree.fixing = fixing.copy()
            before = ledger.to_beat
            if climber.bound >= climber.cutoff(ledger) or FREE not in fixing:
                break
            explorer.round(fixing, ledger)
            explorer.router.try_set(climber.ascent.chosen, climber.ascent.best, ledger, "relaxation")
            if ended and ledger.to_beat == before:
                break
        children = explorer.finish(node, fixing, ledger)
        self._tree.fixing = fixing
        return children

    def _first_plan(self, fixing: Fixing, ledger: Ledger) -> bool:
        """Look for any plan, and return whether there may be one."""
        net, router = self._explorer.net, self._explorer.router
        if ledger.options.start is not None:
            router.try_set(np.where(fixing == FREE, ledger.options.start, fixing == OPEN), None, ledger, "start")
        chosen = np.zeros(len(fixing), np.bool_)
        if cover(net, net.fixed_cost, fixing, np.inf, self._explorer.climber.relaxed.pack, chosen)[0] == np.inf:
            return False
        router.try_set(chosen, None, ledger, "greedy")
        if not ledger.plans:
            _, graph = router.flow(fixing != CLOSED, None)
            if graph is None:
                return False
            router.try_set(router.used(fixing != CLOSED, graph), None, ledger, "greedy")
        return True
