"""How a scenario says which sites, sizes and products it means."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.variants import require_known

EVERY = "*"
"""Stands for every name. One that is also given outright takes its own value."""

Change = Mapping[str, Any]
"""Nested tables of names: a site, then a size or the end of a lane, and then perhaps a product."""


def chosen(change: Change, records: Sequence[Any], instance: Instance) -> Iterator[tuple[int | None, Any]]:
    """Each entry with the position of its record: first `None` for all of them, then each that is named."""
    if EVERY in change:
        yield None, change[EVERY]
    position = {record.name: j for j, record in enumerate(records)}
    for name, value in change.items():
        if name in position:
            yield position[name], value
        elif name != EVERY:
            _refuse(name, records, instance)


def require_products(by_product: Mapping[str, float], instance: Instance) -> None:
    """Refuse a name that is not a product's."""
    named = [name for name in by_product if name != EVERY]
    if not instance.products:
        raise InputError(
            f"{next(iter(by_product), '')!r} stands where a product would, but there are no products"
        )
    require_known(named, instance.products, "product")  # type: ignore[arg-type]


def _refuse(name: str, records: Sequence[Any], instance: Instance) -> None:
    kind = records[0].kind
    if any(product.name == name for product in instance.products):
        raise InputError(
            f"{name!r} is a product, where a {kind} is needed; products come last, "
            f'as in {{ "*" = {{ "{name}" = 2 }} }}'
        )
    require_known([name], records, kind)
