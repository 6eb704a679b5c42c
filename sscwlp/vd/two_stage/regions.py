"""Improve the best plan by searching one region of it again, with every other decision held.

This finds changes that take several moves at once, which large networks need: their trees are too wide
to come upon good plans early. It has a share of the work, and earns more by succeeding.
"""

import math
from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import FREE, Fixing, Floats, Mask
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.node import Node
from sscwlp.search.node_queue import NodeQueue
from sscwlp.search.options import Options
from sscwlp.search.state import SearchState
from sscwlp.search.tree import Explorer, expand
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.ascent import VolumeAscent
from sscwlp.vd.two_stage.flow_solver import FlowSolver

_WORTH_FINDING = Options(gap=1e-4)
_SETTING_UP = 1e5


def _allowance(node: Node, state: SearchState, tuning: settings.Tuning) -> float:
    """The work that may have gone into regions by now: more of it where much is undecided."""
    least, most = tuning.region_share
    share = min(max((int(np.count_nonzero(node.fixing == FREE)) - 80) / 300, least), most)
    return share * state.work - settings.REGION_DELAY


def search_regions(
    explorer: Explorer,
    flow_solver: FlowSolver,
    ascent: VolumeAscent,
    node: Node,
    promise: Floats,
    state: SearchState,
) -> None:
    """Search regions from the node's prices, while they are due. A low `promise` marks a likely warehouse."""
    while state.plans and state.work_on_plans < _allowance(node, state, ascent.tuning):
        random = np.random.default_rng([int(state.work), *np.packbits(node.fixing == FREE).tolist()])
        fixing = _region(flow_solver.problem, state.plans[0].routing.open, promise, random)
        # What is cut off in a region proves nothing about the tree, so the region has its own state.
        own = replace(state.copy(), options=_WORTH_FINDING, plans=state.plans[:1], work_on_plans=math.inf)
        own.drop_clusters()  # quick nodes find more plans
        queue = NodeQueue()
        queue.push([Node(-math.inf, fixing, node.start)])
        while queue and own.nodes < state.nodes + settings.REGION_NODES:
            expand(queue, own, explorer, queue.pop())
        work, paid = own.work - state.work + _SETTING_UP, own.best < state.best
        state.work += work
        state.work_on_plans += -settings.REGION_REFUND * work if paid else work
        if paid:
            least = _allowance(node, state, ascent.tuning) - ascent.tuning.region_credit * work
            state.work_on_plans = max(state.work_on_plans, least)
            flow_solver.try_set(own.plans[0].routing.open, ascent.prices, state, "region search")


def _region(problem: TwoStageProblem, opened: Mask, promise: Floats, random: np.random.Generator) -> Fixing:
    """Free the open warehouses nearest to some market, and the likely closed ones among them."""
    count = np.count_nonzero(opened)
    likely = opened.copy()
    likely[np.argsort(promise, kind="stable")[: int(2.5 * count) + 10]] = True
    sites = np.flatnonzero(likely & (problem.forced == FREE))
    sites = sites[np.argsort(problem.outbound[sites, random.integers(len(problem.demand))], kind="stable")]
    fixing = opened.astype(np.int8)
    fixing[sites[np.cumsum(opened[sites]) <= min(random.integers(*settings.REGION_SIZES), 0.6 * count)]] = (
        FREE
    )
    return fixing
