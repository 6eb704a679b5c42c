"""The root of the general model: a long ascent, the first plans, and the decisions made for good."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing
from sscwlp.search.node import Node, undecided
from sscwlp.search.options import Options
from sscwlp.search.state import SearchState
from sscwlp.search.tree import Tree
from sscwlp.vd.general import settings
from sscwlp.vd.general.explorer import GeneralExplorer
from sscwlp.vd.general.heuristics import holding
from sscwlp.vd.general.layout import Layout
from sscwlp.vd.general.multipliers import first_multipliers
from sscwlp.vd.general.open_network import OpenNetwork


def general_root(layout: Layout, options: Options) -> Node:
    """The whole problem, less the decisions that cannot matter. A plan closes its idle sites again."""
    problem, sites = layout.problem, layout.net.sites
    fixing = problem.forced.copy()
    out_of_reach = sites.minimum > sites.capacity * (1 + 1e-9)
    fixing[sites.decision[out_of_reach & (fixing[sites.decision] == FREE)]] = CLOSED
    own = fixing[: problem.sites]
    is_plant, warehouses = np.arange(problem.sites) >= problem.warehouses, own[: problem.warehouses]
    useless = np.maximum.reduceat(sites.capacity, sites.level_start[:-1]) == 0
    own[(own == FREE) & useless & (is_plant | (problem.min_open <= np.count_nonzero(warehouses == OPEN)))] = (
        CLOSED
    )
    if problem.max_open >= np.count_nonzero(warehouses != CLOSED) and (options.alternatives or 1) == 1:
        harmless = np.logical_or.reduceat(
            (sites.fixed_cost == 0) & (sites.minimum == 0), sites.level_start[:-1]
        )
        own[(own == FREE) & harmless] = OPEN
    return Node(-math.inf, fixing, counts=layout.covers.whole_counts)


def has_whole_costs(layout: Layout) -> bool:
    """Whether every plan costs a whole number: each market takes one lane, straight from a source."""
    problem = layout.problem
    if not layout.orders.whole.all() or len(layout.net.feeders.site) or problem.size_cost.any():
        return False
    costs = np.append(OpenNetwork(problem, layout.orders, problem.forced).cost, problem.fixed_cost)
    costs = costs[np.isfinite(costs)]
    return bool((np.abs(costs - np.rint(costs)) < 1e-9).all())


class GeneralRootExplorer:
    """Explores the first node, reporting its bound on the way."""

    def __init__(self, explorer: GeneralExplorer, tree: Tree) -> None:
        self._explorer, self._ascent, self._tree = explorer, explorer.ascent, tree
        tree.state.whole_costs = has_whole_costs(explorer.layout)

    def explore(self, node: Node, state: SearchState) -> list[Node]:
        """Return the root's children."""
        explorer, ascent, fixing = self._explorer, self._ascent, node.fixing.copy()
        if not explorer.layout.narrow(fixing):
            return []
        self._begin(node, fixing, state)
        self._tree.monitor.describe("finding a first plan")
        ascent.run(fixing, state, settings.ROOT_RULES, settings.ROUNDING_STEPS)
        self._report(fixing, state)
        if ascent.bound < ascent.cutoff(state) and not self._first_plan(fixing, state):
            return []
        self._tree.monitor.describe("raising the bound")
        if explorer.layout.linked.any() and ascent.bound < ascent.cutoff(state):
            self._try_links(node, fixing, state)
        for _ in range(settings.ROOT_STEPS // settings.ROUNDING_STEPS):
            if ascent.bound >= ascent.cutoff(state) or not undecided(fixing):
                break
            before = state.to_beat
            over = ascent.run(fixing, state, settings.ROOT_RULES, settings.ROUNDING_STEPS)
            self._report(fixing, state)
            if ascent.bound < ascent.cutoff(state):
                explorer.rounding.round(fixing, state)
            if over and state.to_beat == before:
                break
        self._tree.fixing = fixing
        self._tree.monitor.describe("looking for better plans")
        children = explorer.conclude(node, fixing, state)
        if len(children) > 1:
            explorer.dive(replace(children[0], fixing=fixing), state)
        self._tree.monitor.describe(None)
        return children

    def prices_for(self, root: Node, state: SearchState) -> NDArray[np.float32]:
        """Good multipliers for the nodes of a resumed tree, which come without any."""
        fixing = root.fixing.copy()
        self._explorer.layout.narrow(fixing)
        self._begin(root, fixing, state.copy())
        self._ascent.run(fixing, state.copy(), settings.ROOT_RULES, settings.ROUNDING_STEPS)
        if self._explorer.layout.linked.any():
            self._try_links(root, root.fixing.copy(), state.copy())
        self._ascent.run(fixing, state.copy(), settings.ROOT_RULES, settings.ROOT_STEPS)
        return self._ascent.snapshot()

    def _report(self, fixing: Fixing, state: SearchState) -> None:
        self._tree.prove(min(self._ascent.bound, state.floor, state.to_beat))
        self._tree.fixing = fixing.copy()

    def _try_links(self, node: Node, fixing: Fixing, state: SearchState) -> None:
        """Links make each step dearer, so they stay only if they raise the bound enough."""
        ascent, steps = self._ascent, settings.ROUNDING_STEPS
        ascent.run(fixing, state, settings.ROOT_RULES, steps)
        if ascent.bound >= ascent.cutoff(state):
            return
        bound, unlinked = ascent.bound, ascent.snapshot()
        ascent.begin(replace(node, start=ascent.snapshot_with_links()), fixing, settings.ROOT_PACE)
        ascent.run(fixing, state, settings.ROOT_RULES, steps)
        if ascent.bound < min(bound + settings.LINK_GAIN * abs(bound), ascent.cutoff(state)):
            ascent.begin(replace(node, start=unlinked), fixing, settings.NODE_PACE)
            ascent.run(fixing, state, settings.ROOT_RULES, 1)

    def _begin(self, node: Node, fixing: Fixing, state: SearchState) -> None:
        """Start from multipliers that cover the fixed costs, or from those that do not if they do better."""
        layout, ascent, starts = self._explorer.layout, self._ascent, []
        for with_rents in (True, False):
            start = ascent.start_from(first_multipliers(layout.net, layout.scales, with_rents=with_rents))
            ascent.begin(replace(node, start=start), fixing, settings.ROOT_PACE)
            ascent.run(fixing.copy(), state.copy(), settings.ROOT_RULES, 1)
            starts.append((ascent.bound, start))
        ascent.begin(replace(node, start=starts[starts[1][0] > starts[0][0]][1]), fixing, settings.ROOT_PACE)

    def _first_plan(self, fixing: Fixing, state: SearchState) -> bool:
        """Round ever more generously, then open all that a flow uses. Return whether there may be one."""
        explorer = self._explorer
        for least_use in (0.5, 0.25, 0.1, 0.02):
            if not state.plans:
                explorer.rounding.round(fixing, state, least_use)
        if state.plans:
            return True
        throughput = explorer.solver.relaxed_use(fixing, self._ascent.hint(), state)
        if throughput is not None:
            explorer.solver.solve(holding(explorer.layout, fixing, throughput), None, state, "greedy")
        return throughput is not None
