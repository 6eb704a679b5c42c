"""The one builder: from standard tables to an `Instance`."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from formats.base import limits
from formats.base.notes import Log, listed, located, shown
from formats.instances.standard.columns import COLUMNS, LEG_TIERS, REQUIRED, TIERS
from formats.instances.standard.lanes import Demands, LegBuilder
from formats.instances.standard.names import NameIndex
from formats.instances.standard.records import row_objects
from formats.instances.standard.settings import read_settings
from formats.instances.standard.sites import build_sites
from formats.instances.standard.tables import StandardTable
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.products import GOODS, Product
from sscwlp.data.sites import Market


def build_instance(tables: Iterable[StandardTable], place: str, name: str, log: Log) -> Instance:
    """Tables of one name stack. `name` serves unless a setting gives another. Faults in `log` stop it."""
    by_name: defaultdict[str, list[StandardTable]] = defaultdict(list)
    for table in tables:
        if len(table):
            with log.catching(table.origin.place):
                require_columns(table.name, list(table.columns), may_repeat=table.may_repeat)
            by_name[table.name].append(table)
    if not by_name["markets"]:
        log.fault(f"{place}: there are no markets")
    log.stop_if_faulty()

    keys: dict[str, Any] = {"name": name} | read_settings(by_name["settings"], log)
    keys["service"] = [level for _, _, level in row_objects(by_name["service"], log)]
    keys["products"] = _products(by_name["products"], by_name["markets"], log)
    advice = (
        "" if by_name["products"] else "; without a table of products, they are those that the markets name"
    )
    products = NameIndex("product", (product.name for product in keys["products"]), log, advice)
    keys |= build_sites(by_name, products, log)
    log.stop_if_faulty()

    with located(place):
        limits.require_lanes(
            *(len(keys[tier]) for tier in TIERS),
            direct=bool(by_name["direct"]) or "direct_rate" in keys or not keys["warehouses"],
            transfer=bool(by_name["transfer"]) or "transfer_rate" in keys,
            products=max(1, len(products)),
        )
    demands = _demands(keys["markets"], keys["products"])
    for leg, tiers in LEG_TIERS.items():
        sources, targets = (NameIndex(tier[:-1], (site.name for site in keys[tier]), log) for tier in tiers)
        builder = LegBuilder(leg, (sources, targets), products, demands, log)
        for table in by_name[leg]:
            builder.add(table)
        travelling = [
            product
            for product in keys["products"]
            if all(any(site.handles(product) for site in keys[tier]) for tier in tiers)
        ]
        keys |= builder.finish(keys["products"], travelling, place)
    log.stop_if_faulty()
    _note_cut_off(keys, place, log)
    with located(place):
        return Instance(**keys)


def require_columns(name: str, keys: list[str], *, may_repeat: bool = False) -> None:
    """Raise an InputError unless the standard table `name` can have just these columns.

    A table that may repeat the markets of another needs no demand of its own.
    """
    for key in keys:
        if key == "total_cost" and name in LEG_TIERS and key not in COLUMNS[name]:
            raise InputError("total_cost is the cost of a market's whole demand; these lanes need unit_cost")
        if key not in COLUMNS[name]:
            hint = suggestion(key, COLUMNS[name]) or f"; there are {', '.join(COLUMNS[name])}"
            raise InputError(f"{name} have no {shown(key)}{hint}")
    if missing := [key for key in REQUIRED[name] if key not in keys and not (may_repeat and key == "demand")]:
        raise InputError(f"{name} need {' and '.join(map(repr, missing))}")
    if name in LEG_TIERS and set(keys) <= {"from", "to", "product"}:
        raise InputError(f"{name} lanes need 'unit_cost' or 'distance'")


def _products(tables: list[StandardTable], markets: list[StandardTable], log: Log) -> list[Product]:
    if not tables:
        named = (name for table in markets if "product" in table.columns for name in table.values("product"))
        return [Product(name) for name in dict.fromkeys(named) if name and name.strip()]
    products: dict[str, Product] = {}
    for table, row, product in row_objects(tables, log):
        if product.name in products and not (table.may_repeat and products[product.name] == product):
            log.fault(f"{table.at(row, 'name')}: duplicate name {shown(product.name)} among the products")
        products.setdefault(product.name, product)
    return list(products.values())


def _demands(markets: list[Market], products: list[Product]) -> Demands:
    goods = products or [GOODS]
    units: dict[str | None, Floats] = {
        product.name: np.array([market.units(product) for market in markets]) for product in goods
    }
    return units | {None: np.sum([product.volume * units[product.name] for product in goods], axis=0)}


def _note_cut_off(keys: dict[str, Any], place: str, log: Log) -> None:
    """A site with no lanes is allowed, but is more often a sign of a row that went missing."""
    used = [leg for leg in LEG_TIERS if keys.keys() & {leg, f"{leg}_rate", f"{leg}_distance"}]
    for side, verb in enumerate(("leaves", "reaches")):
        for tier in TIERS:
            legs = [leg for leg in used if LEG_TIERS[leg][side] == tier]
            if not legs or any(leg not in keys for leg in legs):
                continue
            tables = [keys[leg].values() if isinstance(keys[leg], dict) else [keys[leg]] for leg in legs]
            joined = [np.isfinite(table).any(axis=1 - side) for of_leg in tables for table in of_leg]
            cut_off = np.flatnonzero(~np.logical_or.reduce(joined)).tolist()
            if names := [keys[tier][position].name for position in cut_off]:
                log.note(f"{place}: no {' or '.join(legs)} lane {verb} {listed(names)}")
