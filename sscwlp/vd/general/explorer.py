"""What is done at one node of the general model: bound, round, probe and branch."""

import math
from collections.abc import Callable
from dataclasses import replace

from sscwlp.data.arrays import OPEN, Fixing
from sscwlp.search.node import Node, undecided
from sscwlp.search.pseudo_costs import learn
from sscwlp.search.state import SearchState
from sscwlp.vd.general import settings
from sscwlp.vd.general.ascent import GeneralAscent
from sscwlp.vd.general.branching import split
from sscwlp.vd.general.diving import dive
from sscwlp.vd.general.heuristics import Rounding
from sscwlp.vd.general.layout import Layout
from sscwlp.vd.general.regions import search_region
from sscwlp.vd.general.set_solver import SetSolver


class GeneralExplorer:
    """One thread's means of exploring nodes. What it does depends on the node and the state alone."""

    def __init__(self, layout: Layout, heartbeat: Callable[[], None]) -> None:
        self.layout = layout
        self.ascent = GeneralAscent(layout, heartbeat)
        self.solver = SetSolver(layout, heartbeat)
        self.rounding = Rounding(layout, self.ascent, self.solver, heartbeat)

    def explore(self, node: Node, state: SearchState) -> list[Node]:
        """Return the node's children, having entered in `state` each plan found and each part cut off."""
        ascent, fixing = self.ascent, node.fixing.copy()
        if not self.layout.narrow(fixing):
            return []
        is_leaf = not undecided(fixing)
        ascent.begin(node, fixing, settings.NODE_PACE)
        ascent.run(fixing, state, settings.NODE_RULES, settings.NODE_STEPS)
        if node.branch is not None:
            learn(state, node.branch, ascent.bound)
        if is_leaf and ascent.bound < ascent.cutoff(state):
            return self._solve_leaf(node, fixing, state)
        return self.conclude(node, fixing, state)

    def conclude(self, node: Node, fixing: Fixing, state: SearchState) -> list[Node]:
        """The rest of a node's work, once the ascent has bounded it and narrowed it to `fixing`."""
        ascent = self.ascent
        bound = max(node.bound, ascent.bound)
        if bound < ascent.cutoff(state) and undecided(fixing):
            if not self._round_if_due(fixing, state):
                return []
            ascent.probe(fixing, state)
        if bound >= ascent.cutoff(state):
            state.cut_off(bound)
            return []
        node = Node(bound, fixing, ascent.snapshot(), counts=node.counts or self.layout.covers.whole_counts)
        if not undecided(fixing):
            return [node]
        children = split(self.layout, node, ascent, state)
        search_region(self.layout, self.dive, node, ascent.best.sides.copy(), state)
        return children

    def dive(self, node: Node, state: SearchState) -> None:
        """Look for a plan down one path from the node."""
        dive(self.layout, self.ascent, self.rounding, node, state)

    def _round_if_due(self, fixing: Fixing, state: SearchState) -> bool:
        """Return whether the node may have a plan.

        An ascent is slow to show that a rule is only just out of reach, so where sets lack a flow, the node's
        own linear program is tried.
        """
        if state.plans and state.work_on_plans >= settings.ROUNDING_SHARE * state.work:
            return True
        self.solver.had_no_flow, before = False, state.work
        self.rounding.round(fixing, state)
        in_doubt = self.solver.had_no_flow or not state.plans
        if in_doubt and self.solver.relaxed_use(fixing, self.ascent.hint(), state) is None:
            return False
        state.work_on_plans += state.work - before
        return True

    def _solve_leaf(self, node: Node, fixing: Fixing, state: SearchState) -> list[Node]:
        """A choice whose assignment is not yet proved goes back to the queue, with the attempts counted."""
        assert node.start is not None
        ascent, attempt = self.ascent, int(node.start[-1])
        self.solver.had_no_flow, before = False, state.work
        bound = self.solver.solve(
            fixing == OPEN, ascent.hint(), state, "branching", attempt, max(node.bound, ascent.bound)
        )
        if self.solver.had_no_flow:  # so that the nodes around it are rounded, and tested
            state.work_on_plans -= 3 * (state.work - before)
        bound = max(bound, node.bound, ascent.bound)
        if bound < ascent.cutoff(state):
            return [
                replace(node, bound=bound, fixing=fixing, start=ascent.snapshot(attempt + 1), branch=None)
            ]
        if bound < math.inf:
            state.cut_off(bound)
        return []
