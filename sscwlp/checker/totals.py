"""A plan's flows, added up by site."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from sscwlp.data.errors import suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LAST_LEGS, LEGS
from sscwlp.data.plan import Plan
from sscwlp.data.products import GOODS
from sscwlp.data.sites import Site, Size, Warehouse

Units = dict[str, float]
"""A quantity for each product's name."""


def size_of(site: Warehouse, plan: Plan) -> Size | None:
    """The size that the plan gives a warehouse, if that is one of its own."""
    if site.name not in plan.sizes:
        return None
    return next((size for size in site.sizes if size.name == plan.sizes[site.name]), None)


class FlowTotals:
    """`faults` are those of single flows and shortfalls. `deliveries` are the length and volume of each."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance = instance
        self.products = {product.name: product for product in instance.goods}
        self._named: dict[Any, str] = (
            {name: name for name in self.products} if instance.products else {None: GOODS.name}
        )
        self._sent: dict[str, dict[str, Units]] = {"plant": {}, "warehouse": {}}
        self._received: dict[str, dict[str, Units]] = {"warehouse": {}, "market": {}}
        self.suppliers: dict[str, set[tuple[str, str]]] = defaultdict(set)
        self.unserved: dict[str, Units] = {}
        self.deliveries: list[tuple[float, float]] = []
        self.faults: list[str] = []
        self.transport = {leg: self._add_leg(plan, leg) for leg in LEGS}
        self._add_unserved(plan)

    def sent(self, site: Site) -> Units:
        """What leaves a site."""
        return self._sent[site.kind].get(site.name, {})

    def received(self, site: Site) -> Units:
        """What reaches a site."""
        return self._received[site.kind].get(site.name, {})

    def volume(self, units: Units) -> float:
        """The room that these goods take."""
        return math.fsum([self.products[name].volume * quantity for name, quantity in units.items()])

    def of(self, product: str) -> str:
        """The words that name a product after a quantity, if the instance has products."""
        return f" of {product!r}" if self._instance.products else ""

    def _add_leg(self, plan: Plan, leg: str) -> float:
        """Add one leg's flows to the totals, and return their transport cost."""
        instance, flows = self._instance, getattr(plan.flows, leg)
        if not flows:
            return 0.0
        sources, targets = instance.ends(leg)
        row = {site.name: index for index, site in enumerate(sources)}
        column = {site.name: index for index, site in enumerate(targets)}
        table, last_leg = getattr(instance.lanes, leg), leg in LAST_LEGS
        distance = getattr(instance.distances, leg) if instance.service and last_leg else None
        kind = "plant" if leg in ("inbound", "direct") else "warehouse"
        sent, received = self._sent[kind], self._received["market" if last_leg else "warehouse"]
        terms = []
        for flow in flows:
            (source, target, quantity), stated = flow, getattr(flow, "product", None)
            if source not in row or target not in column:
                unknown, known = (source, row) if source not in row else (target, column)
                fault = f"names the unknown site {unknown!r}{suggestion(unknown, known)}"
            elif stated not in self._named:
                fault = "names no product" if stated is None else f"names the unknown product {stated!r}"
            elif not 0 <= quantity < math.inf:
                fault = f"has the quantity {quantity!r}"
            elif quantity == 0:
                continue
            else:
                product, lane = self.products[self._named[stated]], (row[source], column[target])
                for units in (sent.setdefault(source, {}), received.setdefault(target, {})):
                    units[product.name] = units.get(product.name, 0.0) + quantity
                if last_leg:
                    self.suppliers[target].add((kind, source))
                if distance is not None:
                    self.deliveries.append((distance.item(lane), quantity * product.volume))
                costs, scale = (
                    (table.get(product.name), 1) if isinstance(table, dict) else (table, product.volume)
                )
                if costs is not None and (cost := costs.item(lane)) < math.inf:
                    terms.append(cost * scale * quantity)
                    continue
                fault = "uses a lane that does not exist"
            self.faults.append(f"the {leg} flow from {source!r} to {target!r} {fault}")
        return math.fsum(terms)

    def _add_unserved(self, plan: Plan) -> None:
        known = {market.name for market in self._instance.markets} if plan.unserved else set()
        for market, short in plan.unserved.items():
            if market not in known:
                self.faults.append(f"there is no market {market!r}{suggestion(market, known)}")
            for stated, quantity in short.items() if isinstance(short, Mapping) else [(None, short)]:
                if stated in self._named:
                    self.unserved.setdefault(market, {})[self._named[stated]] = quantity
                else:
                    what = "no product" if stated is None else f"the unknown product {stated!r}"
                    self.faults.append(f"the unserved demand of market {market!r} names {what}")
