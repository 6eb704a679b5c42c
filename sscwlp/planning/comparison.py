"""The results of several scenarios, each measured against the first that has a plan."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from sscwlp.analysis.changes import SiteChanges
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.rules import rules_in_force
from sscwlp.analysis.service import Service
from sscwlp.data.instance import Instance
from sscwlp.data.result import Result
from sscwlp.planning.scenarios import Scenario, sweep
from sscwlp.solving import solve


class Trial(NamedTuple):
    """One solve, in a form that can travel to another machine."""

    instance: Instance
    scenario: Scenario
    keywords: dict[str, Any]

    def run(self, **observers: Any) -> Result:
        """Solve the scenario. `observers` are `on_progress` and `control`."""
        return solve(self.scenario.apply(self.instance), **self.keywords, **observers)


@dataclass(frozen=True)
class ScenarioOutcome:
    """One scenario. Without a plan it has no figures, and opens and closes nothing.

    `unserved` is a volume. `sources` has the leg and the site that serve most of each market.
    `swept` is the number of warehouses that a row of a sweep must open.
    """

    name: str
    result: Result
    rules: list[str]
    swept: int | None
    change: float | None = None
    relative_change: float | None = None
    sites: SiteChanges = field(default_factory=SiteChanges)
    unserved: float | None = None
    service: Service | None = None
    sources: Mapping[str, tuple[str, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Comparison:
    """`reference` names the row that changes are measured from."""

    instance: Instance
    reference: str | None
    rows: list[ScenarioOutcome]

    @classmethod
    def of(
        cls, instance: Instance, results: Mapping[str, Result], scenarios: Iterable[Scenario] = ()
    ) -> "Comparison":
        """Compare results given by the names of their scenarios. One not in `scenarios` changes nothing."""
        by_name = {scenario.name: scenario for scenario in scenarios}
        reference = next((name for name, result in results.items() if result.plan is not None), None)
        base = None if reference is None else results[reference]
        rows = [
            _outcome(instance, by_name.get(name, Scenario(name=name)), result, base)
            for name, result in results.items()
        ]
        return cls(instance, reference, rows)

    @property
    def planned(self) -> list[ScenarioOutcome]:
        """The rows that have a plan. The first is the reference."""
        return [row for row in self.rows if row.result.plan is not None]

    @property
    def open_in_all(self) -> list[str]:
        """The warehouses that every plan opens."""
        return _common([row.result.open for row in self.planned])

    @property
    def plants_open_in_all(self) -> list[str]:
        """The plants that every plan opens, where plants are chosen."""
        return _common([row.result.open_plants for row in self.planned])

    @property
    def rules_in_all(self) -> list[str]:
        """The rules that are in force in every scenario."""
        return _common([row.rules for row in self.rows])

    @property
    def swept(self) -> dict[int, ScenarioOutcome]:
        """The rows of the sweep that have a plan, by their rising number of warehouses."""
        by_count = {row.swept: row for row in self.planned if row.swept is not None}
        return dict(sorted(by_count.items()))


def _outcome(instance: Instance, scenario: Scenario, result: Result, base: Result | None) -> ScenarioOutcome:
    """Only the figures are kept, and not the variant, whose tables may be large."""
    variant, count = scenario.apply(instance), scenario.settings.get("max_open")
    is_swept = isinstance(count, int) and [scenario] == sweep(count, count)
    row = ScenarioOutcome(
        scenario.name, result, rules_in_force(variant), variant.max_open if is_swept else None
    )
    analysis = PlanAnalysis.of_result(variant, result)
    if analysis is None or base is None or base.objective is None or result.objective is None:
        return row
    change = result.objective - base.objective
    return replace(
        row,
        change=change,
        relative_change=change / abs(base.objective) if base.objective else None,
        sites=SiteChanges.between(base, result),
        unserved=analysis.unserved,
        service=analysis.service,
        sources={
            name: next(iter(site.sources)) for name, site in analysis.markets.items() if site.deliveries
        },
    )


def _common(lists: list[list[str]]) -> list[str]:
    shared = set(lists[0]).intersection(*lists) if lists else set()
    return [name for names in lists[:1] for name in names if name in shared]
