"""Raise the bound of the general model with the volume algorithm, and fix decisions on the way."""

from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import Fixing, Floats, Mask
from sscwlp.vd.kernels.general.choice import Choices, choose
from sscwlp.vd.kernels.general.fixing import fix_decisions, note_sides
from sscwlp.vd.kernels.general.network import GeneralNetwork, Rows, Tiers
from sscwlp.vd.kernels.general.relaxation import SiteValues, book_choice, value_sites
from sscwlp.vd.kernels.general.routes import price_routes
from sscwlp.vd.kernels.jit import kernel
from sscwlp.vd.kernels.volume import (
    BoostRange,
    StepRules,
    Volume,
    adapt_boosts,
    copy_into,
    next_trial,
    record_bound,
)

_SLACK = 0.015
"""A knapsack solved within this share of the gap is good enough."""
_USUAL_GAP = 0.003

_TOTALS = np.dtype(
    [
        ("constant", np.float64),  # the part of the best bound outside the choice of sites
        ("floor", np.float64),  # the least bound cut off
        ("lift", np.float64),  # what the knapsacks typically add to their linear bounds
    ]
)


class BestRelaxation(NamedTuple):
    """The relaxation at the best multipliers of one node, and the bounds found on each decision's sides."""

    value: Floats
    worth: Floats
    chosen: Mask
    sides: Floats
    totals: Any


class TrialRelaxation(NamedTuple):
    """The relaxation at the trial multipliers. `prices` view the volume's own, and `rows` view `slope`."""

    prices: Rows
    rows: Rows
    slope: Floats
    boosts: BoostRange
    chosen: Mask
    values: SiteValues
    choices: Choices


def new_best_relaxation(net: GeneralNetwork, decisions: int) -> BestRelaxation:
    """Room for one thread."""
    value, worth = np.zeros(len(net.sites.decision)), np.zeros(net.sites.unit_cost.shape)
    chosen, sides = np.zeros(decisions, np.bool_), np.zeros((2, decisions))
    return BestRelaxation(value, worth, chosen, sides, np.zeros(1, _TOTALS)[0])


@kernel
def ascend(
    net: GeneralNetwork,
    tiers: Tiers,
    fixing: Fixing,
    volume: Volume,
    trial: TrialRelaxation,
    best: BestRelaxation,
    rules: StepRules,
    goals: tuple[float, float, float],
    steps: int,
) -> bool:
    """Take up to `steps` steps, and return whether the ascent is over.

    The goals are the bound that ends the node, one above which nothing matters, and a typical total cost.
    """
    status, totals, values, slope = volume.status, best.totals, trial.values, trial.slope
    cutoff, ceiling, scale = goals
    for _ in range(steps):
        slope.fill(0.0)
        price_routes(net.feeders, net.sites, fixing, trial.prices, values.routes)
        constant = value_sites(net, fixing, trial.prices, values, trial.rows)
        slack = _SLACK * min(ceiling - status.bound, _USUAL_GAP * scale) if status.steps else 0.0
        bound = constant + choose(
            net.sites,
            tiers,
            values.value,
            fixing,
            trial.choices,
            values.moves,
            trial.chosen,
            ceiling - constant,
            slack,
        )
        values.moves.work[0] += 2000 + 3 * len(slope) + values.routes.lane.size
        if record_bound(volume, bound):
            totals.constant = constant
            copy_into(values.value, best.value)
            copy_into(trial.chosen, best.chosen)
            for site in range(len(best.worth)):
                copy_into(values.worth[site], best.worth[site])
        if status.bound >= cutoff:
            return True
        totals.lift += max(0.1, 1 / status.steps) * (trial.choices.lift.sum() - totals.lift)
        note_sides(trial.choices, best.sides, bound)
        book_choice(net, fixing, trial.prices, values, trial.chosen, trial.rows)
        for row in range(len(slope)):
            slope[row] = slope[row] / volume.weight[row] if volume.weight[row] > 0 else 0.0
        adapt_boosts(volume, slope, trial.boosts)
        totals.floor = min(totals.floor, fix_decisions(net.sites, fixing, best.sides, cutoff))
        if not next_trial(volume, slope, trial.chosen, rules, ceiling, scale):
            return True
    return False
