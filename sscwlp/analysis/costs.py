"""The kinds of cost that a network can have."""

from collections.abc import Mapping

from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LEGS


def costs_that_apply(costs: Mapping[str, float], instance: Instance) -> dict[str, float]:
    """`costs`, less the noughts that stand for a tier which the network does not have."""
    absent = {leg for leg in LEGS if not instance.has_leg(leg)} | (
        set() if instance.warehouses else {"fixed"}
    )
    return {kind: cost for kind, cost in costs.items() if cost or kind not in absent}
