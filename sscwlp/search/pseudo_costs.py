"""Choose the decision to branch on, by how far branching on each has raised the bound so far."""

import math
from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Floats
from sscwlp.search.node import Branch, Node, decided
from sscwlp.search.state import SearchState


def learn(state: SearchState, branch: Branch, bound: float) -> None:
    """Record how far a branch raised the bound."""
    rise = min(bound, state.to_beat) - branch.parent_bound
    if math.isfinite(rise):
        state.gains[branch.side, branch.warehouse] += max(rise, 0.0) / max(branch.distance, 0.1)
        state.trials[branch.side, branch.warehouse] += 1


def gap_to_close(node: Node, cutoff: float) -> float:
    """What rises in the bound are measured against. A poor plan, or none, must not dwarf them all."""
    return min(cutoff - node.bound, 0.03 * abs(node.bound) or math.inf)


def scores(
    state: SearchState, fraction: Floats, gap: float, prior: Floats | float = 1.0, weight: float = 1.0
) -> Floats:
    """For each decision, the product of the shares of the gap that its two sides are expected to close.

    Its pseudo-costs count `prior` times the mean of all decisions as `weight` more trials.
    """
    fraction = np.maximum(np.minimum(fraction, 0.99), 0.01)
    distance = np.array([fraction, 1 - fraction])
    mean = (state.gains.sum(axis=1) + 0.01 * gap) / (state.trials.sum(axis=1) + 0.1)
    rises = (state.gains + weight * prior * mean[:, None]) / (state.trials + weight) * distance
    shares = np.minimum(rises / gap, 1) + 1e-3 * distance
    return shares[CLOSED] * shares[OPEN]


def most_promising(node: Node, usage: Floats, cutoff: float, state: SearchState) -> int:
    """The free decision with the best score. `usage` is the fractional solution."""
    return int(np.where(node.fixing == FREE, scores(state, usage, gap_to_close(node, cutoff)), -1.0).argmax())


def branch_on(node: Node, j: int, usage: Floats, sides: Floats) -> list[Node]:
    """Both sides of decision `j`, the likelier first. `sides[side, j]` is a bound already known for one."""
    used = min(max(usage.item(j), 0.01), 0.99)
    return [
        replace(
            node,
            bound=max(node.bound, sides.item(side, j)),
            fixing=decided(node.fixing, j, side),
            branch=Branch(j, side, 1 - used if side == OPEN else used, node.bound),
        )
        for side in ((OPEN, CLOSED) if used >= 0.5 else (CLOSED, OPEN))
    ]
