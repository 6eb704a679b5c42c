"""A named set of changes to an instance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LEGS
from sscwlp.data.sites import Site
from sscwlp.data.variants import forced, forced_plants, require_known
from sscwlp.planning.changes import Change
from sscwlp.planning.lane_changes import with_costs, with_distances
from sscwlp.planning.site_changes import with_site_changes


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """`settings` replace the instance's own keys; `values` are set, and then `factors` multiply.

    `only` and `only_plants` decide every site of their tier. `sizes` leaves a warehouse one size to take.
    """

    name: str
    settings: Mapping[str, Any] = field(default_factory=dict)
    values: Mapping[str, Change] = field(default_factory=dict)
    factors: Mapping[str, Change] = field(default_factory=dict)
    open: Sequence[str] = ()
    close: Sequence[str] = ()
    only: Sequence[str] | None = None
    open_plants: Sequence[str] = ()
    close_plants: Sequence[str] = ()
    only_plants: Sequence[str] | None = None
    sizes: Mapping[str, str] = field(default_factory=dict)

    def apply(self, instance: Instance) -> Instance:
        """The variant of `instance` that this scenario describes."""
        settings = dict(self.settings)
        if self.only is not None:
            settings = {"min_open": None, "max_open": None} | settings
        # A service level comes last, since it may rest on distances that the scenario gives.
        service = settings.pop("service", None)
        instance = replace(instance, **settings)
        instance = forced(instance, *_decided(instance.warehouses, self.open, self.close, self.only))
        instance = forced_plants(
            instance, *_decided(instance.plants, self.open_plants, self.close_plants, self.only_plants)
        )
        instance = _with_sizes(with_site_changes(instance, self.values, self.factors), self.sizes)
        # Distances come before costs, which a rate makes from them.
        for ending, edit in (("_distance", with_distances), ("", with_costs)):
            for scaling, changes in ((False, self.values), (True, self.factors)):
                for leg in (leg for leg in LEGS if leg + ending in changes):
                    instance = edit(instance, leg, changes[leg + ending], scaling)
        return instance if service is None else replace(instance, service=service)


def sweep(least: int, most: int) -> list[Scenario]:
    """A scenario for each exact number of open warehouses."""
    return [
        Scenario(name=f"exactly {count} open", settings={"min_open": count, "max_open": count})
        for count in range(least, most + 1)
    ]


def _decided(
    sites: Sequence[Site], opened: Sequence[str], closed: Sequence[str], only: Sequence[str] | None
) -> tuple[Sequence[str], Sequence[str]]:
    return (
        (opened, closed) if only is None else (only, [site.name for site in sites if site.name not in only])
    )


def _with_sizes(instance: Instance, sizes: Mapping[str, str]) -> Instance:
    require_known(sizes, instance.warehouses, "warehouse")
    warehouses = []
    for site in instance.warehouses:
        if site.name in sizes:
            offered, wanted = {size.name: size for size in site.sizes}, sizes[site.name]
            if wanted not in offered:
                raise InputError(
                    f"warehouse {site.name!r} has no size {wanted!r}{suggestion(wanted, offered)}"
                )
            site = replace(site, sizes=[offered[wanted]])
        warehouses.append(site)
    return replace(instance, warehouses=warehouses) if sizes else instance
