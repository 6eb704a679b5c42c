"""An instance with some of its decisions made."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal

from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance
from sscwlp.data.sites import Site


def require_known(names: Collection[str], sites: Sequence[Site], kind: str) -> None:
    """Raise an InputError for the first name that no site has."""
    known = {site.name for site in sites}
    for name in names:
        if name not in known:
            raise InputError(f"there is no {kind} {name!r}{suggestion(name, known)}")


def forced(instance: Instance, opened: Collection[str] = (), closed: Collection[str] = ()) -> Instance:
    """`instance` with these warehouses forced open or closed, whatever their status was."""
    require_known([*opened, *closed], instance.warehouses, "warehouse")
    status: dict[str, Literal["open", "closed"]] = dict.fromkeys(opened, "open")
    for name in closed:
        if status.setdefault(name, "closed") == "open":
            raise InputError(f"warehouse {name!r} cannot be both open and closed")
    if not status:
        return instance
    sites = [replace(site, status=status.get(site.name, site.status)) for site in instance.warehouses]
    return replace(instance, warehouses=sites)
