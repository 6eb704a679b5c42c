"""A plan's flows, added up by site."""

import math
from collections import defaultdict
from collections.abc import Mapping

from sscwlp.data.errors import suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LAST_LEGS, LEGS
from sscwlp.data.plan import Plan
from sscwlp.data.products import GOODS, Product
from sscwlp.data.sites import Site, Size, Warehouse

Units = dict[Product, float]


def volume_of(units: Units) -> float:
    """The room that these goods take."""
    return math.fsum(product.volume * quantity for product, quantity in units.items())


def of(product: Product) -> str:
    """The words that name a product after a quantity, if the instance has products."""
    return "" if product is GOODS else f" of {product.name!r}"


def size_of(site: Warehouse, plan: Plan) -> Size | None:
    """The size that the plan gives a warehouse, if that is one of its own."""
    return next((size for size in site.sizes if size.name == plan.sizes.get(site.name)), None)


class FlowTotals:
    """`faults` are those of single flows and shortfalls. `deliveries` are the length and volume of each."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self._instance = instance
        self._products: dict[str | None, Product] = {product.name: product for product in instance.products}
        self._products = self._products or {None: GOODS}
        self._sent: dict[tuple[str, str], Units] = defaultdict(lambda: defaultdict(float))
        self._received: dict[tuple[str, str], Units] = defaultdict(lambda: defaultdict(float))
        self.suppliers: dict[str, set[tuple[str, str]]] = defaultdict(set)
        self.unserved: dict[str, Units] = defaultdict(dict)
        self.deliveries: list[tuple[float, float]] = []
        self.faults: list[str] = []
        self.transport = {leg: self._add_leg(plan, leg) for leg in LEGS}
        self._add_unserved(plan)

    def sent(self, site: Site) -> Units:
        """What leaves a site."""
        return self._sent.get((site.kind, site.name), {})

    def received(self, site: Site) -> Units:
        """What reaches a site."""
        return self._received.get((site.kind, site.name), {})

    def _add_leg(self, plan: Plan, leg: str) -> float:
        """Add one leg's flows to the totals, and return their transport cost."""
        instance = self._instance
        sources, targets = instance.ends(leg)
        row = {site.name: index for index, site in enumerate(sources)}
        column = {site.name: index for index, site in enumerate(targets)}
        table = getattr(instance.lanes, leg)
        distance = getattr(instance.distances, leg) if instance.service and leg in LAST_LEGS else None
        terms = []
        for flow in getattr(plan.flows, leg):
            (source, target, quantity), name = flow, getattr(flow, "product", None)
            if source not in row or target not in column:
                unknown, known = (source, row) if source not in row else (target, column)
                fault = f"names the unknown site {unknown!r}{suggestion(unknown, known)}"
            elif name not in self._products:
                fault = "names no product" if name is None else f"names the unknown product {name!r}"
            elif not 0 <= quantity < math.inf:
                fault = f"has the quantity {quantity!r}"
            elif quantity == 0:
                continue
            else:
                product, lane = self._products[name], (row[source], column[target])
                self._sent[sources[0].kind, source][product] += quantity
                self._received[targets[0].kind, target][product] += quantity
                if leg in LAST_LEGS:
                    self.suppliers[target].add((sources[0].kind, source))
                if distance is not None:
                    self.deliveries.append((distance.item(lane), quantity * product.volume))
                if (cost := _lane_cost(table, lane, product)) < math.inf:
                    terms.append(cost * quantity)
                    continue
                fault = "uses a lane that does not exist"
            self.faults.append(f"the {leg} flow from {source!r} to {target!r} {fault}")
        return math.fsum(terms)

    def _add_unserved(self, plan: Plan) -> None:
        known = {market.name for market in self._instance.markets}
        for market, short in plan.unserved.items():
            if market not in known:
                self.faults.append(f"there is no market {market!r}{suggestion(market, known)}")
            for name, quantity in short.items() if isinstance(short, Mapping) else [(None, short)]:
                if name in self._products:
                    self.unserved[market][self._products[name]] = quantity
                else:
                    what = "no product" if name is None else f"the unknown product {name!r}"
                    self.faults.append(f"the unserved demand of market {market!r} names {what}")


def _lane_cost(table: object, lane: tuple[int, int], product: Product) -> float:
    scale = product.volume
    if isinstance(table, Mapping):
        table, scale = table.get(product.name), 1.0
    return table.item(lane) * scale if hasattr(table, "item") else math.inf
