"""The whole cost of a plan, shared out among its markets.

Costs travel with the goods. A shipment bears its transport, what its source charges to make or handle it,
and a share of the source's fixed cost by volume. A warehouse passes on what a product cost to bring in,
evenly over the units of it that leave. What reaches no market, such as the fixed cost of an idle site, is
spread over the markets by demand.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from sscwlp.analysis.shipments import Shipment, grouped
from sscwlp.analysis.sites import MarketSupply, PlantUse, WarehouseUse, charge, handling, size_named
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LAST_LEGS

_Charged = list[tuple[Shipment, float]]
"""Shipments, each with the costs that arise at its source and on its lane."""


def cost_to_serve(
    instance: Instance,
    plants: Mapping[str, PlantUse],
    warehouses: Mapping[str, WarehouseUse],
    markets: Mapping[str, MarketSupply],
) -> dict[str, float]:
    """Each market's full cost, with any penalty. They sum to the plan's cost."""
    costs = {name: market.penalty_cost for name, market in markets.items()}
    parts = list(costs.values())
    for charged in _charged_by_product(instance, plants, warehouses).values():
        landed = _landed_costs(charged)
        for shipment, own in charged:
            parts.append(own)
            if shipment.leg in LAST_LEGS:
                earlier = landed[shipment.source] * shipment.quantity if shipment.leg == "outbound" else 0.0
                costs[shipment.target] += own + earlier
    parts += [plant.fixed_cost for plant in plants.values() if not plant.shipped]
    parts += [site.fixed_cost for site in warehouses.values() if not site.throughput]
    left = math.fsum(parts) - math.fsum(costs.values())
    if abs(left) > 1e-12 * math.fsum(map(abs, parts)):
        demand = math.fsum(market.demand for market in markets.values())
        for name, market in markets.items():
            costs[name] += left * (market.demand / demand if demand else 1 / len(markets))
    return costs


def _charged_by_product(
    instance: Instance, plants: Mapping[str, PlantUse], warehouses: Mapping[str, WarehouseUse]
) -> dict[str | None, _Charged]:
    found: dict[str | None, _Charged] = {}

    def add(shipment: Shipment, at_source: float, fixed_cost: float, volume: float) -> None:
        if shipment.volume > 0:
            own = shipment.cost + at_source + fixed_cost * shipment.volume / volume
            found.setdefault(shipment.product, []).append((shipment, own))

    for plant in instance.plants:
        made = plants[plant.name]
        for shipment in made.sent:
            add(shipment, charge(plant.unit_cost, shipment), made.fixed_cost, made.shipped)
    for site in instance.warehouses:
        use = warehouses[site.name]
        size = size_named(site, use.size)
        for shipment in use.sent:
            add(shipment, handling(site, size, shipment), use.fixed_cost, use.throughput)
    return found


def _landed_costs(charged: _Charged) -> dict[str, float]:
    """What a unit of one product has cost on reaching each warehouse from which some gets to a market.

    Transfers may form cycles, so the balance of costs in and out is solved as a linear system.
    """
    shipments = [shipment for shipment, _ in charged]
    at = {name: j for j, name in enumerate(_upstream_of_markets(shipments))}
    leaving, brought, transfers = np.zeros(len(at)), np.zeros(len(at)), []
    for shipment, own in charged:
        if shipment.leg in ("outbound", "transfer") and shipment.source in at:
            leaving[at[shipment.source]] += shipment.quantity
        if shipment.leg in ("inbound", "transfer") and shipment.target in at:
            brought[at[shipment.target]] += own
            if shipment.leg == "transfer":
                transfers.append(shipment)
    if not transfers:
        return dict(zip(at, (brought / leaving).tolist(), strict=True))
    balance = np.diag(leaving)
    for transfer in transfers:
        balance[at[transfer.target], at[transfer.source]] -= transfer.quantity
    return dict(zip(at, np.linalg.solve(balance, brought).tolist(), strict=True))


def _upstream_of_markets(shipments: Sequence[Shipment]) -> list[str]:
    transfers_to = grouped((s for s in shipments if s.leg == "transfer"), lambda s: s.target)
    found = list(dict.fromkeys(s.source for s in shipments if s.leg == "outbound"))
    seen = set(found)
    for name in found:
        for transfer in transfers_to.get(name, ()):
            if transfer.source not in seen:
                seen.add(transfer.source)
                found.append(transfer.source)
    return found
