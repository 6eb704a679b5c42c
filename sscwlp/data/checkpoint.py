"""A search, held still so that it can go on later."""

import hashlib
import json
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import Fixing, Floats, Ints, Mask
from sscwlp.data.instance import TABLES, Instance
from sscwlp.data.lane_tables import each_table


class SavedClusters(NamedTuple):
    """The clusters that a search branches on. Each of `spans` is a slice of the warehouses in `order`.

    A row of `limits` is an open node's number, a cluster, and the least and most that open in it.
    `gains` and `trials` have a column for each cluster.
    """

    order: Ints
    spans: Ints
    limits: Ints
    gains: Floats
    trials: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Checkpoint:
    """What `solve` gives to `on_checkpoint` and takes as `resume`. Its attributes are not public.

    Every table has a column for each of the instance's warehouses, and in a `general` search then one
    for each plant and each size. `plans` has a row for each plan kept; `bounds`, `fixings` and `counts`
    have one for each open node. A choice of sites does not say who serves a single-sourced market, so
    `assignments` then holds, for each plan, the number of each market's site, or -1 for none.
    """

    fingerprint: str
    gap: float
    alternatives: int | None
    nodes: int
    floor: float
    plans: Mask
    bounds: Floats
    fixings: Fixing
    counts: Ints
    gains: Floats
    trials: Floats
    general: bool = False
    assignments: Ints | None = None
    clusters: SavedClusters | None = None


def fingerprint(instance: Instance) -> str:
    """The same for two instances only if they have the same sites, in the same order, and the same figures.

    Fields at their defaults are left out, so that adding a field does not change it.
    """
    given = _given(instance, skip=("name", *TABLES))
    digest = hashlib.sha256(json.dumps(given, default=_given, sort_keys=True).encode())
    for key in TABLES:
        if (table := getattr(instance, key)) is not None:
            digest.update(f"{key}{list(table) if isinstance(table, dict) else ''}".encode())
        for numbers in each_table(table):
            digest.update(np.ascontiguousarray(numbers + 0.0, dtype="<f8").data)
    return digest.hexdigest()


def _given(record: Any, skip: tuple[str, ...] = ()) -> dict[str, object]:
    pairs = ((key, getattr(record, key.name)) for key in fields(record) if key.name not in skip)
    return {key.name: value for key, value in pairs if value != key.default}
