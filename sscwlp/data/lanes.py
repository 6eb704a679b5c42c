"""The lanes of one leg: their road distances, and their costs from a table or from a rate."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from sscwlp.data.arrays import Floats, Mask
from sscwlp.data.declarations import ByProduct
from sscwlp.data.errors import InputError
from sscwlp.data.geometry import distances, have_coordinates, require_coordinates
from sscwlp.data.lane_tables import CostTable, each_table
from sscwlp.data.sites import Site

LEGS = ("inbound", "transfer", "outbound", "direct")
LAST_LEGS = ("outbound", "direct")
"""The legs that end in markets."""

Entry = TypeVar("Entry")


@dataclass(frozen=True, eq=False)
class Lanes(Generic[Entry]):
    """A table for each leg; `None` is no such leg. It unpacks to the three legs of the plain model."""

    inbound: Entry | None
    outbound: Entry | None
    direct: Entry | None
    transfer: Entry | None = None

    def __len__(self) -> int:
        return 3

    def __getitem__(self, index: int) -> Entry | None:
        return (self.inbound, self.outbound, self.direct)[index]

    def __iter__(self) -> Iterator[Entry | None]:
        return iter((self.inbound, self.outbound, self.direct))


def no_longer_than(distance: Floats, limit: float) -> Mask:
    """The lanes within `limit`. One that is just as long counts, whatever rounding has done to it."""
    return distance <= limit * (1 + 1e-12)


@dataclass(frozen=True, eq=False)
class StatedLeg:
    """What an instance says about one leg."""

    name: str
    sources: Sequence[Site]
    targets: Sequence[Site]
    costs: CostTable | None
    rate: float | None
    distance: Floats | None
    road_factor: float

    def road(self) -> Floats | None:
        """Road distances, or `None` if there are none. Coordinates fill the gaps in a table of them."""
        stated = self.distance
        complete = stated is not None and bool(np.isfinite(stated).all())
        if complete or not have_coordinates(self.sources, self.targets):
            return stated
        derived = self.road_factor * distances(self.sources, self.targets, "")
        return _read_only(derived if stated is None else np.where(np.isfinite(stated), stated, derived))

    def require_road(self, rule: str) -> None:
        """Refuse a lane of unknown length, since `rule` turns on it."""
        if self.distance is None:
            why = f"{rule} needs coordinates or {self.name}_distance"
            require_coordinates(self.sources, self.targets, why)
        elif not have_coordinates(self.sources, self.targets):
            for table in each_table(self.costs):
                for i, k in np.argwhere(np.isfinite(table) & np.isinf(self.distance))[:1]:
                    raise InputError(
                        f"{rule} needs the length of every lane, but {self.name}_distance has none "
                        f"from {self.sources[i].name!r} to {self.targets[k].name!r}"
                    )

    def priced(self, max_distance: float | None = None) -> CostTable:
        """The cost of each lane, less the lanes that are too long."""
        costs = self._from_rate() if self.costs is None else self.costs
        if max_distance is None:
            return costs
        self.require_road("max_distance")
        road = self.road()
        assert road is not None
        near = no_longer_than(road, max_distance)
        if isinstance(costs, Mapping):
            return ByProduct((name, _read_only(np.where(near, each, np.inf))) for name, each in costs.items())
        return _read_only(np.where(near, costs, np.inf))

    def _from_rate(self) -> Floats:
        """A gap in a table of distances is then no lane."""
        leg = self.name
        if self.rate is None:
            known = "the sites have coordinates" if self.distance is None else f"there is {leg}_distance"
            raise InputError(
                f"{known}, but there are neither {leg} costs nor a rate: "
                f"set {leg}_rate (--{leg}-rate), the cost of moving one unit over one unit of distance"
            )
        if self.distance is not None:
            known_length = np.isfinite(self.distance)
            return _read_only(
                np.where(known_length, self.rate * np.where(known_length, self.distance, 0), np.inf)
            )
        straight = distances(self.sources, self.targets, f"{leg}_rate needs coordinates")
        costs = self.rate * self.road_factor * straight
        if leg == "transfer":
            np.fill_diagonal(costs, np.inf)
        return _read_only(costs)


def _read_only(table: Floats) -> Floats:
    table.flags.writeable = False
    return table
