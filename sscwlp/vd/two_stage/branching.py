"""Split a node in two: on the number of open warehouses, in all or in a cluster, or on one warehouse."""

from collections import Counter
from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import CLOSED, OPEN, Floats
from sscwlp.search.node import Branch, ClusterCount, Node
from sscwlp.search.pseudo_costs import branch_on, gap_to_close, learn, most_promising, scores
from sscwlp.search.state import SearchState
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.ascent import VolumeAscent
from sscwlp.vd.two_stage.candidates import Candidates, candidates_of
from sscwlp.vd.two_stage.clusters import Nearness
from sscwlp.vd.two_stage.twins import Twins

_PRIOR_WEIGHT = 0.5


class Brancher:
    """Reliability branching: by pseudo-costs, but a candidate that has none yet is tried out first."""

    def __init__(self, ascent: VolumeAscent, nearness: Nearness) -> None:
        self._ascent, self._nearness, self._twins = ascent, nearness, Twins(ascent.net)

    def split(self, node: Node, state: SearchState) -> list[Node]:
        """The children of the node that the ascent has just bounded. The ascent may move on."""
        ascent, net = self._ascent, self._ascent.net
        fewer, fraction = divmod(float(ascent.usage.sum()), 1)
        if net.min_open <= fewer < net.max_open and min(fraction, 1 - fraction) > settings.COUNT_FRACTION:
            halves = ((net.min_open, int(fewer)), (int(fewer) + 1, net.max_open))
            return [replace(node, counts=counts) for counts in halves]
        if state.clusters is None:
            j = most_promising(node, ascent.usage, ascent.cutoff(state), state)
            return self._children(node, j, ascent.usage, ascent.sides, state)

        candidates = candidates_of(node, ascent.usage, state.clusters, self._nearness)
        gap = gap_to_close(node, ascent.cutoff(state))
        score = np.where(
            candidates.allowed, scores(state, candidates.fraction, gap, candidates.prior, _PRIOR_WEIGHT), -1.0
        )
        if state.work_on_trials < settings.TRIAL_SHARE * (state.work - settings.TRIAL_DELAY):
            return self._best_by_trial(node, candidates, score, gap, state)
        return self._children(node, int(score.argmax()), candidates.opened, ascent.sides, state)

    def _best_by_trial(
        self, node: Node, candidates: Candidates, score: Floats, gap: float, state: SearchState
    ) -> list[Node]:
        """Go through the candidates, likeliest first, until several in a row are no better."""
        sides, seen = self._ascent.sides.copy(), Counter[int]()
        best: list[Node] = []
        best_score, misses, trials = -1.0, 0, 0
        for candidate in np.argsort(-score, kind="stable").tolist():
            if score[candidate] < 0 or misses >= settings.LOOKAHEAD or trials >= settings.MOST_TRIALS:
                break
            seen[candidates.support[candidate]] += 1
            if seen[candidates.support[candidate]] > settings.TRIALS_ALIKE:
                continue
            children = self._children(node, candidate, candidates.opened, sides, state)
            own_score = score[candidate]
            if not state.trials[:, candidate].all() and children[0].branch is not None:
                children, trials = [self._tried(child, state) for child in children], trials + 1
                own_score = np.prod([min((child.bound - node.bound) / gap, 1) + 1e-3 for child in children])
            misses += 1
            if own_score > best_score or not best:
                best, best_score, misses = children, own_score, 0
        return best

    def _tried(self, child: Node, state: SearchState) -> Node:
        """The child after a short ascent, which it need not repeat."""
        assert child.branch is not None
        ascent, fixing, before = self._ascent, child.fixing.copy(), state.work
        ascent.begin(child, settings.THOROUGH.pace, clusters=state.clusters)
        ascent.run(fixing, state, settings.THOROUGH.rules, settings.TRIAL_STEPS)
        learn(state, child.branch, ascent.bound)
        state.work_on_trials += state.work - before
        return replace(child, bound=max(child.bound, ascent.bound), fixing=fixing, start=ascent.snapshot())

    def _children(
        self, node: Node, candidate: int, count: Floats, sides: Floats, state: SearchState
    ) -> list[Node]:
        if candidate >= len(node.fixing):
            return _split_cluster(node, candidate, count.item(candidate))
        # To a list of alternatives, a set with another twin is another set.
        if (state.options.alternatives or 1) == 1 and (
            fixings := self._twins.sides(node, candidate, state.clusters)
        ):
            return [replace(node, fixing=fixing) for fixing in fixings]
        return branch_on(node, candidate, count, sides)


def _split_cluster(node: Node, candidate: int, count: float) -> list[Node]:
    """At most the whole part of `count` open in the cluster, or more."""
    cluster, (fewer, fraction) = candidate - len(node.fixing), divmod(count, 1)
    limits = {limit.cluster: limit for limit in node.clusters}
    old = limits.pop(cluster, ClusterCount(cluster, 0, len(node.fixing)))
    halves = (
        (old._replace(most=int(fewer)), Branch(candidate, CLOSED, fraction, node.bound)),
        (old._replace(least=int(fewer) + 1), Branch(candidate, OPEN, 1 - fraction, node.bound)),
    )
    return [
        replace(node, clusters=tuple(sorted([*limits.values(), limit])), branch=branch)
        for limit, branch in (halves if fraction < 0.5 else reversed(halves))
    ]
