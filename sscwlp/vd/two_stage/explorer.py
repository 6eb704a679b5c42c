"""What the tuned method does at one node: bound, round, probe and branch."""

import math
from collections.abc import Callable

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Mask
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.node import Node, undecided
from sscwlp.search.pseudo_costs import learn
from sscwlp.search.state import SearchState
from sscwlp.vd.kernels.two_stage.network import Network
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.ascent import VolumeAscent
from sscwlp.vd.two_stage.branching import Brancher
from sscwlp.vd.two_stage.clusters import Nearness
from sscwlp.vd.two_stage.flow_solver import FlowSolver
from sscwlp.vd.two_stage.regions import search_regions


class NodeExplorer:
    """One thread's means of exploring nodes. What it does depends on the node and the state alone."""

    def __init__(self, problem: TwoStageProblem, net: Network, heartbeat: Callable[[], None]) -> None:
        self.problem, self.net = problem, net
        self.ascent = VolumeAscent(net, heartbeat)
        self.flow_solver = FlowSolver(problem, net, heartbeat)
        self.nearness = Nearness(net)
        self._brancher = Brancher(self.ascent, self.nearness)
        self._lacks_lanes = bool(np.isinf(net.outbound).any())

    def explore(self, node: Node, state: SearchState) -> list[Node]:
        """Return the node's children, having entered in `state` each plan found and each part cut off."""
        ascent, fixing = self.ascent, node.fixing.copy()
        effort = settings.QUICK if state.clusters is None else settings.THOROUGH
        ascent.begin(node, effort.pace, clusters=state.clusters)
        if undecided(fixing):
            ascent.run(fixing, state, effort.rules, effort.steps)
            if node.branch is not None:
                learn(state, node.branch, ascent.bound)
        return self.conclude(node, fixing, state)

    def conclude(self, node: Node, fixing: Fixing, state: SearchState) -> list[Node]:
        """The rest of a node's work, once the ascent has bounded it and narrowed it to `fixing`."""
        ascent = self.ascent
        bound = max(node.bound, ascent.bound)
        if bound < ascent.cutoff(state) and undecided(fixing):
            self.round(fixing, state)
            ascent.probe(fixing, state)
        if bound >= ascent.cutoff(state):
            state.cut_off(bound)
            return []
        if not undecided(fixing):
            self.flow_solver.try_set(fixing == OPEN, ascent.prices, state, "branching")
            return []
        node = Node(bound, fixing, ascent.snapshot(), counts=node.counts, clusters=node.clusters)
        promise = np.where(fixing == CLOSED, math.inf, ascent.sides[OPEN])
        children = self._brancher.split(node, state)
        search_regions(self, self.flow_solver, ascent, node, promise, state)
        return children

    def round(self, fixing: Fixing, state: SearchState) -> None:
        """Try the set nearest to the fractional solution."""
        opened = self.ascent.rounded(fixing, state.clusters)
        self.try_unless_ruled_out(opened, state, "rounding")
        if self._lacks_lanes:  # then enough capacity may not be enough, so also round generously
            opened |= (self.ascent.usage > settings.GENEROUS) & (fixing == FREE)
            self.try_unless_ruled_out(opened, state, "rounding")

    def try_unless_ruled_out(self, opened: Mask, state: SearchState, found_by: str) -> None:
        """Cost a set exactly, unless the node's prices already show that it is too dear."""
        if self.ascent.least_cost(opened) < state.to_beat:
            self.flow_solver.try_set(opened, self.ascent.prices, state, found_by)
