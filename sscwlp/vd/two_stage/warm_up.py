"""Call each kernel once, on the smallest problem, so that it is compiled or loaded from the cache.

The two halves take about as long as each other, and compile side by side. The volume steps come last,
so that they find the other half's knapsack in the cache.
"""

import numpy as np

from sscwlp.data.arrays import FREE
from sscwlp.search.node import Node
from sscwlp.search.options import Options
from sscwlp.search.state import ClusterTree, SearchState
from sscwlp.vd.kernels.two_stage.bound import price_all, subgradient
from sscwlp.vd.kernels.two_stage.flow import mend_flow
from sscwlp.vd.kernels.two_stage.flow_graph import new_graph, start_flow
from sscwlp.vd.kernels.two_stage.network import Network
from sscwlp.vd.two_stage.ascent import VolumeAscent
from sscwlp.vd.two_stage.candidates import candidates_of
from sscwlp.vd.two_stage.clusters import Nearness, cluster_tree
from sscwlp.vd.two_stage.settings import QUICK


def _smallest() -> tuple[VolumeAscent, Node, SearchState]:
    one, table = np.ones(1), np.ones((1, 1))
    ascent = VolumeAscent(Network(one, one, one, one, table, table, 1.0, 0, 1), lambda: None)
    node = Node(0.0, np.full(1, FREE, np.int8))
    ascent.begin(node, 1.0)
    return ascent, node, SearchState.blank(Options(), 1)


def first_half() -> None:
    """The knapsack, clusters, probing, and the mending of a flow."""
    ascent, node, state = _smallest()
    cluster_tree(Nearness(ascent.net), node.fixing, np.zeros(1))
    clusters = ClusterTree(np.zeros(1, np.int64), np.array([[0, 1]], np.int64))
    candidates_of(node, ascent.usage, clusters, Nearness(ascent.net))
    ascent.rounded(node.fixing, clusters)
    ascent.probe(node.fixing, state)
    mend_flow(ascent.net, new_graph(ascent.net, np.zeros(1, np.int64)), np.inf, 0.0, 0)


def second_half() -> None:
    """Pricing, the start of a flow, and the volume steps."""
    ascent, node, state = _smallest()
    net, prices = ascent.net, ascent.prices
    price_all(net, node.fixing, prices, ascent.relaxed, 0.0)
    subgradient(net, prices, ascent.relaxed)
    start_flow(net, new_graph(net, np.zeros(1, np.int64)), prices.plant, prices.warehouse)
    ascent.run(node.fixing, state, QUICK.rules, 1)
