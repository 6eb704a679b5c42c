"""The vertical-decomposition branch and bound."""

import math
import warnings
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from sscwlp.data.arrays import FREE, OPEN
from sscwlp.data.errors import SolverError
from sscwlp.data.progress import Phase
from sscwlp.data.result import Status
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.checkpointer import Checkpointer
from sscwlp.search.monitor import Monitor
from sscwlp.search.node import Node
from sscwlp.search.node_queue import NodeQueue
from sscwlp.search.options import Options, Outcome, available_cores
from sscwlp.search.parallel import search_in_tasks
from sscwlp.search.state import SearchState
from sscwlp.search.tree import Halt, Tree
from sscwlp.vd.compiling import prepare
from sscwlp.vd.kernels.two_stage.network import network_of
from sscwlp.vd.threads import thread_pool
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.explorer import NodeExplorer
from sscwlp.vd.two_stage.flow_solver import FlowSolver
from sscwlp.vd.two_stage.no_demand import without_demand
from sscwlp.vd.two_stage.root import RootExplorer, root_node
from sscwlp.vd.two_stage.warm_up import first_half, second_half


def run(
    problem: TwoStageProblem, options: Options, monitor: Monitor, checkpointer: Checkpointer | None = None
) -> Outcome:
    """Solve the plain model."""
    if not prepare(monitor, first_half, second_half):
        return Outcome(None, -math.inf, 0, Status.INTERRUPTED)
    with ExitStack() as stack:
        client = None
        if options.cluster is not None:
            with monitor.off_the_clock():
                from sscwlp.cluster.connection import connect

                client = stack.enter_context(connect(options.cluster, options.threads))
        monitor.enter(Phase.SEARCHING)
        outcome = (
            _search(problem, monitor, checkpointer, client)
            if problem.demand.any()
            else without_demand(problem, options)
        )
        with monitor.off_the_clock():
            stack.close()
    return outcome


def _search(
    problem: TwoStageProblem, monitor: Monitor, checkpointer: Checkpointer | None, client: Any
) -> Outcome:
    options, net = monitor.options, network_of(problem)
    tree = Tree(NodeQueue(), SearchState.blank(options, len(net.capacity)), monitor)
    explorer = NodeExplorer(problem, net, tree.heartbeat)
    _take_known_plans(problem, FlowSolver(problem, net, lambda: None), tree, checkpointer)
    _fill_queue(RootExplorer(explorer, tree), root_node(problem, net, options), tree, checkpointer)
    if client is not None and tree.queue and not tree.stopped:
        _search_on_cluster(problem, tree, client)
    threads = options.threads or available_cores()
    tree.search(explorer, math.inf if threads == 1 else settings.WORK_BEFORE_THREADS)
    if tree.queue and not tree.stopped:
        with thread_pool(problem, net, threads) as submit:
            search_in_tasks(tree, submit, settings.TASKS_PER_WORKER * threads, settings.THREAD_TASK_WORK)
    if checkpointer is not None:
        checkpointer.save(tree)
    return tree.outcome()


def _take_known_plans(
    problem: TwoStageProblem, flow_solver: FlowSolver, tree: Tree, checkpointer: Checkpointer | None
) -> None:
    """No limit cuts this short: a run must never end with less than it was given."""
    for opened in [] if checkpointer is None else checkpointer.plans():
        flow_solver.try_set(opened, None, tree.state, "checkpoint")
        if not tree.state.plans:  # going on would call a finished search infeasible
            raise SolverError("the checkpoint's best plan does not fit the instance")
    if (start := tree.monitor.options.start) is not None:
        flow_solver.try_set(
            np.where(problem.forced == FREE, start, problem.forced == OPEN), None, tree.state, "start"
        )


def _fill_queue(explorer: RootExplorer, root: Node, tree: Tree, checkpointer: Checkpointer | None) -> None:
    """Fill the queue, with the root's children or with the nodes that an earlier run left open."""
    if checkpointer is not None:
        tree.on_report = lambda: checkpointer.save_if_due(tree)
    if checkpointer is None or not checkpointer.nodes_done:
        tree.queue.push([root])
        tree.search(explorer, nodes=1)
        return
    tree.busy, start = checkpointer.restore(tree), None
    if tree.busy:
        with suppress(Halt):
            start = explorer.prices_for(root, tree.state)
    tree.queue.push([replace(node, start=start) for node in tree.busy])
    tree.busy = []


def _search_on_cluster(problem: TwoStageProblem, tree: Tree, client: Any) -> None:
    from sscwlp.cluster.connection import ClusterLost, cores_of
    from sscwlp.vd.on_cluster import submitter

    try:
        width = settings.TASKS_PER_WORKER * cores_of(client)
        search_in_tasks(tree, submitter(client, problem), width, settings.CLUSTER_TASK_WORK)
    except ClusterLost as error:
        warnings.warn(f"{error}; the search goes on here", RuntimeWarning, stacklevel=1)
