"""What a plan does with each site. Amounts are volumes, which without products are units."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from sscwlp.analysis.shipments import Shipment, cost_of, mean_and_longest, volume_of
from sscwlp.data.products import Figure
from sscwlp.data.sites import Plant, Size, Warehouse


class WarehouseUse(NamedTuple):
    """A candidate. A closed one pays nothing, and has the capacity of its largest size.

    `use` is the share taken of the tightest limit. `inbound_cost` is for all that arrives, transfers too,
    and `outbound_cost` for deliveries to markets, so that no transport is counted twice.
    """

    name: str
    open: bool
    size: str | None
    throughput: float
    capacity: Figure
    use: float | None
    fixed_cost: float
    handling_cost: float
    inbound_cost: float
    outbound_cost: float
    markets: int
    mean_distance: float | None
    longest_distance: float | None
    received: Sequence[Shipment]
    sent: Sequence[Shipment]

    @property
    def total_cost(self) -> float:
        """The site, and the transport into it and on to its markets."""
        return self.fixed_cost + self.handling_cost + self.inbound_cost + self.outbound_cost

    @property
    def cost_per_unit(self) -> float | None:
        """The total cost for each unit of throughput."""
        return self.total_cost / self.throughput if self.throughput else None


class PlantUse(NamedTuple):
    """A plant. Where plants are not chosen, all are open. `direct` is the part sent straight to markets."""

    name: str
    open: bool
    shipped: float
    direct: float
    supply: Figure
    use: float | None
    fixed_cost: float
    production_cost: float
    markets: int
    mean_distance: float | None
    longest_distance: float | None
    sent: Sequence[Shipment]


class MarketSupply(NamedTuple):
    """A market. `delivery_cost` and the distances are those of the last lanes."""

    name: str
    demand: float
    served: float
    unserved: float
    delivery_cost: float
    penalty_cost: float
    mean_distance: float | None
    longest_distance: float | None
    deliveries: Sequence[Shipment]

    @property
    def sources(self) -> dict[tuple[str, str], float]:
        """The volume from each leg and source, the largest first."""
        volumes: dict[tuple[str, str], float] = {}
        for delivery in self.deliveries:
            key = delivery.leg, delivery.source
            volumes[key] = volumes.get(key, 0.0) + delivery.volume
        return dict(sorted(volumes.items(), key=lambda pair: -pair[1]))


def charge(cost: Figure, shipment: Shipment) -> float:
    """What a site's unit cost, shared or by product, comes to on one shipment."""
    if isinstance(cost, Mapping):
        return cost.get(shipment.product or "", 0.0) * shipment.quantity
    return cost * shipment.volume


def size_named(site: Warehouse, name: str | None) -> Size | None:
    """The size that a plan chose."""
    return next((size for size in site.sizes if size.name == name), None)


def handling(site: Warehouse, size: Size | None, shipment: Shipment) -> float:
    """What it costs to handle one shipment that leaves a warehouse."""
    return charge(site.unit_cost, shipment) + (charge(size.unit_cost, shipment) if size else 0.0)


def warehouse_use(
    site: Warehouse, is_open: bool, size: Size | None, received: list[Shipment], sent: list[Shipment]
) -> WarehouseUse:
    """The figures of one warehouse."""
    built = size or max(site.sizes, key=lambda each: _whole(each.capacity), default=site)
    deliveries = [shipment for shipment in sent if shipment.leg == "outbound"]
    mean, longest = mean_and_longest(deliveries)
    return WarehouseUse(
        name=site.name,
        open=is_open,
        size=size.name if size else None,
        throughput=volume_of(sent),
        capacity=built.capacity,
        use=_use(sent, built.capacity) if is_open else None,
        fixed_cost=built.fixed_cost if is_open else 0.0,
        handling_cost=math.fsum(handling(site, size, shipment) for shipment in sent) + 0.0,
        inbound_cost=cost_of(received),
        outbound_cost=cost_of(deliveries),
        markets=len({delivery.target for delivery in deliveries}),
        mean_distance=mean,
        longest_distance=longest,
        received=received,
        sent=sent,
    )


def plant_use(site: Plant, is_open: bool, sent: list[Shipment]) -> PlantUse:
    """The figures of one plant."""
    deliveries = [shipment for shipment in sent if shipment.leg == "direct"]
    mean, longest = mean_and_longest(deliveries)
    return PlantUse(
        name=site.name,
        open=is_open,
        shipped=volume_of(sent),
        direct=volume_of(deliveries),
        supply=site.supply,
        use=_use(sent, site.supply) if is_open else None,
        fixed_cost=site.fixed_cost if is_open else 0.0,
        production_cost=math.fsum(charge(site.unit_cost, shipment) for shipment in sent) + 0.0,
        markets=len({delivery.target for delivery in deliveries}),
        mean_distance=mean,
        longest_distance=longest,
        sent=sent,
    )


def _whole(limit: Figure) -> float:
    return sum(limit.values()) if isinstance(limit, Mapping) else limit


def _use(sent: list[Shipment], limit: Figure) -> float | None:
    if isinstance(limit, Mapping):
        loads = [
            (math.fsum(shipment.quantity for shipment in sent if shipment.product == product), most)
            for product, most in limit.items()
        ]
    else:
        loads = [(volume_of(sent), limit)]
    return max((load / most for load, most in loads if 0 < most < math.inf), default=None)
