"""Branch and bound, apart from how any one node is bounded."""

import math
from collections.abc import Callable, Iterable
from typing import Protocol

from sscwlp.data.arrays import Fixing
from sscwlp.data.result import OPTIMAL_GAP, Status, relative_gap
from sscwlp.search.monitor import Monitor
from sscwlp.search.node import Node
from sscwlp.search.node_queue import NodeQueue
from sscwlp.search.options import Outcome
from sscwlp.search.state import Incumbent, SearchState

_SHORTEST_DIVE = 32


class Halt(Exception):  # noqa: N818 (not an error)
    """Raised by a heartbeat to abandon the node at hand, which then stays open."""


class Explorer(Protocol):
    """What a method does at one node."""

    def explore(self, node: Node, state: SearchState) -> list[Node]:
        """Return the node's children, having entered in `state` each plan found and each part cut off."""


def expand(queue: NodeQueue, state: SearchState, explorer: Explorer, node: Node) -> None:
    """Replace a node that was taken from `queue` by its children."""
    if node.bound >= state.cutoff:
        state.cut_off(node.bound)
        return
    try:
        children = explorer.explore(node, state)
    except Halt:
        queue.push([node])
        raise
    queue.push(children, next_up=not state.plans)  # until there is a plan, dive for one
    state.nodes += 1
    if not state.plans and state.nodes >= _SHORTEST_DIVE and state.nodes.bit_count() == 1:
        queue.turn_over()  # this part may have no plan at all; each new dive gets twice as long


class Tree:
    """A whole search, reporting to the monitor.

    `busy` holds the nodes that are being worked on, and `fixing` the warehouses decided for good.
    `on_report` is called whenever the tree is in a state that could be saved.
    """

    def __init__(self, queue: NodeQueue, state: SearchState, monitor: Monitor) -> None:
        self.queue = queue
        self.state = state
        self.monitor = monitor
        self.busy: list[Node] = []
        self.fixing: Fixing | None = None
        self.stopped: Status | None = None
        self.on_report: Callable[[], object] | None = None
        self._proved = -math.inf
        self._announced: Incumbent | None = None

    @property
    def bound(self) -> float:
        """No plan that is not in the state costs less."""
        busy = min((node.bound for node in self.busy), default=math.inf)
        waiting = self.state.rounded_up(min(self.queue.bound, busy))
        return max(self._proved, min(waiting, self.state.floor, self.state.to_beat))

    def open_nodes(self) -> Iterable[Node]:
        """Every node still to be searched."""
        return [*self.queue, *self.busy]

    def prove(self, bound: float) -> None:
        """Record a bound on the whole problem, found before its root is finished."""
        self._proved = max(self._proved, bound)

    def report(self) -> Status | None:
        """Tell the monitor where the search stands, and return the reason to stop, if there is one."""
        state, waiting = self.state, len(self.queue) + len(self.busy)
        self.monitor.update(state.nodes, waiting, min(self.bound, state.best), self.fixing)
        if state.plans and state.plans[0] is not self._announced:
            self._announced = state.plans[0]
            self.monitor.improve(self._announced.routing, self._announced.found_by)
        if self.on_report is not None:
            self.on_report()
        self.stopped = self.stopped or self.monitor.stop_reason()
        return self.stopped

    def heartbeat(self) -> None:
        """For an explorer on the caller's thread to call often during long work."""
        if self.report():
            raise Halt

    def search(self, explorer: Explorer, work: float = math.inf, nodes: float = math.inf) -> None:
        """Search on this thread until the end, a limit, or this much more is done."""
        work, nodes = self.state.work + work, self.state.nodes + nodes
        while self.queue and self.state.work < work and self.state.nodes < nodes and not self.report():
            self.busy = [self.queue.pop()]
            try:
                expand(self.queue, self.state, explorer, self.busy[0])
            except Halt:
                break
            finally:
                self.busy = []

    def outcome(self) -> Outcome:
        """What the search has shown. A limit does not count if nothing worth searching is left."""
        self.report()
        state, bound = self.state, self.bound
        unfinished = self.queue.bound < state.cutoff
        proved = [plan.routing for plan in state.plans if not unfinished or plan.cost <= bound]
        stopped = self.stopped if unfinished else None
        if (
            not unfinished
            and len(proved) > 1
            and (relative_gap(state.plans[-1].cost, bound) or 0) > OPTIMAL_GAP
        ):
            stopped = Status.GAP_LIMIT  # the best plan may be proved, but the order of the others is not
        return Outcome(
            routing=state.plans[0].routing if state.plans else None,
            bound=min(bound, state.best),
            nodes=state.nodes,
            stopped=stopped,
            alternatives=proved if state.options.alternatives else [],
        )
