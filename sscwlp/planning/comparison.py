"""The results of several scenarios, each measured against the first that has a plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from sscwlp.data.instance import Instance
from sscwlp.data.result import Result
from sscwlp.planning.scenarios import Scenario
from sscwlp.solving import solve


class Trial(NamedTuple):
    """One solve, in a form that can travel to another machine."""

    instance: Instance
    scenario: Scenario
    keywords: dict[str, Any]

    def run(self, **observers: Any) -> Result:
        """Solve the scenario. `observers` are `on_progress` and `control`."""
        return solve(self.scenario.apply(self.instance), **self.keywords, **observers)


class Row(NamedTuple):
    """One scenario. Without a plan it has no change, and opens and closes nothing."""

    name: str
    result: Result
    change: float | None
    relative_change: float | None
    opened: list[str]
    closed: list[str]


@dataclass(frozen=True)
class Comparison:
    """`reference` names the row that changes are measured from."""

    instance: str
    reference: str | None
    rows: list[Row]
    open_in_all: list[str]

    @classmethod
    def of(cls, instance: Instance, results: Mapping[str, Result]) -> "Comparison":
        """Compare results given by the names of their scenarios."""
        planned = {name: result for name, result in results.items() if result.plan is not None}
        reference = next(iter(planned), None)
        base = None if reference is None else planned[reference]
        return cls(
            instance.name,
            reference,
            [_row(name, result, base) for name, result in results.items()],
            [site for site in (base.open if base else []) if all(site in r.open for r in planned.values())],
        )


def _row(name: str, result: Result, base: Result | None) -> Row:
    if base is None or base.objective is None or result.objective is None:
        return Row(name, result, None, None, [], [])
    change = result.objective - base.objective
    return Row(
        name,
        result,
        change,
        change / abs(base.objective) if base.objective else None,
        [site for site in result.open if site not in base.open],
        [site for site in base.open if site not in result.open],
    )
