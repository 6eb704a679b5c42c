"""A named set of changes to an instance."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LEGS
from sscwlp.data.sites import Site
from sscwlp.data.variants import forced, require_known

EVERY = "*"
"""Stands for every site. A site that is also named takes its own value."""

SITE_FIGURES = {
    "demand": ("market", "demand"),
    "penalty": ("market", "penalty"),
    "capacity": ("warehouse", "capacity"),
    "fixed_cost": ("warehouse", "fixed_cost"),
    "handling_cost": ("warehouse", "unit_cost"),
    "supply": ("plant", "supply"),
    "production_cost": ("plant", "unit_cost"),
}

Change = Mapping[str, Any]
"""A number for each site name; for a leg, a number for each source and target."""


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """`settings` replace the instance's own keys; then `values` are set, and then `factors` multiply."""

    name: str
    settings: Mapping[str, float | None] = field(default_factory=dict)
    values: Mapping[str, Change] = field(default_factory=dict)
    factors: Mapping[str, Change] = field(default_factory=dict)
    open: Sequence[str] = ()
    close: Sequence[str] = ()
    only: Sequence[str] | None = None

    def apply(self, instance: Instance) -> Instance:
        """The variant of `instance` that this scenario describes."""
        settings: dict[str, Any] = dict(self.settings)
        opened, closed = self.open, self.close
        if self.only is not None:
            settings = {"min_open": None, "max_open": None} | settings
            opened, closed = (
                self.only,
                [site.name for site in instance.warehouses if site.name not in self.only],
            )
        instance = forced(replace(instance, **settings), opened, closed)
        for scaling, changes in ((False, self.values), (True, self.factors)):
            for key, change in changes.items():
                edit: Callable[..., Instance] = _with_lanes if key in LEGS else _with_figure
                instance = edit(instance, key, change, scaling)
        return instance


def sweep(least: int, most: int) -> list[Scenario]:
    """A scenario for each exact number of open warehouses."""
    return [
        Scenario(name=f"exactly {count} open", settings={"min_open": count, "max_open": count})
        for count in range(least, most + 1)
    ]


def _with_figure(instance: Instance, figure: str, change: Change, scaling: bool) -> Instance:
    kind, key = SITE_FIGURES[figure]
    sites = list(getattr(instance, f"{kind}s"))
    if not sites:
        raise InputError(f"{figure} cannot change, because there are no {kind}s")
    numbers = {j: number for where, number in _chosen(change, sites) for j in where}
    for j, number in numbers.items():
        if scaling:
            old = getattr(sites[j], key)
            # No limit times zero is zero, and a market without a penalty stays without.
            number = None if old is None else number and number * old
        sites[j] = replace(sites[j], **{key: None if key == "penalty" and number == math.inf else number})
    changes: dict[str, Any] = {f"{kind}s": sites}
    return replace(instance, **changes)


def _with_lanes(instance: Instance, leg: str, change: Change, scaling: bool) -> Instance:
    sources, targets = instance.ends(leg)
    costs: Floats | None = getattr(replace(instance, max_distance=None).lanes, leg)
    if not sources or (costs is None and (scaling or EVERY in change)):
        raise InputError(f"{leg} costs cannot change, because there are no {leg} lanes")
    if costs is None:
        costs = np.full((len(sources), len(targets)), np.inf)
    new = costs.copy()
    for rows, row_change in _chosen(change, sources):
        for columns, number in _chosen(row_change, targets):
            block = np.ix_(rows, columns)
            exists = np.isfinite(costs[block])
            if scaling:
                new[block] = np.where(exists, np.where(exists, costs[block], 0.0) * number, np.inf)
            else:
                # Only naming both ends creates a lane.
                new[block] = np.where(
                    exists | (isinstance(rows, list) and isinstance(columns, list)), number, np.inf
                )
    changes: dict[str, Any] = {leg: new, f"{leg}_rate": None}
    return replace(instance, **changes)


def _chosen(change: Change, sites: Sequence[Site]) -> Iterator[tuple[range | list[int], Any]]:
    """The positions that each entry applies to: first a range for all sites, then a list for each name."""
    if EVERY in change:
        yield range(len(sites)), change[EVERY]
    named = [name for name in change if name != EVERY]
    require_known(named, sites, sites[0].kind)
    position = {site.name: j for j, site in enumerate(sites)}
    for name in named:
        yield [position[name]], change[name]
