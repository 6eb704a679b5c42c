"""Setting and scaling the costs and the lengths of lanes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.products import Product, per_unit
from sscwlp.planning.changes import EVERY, Change, chosen, require_products


class _LaneBlock(NamedTuple):
    """The lanes of one entry. `None` is every source, or every target."""

    source: int | None
    target: int | None
    value: Any


def with_costs(instance: Instance, leg: str, change: Change, scaling: bool) -> Instance:
    """The leg gets a table of costs, in place of any rate."""
    costs = getattr(replace(instance, max_distance=None).lanes, leg)
    lacking = f"{leg} costs cannot change, because there are no {leg} lanes"
    blocks = _blocks(instance, leg, change, costs is not None or not (scaling or EVERY in change), lacking)
    if costs is None:
        costs = _no_lanes(instance, leg)
    if isinstance(costs, Mapping) or any(isinstance(block.value, Mapping) for block in blocks):
        costs = {
            product.name: _changed(
                np.broadcast_to(per_unit(costs, product, np.inf), _shape(instance, leg)),
                _for_product(blocks, product, scaling),
                scaling,
            )
            for product in instance.products
        }
    else:
        costs = _changed(costs, blocks, scaling)
    changes: dict[str, Any] = {leg: costs, f"{leg}_rate": None}
    return replace(instance, **changes)


def with_distances(instance: Instance, leg: str, change: Change, scaling: bool) -> Instance:
    """The leg gets a table of road distances. Costs follow them only where they come from a rate."""
    key = f"{leg}_distance"
    distances = getattr(instance, key)
    # Under a rate, a gap in the table is no lane, and coordinates must not fill it.
    if distances is None or getattr(instance, leg) is not None:
        distances = getattr(instance.distances, leg)
    lacking = f"{key} cannot change, because there are no {leg} lanes of known length"
    blocks = _blocks(
        instance, leg, change, distances is not None or not (scaling or EVERY in change), lacking
    )
    changes: dict[str, Any] = {
        key: _changed(_no_lanes(instance, leg) if distances is None else distances, blocks, scaling)
    }
    return replace(instance, **changes)


def _blocks(instance: Instance, leg: str, change: Change, possible: bool, lacking: str) -> list[_LaneBlock]:
    sources, targets = instance.ends(leg)
    if not (sources and targets and possible):
        raise InputError(lacking)
    blocks = [
        _LaneBlock(source, target, value)
        for source, row in chosen(change, sources, instance)
        for target, value in chosen(row, targets, instance)
    ]
    for block in blocks:
        if isinstance(block.value, Mapping):
            require_products(block.value, instance)
    return blocks


def _for_product(blocks: list[_LaneBlock], product: Product, scaling: bool) -> list[_LaneBlock]:
    """The blocks that bear on one product. A cost that is set for all of them counts volume."""
    found = []
    for block in blocks:
        if not isinstance(block.value, Mapping):
            found.append(block if scaling else block._replace(value=per_unit(block.value, product)))
        elif (number := block.value.get(product.name, block.value.get(EVERY))) is not None:
            found.append(block._replace(value=number))
    return found


def _changed(table: Floats, blocks: list[_LaneBlock], scaling: bool) -> Floats:
    """A later block takes the place of an earlier; factors do not compound."""
    new = table.copy()
    for source, target, number in blocks:
        where = tuple(slice(None) if end is None else end for end in (source, target))
        exists = np.isfinite(table[where])
        if scaling:
            new[where] = np.where(exists, np.where(exists, table[where], 0.0) * number, np.inf)
        else:
            # Only naming both ends creates a lane.
            new[where] = np.where(exists | (source is not None and target is not None), number, np.inf)
    return new


def _shape(instance: Instance, leg: str) -> tuple[int, int]:
    sources, targets = instance.ends(leg)
    return len(sources), len(targets)


def _no_lanes(instance: Instance, leg: str) -> Floats:
    return np.full(_shape(instance, leg), np.inf)
