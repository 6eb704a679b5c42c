"""What a node could branch on: each warehouse, and then the number open in each cluster."""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import FREE, Floats, Ints, Mask
from sscwlp.search.node import Node
from sscwlp.search.state import ClusterTree
from sscwlp.vd.kernels.two_stage.clustering import separate
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.clusters import Nearness


class Candidates(NamedTuple):
    """How many of each candidate the fractional solution has `opened`, and whether a branch is `allowed`.

    `prior` is how much an untried one should raise the bound, relative to the average. Candidates with
    the same `support` differ only in warehouses that are hardly used.
    """

    opened: Floats
    fraction: Floats
    allowed: Mask
    prior: Floats
    support: Ints


def candidates_of(node: Node, usage: Floats, clusters: ClusterTree, nearness: Nearness) -> Candidates:
    """A branch pays if the fraction cannot just move next door, so the prior grows with isolation."""
    free, warehouses = node.fixing == FREE, len(usage)
    order, spans = clusters
    sums = np.append(0.0, np.where(free, usage, node.fixing)[order].cumsum())[spans]
    count = np.concatenate([usage, sums[:, 1] - sums[:, 0]])
    fraction = np.concatenate([usage, count[warehouses:] % 1])

    positions = np.flatnonzero((free & (usage > settings.USED))[order])
    used = order[positions]
    among_used = np.zeros((len(count), 2), np.int64)
    among_used[used] = np.arange(len(used))[:, None] + (0, 1)
    among_used[warehouses:] = positions.searchsorted(spans)
    isolation = np.empty(len(count))
    separate(nearness.between(used), among_used, isolation)
    measured = isolation < np.inf
    isolation[~measured] = 0.0
    typical = isolation.sum() / max(np.count_nonzero(measured), 1) or 1.0

    allowed = (isolation > 0) & (np.abs(fraction - 0.5) < 0.5 - settings.CLUSTER_FRACTION)
    allowed[:warehouses] = free
    for cluster, least, most in node.clusters:
        allowed[warehouses + cluster] &= least <= count[warehouses + cluster] < most
    support = among_used @ (len(used) + 1, 1)
    return Candidates(count, fraction, allowed, isolation / typical + settings.LEAST_PRIOR, support)
