"""Sites and sizes, gathered from their rows: one for shared figures, and one for each product."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from formats.base.notes import Log, listed, shown
from formats.instances.standard.columns import KEYS
from formats.instances.standard.names import NameIndex
from formats.instances.standard.records import made, parsed_records
from formats.instances.standard.tables import StandardTable

_Row = tuple[StandardTable, int]


@dataclass
class _Gathered:
    """What the rows say of one site or size. A figure that came with a product is a dict in `values`."""

    values: dict[str, Any]
    rows: dict[str | None, _Row] = field(default_factory=dict)
    cells: dict[tuple[str, str | None], _Row] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.values["name"]

    @property
    def first_row(self) -> _Row:
        return next(iter(self.rows.values()))


def build_sites(
    tables: dict[str, list[StandardTable]], products: NameIndex, log: Log
) -> dict[str, list[Any]]:
    """The plants, warehouses and markets. One that is at fault is `None`."""
    plants, warehouses, sizes, markets = (
        _gather(tables[name], products, log) for name in ("plants", "warehouses", "sizes", "markets")
    )
    for sites, verb in ((plants, "makes"), (warehouses, "handles")):
        _narrow_products(list(sites.values()), products, verb, log)
    known = NameIndex("warehouse", (site.name for site in warehouses.values()), log)
    for (owner, _), size in sizes.items():
        table, row = size.first_row
        if known.require(owner, partial(table.at, row, "warehouse")):
            values = warehouses["", owner].values
            if choice := _made("sizes", size, values.get("products"), log):
                values.setdefault("sizes", []).append(choice)
    _settle_demands(list(markets.values()), products, log)
    return {
        "plants": [_made("plants", site, site.values.get("products"), log) for site in plants.values()],
        "warehouses": [
            _made("warehouses", site, site.values.get("products"), log) for site in warehouses.values()
        ],
        "markets": [_made("markets", site, _needs(site), log) for site in markets.values()],
    }


def _gather(tables: list[StandardTable], products: NameIndex, log: Log) -> dict[tuple[str, str], _Gathered]:
    """By the name of the warehouse, which only a size has, and its own."""
    gathered: dict[tuple[str, str], _Gathered] = {}
    for table in tables:
        kind = table.name.removesuffix("s")
        for row, record in parsed_records(table, log):
            name, product = record.get("name", ""), record.pop("product", None)
            if not name.strip():
                log.fault(f"{table.at(row, 'name')}: the {kind} has no name")
                continue
            if product:
                products.require(product, partial(table.at, row, "product"))
            for handled in record.get("products", ()):
                products.require(handled, partial(table.at, row, "products"))
            site = gathered.setdefault((record.pop("warehouse", ""), name), _Gathered({"name": name}))
            if product in site.rows and not table.may_repeat:
                earlier, earlier_row = site.rows[product]
                what = f"{shown(name)} with {shown(product)}" if product else shown(name)
                log.fault(
                    f"{table.at(row, 'name')}: duplicate name {what}; {earlier.at(earlier_row)} has this "
                    f"{kind} already"
                )
                continue
            site.rows.setdefault(product, (table, row))
            for key, value in record.items():
                counted = product if KEYS[table.name][key].kind == "figure" else None
                site.cells.setdefault((key, counted), (table, row))
                if cause := _enter(site.values, key, counted, value):
                    log.fault(f"{table.at(row, key)}: the {key} of {shown(name)} {cause}")
    return gathered


def _enter(values: dict[str, Any], key: str, product: str | None, value: Any) -> str:
    """Enter a value, or say why it cannot be."""
    held = values.setdefault(key, {} if product else value)
    if isinstance(held, dict) != bool(product):
        return "is given both for all products together and by product; keep one"
    earlier = held.setdefault(product, value) if product else held
    return "" if earlier == value else f"is given twice, as {shown(earlier)} and as {shown(value)}"


def _narrow_products(sites: list[_Gathered], products: NameIndex, verb: str, log: Log) -> None:
    """A site whose every row names a product has to do with those alone."""
    narrowed = [
        site
        for site in sites
        if None not in site.rows and "products" not in site.values and len(site.rows) < len(products)
    ]
    for site in narrowed:
        site.values["products"] = tuple(site.rows)
    if narrowed:
        log.warn(
            f"{narrowed[0].first_row[0].origin.place}: each of {listed(site.name for site in narrowed)} "
            f"{verb} only the products that it has a row for"
        )


def _settle_demands(markets: list[_Gathered], products: NameIndex, log: Log) -> None:
    idle = []
    for market in markets:
        demand, name = market.values.get("demand"), shown(market.name)
        for product, (table, row) in market.rows.items():
            stated = any((key, product) in market.cells for key in ("demand", "penalty"))
            if (product and not stated) or (demand is None and not products):
                log.fault(
                    f"{table.at(row, 'demand')}: market {name} has no demand; write 0 if it needs nothing"
                )
                break
        if demand is None or (products and demand == 0):
            market.values["demand"] = {}
            idle += [market] if products and demand is None else []
        elif products and not isinstance(demand, dict):
            table, row = market.cells["demand", None]
            log.fault(
                f"{table.at(row, 'demand')}: the demand of {name} is for no product, though there are "
                f"the products {listed(products.names)}"
            )
        if market.values.get("penalty") == math.inf:
            del market.values["penalty"]
    if idle:
        place = idle[0].first_row[0].origin.place
        log.warn(f"{place}: no product is needed by {listed(market.name for market in idle)}")


def _needs(market: _Gathered) -> list[str]:
    demand = market.values["demand"]
    return [product for product, units in demand.items() if units] if isinstance(demand, dict) else []


def _made(name: str, site: _Gathered, handled: list[str] | None, log: Log) -> Any:
    """A blank beside a product that the site has to do with is the default, as in a row with no product."""
    for key, figure in site.values.items():
        if isinstance(figure, dict) and key != "demand":
            default = KEYS[name][key].default
            for product in site.rows:
                if product and (handled is None or product in handled):
                    figure.setdefault(product, math.inf if default is None else default)
    return made(name, site.values, site.cells, log)
