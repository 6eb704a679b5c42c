"""Split a node of the general model: on a feeder, on the number of open warehouses, or on any decision."""

from dataclasses import replace

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE
from sscwlp.search.node import Node
from sscwlp.search.pseudo_costs import branch_on, most_promising
from sscwlp.search.state import SearchState
from sscwlp.vd.general import settings
from sscwlp.vd.general.ascent import GeneralAscent
from sscwlp.vd.general.layout import Layout


def split(layout: Layout, node: Node, ascent: GeneralAscent, state: SearchState) -> list[Node]:
    """The children of the node that `ascent` has just bounded."""
    usage, feeders = ascent.usage, layout.net.feeders.site
    doubtful = feeders[
        (node.fixing[feeders] == FREE) & (np.abs(usage[feeders] - 0.5) < 0.5 - settings.UPSTREAM_FIRST)
    ]
    among = node
    if len(doubtful):
        fixing = np.full(len(usage), CLOSED, np.int8)
        fixing[doubtful] = FREE
        among = replace(node, fixing=fixing)
    else:
        least, most = node.counts or layout.covers.whole_counts
        fewer, fraction = divmod(float(usage[: layout.problem.sites] @ layout.covers.members[0]), 1)
        if least <= fewer < most and min(fraction, 1 - fraction) > settings.COUNT_FRACTION:
            return [replace(node, counts=counts) for counts in ((least, int(fewer)), (int(fewer) + 1, most))]
    return branch_on(
        node, most_promising(among, usage, ascent.cutoff(state), state), usage, ascent.best.sides
    )
