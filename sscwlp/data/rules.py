"""The rules that the general model adds to the plain one, by the names that messages use."""

from dataclasses import dataclass
from typing import ClassVar

from sscwlp.data.declarations import checked_value, declare, keys_of

PLANTS_TO_OPEN = "plants to open"
NO_WAREHOUSES = "no warehouses"
TRANSFERS = "transfers"
PRODUCTS = "products"
SIZES = "sizes"
MIN_THROUGHPUT = "minimum throughput"
SINGLE_SOURCING = "single sourcing"
SERVICE_LEVELS = "service levels"
ROAD_DISTANCES = "road distances"

RULES = (
    PLANTS_TO_OPEN,
    NO_WAREHOUSES,
    TRANSFERS,
    PRODUCTS,
    SIZES,
    MIN_THROUGHPUT,
    SINGLE_SOURCING,
    SERVICE_LEVELS,
    ROAD_DISTANCES,
)


@dataclass(frozen=True)
class ServiceLevel:
    """At least `share` of all demand, by volume, arrives over a last lane no longer than `within`."""

    kind: ClassVar[str] = "service level"

    within: float = declare("number", low=0)
    share: float = declare("number", low=0, high=1)

    def __post_init__(self) -> None:
        for key in keys_of(ServiceLevel):
            object.__setattr__(
                self, key.name, checked_value(key, getattr(self, key.name), f"service: {key.name}")
            )
