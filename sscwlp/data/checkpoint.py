"""A search, held still so that it can go on later."""

import hashlib
import json
from dataclasses import dataclass, fields

import numpy as np

from sscwlp.data.arrays import Fixing, Floats, Ints, Mask
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LEGS
from sscwlp.data.sites import Site


@dataclass(frozen=True, eq=False, kw_only=True)
class Checkpoint:
    """What `solve` gives to `on_checkpoint` and takes as `resume`. Its attributes are not public.

    Every table has a column for each of the instance's warehouses. `plans` has a row for each plan
    kept; `bounds`, `fixings` and `counts` have one for each open node.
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


def fingerprint(instance: Instance) -> str:
    """The same for two instances only if they have the same sites, in the same order, and the same figures.

    Fields at their defaults are left out, so that adding a field does not change it.
    """
    digest = hashlib.sha256(json.dumps(_given(instance, skip=("name", *LEGS)), default=_given).encode())
    for leg in LEGS:
        if (table := getattr(instance, leg)) is not None:
            digest.update(leg.encode())
            digest.update(np.ascontiguousarray(table + 0.0, dtype="<f8").data)
    return digest.hexdigest()


def _given(record: Instance | Site, skip: tuple[str, ...] = ()) -> dict[str, object]:
    pairs = ((key, getattr(record, key.name)) for key in fields(record) if key.name not in skip)
    return dict(sorted((key.name, value) for key, value in pairs if value != key.default))
