"""Split a node in two: on the number of open warehouses, or on one warehouse."""

import math
from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Floats
from sscwlp.search.node import Branch, Node, decided
from sscwlp.search.state import SearchState
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.ascent import Climber
from sscwlp.vd.two_stage.twins import Twins


def split(node: Node, climber: Climber, twins: Twins, state: SearchState) -> list[Node]:
    """The children of the node that `climber` has just bounded."""
    net, ascent = climber.net, climber.ascent
    fewer, fraction = divmod(float(ascent.usage.sum()), 1)
    if net.min_open <= fewer < net.max_open and min(fraction, 1 - fraction) > settings.COUNT_FRACTION:
        return [
            replace(node, counts=counts)
            for counts in ((net.min_open, int(fewer)), (int(fewer) + 1, net.max_open))
        ]

    usage = np.maximum(np.minimum(ascent.usage, 0.99), 0.01)
    distance = np.array([usage, 1 - usage])
    gap = min(climber.cutoff(state) - node.bound, 0.03 * abs(node.bound) or math.inf)
    j = int(np.where(node.fixing == FREE, _promise(state, distance, gap), -1.0).argmax())
    # To a list of alternatives, a set with another twin is another set.
    if (state.options.alternatives or 1) == 1 and (fixings := twins.sides(node.fixing, j)):
        return [replace(node, fixing=fixing) for fixing in fixings]
    return [
        Node(
            max(node.bound, ascent.sides.item(side, j)),
            decided(node.fixing, j, side),
            node.start,
            Branch(j, side, distance.item(side, j), node.bound),
            node.counts,
        )
        for side in ((OPEN, CLOSED) if usage[j] >= 0.5 else (CLOSED, OPEN))
    ]


def learn(state: SearchState, branch: Branch, bound: float) -> None:
    """Record how far a branch raised the bound."""
    rise = min(bound, state.to_beat) - branch.parent_bound
    if math.isfinite(rise):
        state.gains[branch.side, branch.warehouse] += max(rise, 0.0) / max(branch.distance, 0.1)
        state.trials[branch.side, branch.warehouse] += 1


def _promise(state: SearchState, distance: Floats, gap: float) -> Floats:
    """The product of the shares of the gap that a warehouse's two sides are expected to close.

    Its pseudo-costs count the mean of all warehouses as one more trial.
    """
    mean = (state.gains.sum(axis=1) + 0.01 * gap) / (state.trials.sum(axis=1) + 0.1)
    rises = (state.gains + mean[:, None]) / (state.trials + 1) * distance
    shares = np.minimum(rises / gap + 1e-3 * distance, 1 + 1e-3 * distance)
    return shares[CLOSED] * shares[OPEN]
