"""A plan's flows, each with its volume, cost and distance."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from sscwlp.data.instance import Instance
from sscwlp.data.plan import Plan
from sscwlp.data.products import GOODS, Product

_Key = TypeVar("_Key", bound=Hashable)


class Shipment(NamedTuple):
    """One product on one lane. `quantity` and `unit_cost` count its units; `cost` is for transport alone."""

    leg: str
    source: str
    target: str
    product: str | None
    quantity: float
    volume: float
    unit_cost: float
    cost: float
    distance: float | None


def products_by_name(instance: Instance) -> dict[str | None, Product]:
    """The product that a flow names, `None` standing for the goods of an instance without products."""
    return {None: GOODS} | {product.name: product for product in instance.products}


def shipments_on(leg: str, instance: Instance, plan: Plan) -> Iterator[Shipment]:
    """The flows of one leg, in the plan's order."""
    flows = getattr(plan.flows, leg)
    if not flows:
        return
    costs, distances = getattr(instance.lanes, leg), getattr(instance.distances, leg)
    row, column = ({site.name: at for at, site in enumerate(tier)} for tier in instance.ends(leg))
    products = products_by_name(instance)
    for flow in flows:
        (source, target, quantity), name = flow, flow.product
        lane, volume = (row[source], column[target]), products[name].volume
        unit_cost = costs[name].item(lane) if isinstance(costs, dict) else costs.item(lane) * volume
        distance = math.inf if distances is None else distances.item(lane)
        known = distance if distance < math.inf else None
        cost = unit_cost * quantity + 0.0
        yield Shipment(leg, source, target, name, quantity, quantity * volume, unit_cost, cost, known)


def grouped(shipments: Iterable[Shipment], key: Callable[[Shipment], _Key]) -> dict[_Key, list[Shipment]]:
    """The shipments that share each key, in their order."""
    groups = defaultdict(list)
    for shipment in shipments:
        groups[key(shipment)].append(shipment)
    return dict(groups)


def volume_of(shipments: Iterable[Shipment]) -> float:
    """Their volume together."""
    return math.fsum(shipment.volume for shipment in shipments)


def cost_of(shipments: Iterable[Shipment]) -> float:
    """Their transport cost together."""
    return math.fsum(shipment.cost for shipment in shipments)


def mean_and_longest(shipments: Sequence[Shipment]) -> tuple[float | None, float | None]:
    """The mean distance, weighted by volume, and the longest. Neither is given unless all are known."""
    volume = moment = longest = 0.0
    for shipment in shipments:
        if shipment.distance is None:
            return None, None
        if shipment.volume > 0:
            volume += shipment.volume
            moment += shipment.volume * shipment.distance
            longest = max(longest, shipment.distance)
    return (min(moment / volume, longest), longest) if volume else (None, None)
