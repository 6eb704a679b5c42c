"""Recheck and re-cost a plan from its flows alone.

This is deliberately plain, and shares nothing with the solvers or the reductions, so that a fault in
them cannot hide here too.
"""

import math
from dataclasses import dataclass

from sscwlp.checker.costs import costs_of
from sscwlp.checker.faults import TOLERANCE, faults_of
from sscwlp.checker.totals import FlowTotals
from sscwlp.data.instance import Instance
from sscwlp.data.plan import Plan

__all__ = ["TOLERANCE", "Check", "check"]


@dataclass(frozen=True)
class Check:
    """A plan's cost by kind, and every rule that it breaks."""

    costs: dict[str, float]
    faults: list[str]

    @property
    def objective(self) -> float:
        """The total cost."""
        return math.fsum(self.costs.values())


def check(instance: Instance, plan: Plan) -> Check:
    """Re-cost `plan` and test it against every rule of `instance`. It is sound if there are no faults."""
    totals = FlowTotals(instance, plan)
    return Check(costs_of(instance, plan, totals), [*totals.faults, *faults_of(instance, plan, totals)])
