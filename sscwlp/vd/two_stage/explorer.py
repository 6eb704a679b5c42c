"""What the tuned method does at one node: bound, round, probe and branch."""

import math
from collections.abc import Callable

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Mask
from sscwlp.problem.two_stage import Problem
from sscwlp.search.node import Node
from sscwlp.search.state import Ledger
from sscwlp.vd.kernels.network import Network
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.ascent import Climber
from sscwlp.vd.two_stage.branching import learn, split
from sscwlp.vd.two_stage.flow_solver import Router
from sscwlp.vd.two_stage.regions import search_regions
from sscwlp.vd.two_stage.twins import Twins


class NodeExplorer:
    """One thread's means of exploring nodes. What it does depends on the node and the ledger alone."""

    def __init__(self, problem: Problem, net: Network, heartbeat: Callable[[], None]) -> None:
        self.problem, self.net = problem, net
        self.climber = Climber(net, heartbeat)
        self.router = Router(problem, net, heartbeat)
        self._twins = Twins(net)
        self._lacks_lanes = bool(np.isinf(net.outbound).any())

    def explore(self, node: Node, ledger: Ledger) -> list[Node]:
        """Return the node's children, having entered in `ledger` each plan found and each part cut off."""
        climber, fixing = self.climber, node.fixing.copy()
        climber.begin(node, settings.NODE_PACE)
        if _undecided(fixing):
            climber.climb(fixing, ledger, settings.NODE_STYLE, settings.NODE_STEPS)
            if node.branch is not None:
                learn(ledger, node.branch, climber.bound)
        return self.conclude(node, fixing, ledger)

    def conclude(self, node: Node, fixing: Fixing, ledger: Ledger) -> list[Node]:
        """The rest of a node's work, once the climber has bounded it and narrowed it to `fixing`."""
        climber = self.climber
        bound = max(node.bound, climber.bound)
        if bound < climber.cutoff(ledger) and _undecided(fixing):
            self.round(fixing, ledger)
            climber.probe(fixing, ledger)
        if bound >= climber.cutoff(ledger):
            ledger.cut_off(bound)
            return []
        if not _undecided(fixing):
            self.router.try_set(fixing == OPEN, climber.ascent.best, ledger, "branching")
            return []
        node = Node(bound, fixing, climber.snapshot(), counts=node.counts)
        promise = np.where(fixing == CLOSED, math.inf, climber.ascent.sides[OPEN])
        children = split(node, climber, self._twins, ledger)
        search_regions(self, node, promise, ledger)
        return children

    def round(self, fixing: Fixing, ledger: Ledger) -> None:
        """Try the set nearest to the fractional solution."""
        opened = self.climber.rounded(fixing)
        self.try_unless_ruled_out(opened, ledger, "rounding")
        if self._lacks_lanes:  # then enough capacity may not be enough, so also round generously
            opened |= (self.climber.ascent.usage > settings.GENEROUS) & (fixing == FREE)
            self.try_unless_ruled_out(opened, ledger, "rounding")

    def try_unless_ruled_out(self, opened: Mask, ledger: Ledger, found_by: str) -> None:
        """Cost a set exactly, unless the node's prices already show that it is too dear."""
        if self.climber.least_cost(opened) < ledger.to_beat:
            self.router.try_set(opened, self.climber.ascent.best, ledger, found_by)


def _undecided(fixing: Fixing) -> bool:
    return FREE % 256 in fixing.tobytes()
