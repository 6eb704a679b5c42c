"""One node of the paper's branch and bound (its section 5.1).

Every method solves the node's min-cost flow, in which a free warehouse charges its fixed cost by the
unit. Rounded up or down, it gives plans. It also picks the warehouse to branch on, so the choice does not
depend on the bound and node counts compare. Its cost is the weak LP bound, which the others can only
raise, so they are not computed for a node that it already fathoms. The warehouses that a relaxation
opens are tried as a plan too.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.lp.flows.cheapest import route
from sscwlp.lp.glpk import Program
from sscwlp.lp.two_stage import as_general, as_routing, with_plants
from sscwlp.paper.lagrangian import Lagrangian
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.node import Node, decided
from sscwlp.search.state import Incumbent, SearchState
from sscwlp.search.tree import Tree

_WHOLE = 1e-9
"""A decision this close to 0 or 1 is not fractional."""


class NodeBound(NamedTuple):
    """A node's bound, the sets that the relaxation would open, and where the children resume."""

    bound: float
    choices: Sequence[Mask] = ()
    start: NDArray[np.float32] | None = None


class BoundingRule(Protocol):
    """R1, R2 or R3 of the whole problem."""

    def __call__(self, node: Node, state: SearchState) -> NodeBound:
        """Bound the node. Work beyond the state's cutoff is wasted."""


def solve_node(program: Program, fixing: Fixing, best: float) -> float:
    """Re-solve a loaded model with a node's decisions, and return its bound; `inf` if it is infeasible."""
    program.restrict((fixing == OPEN).astype(np.float64), (fixing != CLOSED).astype(np.float64))
    return program.safe_bound() if program.solve(precision=1e-10 * abs(best) or math.inf) else math.inf


def linear(load: Callable[[], Program]) -> BoundingRule:
    """R1. The strong model is loaded when first needed, so that the root's plan does not wait for it."""
    program = cache(load)

    def bound(node: Node, state: SearchState) -> NodeBound:
        value = solve_node(program(), node.fixing, state.best)
        return NodeBound(
            value, [program().solution()[program().matrix.decisions][: len(node.fixing)] > _WHOLE]
        )

    return bound


def priced(lagrangian: Lagrangian) -> BoundingRule:
    """R2 or R3."""

    def bound(node: Node, state: SearchState) -> NodeBound:
        if node.start is None:
            best = lagrangian.climb(node.fixing, state.cutoff)
        else:
            best = lagrangian.resume(node.fixing, state.cutoff, node.start.astype(np.float64))
        start = np.clip(best.multipliers, -1e38, 1e38).astype(np.float32)
        return NodeBound(best.bound, lagrangian.choices(node.fixing), start)

    return bound


class PaperExplorer:
    """`flows` is the weak model, loaded once. Without a `relaxation` its value is the bound, as in `bb`."""

    def __init__(
        self, problem: TwoStageProblem, tree: Tree, flows: Program, relaxation: BoundingRule | None
    ) -> None:
        self._problem, self._tree, self._flows, self._relaxation = problem, tree, flows, relaxation
        nearest = problem.inbound.min(axis=0) if len(problem.supply) else np.zeros(len(problem.capacity))
        wanted = problem.demand > 0
        self._routes = (problem.outbound[:, wanted] + nearest[:, None]) * problem.demand[wanted]
        self._general = as_general(problem)
        self._routed: dict[bytes, float] = {}

    def explore(self, node: Node, state: SearchState) -> list[Node]:
        """Return the open child and then the closed one, or none if the node is fathomed."""
        flow_cost = solve_node(self._flows, node.fixing, state.best)
        if flow_cost == math.inf:
            return []
        solution, free = self._flows.solution(), node.fixing == FREE
        use = solution[self._flows.matrix.decisions][: len(free)]
        if not free.any():
            state.cut_off(self._offer(node.fixing == OPEN, state, solution))
            return []
        self._round_up(solution, state)
        self._consider(node.fixing == OPEN, state)
        if node.bound == -math.inf:  # only the root has no bound yet
            self._tree.prove(flow_cost)
        own = NodeBound(flow_cost)
        if self._relaxation is not None and flow_cost < state.cutoff:
            own = self._relaxation(node, state)
        bound = max(own.bound, flow_cost, node.bound)
        for opened in own.choices if bound < state.cutoff else ():
            self._consider(opened, state)
        if bound >= state.cutoff:
            state.cut_off(bound)
            return []
        undecided = np.where(free, np.minimum(use, 1 - use), 0.0)
        candidates = undecided > _WHOLE if undecided.max() > _WHOLE else free
        j = int(np.argmax(np.where(candidates, undecided * self._problem.fixed_cost, -np.inf)))
        return [Node(bound, decided(node.fixing, j, side), own.start) for side in (OPEN, CLOSED)]

    def _round_up(self, solution: Floats, state: SearchState) -> None:
        """Open every warehouse that the flow uses, if that beats the best plan."""
        matrix, problem = self._flows.matrix, self._problem
        opened = solution[matrix.decisions][: len(problem.capacity)] > _WHOLE
        cost = matrix.arcs.cost @ solution[: len(matrix.arcs.cost)] + problem.fixed_cost[opened].sum()
        if cost < state.to_beat:
            self._offer(opened, state, solution)

    def _consider(self, opened: Mask, state: SearchState) -> None:
        """Try these warehouses, unless they lose even with no limit on any site."""
        problem = self._problem
        if opened.any() and problem.capacity[opened].sum() >= problem.demand.sum():
            least = self._routes[opened].min(axis=0).sum() + problem.fixed_cost[opened].sum()
            if least < state.to_beat:
                self._offer(opened, state)

    def _offer(self, opened: Mask, state: SearchState, hint: Floats | None = None) -> float:
        """Enter the cheapest plan with these warehouses and return its cost; `inf` if there is none."""
        problem, key = self._problem, np.packbits(opened).tobytes()
        if key not in self._routed and problem.min_open <= opened.sum() <= problem.max_open:
            start = None if hint is None else self._flows.matrix.rounded(self._general, hint)
            solution = route(self._general, with_plants(problem, opened), None, start, self._tree.heartbeat)
            self._routed[key] = math.inf
            if solution is not None:
                routing = as_routing(problem, self._general.without_idle(solution))
                self._routed[key] = problem.cost(routing)
                state.offer(Incumbent(self._routed[key], routing, "rounding"))
        return self._routed.get(key, math.inf)
