"""The vertical-decomposition branch and bound."""

import math

import numpy as np

from sscwlp.data.arrays import FREE, OPEN
from sscwlp.data.problem import Problem, Routing, Shipments
from sscwlp.data.progress import Phase
from sscwlp.data.result import Status
from sscwlp.search.frontier import Frontier
from sscwlp.search.ledger import Ledger
from sscwlp.search.monitor import Monitor
from sscwlp.search.node import Node
from sscwlp.search.options import Options, Outcome, available_cores
from sscwlp.search.parallel import search_in_tasks
from sscwlp.search.tree import Tree
from sscwlp.vd.compiling import prepare
from sscwlp.vd.explorer import NodeExplorer
from sscwlp.vd.kernels.network import network_of
from sscwlp.vd.root import RootExplorer
from sscwlp.vd.threads import thread_crew
from sscwlp.vd.warm_up import bound_kernels, flow_kernels


def run(problem: Problem, options: Options, monitor: Monitor) -> Outcome:
    """Solve the plain model."""
    if not prepare(monitor, bound_kernels, flow_kernels):
        return Outcome(None, -math.inf, 0, Status.INTERRUPTED)
    monitor.enter(Phase.SEARCHING)
    if not problem.demand.any():
        return _without_demand(problem)
    net = network_of(problem)
    tree = Tree(Frontier(), Ledger.blank(options, len(net.capacity)), monitor)
    explorer = NodeExplorer(problem, net, tree.heartbeat)
    tree.frontier.push([Node(-math.inf, problem.forced.copy())])
    tree.search(RootExplorer(explorer, tree), work=1e-9)
    threads = options.threads or available_cores()
    tree.search(explorer, math.inf if threads == 1 else 2e7)
    if tree.frontier and not tree.stopped:
        with thread_crew(problem, net, threads) as submit:
            search_in_tasks(tree, submit, 3 * threads, 1e7)
    return tree.outcome()


def _without_demand(problem: Problem) -> Outcome:
    """Nothing moves, so open only what must be open."""
    opened, nothing = problem.forced == OPEN, Shipments.of(np.zeros((0, 0)))
    free = sorted(np.flatnonzero(problem.forced == FREE), key=lambda j: problem.fixed_cost[j])
    opened[free[: max(problem.min_open - np.count_nonzero(opened), 0)]] = True
    if not problem.min_open <= np.count_nonzero(opened) <= problem.max_open:
        return Outcome(None, math.inf, 1)
    routing = Routing(opened, nothing, nothing)
    return Outcome(routing, problem.cost(routing), 1, alternatives=[routing])
