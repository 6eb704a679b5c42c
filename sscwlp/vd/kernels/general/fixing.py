"""Decide what the bound decides. `sides[side, d]` is a bound on the plans with decision `d` on that side."""

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.vd.kernels.general.choice import Choices, choose
from sscwlp.vd.kernels.general.moves import Moves
from sscwlp.vd.kernels.general.network import NONE, Sites, Tiers
from sscwlp.vd.kernels.jit import inner, kernel


@kernel
def propagate(sites: Sites, fixing: Fixing) -> None:
    """Make a site's decision agree with those on its sizes."""
    for site in range(len(sites.is_source)):
        sizes = sites.decision[sites.level_start[site] : sites.level_start[site + 1]]
        taken, allowed, last = NONE, 0, NONE
        for size in sizes:
            if fixing[site] != CLOSED and fixing[size] != CLOSED:
                taken, allowed, last = size if fixing[size] == OPEN else taken, allowed + 1, size
        if allowed == 1 and fixing[site] == OPEN:
            taken = last
        if fixing[site] == FREE and (taken != NONE or allowed == 0):
            fixing[site] = OPEN if allowed else CLOSED
        for size in sizes:
            if taken != NONE or fixing[site] == CLOSED:
                fixing[size] = OPEN if size == taken else CLOSED


@inner
def note_sides(choices: Choices, sides: Floats, bound: float) -> None:
    """Going against the preferred option adds its regret to the tier's linear bound."""
    for t in range(len(choices.lift)):
        linear = bound - choices.lift[t]
        for g in range(choices.first[t], choices.first[t + 1]):
            site, opening, least, second = choices.site[g], np.inf, np.inf, np.inf
            for n in range(choices.start[g], choices.start[g + 1]):
                regret = choices.regret[n]
                least, second = min(least, regret), min(second, max(least, regret))
                opening = opening if choices.decision[n] == NONE else min(opening, regret)
            sides[OPEN, site] = max(sides[OPEN, site], linear + opening)
            for n in range(choices.start[g], choices.start[g + 1]):
                decision, regret = choices.decision[n], choices.regret[n]
                if decision == NONE:
                    sides[CLOSED, site] = max(sides[CLOSED, site], linear + regret)
                elif decision != site:
                    other = second if regret == least else least
                    sides[OPEN, decision] = max(sides[OPEN, decision], linear + regret)
                    sides[CLOSED, decision] = max(sides[CLOSED, decision], linear + other)


@inner
def fix_decisions(sites: Sites, fixing: Fixing, sides: Floats, cutoff: float) -> float:
    """Fix each decision whose other side has reached the cutoff. Return the least bound so cut off."""
    least, changed = np.inf, False
    for d in range(len(fixing)):
        if fixing[d] == FREE and max(sides[CLOSED, d], sides[OPEN, d]) >= cutoff:
            fixing[d], changed = OPEN if sides[CLOSED, d] > sides[OPEN, d] else CLOSED, True
            least = min(least, max(sides[CLOSED, d], sides[OPEN, d]))
    if changed:
        propagate(sites, fixing)
    return least


@kernel
def probe_decisions(
    sites: Sites,
    tiers: Tiers,
    value: Floats,
    fixing: Fixing,
    choices: Choices,
    moves: Moves,
    marks: tuple[Mask, Mask],
    sides: Floats,
    limits: tuple[float, float, float, float],
) -> float:
    """Raise the bound of each decision's other side by choosing again with it flipped, then fix.

    The marks are the present choice, and scratch space. The limits are the rest of the bound, the cutoff,
    the ceiling, and how far under that a side may be and still be tried. Return the least bound cut off.
    """
    (chosen, flipped), (constant, cutoff, ceiling, reach) = marks, limits
    for d in range(len(fixing)):
        side = CLOSED if chosen[d] else OPEN
        if fixing[d] == FREE and 0 < ceiling - sides[side, d] < reach:
            fixing[d] = side
            bound = choose(sites, tiers, value, fixing, choices, moves, flipped, ceiling - constant, 0.0)
            fixing[d], sides[side, d] = FREE, max(sides[side, d], constant + bound)
    return fix_decisions(sites, fixing, sides, cutoff)
