"""The question put to the solver, in the user's own names and units."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from numbers import Integral

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError
from sscwlp.data.lanes import LEGS, Lanes, checked_table, price_leg, require_coordinates
from sscwlp.data.sites import Market, Plant, Site, Warehouse, checked_number


@dataclass(frozen=True, eq=False, kw_only=True)
class Instance:
    """A network. It is read-only and checked when made; `dataclasses.replace` gives a variant.

    `inbound` (plants × warehouses), `outbound` (warehouses × markets) and `direct` (plants × markets)
    hold costs per unit, with `inf` for no lane. Nested lists, with `None` for no lane, are accepted.
    A leg without a table costs its rate × `road_factor` × distance. `max_distance` drops the lanes
    into markets whose road distance is longer. Without plants, goods start at the warehouses.
    """

    name: str = ""
    plants: Sequence[Plant] = ()
    warehouses: Sequence[Warehouse]
    markets: Sequence[Market]
    inbound: Floats | None = field(default=None, repr=False)
    outbound: Floats | None = field(default=None, repr=False)
    direct: Floats | None = field(default=None, repr=False)
    min_open: int | None = None
    max_open: int | None = None
    inbound_rate: float | None = None
    outbound_rate: float | None = None
    direct_rate: float | None = None
    road_factor: float | None = None
    max_distance: float | None = None

    def __post_init__(self) -> None:
        for tier in ("plants", "warehouses", "markets"):
            self._settle_tier(tier)
        self._settle_counts()
        for key in ("inbound_rate", "outbound_rate", "direct_rate", "road_factor", "max_distance"):
            if getattr(self, key) is not None:
                object.__setattr__(self, key, checked_number(getattr(self, key), key, 0))
        if self.road_factor == 0:
            raise InputError("road_factor must be above 0")
        for leg in LEGS:
            self._settle_leg(leg)

    def ends(self, leg: str) -> tuple[Sequence[Site], Sequence[Site]]:
        """The sites where the lanes of `inbound`, `outbound` or `direct` start, and where they end."""
        sources = self.warehouses if leg == "outbound" else self.plants
        return sources, self.warehouses if leg == "inbound" else self.markets

    @cached_property
    def lanes(self) -> Lanes:
        """Transport costs with rates and `max_distance` applied.

        A missing rate is an InputError here and not earlier, so that it can be added after reading.
        """
        return Lanes(*(self._priced(leg) for leg in LEGS))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        pairs = ((key.name, getattr(self, key.name), getattr(other, key.name)) for key in fields(self))
        return all(np.array_equal(a, b) if key in LEGS else a == b for key, a, b in pairs)

    def _priced(self, leg: str) -> Floats | None:
        table, rate = getattr(self, leg), getattr(self, f"{leg}_rate")
        if table is None and rate is None and not self._needs(leg):
            return None
        reach = None if leg == "inbound" else self.max_distance
        return price_leg(leg, *self.ends(leg), table, rate, self.road_factor or 1.0, reach)

    def _needs(self, leg: str) -> bool:
        return leg == "outbound" or (leg == "inbound" and bool(self.plants))

    def _settle_tier(self, tier: str) -> None:
        sites = tuple(getattr(self, tier))
        object.__setattr__(self, tier, sites)
        if not sites and tier != "plants":
            raise InputError(f"there are no {tier}")
        for name, times in Counter(site.name for site in sites).items():
            if times > 1:
                raise InputError(f"{tier}: duplicate name {name!r}; names must be unique within a tier")

    def _settle_counts(self) -> None:
        for key in ("min_open", "max_open"):
            count = getattr(self, key)
            if count is None:
                continue
            if isinstance(count, bool) or not isinstance(count, Integral) or int(count) < 0:
                raise InputError(f"{key} must be a whole number, 0 or more, not {count!r}")
            object.__setattr__(self, key, int(count))
        if self.min_open is not None and self.max_open is not None and self.min_open > self.max_open:
            raise InputError(f"min_open ({self.min_open}) is above max_open ({self.max_open})")

    def _settle_leg(self, leg: str) -> None:
        sources, targets = self.ends(leg)
        table, rate = getattr(self, leg), getattr(self, f"{leg}_rate")
        if not sources:
            if rate is not None or (table is not None and len(table)):
                raise InputError(f"there are {leg} costs but no plants")
            object.__setattr__(self, leg, None)
        elif table is not None:
            if rate is not None:
                raise InputError(f"there are both {leg} costs and {leg}_rate; keep one")
            object.__setattr__(self, leg, checked_table(table, leg, sources, targets))
        elif rate is not None:
            require_coordinates(sources, targets, f"{leg}_rate needs coordinates")
        elif self._needs(leg):
            require_coordinates(
                sources, targets, f"there are no {leg} costs, nor coordinates to derive them from"
            )
