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
from sscwlp.problem.two_stage import Problem
from sscwlp.search.checkpointer import Keeper
from sscwlp.search.monitor import Monitor
from sscwlp.search.node import Node
from sscwlp.search.node_queue import Frontier
from sscwlp.search.options import Options, Outcome, available_cores
from sscwlp.search.parallel import search_in_tasks
from sscwlp.search.state import Ledger
from sscwlp.search.tree import Halt, Tree
from sscwlp.vd.compiling import prepare
from sscwlp.vd.kernels.network import network_of
from sscwlp.vd.threads import thread_crew
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.explorer import NodeExplorer
from sscwlp.vd.two_stage.flow_solver import Router
from sscwlp.vd.two_stage.no_demand import without_demand
from sscwlp.vd.two_stage.root import RootExplorer, root_node
from sscwlp.vd.two_stage.warm_up import first_half, second_half


def run(problem: Problem, options: Options, monitor: Monitor, keeper: Keeper | None = None) -> Outcome:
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
            _search(problem, monitor, keeper, client)
            if problem.demand.any()
            else without_demand(problem, options)
        )
        with monitor.off_the_clock():
            stack.close()
    return outcome


def _search(problem: Problem, monitor: Monitor, keeper: Keeper | None, client: Any) -> Outcome:
    options, net = monitor.options, network_of(problem)
    tree = Tree(Frontier(), Ledger.blank(options, len(net.capacity)), monitor)
    explorer = NodeExplorer(problem, net, tree.heartbeat)
    _take_known_plans(problem, Router(problem, net, lambda: None), tree, keeper)
    _plant(RootExplorer(explorer, tree), root_node(problem, net, options), tree, keeper)
    if client is not None and tree.frontier and not tree.stopped:
        _search_on_cluster(problem, tree, client)
    threads = options.threads or available_cores()
    tree.search(explorer, math.inf if threads == 1 else settings.WORK_BEFORE_THREADS)
    if tree.frontier and not tree.stopped:
        with thread_crew(problem, net, threads) as submit:
            search_in_tasks(tree, submit, settings.TASKS_PER_WORKER * threads, settings.THREAD_TASK_WORK)
    if keeper is not None:
        keeper.save(tree)
    return tree.outcome()


def _take_known_plans(problem: Problem, router: Router, tree: Tree, keeper: Keeper | None) -> None:
    """No limit cuts this short: a run must never end with less than it was given."""
    for opened in [] if keeper is None else keeper.plans():
        router.try_set(opened, None, tree.ledger, "checkpoint")
        if not tree.ledger.plans:  # going on would call a finished search infeasible
            raise SolverError("the checkpoint's best plan does not fit the instance")
    if (start := tree.monitor.options.start) is not None:
        router.try_set(
            np.where(problem.forced == FREE, start, problem.forced == OPEN), None, tree.ledger, "start"
        )


def _plant(explorer: RootExplorer, root: Node, tree: Tree, keeper: Keeper | None) -> None:
    """Fill the frontier, with the root's children or with the nodes that an earlier run left open."""
    if keeper is not None:
        tree.on_report = lambda: keeper.save_if_due(tree)
    if keeper is None or not keeper.nodes_done:
        tree.frontier.push([root])
        tree.search(explorer, nodes=1)
        return
    tree.busy, start = keeper.restore(tree), None
    if tree.busy:
        with suppress(Halt):
            start = explorer.prices_for(root, tree.ledger)
    tree.frontier.push([replace(node, start=start) for node in tree.busy])
    tree.busy = []


def _search_on_cluster(problem: Problem, tree: Tree, client: Any) -> None:
    from sscwlp.cluster.connection import ClusterLost, cores_of
    from sscwlp.vd.on_cluster import submitter

    try:
        width = settings.TASKS_PER_WORKER * cores_of(client)
        search_in_tasks(tree, submitter(client, problem), width, settings.CLUSTER_TASK_WORK)
    except ClusterLost as error:
        warnings.warn(f"{error}; the search goes on here", RuntimeWarning, stacklevel=1)
