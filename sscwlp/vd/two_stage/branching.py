"""Split a node in two: on the number of open warehouses, or on one warehouse."""

from dataclasses import replace

from sscwlp.search.node import Node
from sscwlp.search.pseudo_costs import branch_on, most_promising
from sscwlp.search.state import SearchState
from sscwlp.vd.two_stage import settings
from sscwlp.vd.two_stage.ascent import VolumeAscent
from sscwlp.vd.two_stage.twins import Twins


def split(node: Node, ascent: VolumeAscent, twins: Twins, state: SearchState) -> list[Node]:
    """The children of the node that `ascent` has just bounded."""
    net = ascent.net
    fewer, fraction = divmod(float(ascent.usage.sum()), 1)
    if net.min_open <= fewer < net.max_open and min(fraction, 1 - fraction) > settings.COUNT_FRACTION:
        return [
            replace(node, counts=counts)
            for counts in ((net.min_open, int(fewer)), (int(fewer) + 1, net.max_open))
        ]

    j = most_promising(node, ascent.usage, ascent.cutoff(state), state)
    # To a list of alternatives, a set with another twin is another set.
    if (state.options.alternatives or 1) == 1 and (fixings := twins.sides(node.fixing, j)):
        return [replace(node, fixing=fixing) for fixing in fixings]
    return branch_on(node, j, ascent.usage, ascent.sides)
