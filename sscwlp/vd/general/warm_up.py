"""Call each kernel of the general model once, so that it is compiled or loaded from the cache.

The two halves compile side by side. The volume steps come last, and find the other half's in the cache.
"""

import numpy as np

from sscwlp.data.instance import Instance
from sscwlp.data.sites import Market, Warehouse
from sscwlp.problem.general_arrays import general_problem
from sscwlp.search.node import Node
from sscwlp.search.options import Options
from sscwlp.search.state import SearchState
from sscwlp.vd.general.ascent import GeneralAscent
from sscwlp.vd.general.layout import Layout
from sscwlp.vd.general.multipliers import first_multipliers
from sscwlp.vd.general.settings import NODE_RULES
from sscwlp.vd.kernels.general.exchanges import exchange_orders
from sscwlp.vd.kernels.general.fixing import propagate
from sscwlp.vd.kernels.general.packing import bound_packing, forbid_pairs, new_packing
from sscwlp.vd.kernels.volume import new_volume


def _smallest() -> tuple[Layout, GeneralAscent, Node, SearchState]:
    instance = Instance(
        warehouses=[Warehouse("here")], markets=[Market("there", 1.0)], outbound=np.ones((1, 1))
    )
    layout = Layout(general_problem(instance))
    ascent = GeneralAscent(layout, lambda: None)
    start = ascent.start_from(first_multipliers(layout.net, layout.scales, with_rents=False))
    node = Node(0.0, layout.problem.forced.copy(), start)
    ascent.begin(node, node.fixing, 1.0)
    return layout, ascent, node, SearchState.blank(Options(), 1)


def choosing_sites() -> None:
    """The knapsacks of the tiers, probing, and the assignment of single sources."""
    layout, ascent, node, state = _smallest()
    ascent.rounded(node.fixing, state)
    propagate(layout.net.sites, node.fixing)
    ascent.probe(node.fixing, state)
    one = np.ones(1, np.int64)
    packing, allowed = new_packing(np.ones((1, 1)), one, one), np.ones((1, 1), np.bool_)
    volume = new_volume(np.ones(1), np.ones(1), np.zeros(1), 1)
    bound_packing(packing, allowed, volume, NODE_RULES, (1.0, 1.0, 1.0), 1)
    forbid_pairs(packing, allowed, volume.best, 1.0)
    exchange_orders(packing, 0 * one, np.ones(1), 0 * one, 1.0, 1)


def valuing_sites() -> None:
    """Routes, sales and the volume steps."""
    _, ascent, node, state = _smallest()
    ascent.run(node.fixing, state, NODE_RULES, 1)
