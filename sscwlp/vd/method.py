"""The vertical-decomposition branch and bound."""

import math
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from sscwlp.data.errors import SolverError
from sscwlp.data.progress import Phase
from sscwlp.data.result import Status
from sscwlp.problem.general import Start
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
from sscwlp.vd.decomposition import Decomposition, Problem, RootSolver, decomposition_for
from sscwlp.vd.threads import thread_pool
from sscwlp.vd.two_stage.no_demand import without_demand

WORK_BEFORE_THREADS = 5e6
"""Work is counted in lanes looked at; a million take a few milliseconds."""
THREAD_TASK_WORK = (4e6, 3e7)
CLUSTER_TASK_WORK = (3e7, 1e8)
"""Tasks grow with the tree, within these limits."""
TASKS_PER_WORKER = 2


def run(
    problem: Problem, options: Options, monitor: Monitor, checkpointer: Checkpointer | None = None
) -> Outcome:
    """Find the cheapest plan, and prove it so."""
    with monitor.off_the_clock():
        kind = decomposition_for(problem)
    if not prepare(monitor, *kind.warm_ups):
        return Outcome(None, -math.inf, 0, Status.INTERRUPTED)
    with ExitStack() as stack:
        session = None
        if options.cluster is not None:
            with monitor.off_the_clock():
                from sscwlp.cluster.connection import join_if_fit

                session = stack.enter_context(join_if_fit(options.cluster, options.threads))
        monitor.enter(Phase.SEARCHING)
        if isinstance(problem, TwoStageProblem) and not problem.demand.any():
            outcome = without_demand(problem, options)
        else:
            outcome = _search(problem, kind(problem), monitor, checkpointer, session)
        with monitor.off_the_clock():
            stack.close()
    return outcome


def _search(
    problem: Problem,
    decomposition: Decomposition,
    monitor: Monitor,
    checkpointer: Checkpointer | None,
    session: Any,
) -> Outcome:
    options = monitor.options
    tree = Tree(NodeQueue(), SearchState.blank(options, len(problem.forced)), monitor)
    explorer = decomposition.explorer(tree.heartbeat)
    _take_known_plans(decomposition, tree, checkpointer)
    _fill_queue(
        decomposition.root_explorer(explorer, tree), decomposition.root_node(options), tree, checkpointer
    )
    if session is not None and tree.queue and not tree.stopped:
        _search_on_cluster(problem, tree, session)
    threads = options.threads or available_cores()
    tree.search(explorer, math.inf if threads == 1 else WORK_BEFORE_THREADS)
    if tree.queue and not tree.stopped:
        with thread_pool(decomposition, threads) as submit:
            search_in_tasks(tree, submit, TASKS_PER_WORKER * threads, THREAD_TASK_WORK)
    if checkpointer is not None:
        checkpointer.save(tree)
    return tree.outcome()


def _take_known_plans(decomposition: Decomposition, tree: Tree, checkpointer: Checkpointer | None) -> None:
    for known in [] if checkpointer is None else checkpointer.plans():
        decomposition.take_plan(*known, tree.state, "checkpoint")
        if not tree.state.plans:  # going on would call a finished search infeasible
            raise SolverError("the checkpoint's best plan does not fit the instance")
    if (start := tree.monitor.options.start) is not None:
        known = start if isinstance(start, Start) else Start(start.astype(np.int8))
        decomposition.take_plan(*known, tree.state, "start")


def _fill_queue(explorer: RootSolver, root: Node, tree: Tree, checkpointer: Checkpointer | None) -> None:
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


def _search_on_cluster(problem: Problem, tree: Tree, session: Any) -> None:
    from sscwlp.cluster.errors import going_on_here
    from sscwlp.vd.on_cluster import submitter

    with going_on_here():
        width = TASKS_PER_WORKER * session.cores()
        search_in_tasks(tree, submitter(session, problem), width, CLUSTER_TASK_WORK)
