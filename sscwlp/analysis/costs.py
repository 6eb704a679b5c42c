"""The kinds of cost, as a reader sees them."""

from collections.abc import Collection, Mapping

from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LEGS


def cost_label(kind: str, kinds: Collection[str]) -> str:
    """The words for one kind among `kinds`. Beside the plants' fixed cost, `fixed` alone would be unclear."""
    return "warehouse fixed" if kind == "fixed" and "plant_fixed" in kinds else kind.replace("_", " ")


def costs_that_apply(costs: Mapping[str, float], instance: Instance) -> dict[str, float]:
    """`costs`, less the noughts that stand for a tier which the network does not have."""
    absent = {leg for leg in LEGS if not instance.has_leg(leg)} | (
        set() if instance.warehouses else {"fixed"}
    )
    return {kind: cost for kind, cost in costs.items() if cost or kind not in absent}
