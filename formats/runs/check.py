"""What `sscwlp check` says of an instance and a plan, as plain data."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from formats.instances.standard.columns import SETTING_NAMES
from sscwlp import InputError, Instance, Plant, Result, Warehouse, check
from sscwlp.data.lane_tables import each_table
from sscwlp.data.lanes import LEGS
from sscwlp.data.numbers import LARGEST

COST_TOLERANCE = 1e-6


def describe(instance: Instance) -> dict[str, Any]:
    """Counts, totals by volume, and options. The keys of the general model appear only where it is used."""
    report: dict[str, Any] = {"format": "sscwlp-check", "version": 1, "instance": instance.name}
    for tier, key, amounts in (
        ("plants", "supply", [_most(site, [site.supply], instance) for site in instance.plants]),
        (
            "warehouses",
            "capacity",
            [_most(site, _capacities(site), instance) for site in instance.warehouses],
        ),
        ("markets", "demand", [instance.demand_volume(site) for site in instance.markets]),
    ):
        total = math.fsum(amounts)
        report |= {tier: len(amounts), key: total if amounts and total < math.inf else None}
    report["lanes"] = {
        leg: int(np.isfinite(tables).any(axis=0).sum())
        for leg in LEGS
        if (tables := each_table(getattr(instance.lanes, leg)))
    }
    settings = {key: getattr(instance, key) for key in SETTING_NAMES if key != "name"}
    report["options"] = {
        key: value for key, value in settings.items() if value is not None and value is not False
    }
    for status in ("open", "closed"):
        report[f"forced_{status}"] = [site.name for site in instance.warehouses if site.status == status]
    return report | (_general(instance) if instance.rules else {})


def recheck(instance: Instance, result: Result) -> dict[str, Any]:
    """The cost of a result's plan, worked out afresh, and the rules that it breaks."""
    if result.plan is None or result.objective is None:
        raise InputError(f"this result holds no plan; its status is {result.status}")
    quantities = [flow.quantity for leg in LEGS for flow in getattr(result.flows, leg)]
    for short in result.unserved.values():
        quantities += short.values() if isinstance(short, Mapping) else [short]
    if any(abs(quantity) > LARGEST for quantity in quantities):
        raise InputError(f"a quantity in this plan is above {LARGEST:g}, too large to cost")
    checked = check(instance, result.plan)
    faults = list(checked.faults)
    scale = math.fsum(map(abs, checked.costs.values()))
    if abs(checked.objective - result.objective) > COST_TOLERANCE * scale:
        faults.append(
            f"the plan states a cost of {result.objective:.12g}, but costs {checked.objective:.12g}"
        )
    return {"objective": checked.objective, "costs": checked.costs, "faults": faults}


def _general(instance: Instance) -> dict[str, Any]:
    return {
        "rules": list(instance.rules),
        "products": {
            product.name: math.fsum(market.units(product) for market in instance.markets)
            for product in instance.products
        },
        "service": [{"within": level.within, "share": level.share} for level in instance.service],
        "single_sourced": sum(map(instance.is_single_sourced, instance.markets)),
        **{
            f"forced_{status}_plants": [site.name for site in instance.plants if site.status == status]
            for status in ("open", "closed")
        },
    }


def _capacities(site: Warehouse) -> list[Any]:
    return [size.capacity for size in site.sizes] or [site.capacity]


def _most(site: Plant | Warehouse, limits: Iterable[Any], instance: Instance) -> float:
    """The volume that the largest of `limits` lets through."""
    handled = [product for product in instance.products if site.handles(product)]
    return max(
        math.fsum(limit[product.name] * product.volume for product in handled)
        if isinstance(limit, Mapping)
        else limit
        for limit in limits
    )
