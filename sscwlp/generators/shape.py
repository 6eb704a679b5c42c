"""How large a random instance is to be."""

from typing import NamedTuple

from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError
from sscwlp.data.numbers import checked_number

MOST_LANES = 50_000_000
MOST_SITES = 1_000_000


class Shape(NamedTuple):
    """`ratio` is total capacity over total demand. The `hubs` are among the warehouses."""

    plants: int
    warehouses: int
    markets: int
    ratio: float
    products: int = 0
    hubs: int = 0
    rules: frozenset[str] = frozenset()

    def check(self, least_warehouses: int = 1) -> None:
        for tier, least in (("plants", 0), ("warehouses", least_warehouses), ("markets", 1)):
            if not least <= (count := getattr(self, tier)) <= MOST_SITES:
                raise InputError(f"the number of {tier} must be from {least} to {MOST_SITES:,}, not {count}")
        pairs = self.warehouses * (self.plants + self.markets + (self.warehouses if self.hubs else 0))
        if (lanes := (pairs or self.plants * self.markets) * max(self.products, 1)) > MOST_LANES:
            raise InputError(f"these sizes make {lanes:,} lanes; the limit is {MOST_LANES:,}")
        checked_number(self.ratio, "the ratio of total capacity to total demand", 1, 1e9)


def scaled(raw: Floats, total: float) -> list[float]:
    return (raw * (total / raw.sum())).tolist() if len(raw) else []
