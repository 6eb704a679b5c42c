"""A record for each site and flow: what the result says, and then what its instance adds."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from formats.results.tables.columns import Record
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.sites import PlantUse, WarehouseUse
from sscwlp.data.lanes import LEGS
from sscwlp.data.result import Result

_PRICED = {"plant": "supply", "warehouse": "capacity", "market": "demand"}
_COUNTED_AT = {
    "plant": (("inbound", "direct"), "source"),
    "warehouse": (("outbound", "transfer"), "source"),
    "market": (("outbound", "direct"), "target"),
}


def flows(result: Result, analysis: PlanAnalysis | None) -> Iterator[Record]:
    """Every flow, leg by leg."""
    if analysis is None:
        for leg in LEGS:
            for flow in getattr(result.flows, leg):
                lane = {"type": leg, "from": flow.source, "to": flow.target}
                yield lane | {"quantity": flow.quantity, "product": flow.product}
        return
    for each in analysis.shipments:
        yield {
            "type": each.leg,
            "from": each.source,
            "to": each.target,
            "quantity": each.quantity,
            "unit_cost": each.unit_cost,
            "cost": each.cost,
            "product": each.product,
            "volume": each.volume if each.product else None,
            "distance": each.distance,
        }


def warehouses(result: Result, analysis: PlanAnalysis | None) -> Iterator[Record]:
    """Every candidate."""
    sites, opened = analysis.warehouses if analysis else {}, set(result.open)
    for name, record in _sites("warehouse", [*sites, *result.open, *result.reversals], result).items():
        record |= {
            "status": "open" if name in opened else "closed",
            "size": result.sizes.get(name),
            "reversal_cost": result.reversals.get(name),
        }
        if site := sites.get(name):
            cost = site.fixed_cost + site.handling_cost
            record |= {"quantity": site.throughput, "capacity": _shared(site.capacity), "cost": cost}
            record |= {
                "use": site.use,
                "fixed_cost": site.fixed_cost,
                "markets": site.markets,
                **_reach(site),
            }
        yield record


def plants(result: Result, analysis: PlanAnalysis | None) -> Iterator[Record]:
    """Every plant. It has a status only where plants are chosen."""
    sites = analysis.plants if analysis else {}
    chosen = analysis.instance.chooses_plants if analysis else bool(result.open_plants)
    for name, record in _sites(
        "plant", [*sites, *result.open_plants, *result.plant_reversals], result
    ).items():
        if chosen:
            record["status"] = "open" if name in result.open_plants else "closed"
            record["reversal_cost"] = result.plant_reversals.get(name)
        if site := sites.get(name):
            cost = site.fixed_cost + site.production_cost
            record |= {
                "quantity": site.shipped,
                "capacity": _shared(site.supply),
                "cost": cost,
                "use": site.use,
            }
            record |= {"fixed_cost": site.fixed_cost if chosen else None, **_reach(site)}
        yield record


def markets(result: Result, analysis: PlanAnalysis | None) -> Iterator[Record]:
    """Every market. Its `cost` is its penalty alone, so that no cost is in two records."""
    sites = analysis.markets if analysis else {}
    for name, record in _sites("market", [*sites, *result.unserved], result).items():
        short = result.unserved.get(name, 0.0)
        record["unserved"] = math.fsum(short.values()) if isinstance(short, Mapping) else short
        if analysis and (site := sites.get(name)):
            record |= {
                "quantity": site.served,
                "unserved": site.unserved,
                "cost": site.penalty_cost,
                "demand": site.demand,
                "served_by": "; ".join(source for _, source in site.sources) or None,
                "mean_distance": site.mean_distance,
                "delivery_cost": site.delivery_cost,
                "cost_to_serve": analysis.cost_to_serve[name],
                "cost_per_unit": analysis.cost_per_unit(name),
            }
        yield record


def by_product(result: Result, analysis: PlanAnalysis | None) -> Iterator[Record]:
    """Each product at each site that has to do with it, in the product's units."""
    limits: dict[str, dict[str, Any]] = {}
    if analysis:
        limits["plant"] = {name: site.supply for name, site in analysis.plants.items()}
        limits["warehouse"] = {name: site.capacity for name, site in analysis.warehouses.items()}
    for kind, priced in _PRICED.items():
        units = _units(kind, result)
        figures: dict[str, dict[str, Any]] = {
            "capacity": limits.get(kind, {}),
            "unserved": result.unserved if kind == "market" else {},
            "shadow_price": getattr(result.shadow_prices, priced, {}),
        }
        for name in dict.fromkeys([*units, *figures["unserved"]]):
            own = {key: each[name] for key, each in figures.items() if isinstance(each.get(name), Mapping)}
            for product in filter(None, dict.fromkeys([*units[name], *own.get("unserved", ())])):
                record: Record = {"type": f"{kind}_product", "name": name, "product": product}
                record["quantity"] = units[name].get(product, 0.0)
                yield record | {key: figure.get(product) for key, figure in own.items()}


def _sites(kind: str, names: list[str], result: Result) -> dict[str, Record]:
    units, prices = _units(kind, result), getattr(result.shadow_prices, _PRICED[kind], {})
    return {
        name: {
            "type": kind,
            "name": name,
            "quantity": math.fsum(units[name].values()),
            "shadow_price": _shared(prices.get(name)),
        }
        for name in dict.fromkeys([*names, *units])
    }


def _units(kind: str, result: Result) -> dict[str, dict[str | None, float]]:
    """The units of each product that each site ships, or that each market receives."""
    units: dict[str, dict[str | None, float]] = defaultdict(dict)
    legs, end = _COUNTED_AT[kind]
    for leg in legs:
        for flow in getattr(result.flows, leg):
            at_site = units[getattr(flow, end)]
            at_site[flow.product] = at_site.get(flow.product, 0.0) + flow.quantity
    return units


def _reach(site: WarehouseUse | PlantUse) -> Record:
    return {"mean_distance": site.mean_distance, "longest_distance": site.longest_distance}


def _shared(figure: Any) -> float | None:
    """A figure by product does not fit a cell; `by_product` has it."""
    return None if isinstance(figure, Mapping) else figure
