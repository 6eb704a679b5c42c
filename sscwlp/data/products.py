"""Products, and reading a figure for one of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from sscwlp.data.declarations import ByProduct, Figure, declare, settle
from sscwlp.data.errors import InputError

__all__ = ["GOODS", "ByProduct", "Figure", "Product", "per_unit", "per_volume"]


@dataclass(frozen=True)
class Product:
    """A kind of goods. One unit takes `volume` of whatever all products share: a limit, a cost or a rate."""

    kind: ClassVar[str] = "product"

    name: str = declare("name")
    volume: float = declare("number", 1.0, low=0)

    def __post_init__(self) -> None:
        settle(self)
        if not self.volume >= 1e-30:
            raise InputError(f"product {self.name!r}: volume must be above 0")


GOODS = Product("goods")
"""Stands in for the one product of an instance that names none."""


def per_unit(cost: Any, product: Product, missing: float = 0.0) -> Any:
    """What one unit of `product` costs, from a figure or a table that is shared or by product."""
    return cost.get(product.name, missing) if isinstance(cost, Mapping) else cost * product.volume


def per_volume(cost: Any, product: Product, missing: float = 0.0) -> Any:
    """What one unit of volume of `product` costs, from a figure or a table that is shared or by product."""
    return cost.get(product.name, missing) / product.volume if isinstance(cost, Mapping) else cost
