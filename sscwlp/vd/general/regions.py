"""Improve the best plan of the general model by diving through part of it again, with all else held."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.search.node import Node
from sscwlp.search.options import Options
from sscwlp.search.state import SearchState
from sscwlp.vd.general import settings
from sscwlp.vd.general.layout import Layout

_WORTH_FINDING = Options(gap=1e-4)
_SETTING_UP = 1e5


def search_region(
    layout: Layout, dive: Callable[[Node, SearchState], None], node: Node, sides: Floats, state: SearchState
) -> None:
    """Search a region from the node's multipliers, if one is due. `sides` show the likely decisions."""
    if not (state.plans and state.nodes) or (state.options.alternatives or 1) > 1:
        return
    if state.work_on_plans >= _allowance(node, state):
        return
    random = np.random.default_rng([int(state.work), *np.packbits(node.fixing == FREE).tolist()])
    region = Node(-math.inf, _region(layout, node, state.plans[0].routing.open, sides, random), node.start)
    # What is cut off in a region proves nothing about the tree, so the region has its own state.
    own = replace(state.copy(), options=_WORTH_FINDING, plans=state.plans[:1])
    try:
        dive(region, own)
    finally:
        work = own.work - state.work + _SETTING_UP
        paid = own.best < state.best and state.offer(own.plans[0]._replace(found_by="region search"))
        state.work, state.tried = state.work + work, own.tried
        state.work_on_plans += -settings.REGION_REFUND * work if paid else work


def _allowance(node: Node, state: SearchState) -> float:
    """The work that may have gone into regions by now: more of it where much is undecided."""
    least, most = settings.REGION_SHARE
    share = min(max((int(np.count_nonzero(node.fixing == FREE)) - 40) / 200, least), most)
    return share * state.work - settings.REGION_DELAY


def _region(layout: Layout, node: Node, opened: Mask, sides: Floats, random: np.random.Generator) -> Fixing:
    """Free some open sites and the likely closed ones: near one market, or those most in doubt."""
    problem = layout.problem
    is_open = opened[: problem.sites]
    against = sides[np.where(is_open, CLOSED, OPEN), np.arange(problem.sites)] - node.bound
    against = np.where(node.fixing[: problem.sites] == 1 - is_open, -np.inf, against)
    against[node.fixing[: problem.sites] == is_open] = np.inf
    market, by_distance = random.integers(len(problem.single)), random.random() < 0.5
    free = np.zeros(problem.sites, np.bool_)
    for tier in layout.covers.members:
        sites = np.flatnonzero(tier & (problem.forced[: problem.sites] == FREE))
        doubt = np.argsort(np.argsort(against[sites], kind="stable")) * random.uniform(0.2, 1.0, len(sites))
        count = int(np.count_nonzero(is_open[sites]))
        size = min(int(random.integers(*settings.REGION_SIZES)), math.ceil(0.6 * count))
        distance = problem.to_market[0, sites, market]
        if by_distance and np.isfinite(distance).any():
            likely = is_open[sites] | (np.argsort(np.argsort(doubt)) < 2 * count + 10)
            near = sites[likely][np.argsort(distance[likely], kind="stable")]
            free[near[np.cumsum(is_open[near]) <= size]] = True
        elif len(sites) and (not by_distance or random.random() < 0.3):
            ranked = sites[np.argsort(doubt, kind="stable")]
            free[ranked[is_open[ranked]][:size]] = free[ranked[~is_open[ranked]][: size + 2]] = True
    resized = free | (problem.forced[: problem.sites] == OPEN)
    return np.where(resized[problem.site_of], problem.forced, opened).astype(np.int8)
