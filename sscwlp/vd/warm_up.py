"""Call each kernel once, on the smallest problem, so that it is compiled or loaded from the cache."""

import numpy as np

from sscwlp.data.arrays import FREE
from sscwlp.search.ledger import Ledger
from sscwlp.search.node import Node
from sscwlp.search.options import Options
from sscwlp.vd.climber import Climber
from sscwlp.vd.kernels.flow import mend_flow
from sscwlp.vd.kernels.flow_graph import new_graph, start_flow
from sscwlp.vd.kernels.knapsack import cover
from sscwlp.vd.kernels.network import Network
from sscwlp.vd.settings import NODE_STYLE


def _smallest() -> Network:
    one, table = np.ones(1), np.ones((1, 1))
    return Network(one, one, one, one, table, table, need=1.0, min_open=0, max_open=1)


def bound_kernels() -> None:
    """Pricing, the knapsack, the volume steps and probing."""
    net, ledger, fixing = _smallest(), Ledger.blank(Options(), 1), np.full(1, FREE, np.int8)
    climber = Climber(net, lambda: None)
    cover(net, net.fixed_cost, fixing, np.inf, climber.relaxed.pack, climber.relaxed.chosen, 0.0)
    climber.begin(Node(0.0, fixing), 1.0)
    climber.climb(fixing, ledger, NODE_STYLE, 1)
    climber.probe(fixing, ledger)


def flow_kernels() -> None:
    """The min-cost flow."""
    net = _smallest()
    graph = new_graph(net, np.zeros(1, np.int64))
    start_flow(net, graph, np.zeros(1), np.zeros(1))
    mend_flow(net, graph, np.inf, 0.0, 1)
