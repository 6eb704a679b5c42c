"""What the tuned method does at one node: bound, round, probe and branch."""

import math
from collections.abc import Callable

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Mask
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.node import Node
from sscwlp.search.state import SearchState
from sscwlp.vd.kernels.network import Network
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.ascent import Climber
from sscwlp.vd.two_stage.branching import learn, split
from sscwlp.vd.two_stage.flow_solver import FlowSolver
from sscwlp.vd.two_stage.regions import search_regions
from sscwlp.vd.two_stage.twins import Twins


class NodeExplorer:
    """One thread's means of exploring nodes. What it does depends on the node and the state alone."""

    def __init__(self, problem: TwoStageProblem, net: Network, heartbeat: Callable[[], None]) -> None:
        self.problem, self.net = problem, net
        self.climber = Climber(net, heartbeat)
        self.flow_solver = FlowSolver(problem, net, heartbeat)
        self._twins = Twins(net)
        self._lacks_lanes = bool(np.isinf(net.outbound).any())

    def explore(self, node: Node, state: SearchState) -> list[Node]:
        """Return the node's children, having entered in `state` each plan found and each part cut off."""
        climber, fixing = self.climber, node.fixing.copy()
        climber.begin(node, settings.NODE_PACE)
        if _undecided(fixing):
            climber.climb(fixing, state, settings.NODE_STYLE, settings.NODE_STEPS)
            if node.branch is not None:
                learn(state, node.branch, climber.bound)
        return self.conclude(node, fixing, state)

    def conclude(self, node: Node, fixing: Fixing, state: SearchState) -> list[Node]:
        """The rest of a node's work, once the climber has bounded it and narrowed it to `fixing`."""
        climber = self.climber
        bound = max(node.bound, climber.bound)
        if bound < climber.cutoff(state) and _undecided(fixing):
            self.round(fixing, state)
            climber.probe(fixing, state)
        if bound >= climber.cutoff(state):
            state.cut_off(bound)
            return []
        if not _undecided(fixing):
            self.flow_solver.try_set(fixing == OPEN, climber.ascent.best, state, "branching")
            return []
        node = Node(bound, fixing, climber.snapshot(), counts=node.counts)
        promise = np.where(fixing == CLOSED, math.inf, climber.ascent.sides[OPEN])
        children = split(node, climber, self._twins, state)
        search_regions(self, node, promise, state)
        return children

    def round(self, fixing: Fixing, state: SearchState) -> None:
        """Try the set nearest to the fractional solution."""
        opened = self.climber.rounded(fixing)
        self.try_unless_ruled_out(opened, state, "rounding")
        if self._lacks_lanes:  # then enough capacity may not be enough, so also round generously
            opened |= (self.climber.ascent.usage > settings.GENEROUS) & (fixing == FREE)
            self.try_unless_ruled_out(opened, state, "rounding")

    def try_unless_ruled_out(self, opened: Mask, state: SearchState, found_by: str) -> None:
        """Cost a set exactly, unless the node's prices already show that it is too dear."""
        if self.climber.least_cost(opened) < state.to_beat:
            self.flow_solver.try_set(opened, self.climber.ascent.best, state, found_by)


def _undecided(fixing: Fixing) -> bool:
    return FREE % 256 in fixing.tobytes()
