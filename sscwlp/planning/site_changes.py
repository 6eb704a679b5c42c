"""Setting and scaling the figures of sites, sizes and products. Which there are follows from their keys."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from sscwlp.data.declarations import Key, keys_of
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.products import Product, per_unit
from sscwlp.data.sites import Market, Plant, Site, Size, Warehouse
from sscwlp.planning.changes import EVERY, Change, chosen, require_products


class SiteFigure(NamedTuple):
    """One key of one kind of record."""

    kind: str
    key: Key


def _site_figures() -> dict[str, SiteFigure]:
    """A figure goes by its key's name. Where that is taken, its record's comes first: `plant_fixed_cost`."""
    usual = {"warehouse_unit_cost": "handling_cost", "plant_unit_cost": "production_cost"}
    figures: dict[str, SiteFigure] = {}
    for record in (Market, Warehouse, Plant, Product, Size):
        for key in keys_of(record):
            if key.kind in ("number", "figure", "switch") and key not in keys_of(Site):
                full = f"{record.kind}_{key.name}"
                name = full if key.name in figures or record is Size else key.name
                figures[usual.get(full, name)] = SiteFigure(record.kind, key)
    return figures


SITE_FIGURES = _site_figures()
_SIZE_KEYS = {key.name for key in keys_of(Size)}
_ONLY_IN_SIZES = ("capacity", "fixed_cost")


def with_site_changes(
    instance: Instance, values: Mapping[str, Change], factors: Mapping[str, Change]
) -> Instance:
    """Set `values`, then multiply by `factors`. Only the outcome has to be a valid instance."""
    lists: dict[str, Any] = {}
    for scaling, changes in ((False, values), (True, factors)):
        for name in (name for name in SITE_FIGURES if name in changes):
            kind, key = SITE_FIGURES[name]
            tier = "warehouses" if kind == "size" else f"{kind}s"
            records = lists.get(tier, getattr(instance, tier))
            if not records or (kind == "size" and not any(site.sizes for site in records)):
                raise InputError(f"{name} cannot change, because there are no {kind}s")
            edit = _Edit(instance, name, key, scaling)
            apply = edit.sizes_of if kind == "size" else edit.record
            lists[tier] = [
                apply(record, entries) if entries else record
                for record, entries in zip(records, edit.entries(changes[name], records), strict=True)
            ]
    return replace(instance, **lists) if lists else instance


class _Given(NamedTuple):
    value: Any
    named: bool


class _Edit(NamedTuple):
    """One line of a scenario, such as `scale.capacity`."""

    instance: Instance
    name: str
    key: Key
    scaling: bool

    def entries(self, change: Change, records: Sequence[Any]) -> list[list[_Given]]:
        """What `change` says of each record, with the most particular last."""
        found: list[list[_Given]] = [[] for _ in records]
        for position, value in chosen(change, records, self.instance):
            for entries in found if position is None else [found[position]]:
                entries.append(_Given(value, position is not None))
        return found

    def record(self, record: Any, entries: list[_Given]) -> Any:
        """A warehouse's figure covers its sizes: theirs are scaled too, and what is set holds for each."""
        key = self.key.name
        if not getattr(record, "sizes", ()) or key not in _SIZE_KEYS:
            return self._changed(record, record, entries)
        if self.scaling or key in _ONLY_IN_SIZES:
            sizes = [self._changed(size, record, entries) for size in record.sizes]
        else:
            sizes = [self._without_extra(size, entries) for size in record.sizes]
        record = replace(record, sizes=sizes)
        return record if key in _ONLY_IN_SIZES else self._changed(record, record, entries)

    def sizes_of(self, site: Warehouse, entries: list[_Given]) -> Warehouse:
        """Each entry is a table of sizes. One for all warehouses may name a size that this one lacks."""
        known = {size.name for other in self.instance.warehouses for size in other.sizes}
        own = {size.name for size in site.sizes}
        found: list[list[_Given]] = [[] for _ in site.sizes]
        for table, named in entries:
            if named and not own:
                raise InputError(f"warehouse {site.name!r} has no sizes")
            if own:
                table = {size: value for size, value in table.items() if named or size not in known - own}
                for so_far, more in zip(found, self.entries(table, site.sizes), strict=True):
                    so_far += [_Given(entry.value, named) for entry in more]
        sizes = [
            self._changed(size, site, each) if each else size
            for size, each in zip(site.sizes, found, strict=True)
        ]
        return replace(site, sizes=sizes)

    def _without_extra(self, size: Size, entries: list[_Given]) -> Size:
        """What a size adds to the figure that is set becomes 0, for the products that it is set for."""
        zeros = [
            _Given(dict.fromkeys(value, 0.0) if isinstance(value, Mapping) else 0.0, named)
            for value, named in entries
        ]
        return self._changed(size, None, zeros)

    def _changed(self, record: Any, site: Any, entries: list[_Given]) -> Any:
        figure = getattr(record, self.key.name)
        for value, _ in entries:
            if isinstance(value, Mapping):
                require_products(value, self.instance)
        if self.scaling:
            figure = self._scaled(figure, site, _merged(value for value, _ in entries))
        else:
            for entry in entries:
                figure = self._set(figure, site, entry)
        return replace(record, **{self.key.name: figure})

    def _scaled(self, figure: Any, site: Any, factors: dict[str, float]) -> Any:
        if figure is None:  # a market without a penalty stays without
            return None
        if not isinstance(figure, Mapping):
            if factors.keys() == {EVERY}:
                return self._times(figure, factors[EVERY])
            figure = self._by_product(figure, site)
        return {
            product: self._times(number, factors.get(product, factors.get(EVERY, 1.0)))
            for product, number in figure.items()
        }

    def _times(self, number: float, factor: float) -> float:
        """No limit times zero is zero, but no penalty stays none."""
        return (
            number
            if number == math.inf and (factor or not self.key.unlimited)
            else factor and factor * number
        )

    def _set(self, figure: Any, site: Any, entry: _Given) -> Any:
        value, products = entry.value, self.instance.products
        if not isinstance(value, Mapping):
            if self.key.name == "demand" and value and products:
                example = f'{{ "*" = {{ "{products[0].name}" = 5 }} }}'
                raise InputError(f"demand is by product: name that last, as in {example}")
            return None if value == math.inf and self.key.default is None else value
        numbers = {
            product.name: value.get(product.name, value.get(EVERY))
            for product in products
            if (product.name in value and entry.named)
            or ((product.name in value or EVERY in value) and self._handles(site, product))
        }
        if not numbers or all(
            product.name in numbers or not self._handles(site, product) for product in products
        ):
            return numbers or figure
        return {**(figure if isinstance(figure, Mapping) else self._by_product(figure, site)), **numbers}

    def _by_product(self, shared: float | None, site: Any) -> dict[str, float]:
        """The same figure, stated for each product. A limit that they share cannot be."""
        if self.key.unlimited and shared not in (0, math.inf):
            raise InputError(
                f"{site.kind} {site.name!r}: all products share its {self.name}; "
                "change it as a whole, or set it for every product"
            )
        return {
            product.name: per_unit(math.inf if shared is None else shared, product)
            for product in self.instance.products
            if self._handles(site, product)
        }

    @staticmethod
    def _handles(site: Any, product: Product) -> bool:
        """A market may come to need any product."""
        return not isinstance(site, Plant | Warehouse) or site.handles(product)


def _merged(factors: Iterable[Any]) -> dict[str, float]:
    """A factor for each product. A later one takes the place of an earlier; they do not compound."""
    merged: dict[str, float] = {}
    for factor in factors:
        table = dict(factor) if isinstance(factor, Mapping) else {EVERY: factor}
        merged = table if EVERY in table else merged | table
    return merged
