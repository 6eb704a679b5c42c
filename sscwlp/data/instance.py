"""The question put to the solver, in the user's own names and units."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from numbers import Integral

import numpy as np

from sscwlp.data import rules
from sscwlp.data.arrays import Floats
from sscwlp.data.cycles import refuse_cycles
from sscwlp.data.declarations import Key, checked_records, checked_value, keys_of, require_unique
from sscwlp.data.errors import InputError
from sscwlp.data.geometry import require_coordinates
from sscwlp.data.lane_tables import CostTable, checked_costs, checked_table, same_tables
from sscwlp.data.lanes import LAST_LEGS, LEGS, Lanes, StatedLeg
from sscwlp.data.numbers import checked_number
from sscwlp.data.product_checks import check_leg, check_site
from sscwlp.data.products import GOODS, Product
from sscwlp.data.rules import ServiceLevel
from sscwlp.data.sites import Market, Plant, Site, Warehouse

LISTS: dict[str, type] = {
    "products": Product,
    "plants": Plant,
    "warehouses": Warehouse,
    "markets": Market,
    "service": ServiceLevel,
}
"""The keys of an instance that are lists of records."""

TABLES = (*LEGS, *(f"{leg}_distance" for leg in LEGS))
"""The keys of an instance that have a number for each lane."""

RULE_OF_KEY = {
    "products": rules.PRODUCTS,
    "transfer": rules.TRANSFERS,
    "transfer_rate": rules.TRANSFERS,
    "single_source": rules.SINGLE_SOURCING,
    "service": rules.SERVICE_LEVELS,
    **{f"{leg}_distance": rules.ROAD_DISTANCES for leg in LEGS},
}
"""The keys of an instance that belong to the general model."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """A network. It is read-only and checked when made; `dataclasses.replace` gives a variant.

    `inbound` (plants × warehouses), `transfer` (warehouses × warehouses), `outbound` (warehouses × markets)
    and `direct` (plants × markets) hold costs per unit, with `inf` for no lane. Nested lists, with `None`
    for no lane, are accepted, and so are DataFrames and dicts, which are matched by name. With `products`
    a table counts volume, or is a dict with a table for each product.

    A leg without a table costs its rate × distance. Distances come from the leg's table of them, or else
    from the coordinates × `road_factor`. `max_distance` drops the lanes into markets that are longer.
    Without plants, goods start at the warehouses. `single_source` is the default for every market.
    """

    name: str = ""
    plants: Sequence[Plant] = ()
    warehouses: Sequence[Warehouse] = ()
    markets: Sequence[Market]
    inbound: CostTable | None = field(default=None, repr=False)
    outbound: CostTable | None = field(default=None, repr=False)
    direct: CostTable | None = field(default=None, repr=False)
    min_open: int | None = None
    max_open: int | None = None
    inbound_rate: float | None = None
    outbound_rate: float | None = None
    direct_rate: float | None = None
    road_factor: float | None = None
    max_distance: float | None = None
    products: Sequence[Product] = ()
    transfer: CostTable | None = field(default=None, repr=False)
    transfer_rate: float | None = None
    inbound_distance: Floats | None = field(default=None, repr=False)
    transfer_distance: Floats | None = field(default=None, repr=False)
    outbound_distance: Floats | None = field(default=None, repr=False)
    direct_distance: Floats | None = field(default=None, repr=False)
    single_source: bool = False
    service: Sequence[ServiceLevel] = ()

    def __post_init__(self) -> None:
        self._settle_lists()
        self._settle_settings()
        for leg in LEGS:
            self._settle_leg(leg)
        if self.transfer is not None or self.transfer_rate is not None:
            refuse_cycles(self._leg("transfer").priced(), self.warehouses, self.goods)
        for leg in LAST_LEGS if self.service else ():
            if self.has_leg(leg):
                self._leg(leg).require_road("service")

    def ends(self, leg: str) -> tuple[Sequence[Site], Sequence[Site]]:
        """The sites where the lanes of a leg start, and where they end."""
        sources = self.plants if leg in ("inbound", "direct") else self.warehouses
        return sources, self.markets if leg in LAST_LEGS else self.warehouses

    def has_leg(self, leg: str) -> bool:
        """Whether goods travel on this leg at all."""
        if not all(self.ends(leg)):
            return False
        needed = leg in ("inbound", "outbound") or not self.warehouses
        return needed or any(getattr(self, leg + ending) is not None for ending in ("", "_rate", "_distance"))

    @cached_property
    def lanes(self) -> Lanes[CostTable]:
        """Transport costs with rates and `max_distance` applied.

        A missing rate is an InputError here and not earlier, so that it can be added after reading.
        """
        reach = dict.fromkeys(LAST_LEGS, self.max_distance)
        return Lanes(
            **{leg: self._leg(leg).priced(reach.get(leg)) if self.has_leg(leg) else None for leg in LEGS}
        )

    @cached_property
    def distances(self) -> Lanes[Floats]:
        """The road distances of each leg that has any; `inf` where one is not known."""
        return Lanes(**{leg: self._leg(leg).road() if self.has_leg(leg) else None for leg in LEGS})

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """The rules of the general model that this instance uses. A plain instance has none."""
        used = {rule for key, rule in RULE_OF_KEY.items() if _is_given(getattr(self, key))}
        sizes = [size for site in self.warehouses for size in site.sizes]
        for records in filter(None, (self.plants, self.warehouses, self.markets, sizes)):
            for key in keys_of(type(records[0])):
                if key.rule and any(getattr(record, key.name) != key.default for record in records):
                    used.add(key.rule)
        if not self.warehouses:
            used.add(rules.NO_WAREHOUSES)
        return tuple(rule for rule in rules.RULES if rule in used)

    @property
    def goods(self) -> Sequence[Product]:
        """The products, or else the one nameless product of volume 1."""
        return self.products or (GOODS,)

    @property
    def chooses_plants(self) -> bool:
        """Whether opening a plant is a decision. Only then does a plan list its open plants."""
        return rules.PLANTS_TO_OPEN in self.rules

    def demand_volume(self, market: Market) -> float:
        """The volume of a market's whole demand."""
        return sum(market.units(product) * product.volume for product in self.goods)

    def is_single_sourced(self, market: Market) -> bool:
        """Whether all of a market's demand must come from one site."""
        return self.single_source if market.single_source is None else market.single_source

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        pairs = ((key.name, getattr(self, key.name), getattr(other, key.name)) for key in fields(self))
        return all(same_tables(a, b) if key in TABLES else a == b for key, a, b in pairs)

    def _leg(self, leg: str) -> StatedLeg:
        costs, rate, distance = (getattr(self, leg + ending) for ending in ("", "_rate", "_distance"))
        return StatedLeg(leg, *self.ends(leg), costs, rate, distance, self.road_factor or 1.0)

    def _settle_lists(self) -> None:
        for key, record in LISTS.items():
            records = checked_records(getattr(self, key), record, key)
            object.__setattr__(self, key, records)
            if key != "service":
                require_unique(records, key, "" if key == "products" else " within a tier")
        has_direct = any(getattr(self, f"direct{end}") is not None for end in ("", "_rate", "_distance"))
        if not self.warehouses and not self.plants:
            raise InputError("there are no warehouses")
        if not self.markets:
            raise InputError("there are no markets")
        if not self.warehouses and not has_direct:
            require_coordinates(self.plants, self.markets, "there are no warehouses, and no direct lanes")
        products = {product.name: product for product in self.products}
        for tier in (self.plants, self.warehouses, self.markets):
            for site in tier:
                check_site(site, products)

    def _settle_settings(self) -> None:
        for key in ("min_open", "max_open"):
            count = getattr(self, key)
            if count is None:
                continue
            if isinstance(count, bool) or not isinstance(count, Integral) or int(count) < 0:
                raise InputError(f"{key} must be a whole number, 0 or more, not {count!r}")
            object.__setattr__(self, key, int(count))
        if self.min_open is not None and self.max_open is not None and self.min_open > self.max_open:
            raise InputError(f"min_open ({self.min_open}) is above max_open ({self.max_open})")
        for key in (*(f"{leg}_rate" for leg in LEGS), "road_factor", "max_distance"):
            if getattr(self, key) is not None:
                object.__setattr__(self, key, checked_number(getattr(self, key), key, 0))
        if self.road_factor == 0:
            raise InputError("road_factor must be above 0")
        switch = checked_value(Key("single_source", "switch"), self.single_source, "single_source")
        object.__setattr__(self, "single_source", switch)

    def _settle_leg(self, leg: str) -> None:
        stated = self._leg(leg)
        sources, targets = stated.sources, stated.targets
        if not (sources and targets) or (leg == "transfer" and not self.plants):
            self._drop_leg(stated)
            return
        if stated.distance is not None:
            distance = checked_table(stated.distance, f"{leg}_distance", sources, targets, "distance")
            object.__setattr__(self, f"{leg}_distance", distance)
        if stated.costs is not None:
            if stated.rate is not None:
                raise InputError(f"there are both {leg} costs and {leg}_rate; keep one")
            object.__setattr__(self, leg, checked_costs(stated.costs, leg, sources, targets, self.products))
            check_leg(self._leg(leg), self.products)
        elif stated.distance is None and stated.rate is not None:
            require_coordinates(sources, targets, f"{leg}_rate needs coordinates")
        elif stated.distance is None and self.has_leg(leg):
            why = f"there are no {leg} costs, nor coordinates to derive them from"
            require_coordinates(sources, targets, why)

    def _drop_leg(self, leg: StatedLeg) -> None:
        """A leg that cannot exist may have empty tables, and nothing else."""
        lacking = "warehouses" if self.plants else "plants"
        for key, table in ((leg.name, leg.costs), (f"{leg.name}_distance", leg.distance)):
            if leg.rate is not None or (table is not None and np.array(table, dtype=object).size):
                given = f"is {key}" if key != leg.name else f"are {key} costs"
                raise InputError(f"there {given} but no {lacking}")
            object.__setattr__(self, key, None)


def _is_given(value: object) -> bool:
    return not (value is None or value is False or (isinstance(value, tuple) and not value))
