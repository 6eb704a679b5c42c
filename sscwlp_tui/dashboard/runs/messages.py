"""What passes between the dashboard and its solver process, besides `Progress` and `Result`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from sscwlp import Instance, Plant, Progress, Result, Warehouse
from sscwlp.cluster.errors import ClusterWarning
from sscwlp_tui.dashboard.child.process import Failure

Decision = Literal["open", "closed"]
Facility = Plant | Warehouse


class SiteId(NamedTuple):
    """A plant and a warehouse may share a name."""

    kind: str
    name: str

    @classmethod
    def of(cls, site: Facility) -> "SiteId":
        """The identity of a site."""
        return cls(site.kind, site.name)


Decisions = dict[SiteId, Decision]


def own_decisions(instance: Instance) -> Decisions:
    """The sites that an instance itself forces open or closed."""
    sites: list[Facility] = [*instance.plants, *instance.warehouses]
    return {SiteId.of(site): site.status for site in sites if site.status}


@dataclass(frozen=True, eq=False)
class SolveRequest:
    """One solve. `forced` holds every forced decision, those of the instance itself too."""

    instance: Instance
    forced: Decisions
    keywords: dict[str, Any]
    warnings: Sequence[str] = ()


@lru_cache(maxsize=1)
def variant(request: SolveRequest) -> Instance:
    """The instance as it is solved. It has its own copy of the cost tables, so only one is kept."""
    instance, forced = request.instance, request.forced
    if forced == own_decisions(instance):
        return instance
    return replace(
        instance,
        plants=[replace(site, status=forced.get(SiteId.of(site))) for site in instance.plants],
        warehouses=[replace(site, status=forced.get(SiteId.of(site))) for site in instance.warehouses],
    )


class Command(Enum):
    """Steers the request that was sent last."""

    PAUSE = auto()
    RESUME = auto()
    CANCEL = auto()


Event = Progress | Result | Failure | ClusterWarning
