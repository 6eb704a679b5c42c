"""Group the warehouses that can stand in for each other, into clusters within clusters."""

from functools import cached_property

import numpy as np

from sscwlp.data.arrays import FREE, Fixing, Floats, Ints
from sscwlp.search.state import ClusterTree
from sscwlp.vd.kernels.two_stage.clustering import link_by_average
from sscwlp.vd.kernels.two_stage.network import Network

_MOST_CLUSTERED = 1500
_MISSING_LANE = 1.5
"""A missing lane counts as so many times the dearest one."""


class Nearness:
    """How far apart warehouses are: what each pays extra to serve the other's nearest market.

    It needs no map, and on one it is close to twice the cost of the way between them.
    """

    def __init__(self, net: Network) -> None:
        self._costs = net.outbound

    def between(self, sites: Ints) -> Floats:
        """The distance from each of these warehouses to each."""
        to_homes = np.minimum(self._costs[sites[:, None], self._homes[sites]], self._far)
        extra = to_homes - to_homes.diagonal()[:, None]
        return extra + extra.T

    @cached_property
    def _homes(self) -> Ints:
        return self._costs.argmin(axis=1)

    @cached_property
    def _far(self) -> float:
        costs = self._costs[:, np.unique(self._homes)[:_MOST_CLUSTERED]]
        return _MISSING_LANE * float(np.abs(costs[np.isfinite(costs)]).max(initial=0.0))


def cluster_tree(nearness: Nearness, fixing: Fixing, promise: Floats) -> ClusterTree:
    """Cluster the free warehouses, or those of lowest `promise` if they are very many. The rest come last."""
    free = np.flatnonzero(fixing == FREE)
    sites = free[np.argsort(promise[free], kind="stable")[:_MOST_CLUSTERED]]
    merges = np.zeros((max(len(sites) - 1, 0), 2), np.int64)
    link_by_average(nearness.between(sites), np.ones(len(sites)), np.zeros(len(sites), np.int64), merges)
    members, heads, sizes = [[j] for j in sites.tolist()], [], []
    for staying, joining in merges.tolist():
        members[staying] += members[joining]
        heads.append(sites[staying])
        sizes.append(len(members[staying]))
    clustered = np.array(max(members, key=len, default=[]), np.int64)
    order = np.concatenate([clustered, np.flatnonzero(~np.isin(np.arange(len(fixing)), clustered))])
    starts = np.argsort(order)[np.array(heads, np.int64)]
    return ClusterTree(order, np.column_stack([starts, starts + np.array(sizes, np.int64)]))
