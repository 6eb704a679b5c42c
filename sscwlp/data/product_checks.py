"""Whether the figures by product fit the products of an instance."""

from collections.abc import Mapping, Sequence
from typing import Any

from sscwlp.data.declarations import keys_of
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.lanes import StatedLeg
from sscwlp.data.products import Product
from sscwlp.data.sites import Market, Plant, Warehouse


def check_site(site: Plant | Warehouse | Market, products: Mapping[str, Product]) -> None:
    """Refuse an unknown product, and a figure that leaves out one that the site handles or needs."""
    for record in (site, *getattr(site, "sizes", ())):
        for key in keys_of(type(record)):
            value = getattr(record, key.name)
            if isinstance(value, dict) or (key.kind == "names" and value):
                size = "" if record is site else f"size {record.name!r}: "
                what = f"{site.kind} {site.name!r}: {size}{key.name}"
                _require_known(value, products, what)
                if key.kind == "figure" and key.name != "demand":
                    _require_all(value, site, products, what)
    if products and isinstance(site, Market) and not isinstance(site.demand, Mapping) and site.demand:
        example = {next(iter(products)): site.demand}
        raise InputError(f"market {site.name!r}: demand must be by product, such as {example}")


def check_leg(leg: StatedLeg, products: Sequence[Product]) -> None:
    """Refuse costs by product that leave out one that could travel on the leg."""
    if not isinstance(leg.costs, Mapping):
        return
    ends: tuple[Any, Any] = (leg.sources, leg.targets)
    for product in products:
        if product.name not in leg.costs and all(any(s.handles(product) for s in end) for end in ends):
            raise InputError(f"{leg.name} is by product, but leaves out {product.name!r}")


def _require_known(names: Any, products: Mapping[str, Product], what: str) -> None:
    if not products:
        first = f" {next(iter(names))!r}" if names else "s"
        raise InputError(f"{what} goes by the product{first}, but the instance lists no products")
    for name in names:
        if name not in products:
            raise InputError(f"{what} names the unknown product {name!r}{suggestion(str(name), products)}")


def _require_all(
    figure: Mapping[str, float], site: Plant | Warehouse | Market, products: Mapping[str, Product], what: str
) -> None:
    for name, product in products.items():
        if name not in figure and site.handles(product):
            verb = {"plant": "makes", "warehouse": "handles", "market": "needs"}[site.kind]
            other_way = "" if isinstance(site, Market) else f", or list the {site.kind}'s products"
            raise InputError(f"{what} leaves out {name!r}, which it {verb}; add that{other_way}")
