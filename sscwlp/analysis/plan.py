"""A plan beside its instance: the one place that views ask for figures."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from sscwlp.analysis.cost_to_serve import cost_to_serve
from sscwlp.analysis.mismatch import require_match
from sscwlp.analysis.service import Service, distance_unit
from sscwlp.analysis.shipments import Shipment, cost_of, grouped, mean_and_longest, shipments_on, volume_of
from sscwlp.analysis.sites import MarketSupply, PlantUse, WarehouseUse, plant_use, size_named, warehouse_use
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LAST_LEGS, LEGS
from sscwlp.data.plan import Plan
from sscwlp.data.products import Product, per_unit
from sscwlp.data.result import Result
from sscwlp.data.rules import ServiceLevel
from sscwlp.data.sites import Market


class ProductTotals(NamedTuple):
    """One product, in its own units. `transport_cost` is over every leg."""

    name: str
    demand: float
    served: float
    unserved: float
    transport_cost: float
    mean_distance: float | None


class PlanAnalysis:
    """Each part is worked out when first asked for, so a plan that is soon beaten costs nothing.

    Amounts are volumes, which without products are units. Sites come in the instance's order, and the
    shipments of a site come largest first.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance, self.plan = instance, plan

    @classmethod
    def of_result(cls, instance: Instance | None, result: Result) -> "PlanAnalysis | None":
        """The analysis of a result's plan, if there is one and its instance is at hand."""
        if instance is None or result.plan is None:
            return None
        require_match(instance, result.plan)
        return cls(instance, result.plan)

    @cached_property
    def shipments(self) -> list[Shipment]:
        """Every flow, leg by leg."""
        return [shipment for leg in LEGS for shipment in shipments_on(leg, self.instance, self.plan)]

    @cached_property
    def lanes(self) -> dict[tuple[str, str, str], list[Shipment]]:
        """The shipments on each lane in use, by its leg, source and target."""
        return grouped(self.shipments, lambda shipment: shipment[:3])

    @cached_property
    def warehouses(self) -> dict[str, WarehouseUse]:
        """Every candidate, open or not."""
        opened, sizes = set(self.plan.open), self.plan.sizes
        received = grouped(self._on("inbound", "transfer"), lambda shipment: shipment.target)
        sent = grouped(self._on("outbound", "transfer"), lambda shipment: shipment.source)
        return {
            site.name: warehouse_use(
                site,
                site.name in opened,
                size_named(site, sizes.get(site.name)),
                received.get(site.name, []),
                sent.get(site.name, []),
            )
            for site in self.instance.warehouses
        }

    @cached_property
    def plants(self) -> dict[str, PlantUse]:
        """Every plant, open or not."""
        closed = {site.name for site in self.instance.plants if self.instance.chooses_plants}
        closed -= set(self.plan.open_plants)
        sent = grouped(self._on("inbound", "direct"), lambda shipment: shipment.source)
        return {
            site.name: plant_use(site, site.name not in closed, sent.get(site.name, []))
            for site in self.instance.plants
        }

    @cached_property
    def markets(self) -> dict[str, MarketSupply]:
        """Every market."""
        deliveries = grouped(self._deliveries, lambda shipment: shipment.target)
        return {
            site.name: self._supply(site, deliveries.get(site.name, [])) for site in self.instance.markets
        }

    @cached_property
    def cost_to_serve(self) -> dict[str, float]:
        """Each market's share of the whole cost, through every tier."""
        return cost_to_serve(self.instance, self.plants, self.warehouses, self.markets)

    def cost_per_unit(self, market: str) -> float | None:
        """A market's cost to serve, for each unit of its demand."""
        demand = self.markets[market].demand
        return self.cost_to_serve[market] / demand if demand else None

    @cached_property
    def products(self) -> dict[str, ProductTotals]:
        """Every product that the instance names."""
        moved = grouped(self.shipments, lambda shipment: shipment.product)
        return {each.name: self._totals(each, moved.get(each.name, [])) for each in self.instance.products}

    @cached_property
    def service(self) -> Service | None:
        """How far deliveries go, where that is known."""
        return Service.of(self._deliveries, self.demand)

    @cached_property
    def service_levels(self) -> list[tuple[ServiceLevel, float]]:
        """Each service level, with the share that the plan reaches."""
        service = self.service
        return [
            (level, service.share_within(level.within) if service else 0.0) for level in self.instance.service
        ]

    @cached_property
    def distance_unit(self) -> str:
        """`km`, or nothing where the unit is the user's own."""
        return distance_unit(self.instance)

    @cached_property
    def demand(self) -> float:
        """All demand."""
        return math.fsum(map(self.instance.demand_volume, self.instance.markets))

    @cached_property
    def unserved(self) -> float:
        """The demand that the plan leaves unserved."""
        shortfalls = map(self._shortfall, self.plan.unserved)
        return math.fsum(units * product.volume for short in shortfalls for product, units in short)

    @cached_property
    def served(self) -> float:
        """All that is delivered."""
        return volume_of(self._deliveries)

    @cached_property
    def _deliveries(self) -> list[Shipment]:
        return self._on(*LAST_LEGS)

    def _on(self, *legs: str) -> list[Shipment]:
        return sorted((each for each in self.shipments if each.leg in legs), key=lambda each: -each.volume)

    def _shortfall(self, market: str) -> list[tuple[Product, float]]:
        short = self.plan.unserved.get(market)
        if isinstance(short, Mapping):
            return [
                (product, short[product.name]) for product in self.instance.goods if product.name in short
            ]
        return [(self.instance.goods[0], short)] if short else []

    def _supply(self, site: Market, deliveries: list[Shipment]) -> MarketSupply:
        short = self._shortfall(site.name)
        mean, longest = mean_and_longest(deliveries)
        return MarketSupply(
            name=site.name,
            demand=self.instance.demand_volume(site),
            served=volume_of(deliveries),
            unserved=math.fsum(units * product.volume for product, units in short),
            delivery_cost=cost_of(deliveries),
            penalty_cost=math.fsum(
                units * per_unit(site.penalty or 0.0, product) for product, units in short
            ),
            mean_distance=mean,
            longest_distance=longest,
            deliveries=deliveries,
        )

    def _totals(self, product: Product, moved: list[Shipment]) -> ProductTotals:
        deliveries = [shipment for shipment in moved if shipment.leg in LAST_LEGS]
        shortfalls = (dict(self._shortfall(market)) for market in self.plan.unserved)
        return ProductTotals(
            name=product.name,
            demand=math.fsum(market.units(product) for market in self.instance.markets),
            served=math.fsum(delivery.quantity for delivery in deliveries),
            unserved=math.fsum(short.get(product, 0.0) for short in shortfalls),
            transport_cost=cost_of(moved),
            mean_distance=mean_and_longest(deliveries)[0],
        )
