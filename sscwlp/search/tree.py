"""Branch and bound, apart from how any one node is bounded."""

import math
from collections.abc import Callable, Iterable
from typing import Protocol

from sscwlp.data.arrays import Fixing
from sscwlp.data.result import OPTIMAL_GAP, Status, relative_gap
from sscwlp.search.monitor import Monitor
from sscwlp.search.node import Node
from sscwlp.search.node_queue import Frontier
from sscwlp.search.options import Outcome
from sscwlp.search.state import Candidate, Ledger


class Halt(Exception):  # noqa: N818 (not an error)
    """Raised by a heartbeat to abandon the node at hand, which then stays open."""


class Explorer(Protocol):
    """What a method does at one node."""

    def explore(self, node: Node, ledger: Ledger) -> list[Node]:
        """Return the node's children, having entered in `ledger` each plan found and each part cut off."""


def expand(frontier: Frontier, ledger: Ledger, explorer: Explorer, node: Node) -> None:
    """Replace a node that was taken from `frontier` by its children."""
    if node.bound >= ledger.cutoff:
        ledger.cut_off(node.bound)
        return
    try:
        children = explorer.explore(node, ledger)
    except Halt:
        frontier.push([node])
        raise
    frontier.push(children, next_up=not ledger.plans)  # until there is a plan, dive for one
    ledger.nodes += 1


class Tree:
    """A whole search, reporting to the monitor.

    `busy` holds the nodes that are being worked on, and `fixing` the warehouses decided for good.
    `on_report` is called whenever the tree is in a state that could be saved.
    """

    def __init__(self, frontier: Frontier, ledger: Ledger, monitor: Monitor) -> None:
        self.frontier = frontier
        self.ledger = ledger
        self.monitor = monitor
        self.busy: list[Node] = []
        self.fixing: Fixing | None = None
        self.stopped: Status | None = None
        self.on_report: Callable[[], object] | None = None
        self._proved = -math.inf
        self._announced: Candidate | None = None

    @property
    def bound(self) -> float:
        """No plan that is not in the ledger costs less."""
        busy = min((node.bound for node in self.busy), default=math.inf)
        return max(self._proved, min(self.frontier.bound, busy, self.ledger.floor, self.ledger.to_beat))

    def open_nodes(self) -> Iterable[Node]:
        """Every node still to be searched."""
        return [*self.frontier, *self.busy]

    def prove(self, bound: float) -> None:
        """Record a bound on the whole problem, found before its root is finished."""
        self._proved = max(self._proved, bound)

    def report(self) -> Status | None:
        """Tell the monitor where the search stands, and return the reason to stop, if there is one."""
        ledger, waiting = self.ledger, len(self.frontier) + len(self.busy)
        self.monitor.update(ledger.nodes, waiting, min(self.bound, ledger.best), self.fixing)
        if ledger.plans and ledger.plans[0] is not self._announced:
            self._announced = ledger.plans[0]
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
        work, nodes = self.ledger.work + work, self.ledger.nodes + nodes
        while self.frontier and self.ledger.work < work and self.ledger.nodes < nodes and not self.report():
            self.busy = [self.frontier.pop()]
            try:
                expand(self.frontier, self.ledger, explorer, self.busy[0])
            except Halt:
                break
            finally:
                self.busy = []

    def outcome(self) -> Outcome:
        """What the search has shown. A limit does not count if nothing worth searching is left."""
        self.report()
        ledger, bound = self.ledger, self.bound
        unfinished = self.frontier.bound < ledger.cutoff
        proved = [plan.routing for plan in ledger.plans if not unfinished or plan.cost <= bound]
        stopped = self.stopped if unfinished else None
        if (
            not unfinished
            and len(proved) > 1
            and (relative_gap(ledger.plans[-1].cost, bound) or 0) > OPTIMAL_GAP
        ):
            stopped = Status.GAP_LIMIT  # the best plan may be proved, but the order of the others is not
        return Outcome(
            routing=ledger.plans[0].routing if ledger.plans else None,
            bound=min(bound, ledger.best),
            nodes=ledger.nodes,
            stopped=stopped,
            alternatives=proved if ledger.options.alternatives else [],
        )
