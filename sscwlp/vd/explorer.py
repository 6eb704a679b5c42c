"""What the tuned method does at one node: bound, round, probe and branch."""

from collections.abc import Callable

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats
from sscwlp.data.problem import Problem
from sscwlp.search.ledger import Ledger
from sscwlp.search.node import Branch, Node, decided
from sscwlp.vd.climber import Climber
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.kernels.network import Network
from sscwlp.vd.kernels.volume import CONSTANT
from sscwlp.vd.router import Router
from sscwlp.vd.tuning import T


class NodeExplorer:
    """One thread's means of exploring nodes."""

    def __init__(self, problem: Problem, net: Network, heartbeat: Callable[[], None]) -> None:
        self.net = net
        self.climber = Climber(net, heartbeat)
        self.router = Router(problem, net, heartbeat)

    def explore(self, node: Node, ledger: Ledger) -> list[Node]:
        """Return the node's children, having entered in `ledger` each plan found and each part cut off."""
        climber, fixing = self.climber, node.fixing.copy()
        climber.begin(node.start)
        if FREE in fixing:
            climber.climb(fixing, ledger, int(T["steps"]), T["patience"])
            if node.branch is not None:
                _learn(ledger, node.branch, climber.bound)
        return self.finish(node, fixing, ledger)

    def finish(self, node: Node, fixing: Fixing, ledger: Ledger) -> list[Node]:
        climber = self.climber
        bound = max(node.bound, climber.bound)
        if bound < climber.cutoff(ledger) and FREE in fixing:
            self.round(fixing, ledger)
            climber.probe(fixing, ledger)
        if bound >= climber.cutoff(ledger):
            ledger.cut_off(bound)
            return []
        if FREE not in fixing:
            self.router.try_set(fixing == OPEN, climber.ascent.best, ledger, "branching")
            return []
        return self._branch(Node(bound, fixing, node.depth, climber.snapshot()), ledger)

    def round(self, fixing: Fixing, ledger: Ledger) -> None:
        """Try the set nearest to the fractional solution that has the capacity."""
        ascent = self.climber.ascent
        rounded = ascent.chosen.copy()
        cover(self.net, 0.5 - ascent.usage, fixing, np.inf, self.climber.relaxed.pack, rounded)
        if ascent.gauge[CONSTANT] + ascent.value @ rounded < ledger.to_beat:
            self.router.try_set(rounded, ascent.best, ledger, "rounding")

    def _branch(self, node: Node, ledger: Ledger) -> list[Node]:
        climber = self.climber
        free = np.flatnonzero(node.fixing == FREE)
        usage = climber.ascent.usage.clip(0.01, 0.99)
        distance = np.array([usage, 1 - usage])
        sides = np.maximum(climber.ascent.sides, node.bound)
        gap = climber.cutoff(ledger) - node.bound
        rises = np.maximum(_pseudo_costs(ledger, gap) * distance, sides - node.bound)
        score = _score(rises[:, free], gap)
        ranked = free[np.argsort(-score, kind="stable")[: int(T["strong"])]]
        starts = {}
        for j in ranked:
            if ledger.trials[:, j].min() >= T["reliable"]:
                continue
            for side in (CLOSED, OPEN):
                climber.begin(node.start)
                climber.climb(decided(node.fixing, j, side), ledger, int(T["strong_steps"]), T["patience"])
                _learn(ledger, Branch(j, side, distance[side, j], node.bound), climber.bound)
                sides[side, j] = max(sides[side, j], climber.bound)
                rises[side, j] = sides[side, j] - node.bound
                starts[j, side] = climber.snapshot()
        j = int(ranked[np.argmax(_score(rises[:, ranked], gap))])
        return [
            Node(
                float(sides[side, j]),
                decided(node.fixing, j, side),
                node.depth + 1,
                starts.get((j, side), node.start),
                Branch(j, side, float(distance[side, j]), node.bound),
            )
            for side in ((OPEN, CLOSED) if usage[j] >= 0.5 else (CLOSED, OPEN))
        ]


def _learn(ledger: Ledger, branch: Branch, bound: float) -> None:
    rise = min(bound, ledger.to_beat) - branch.parent_bound
    if np.isfinite(rise):
        ledger.gains[branch.side, branch.warehouse] += max(rise, 0.0) / max(branch.distance, 0.1)
        ledger.trials[branch.side, branch.warehouse] += 1


def _pseudo_costs(ledger: Ledger, gap: float) -> Floats:
    mean = (ledger.gains.sum(axis=1) + 0.01 * gap) / (ledger.trials.sum(axis=1) + 0.1)
    return (ledger.gains + 0.3 * mean[:, None]) / (ledger.trials + 0.3)


def _score(rises: Floats, gap: float) -> Floats:
    rises = (rises / gap).clip(1e-3, None)
    return rises[CLOSED] * rises[OPEN]
