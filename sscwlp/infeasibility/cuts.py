"""A minimum cut in exact arithmetic, by Dinic's algorithm.

Quantities are Python integers, so that a shortage of 1e-6 shows beside a flow of 1e12; SciPy's maximum
flow stops at 32 bits. A set of nodes is the bits of one integer, so a node's thousands of lanes are
searched in one operation. Only the arcs that are limited or in use are stored one by one.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from sscwlp.search.polling import Poll, never

SOURCE, SINK = 0, 1


def members(nodes: int) -> Iterator[int]:
    """The nodes in a set, in rising order."""
    while nodes:
        lowest = nodes & -nodes
        yield lowest.bit_length() - 1
        nodes ^= lowest


class MaxFlow:
    """A flow network with no pair of opposite arcs."""

    def __init__(self, size: int) -> None:
        self._open = [0] * size  # for each node, those that it can still send to
        self._room: dict[tuple[int, int], int] = {}  # an open arc that is not here is unlimited

    def link(self, tail: int, heads: int) -> None:
        """Add unlimited arcs to a set of nodes."""
        self._open[tail] |= heads

    def limit(self, tail: int, head: int, capacity: int | None) -> None:
        """Add one arc; `None` is unlimited."""
        if capacity is not None:
            self._room[tail, head] = capacity
        if capacity != 0:
            self._open[tail] |= 1 << head

    def cut(self, poll: Poll = never) -> list[int]:
        """Send a maximum flow. Return the smallest source side of a minimum cut, in unconnected parts."""
        while (levels := self._levels())[-1] >> SINK & 1:
            poll()
            levels[-1] = 1 << SINK
            self._saturate(levels)
        parts: list[int] = []
        seen = 0
        for start in members(self._open[SOURCE]):
            if seen >> start & 1:
                continue
            part = sum(self._spread(start, seen | 1 << SOURCE))
            touched = self._heads(part) & seen
            seen |= part
            if touched:
                part += sum(other for other in parts if other & touched)
                parts = [other for other in parts if not other & touched]
            parts.append(part)
        return parts

    def _heads(self, nodes: int) -> int:
        heads = 0
        for node in members(nodes):
            heads |= self._open[node]
        return heads

    def _spread(self, start: int, barred: int) -> Iterator[int]:
        """The nodes at each distance from `start`."""
        level = 1 << start
        while level:
            yield level
            barred |= level
            level = self._heads(level) & ~barred

    def _levels(self) -> list[int]:
        levels = []
        for level in self._spread(SOURCE, 0):
            levels.append(level)
            if level >> SINK & 1:
                break
        return levels

    def _saturate(self, levels: list[int]) -> None:
        """Fill every shortest path. A dead end is struck from its level."""
        path = [SOURCE]
        while path:
            if path[-1] == SINK:
                self._send(path)
                path = [SOURCE]
            elif onward := self._open[path[-1]] & levels[len(path)]:
                path.append(onward.bit_length() - 1)
            else:
                dead_end = path.pop()
                levels[len(path)] ^= 1 << dead_end

    def _send(self, path: Sequence[int]) -> None:
        room = self._room
        quantity = min(room[arc] for arc in pairwise(path) if arc in room)
        for tail, head in pairwise(path):
            if (tail, head) in room:
                room[tail, head] -= quantity
                if not room[tail, head]:
                    self._open[tail] ^= 1 << head
            if (head, tail) in room or not self._open[head] >> tail & 1:
                room[head, tail] = room.get((head, tail), 0) + quantity
                self._open[head] |= 1 << tail
