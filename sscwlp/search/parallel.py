"""Search one tree with several workers, and get the same result on every run.

A task is a few nodes, a copy of the state and a budget of work, so its result does not depend on who
runs it or when. Results are taken in the order in which the tasks were given out, and a new task is
made only then. Timing therefore never steers the search, and a lost task can simply be run again.
"""

import math
from collections import deque
from collections.abc import Callable
from typing import NamedTuple, Protocol

from sscwlp.search.node import Node
from sscwlp.search.node_queue import NodeQueue
from sscwlp.search.state import SearchState
from sscwlp.search.tree import Explorer, Tree, expand

NODES_PER_TASK = 8
POLL_SECONDS = 0.05


class Task(NamedTuple):
    """Search below `nodes` until this much `work`, or `most_nodes` nodes, are done."""

    nodes: list[Node]
    state: SearchState
    work: float
    most_nodes: float


class TaskResult(NamedTuple):
    """The nodes that a task left open, and its state at the end."""

    nodes: list[Node]
    state: SearchState


class TaskFuture(Protocol):
    """A future, of a thread pool or of Dask."""

    def result(self, timeout: float) -> TaskResult:
        """The result, or a TimeoutError."""


def run_task(explorer: Explorer, task: Task) -> TaskResult:
    """Do one task. It is left unchanged."""
    queue, state = NodeQueue(), task.state.copy()
    queue.push(task.nodes)
    while (
        queue
        and state.work - task.state.work < task.work
        and state.nodes - task.state.nodes < task.most_nodes
    ):
        expand(queue, state, explorer, queue.pop())
    return TaskResult(list(queue), state)


def search_in_tasks(
    tree: Tree, submit: Callable[[Task], TaskFuture], width: int, sizes: tuple[float, float]
) -> None:
    """Keep `width` tasks going until the end or a limit. `sizes` is the least and most work in one."""
    pending: deque[tuple[Task, TaskFuture]] = deque()
    try:
        while not tree.report():
            while len(pending) < width:
                work = min(max(tree.state.work / (10 * width), sizes[0]), sizes[1])
                task = _next_task(
                    tree, width - len(pending), work, sum(task.most_nodes for task, _ in pending)
                )
                if task is None:
                    break
                tree.busy += task.nodes
                pending.append((task, submit(task)))
            if not pending:
                return
            try:
                done = pending[0][1].result(POLL_SECONDS)
            except TimeoutError:
                continue
            task, _ = pending.popleft()
            del tree.busy[: len(task.nodes)]
            tree.state.absorb(task.state, done.state)
            tree.queue.push(done.nodes)
    finally:
        tree.queue.push(tree.busy)
        tree.busy = []


def _next_task(tree: Tree, places: int, work: float, promised: float) -> Task | None:
    """A fair share of the open nodes and of the node limit, if any of both is left."""
    state, limit = tree.state, tree.state.options.node_limit
    count = math.inf if limit is None else math.ceil((limit - state.nodes - promised) / places)
    wanted = min(NODES_PER_TASK, math.ceil(len(tree.queue) / places), count)
    nodes: list[Node] = []
    while tree.queue and len(nodes) < wanted:
        node = tree.queue.pop()
        if node.bound >= state.cutoff:
            state.cut_off(node.bound)
        else:
            nodes.append(node)
    return Task(nodes, state.copy(), work, count) if nodes else None
