"""The open nodes."""

import heapq
import math
from collections.abc import Iterator, Sequence

from sscwlp.search.node import Node

MEMORY_BUDGET = 768 * 2**20


class NodeQueue:
    """Hands out the least bound first. Past its budget of bytes it goes depth first, which needs few more."""

    def __init__(self, budget: int = MEMORY_BUDGET) -> None:
        self._budget = budget
        self._heap: list[tuple[float, int, Node]] = []
        self._stack: list[tuple[float, Node]] = []  # each with the least bound up to it
        self._bytes = self._pushed = 0

    def __len__(self) -> int:
        return len(self._heap) + len(self._stack)

    def __iter__(self) -> Iterator[Node]:
        return (entry[-1] for entries in (self._heap, self._stack) for entry in entries)

    @property
    def bound(self) -> float:
        """The least bound of any open node."""
        return min(self._heap[0][0] if self._heap else math.inf, self._stack_bound())

    def push(self, nodes: Sequence[Node], *, next_up: bool = False) -> None:
        """Add nodes, to be handed out in their turn or `next_up`. Among equals, the first goes first."""
        for node in reversed(nodes):
            if next_up or self._bytes + node.size > self._budget:
                self._stack.append((min(node.bound, self._stack_bound()), node))
            else:
                self._bytes += node.size
                self._pushed += 1
                heapq.heappush(self._heap, (node.bound, -self._pushed, node))

    def turn_over(self) -> None:
        """Have a depth-first search go on from its oldest node."""
        oldest_first, self._stack = [node for _, node in self._stack], []
        self.push(oldest_first, next_up=True)

    def pop(self) -> Node:
        """Take the next node."""
        if self._stack:
            return self._stack.pop()[1]
        node = heapq.heappop(self._heap)[2]
        self._bytes -= node.size
        return node

    def _stack_bound(self) -> float:
        return self._stack[-1][0] if self._stack else math.inf
