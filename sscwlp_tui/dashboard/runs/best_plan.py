"""The best plan of a run so far."""

from dataclasses import dataclass, field
from functools import lru_cache

from sscwlp import Instance, Plan
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.data.rules import PLANTS_TO_OPEN
from sscwlp_tui.dashboard.runs.messages import Facility, SiteId, SolveRequest, variant


def listed_plants(instance: Instance) -> list[Facility]:
    """Plants are listed beside the warehouses only where they are chosen, or are all that there is."""
    return [*instance.plants] if PLANTS_TO_OPEN in instance.rules or not instance.warehouses else []


def facilities(instance: Instance) -> list[Facility]:
    """The sites that the views list, and that the user can force."""
    return [*listed_plants(instance), *instance.warehouses]


@dataclass(frozen=True, eq=False)
class BestPlan:
    """Its figures are worked out when a view first asks, so a plan that is soon beaten costs nothing."""

    request: SolveRequest
    found: Plan | None = None
    costs: dict[str, float] = field(default_factory=dict)

    @property
    def exists(self) -> bool:
        """Whether the run has found a plan."""
        return self.found is not None

    @property
    def plan(self) -> Plan:
        """The plan, or else an empty one."""
        return self.found or Plan([])

    @property
    def analysis(self) -> PlanAnalysis:
        """Every figure about the plan."""
        return _analysis(self)

    def is_open(self, site: Facility | SiteId) -> bool:
        """Whether the plan uses a site."""
        uses = self.analysis.plants if site.kind == "plant" else self.analysis.warehouses
        return self.exists and uses[site.name].open

    def selected(self) -> list[Facility]:
        """The listed sites that are open."""
        return [site for site in facilities(self.request.instance) if self.is_open(site)]


@lru_cache(maxsize=1)  # Only the latest plan is on the screen.
def _analysis(best: BestPlan) -> PlanAnalysis:
    return PlanAnalysis(variant(best.request), best.plan)
