"""An instance with some of its decisions made."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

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
    return _with_status(instance, "warehouse", opened, closed)


def forced_plants(instance: Instance, opened: Collection[str] = (), closed: Collection[str] = ()) -> Instance:
    """`instance` with these plants forced open or closed, whatever their status was."""
    return _with_status(instance, "plant", opened, closed)


def _with_status(instance: Instance, kind: str, opened: Collection[str], closed: Collection[str]) -> Instance:
    sites = getattr(instance, f"{kind}s")
    require_known([*opened, *closed], sites, kind)
    status = dict.fromkeys(opened, "open")
    for name in closed:
        if status.setdefault(name, "closed") == "open":
            raise InputError(f"{kind} {name!r} cannot be both open and closed")
    if not status:
        return instance
    changes: dict[str, Any] = {
        f"{kind}s": [replace(site, status=status.get(site.name, site.status)) for site in sites]
    }
    return replace(instance, **changes)
