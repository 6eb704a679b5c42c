"""Warehouses that differ in nothing but their fixed cost, such as several units on one site."""

from collections import defaultdict

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing
from sscwlp.search.node import Node, decided
from sscwlp.search.state import ClusterTree
from sscwlp.vd.kernels.two_stage.network import Network


class Twins:
    """If any undecided twin opens, the cheapest may as well. That spares trying every permutation."""

    def __init__(self, net: Network) -> None:
        self._net = net
        groups = defaultdict(list)
        for j in np.argsort(net.fixed_cost, kind="stable").tolist():
            groups[net.capacity.item(j), net.outbound[j, :16].tobytes()].append(j)
        self._alike = {j: group for group in groups.values() if len(group) > 1 for j in group}

    def sides(self, node: Node, j: int, clusters: ClusterTree | None) -> tuple[Fixing, Fixing] | None:
        """All undecided twins of `j` closed, and the cheapest of them open; `None` if it has none."""
        net, fixing = self._net, node.fixing
        twins = [
            other
            for other in self._alike.get(j, ())
            if fixing[other] == FREE
            and np.array_equal(net.outbound[other], net.outbound[j])
            and np.array_equal(net.inbound[other], net.inbound[j])
        ]
        if len(twins) < 2:
            return None
        if clusters is not None:
            for limit in node.clusters:  # a swap of twins must not change a count that the node limits
                start, stop = clusters.spans[limit.cluster]
                if 0 < np.isin(twins, clusters.order[start:stop]).sum() < len(twins):
                    return None
        closed = fixing.copy()
        closed[twins] = CLOSED
        return closed, decided(fixing, twins[0], OPEN)
