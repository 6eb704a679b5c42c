"""Plants, warehouses and markets. Each declares its keys, and checks its own values."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Literal

from sscwlp.data import rules
from sscwlp.data.declarations import Figure, checked_records, declare, require_unique, settle
from sscwlp.data.errors import InputError
from sscwlp.data.products import Product

Forced = Literal["open", "closed"] | None


@dataclass(frozen=True)
class Site:
    """A named place, with `lat` and `lon` in degrees, or planar `x` and `y`, or neither."""

    kind: ClassVar[str] = "site"

    name: str = declare("name")
    _: KW_ONLY
    lat: float | None = declare("number", None, low=-90.0, high=90.0)
    lon: float | None = declare("number", None, low=-360.0, high=360.0)
    x: float | None = declare("number", None)
    y: float | None = declare("number", None)

    def __post_init__(self) -> None:
        settle(self)
        for first, second in (("lat", "lon"), ("x", "y")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise InputError(f"{self.kind} {self.name!r}: give both {first} and {second}, or neither")


@dataclass(frozen=True)
class Plant(Site):
    """A source of goods. `unit_cost` is the cost of making one unit; a `status` forces the decision.

    It makes only its `products`, if they are given.
    """

    kind: ClassVar[str] = "plant"

    supply: Figure = declare("figure", math.inf, low=0, unlimited=True)
    unit_cost: Figure = declare("figure", 0.0)
    fixed_cost: float = declare("number", 0.0, low=0, rule=rules.PLANTS_TO_OPEN)
    status: Forced = declare("status", None, rule=rules.PLANTS_TO_OPEN)
    products: Sequence[str] | None = declare("names", None, rule=rules.PRODUCTS)

    def handles(self, product: Product) -> bool:
        """Whether the plant makes this product."""
        return self.products is None or product.name in self.products


@dataclass(frozen=True)
class Size:
    """One way to build a warehouse. Its `unit_cost` adds to the site's, and both minimums hold."""

    kind: ClassVar[str] = "size"

    name: str = declare("name")
    capacity: Figure = declare("figure", math.inf, low=0, unlimited=True)
    fixed_cost: float = declare("number", 0.0, low=0)
    unit_cost: Figure = declare("figure", 0.0)
    min_throughput: float = declare("number", 0.0, low=0, rule=rules.MIN_THROUGHPUT)

    def __post_init__(self) -> None:
        settle(self)


@dataclass(frozen=True)
class Warehouse(Site):
    """A candidate site. `unit_cost` is the cost of handling one unit; a `status` forces the decision.

    Its throughput is all that leaves it, transfers too. If it is open, that is from `min_throughput` to
    `capacity`. With `sizes`, an open one takes exactly one. It handles only its `products`, if given.
    """

    kind: ClassVar[str] = "warehouse"

    capacity: Figure = declare("figure", math.inf, low=0, unlimited=True)
    fixed_cost: float = declare("number", 0.0, low=0)
    unit_cost: Figure = declare("figure", 0.0)
    status: Forced = declare("status", None)
    min_throughput: float = declare("number", 0.0, low=0, rule=rules.MIN_THROUGHPUT)
    sizes: Sequence[Size] = declare("records", (), rule=rules.SIZES)
    products: Sequence[str] | None = declare("names", None, rule=rules.PRODUCTS)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.sizes == ():
            return
        what = f"warehouse {self.name!r}: sizes"
        try:
            sizes = checked_records(() if self.sizes is None else self.sizes, Size, "sizes")
        except InputError as error:
            raise InputError(f"warehouse {self.name!r}: {error}") from None
        object.__setattr__(self, "sizes", sizes)
        require_unique(sizes, what)
        for key, default in (("capacity", math.inf), ("fixed_cost", 0.0)):
            if sizes and getattr(self, key) != default:
                raise InputError(f"{what} stand in place of its {key}; give the {key} in each size only")

    def handles(self, product: Product) -> bool:
        """Whether this product may pass through the warehouse."""
        return self.products is None or product.name in self.products


@dataclass(frozen=True)
class Market(Site):
    """A place of demand. With a `penalty`, demand may go unserved at that cost per unit.

    With `single_source`, all of it comes from one site, or none of it; `None` follows the instance.
    """

    kind: ClassVar[str] = "market"

    demand: Figure = declare("figure", low=0)
    penalty: Figure | None = declare("figure", None, low=0)
    single_source: bool | None = declare("switch", None, rule=rules.SINGLE_SOURCING)

    def units(self, product: Product) -> float:
        """The demand for one product."""
        return self.demand if isinstance(self.demand, float) else self.demand.get(product.name, 0.0)

    def handles(self, product: Product) -> bool:
        """Whether the market needs this product."""
        return self.units(product) > 0
