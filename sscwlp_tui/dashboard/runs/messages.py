"""What passes between the dashboard and its solver process, besides `Progress` and `Result`."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, Literal

from sscwlp import Instance, Progress, Result
from sscwlp_tui.dashboard.child.process import Failure

Decision = Literal["open", "closed"]


@dataclass(frozen=True)
class SolveRequest:
    """One solve. `forced` holds every forced decision, those of the instance itself too."""

    instance: Instance
    forced: dict[str, Decision]
    keywords: dict[str, Any]

    def variant(self) -> Instance:
        """The instance as it is solved. This copies the cost tables, so the interface avoids it."""
        sites = self.instance.warehouses
        if all(site.status == self.forced.get(site.name) for site in sites):
            return self.instance
        return replace(self.instance, warehouses=[replace(s, status=self.forced.get(s.name)) for s in sites])


class Command(Enum):
    """Steers the request that was sent last."""

    PAUSE = auto()
    RESUME = auto()
    CANCEL = auto()


Event = Progress | Result | Failure
