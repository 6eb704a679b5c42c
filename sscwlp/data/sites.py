"""Plants, warehouses and markets. Each checks its own values."""

import math
from dataclasses import dataclass, field
from numbers import Real
from typing import ClassVar, Literal

from sscwlp.data.errors import InputError

LARGEST = 1e30
"""No finite quantity or cost may be larger, so that products and sums stay far from overflow."""


def checked_number(
    value: object, what: str, low: float = -LARGEST, high: float = LARGEST, *, unlimited: bool = False
) -> float:
    """Return `value` as a float, or raise an InputError that starts with `what`."""
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"{what} must be a number, not {value!r}")
    if unlimited and value == math.inf:
        return math.inf
    try:
        number = float(value)
    except OverflowError:
        raise InputError(f"{what} must lie between {low:g} and {high:g}") from None
    if number < 0 and low == 0:
        raise InputError(f"{what} must not be negative, but is {number:.15g}")
    if not low <= number <= high:
        raise InputError(f"{what} must lie between {low:g} and {high:g}, but is {number:.15g}")
    return number


@dataclass(frozen=True)
class Site:
    """A named place, with `lat` and `lon` in degrees, or planar `x` and `y`, or neither."""

    kind: ClassVar[str] = "site"

    name: str
    lat: float | None = field(default=None, kw_only=True)
    lon: float | None = field(default=None, kw_only=True)
    x: float | None = field(default=None, kw_only=True)
    y: float | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(f"a {self.kind}'s name must be text and not blank, but is {self.name!r}")
        for first, second in (("lat", "lon"), ("x", "y")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise InputError(f"{self.kind} {self.name!r}: give both {first} and {second}, or neither")
        for key, limit in (("lat", 90.0), ("lon", 360.0), ("x", LARGEST), ("y", LARGEST)):
            if getattr(self, key) is not None:
                self._number(key, -limit, limit)

    def _number(
        self, key: str, low: float = -LARGEST, high: float = LARGEST, *, unlimited: bool = False
    ) -> None:
        what = f"{self.kind} {self.name!r}: {key}"
        object.__setattr__(
            self, key, checked_number(getattr(self, key), what, low, high, unlimited=unlimited)
        )


@dataclass(frozen=True)
class Plant(Site):
    """A source of goods. `unit_cost` is the cost of making one unit."""

    kind: ClassVar[str] = "plant"

    supply: float = math.inf
    unit_cost: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._number("supply", 0, unlimited=True)
        self._number("unit_cost")


@dataclass(frozen=True)
class Warehouse(Site):
    """A candidate site. `unit_cost` is the cost of handling one unit; a `status` forces the decision."""

    kind: ClassVar[str] = "warehouse"

    capacity: float = math.inf
    fixed_cost: float = 0.0
    unit_cost: float = 0.0
    status: Literal["open", "closed"] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._number("capacity", 0, unlimited=True)
        self._number("fixed_cost", 0)
        self._number("unit_cost")
        if self.status not in (None, "open", "closed"):
            raise InputError(
                f"warehouse {self.name!r}: status must be 'open' or 'closed', not {self.status!r}"
            )


@dataclass(frozen=True)
class Market(Site):
    """A place of demand. With a `penalty`, demand may go unserved at that cost per unit."""

    kind: ClassVar[str] = "market"

    demand: float
    penalty: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._number("demand", 0)
        if self.penalty is not None:
            self._number("penalty", 0)
