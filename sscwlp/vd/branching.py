"""Split a node in two: on the number of open warehouses, or on one warehouse."""

import math
from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Floats
from sscwlp.search.ledger import Ledger
from sscwlp.search.node import Branch, Node, decided
from sscwlp.vd import settings as S
from sscwlp.vd.climber import Climber
from sscwlp.vd.twins import Twins


def split(node: Node, climber: Climber, twins: Twins, ledger: Ledger) -> list[Node]:
    """The children of the node that `climber` has just bounded."""
    net, count = climber.net, float(climber.ascent.usage.sum())
    fewer = int(count)
    if net.min_open <= fewer < net.max_open and S.COUNT_FRACTION < count - fewer < 1 - S.COUNT_FRACTION:
        return [replace(node, counts=counts) for counts in ((net.min_open, fewer), (fewer + 1, net.max_open))]
    children = _split_on_warehouse(node, climber, ledger)
    assert children[0].branch is not None
    # To a list of alternatives, a set with another twin is another set.
    if (ledger.options.alternatives or 1) == 1 and (
        sides := twins.sides(node.fixing, children[0].branch.warehouse)
    ):
        return [replace(node, fixing=fixing) for fixing in sides]
    return children


def learn(ledger: Ledger, branch: Branch, bound: float) -> None:
    """Record how far a branch raised the bound."""
    rise = min(bound, ledger.to_beat) - branch.parent_bound
    if math.isfinite(rise):
        ledger.gains[branch.side, branch.warehouse] += max(rise, 0.0) / max(branch.distance, 0.1)
        ledger.trials[branch.side, branch.warehouse] += 1


def _split_on_warehouse(node: Node, climber: Climber, ledger: Ledger) -> list[Node]:
    """Take the warehouse whose two sides promise the greatest product of rises."""
    usage = np.maximum(np.minimum(climber.ascent.usage, 0.99), 0.01)
    distance, sides = np.array([usage, 1 - usage]), np.maximum(climber.ascent.sides, node.bound)
    gap = min(climber.cutoff(ledger) - node.bound, 0.03 * abs(node.bound) or math.inf)
    rises = np.maximum(_pseudo_costs(ledger, gap) * distance, sides - node.bound)
    score = np.where(node.fixing == FREE, _score(rises, gap), -1.0)
    ranked = [j for j in np.argsort(-score, kind="stable")[: S.STRONG_CANDIDATES].tolist() if score[j] > 0]

    def branch(j: int, side: int) -> Branch:
        return Branch(j, side, distance.item(side, j), node.bound)

    starts = {}
    for j in ranked:
        if ledger.trials[CLOSED, j] and ledger.trials[OPEN, j]:
            continue
        for side in (CLOSED, OPEN):
            climber.begin(node, S.NODE_PACE)
            climber.climb(decided(node.fixing, j, side), ledger, S.NODE_STYLE, S.STRONG_STEPS)
            learn(ledger, branch(j, side), climber.bound)
            sides[side, j], starts[j, side] = max(sides[side, j], climber.bound), climber.snapshot()
        score[j] = _score(sides[:, j] - node.bound, gap)
    j = max(ranked, key=score.item)
    return [
        Node(
            sides.item(side, j),
            decided(node.fixing, j, side),
            starts.get((j, side), node.start),
            branch(j, side),
            node.counts,
        )
        for side in ((OPEN, CLOSED) if usage[j] >= 0.5 else (CLOSED, OPEN))
    ]


def _pseudo_costs(ledger: Ledger, gap: float) -> Floats:
    """Each warehouse's mean rise, drawn towards that of all where it has had few trials."""
    mean = (ledger.gains.sum(axis=1) + 0.01 * gap) / (ledger.trials.sum(axis=1) + 0.1)
    return (ledger.gains + 0.3 * mean[:, None]) / (ledger.trials + 0.3)


def _score(rises: Floats, gap: float) -> Floats:
    rises = np.maximum(rises / gap, 1e-3)
    return rises[CLOSED] * rises[OPEN]
