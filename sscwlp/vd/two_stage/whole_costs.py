"""Recognise a problem whose bounds may be rounded up."""

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.vd.kernels.two_stage.network import Network


def has_whole_costs(net: Network) -> bool:
    """Whether the cheapest plan of every set of warehouses costs a whole number.

    With whole quantities, some cheapest flow is whole. Where nothing limits the flow, each market has one
    source, so only the cost of serving all of it must be whole.
    """
    if not (_whole(net.fixed_cost) and _whole(net.inbound)):
        return False
    if all(map(_whole, (net.demand, net.supply, net.capacity))) and all(map(_whole, net.outbound)):
        return True
    unlimited = min(net.capacity.min(), net.supply.min()) >= net.demand.sum()
    return bool(unlimited and not net.inbound.any() and all(_whole(row * net.demand) for row in net.outbound))


def _whole(figures: Floats) -> bool:
    return bool((figures == np.rint(figures)).all())
