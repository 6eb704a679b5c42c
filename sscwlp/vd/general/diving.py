"""Find a plan by opening the most used sites a few at a time, upstream first, and pricing again."""

import math

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats
from sscwlp.search.node import Node
from sscwlp.search.state import SearchState
from sscwlp.vd.general import settings
from sscwlp.vd.general.ascent import GeneralAscent
from sscwlp.vd.general.heuristics import Rounding
from sscwlp.vd.general.layout import Layout

_SURE = 0.1
"""A use within this of 0 or 1 is not in doubt."""


def dive(layout: Layout, ascent: GeneralAscent, rounding: Rounding, node: Node, state: SearchState) -> None:
    """Go down one path from the node, and round where it ends. The ascent moves on."""
    fixing, start = node.fixing.copy(), node.start
    while layout.narrow(fixing):
        ascent.begin(Node(-math.inf, fixing, start), fixing, settings.NODE_PACE)
        ascent.run(fixing, state, settings.NODE_RULES, settings.NODE_STEPS)
        if ascent.bound >= ascent.cutoff(state):
            return
        if not _open_some(layout, fixing, ascent.usage):
            rounding.round(fixing, state)
            return
        start = ascent.snapshot()


def _open_some(layout: Layout, fixing: Fixing, usage: Floats) -> bool:
    """Decide more sites, unless none is in doubt."""
    in_doubt = (fixing == FREE) & (np.abs(usage - 0.5) < 0.5 - _SURE)
    for group in (layout.net.feeders.site, np.arange(layout.problem.sites)):
        free, doubtful = group[fixing[group] == FREE], group[in_doubt[group]]
        if len(doubtful):
            count = math.ceil(settings.DIVE_SHARE * usage[doubtful].sum())
            fixing[free[usage[free] >= 1 - _SURE]] = OPEN
            likeliest = doubtful[np.argsort(-usage[doubtful], kind="stable")[:count]]
            fixing[likeliest] = OPEN if usage[doubtful].sum() > 0.5 else CLOSED
            return True
        fixing[free] = usage[free] > 0.5
    return False
