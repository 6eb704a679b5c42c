"""Primal heuristics: plans from a node's fractional solution."""

from collections.abc import Callable

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.search.node import Node
from sscwlp.search.state import SearchState
from sscwlp.vd.general import settings
from sscwlp.vd.general.ascent import GeneralAscent
from sscwlp.vd.general.layout import Layout
from sscwlp.vd.general.set_solver import SetSolver
from sscwlp.vd.kernels.general.fixing import propagate


class Rounding:
    """Rounds what one ascent has found. A second ascent prices each set, which rules most of them out."""

    def __init__(
        self, layout: Layout, ascent: GeneralAscent, solver: SetSolver, heartbeat: Callable[[], None]
    ) -> None:
        self._layout, self._ascent, self._solver = layout, ascent, solver
        self._screen = GeneralAscent(layout, heartbeat)

    def round(self, fixing: Fixing, state: SearchState, least_use: float = 0.5) -> None:
        """Try the choice nearest to the fractional solution."""
        opened = self._ascent.rounded(fixing, state, least_use)
        if opened is not None:
            self.try_set(self._repaired(self._fitted(opened, fixing), fixing), state, "rounding")

    def try_set(self, opened: Mask, state: SearchState, found_by: str) -> None:
        """Cost a choice that agrees with the node, unless multipliers show that it is too dear."""
        ascent, screen, key = self._ascent, self._screen, np.packbits(opened).tobytes()
        fixing = opened.astype(np.int8)
        if ascent.least_cost(opened) >= state.cutoff or key in state.tried:
            return
        if not self._layout.covers.narrow(fixing):
            return
        state.tried.add(key)
        screen.begin(Node(ascent.bound, fixing, ascent.snapshot()), fixing, settings.NODE_PACE)
        screen.run(fixing, state, settings.NODE_RULES, settings.NODE_STEPS)
        worth_solving = screen.cutoff(state)
        if state.plans and self._layout.problem.single.any():  # an assignment takes as long as many nodes
            worth_solving -= (1 - settings.WORTH_ASSIGNING) * (worth_solving - ascent.bound)
        if screen.bound < worth_solving:
            self._solver.solve(opened, screen.hint(), state, found_by)

    def _fitted(self, opened: Mask, fixing: Fixing) -> Mask:
        """Where products' own limits are tight, try every choice among the sites most in doubt."""
        layout, ascent, sites = self._layout, self._ascent, self._layout.problem.sites
        usage, first = ascent.usage[:sites], layout.net.sites.level_start[:-1]
        fixed_cost = np.minimum.reduceat(layout.net.sites.fixed_cost, first)
        value = np.minimum.reduceat(ascent.best.value, first)
        cost = value + fixed_cost * (settings.WASTE + settings.FOLLOW * (0.5 - usage))
        for members, weights, need in layout.covers.tight_tiers(usage):
            free = np.flatnonzero(members & (fixing[:sites] == FREE))
            doubtful = free[np.argsort(np.abs(usage[free] - 0.5), kind="stable")[: settings.ENUMERATED]]
            held = opened & ~np.isin(layout.problem.site_of, doubtful)
            chosen = _cheapest_cover(cost[doubtful], weights[:, doubtful], need - weights @ held[:sites])
            if chosen is not None:
                opened = held
                for site in doubtful[chosen].tolist():
                    opened = with_sizes(layout, fixing, site, ascent.usage, opened)
        return opened

    def _repaired(self, opened: Mask, fixing: Fixing) -> Mask:
        """Open more sites until each product is covered too, the most used for their cost first."""
        sites, usage = self._layout.problem.sites, self._ascent.usage
        while (relief := self._layout.covers.relief(opened)) is not None:
            merit = relief * (fixing[:sites] == FREE) * ~opened[:sites] / (1.05 - usage[:sites])
            if not merit.any():
                break
            opened = with_sizes(self._layout, np.where(opened, OPEN, fixing), merit.argmax(), usage, opened)
        return opened


def _cheapest_cover(cost: Floats, weights: Floats, need: Floats) -> Mask | None:
    """The best of all subsets of a few items. Subset number `n` has the items of the bits of `n`."""
    totals = np.zeros((len(need) + 1, 1))
    for item in np.vstack([cost, weights]).T:
        totals = np.hstack([totals, totals + item[:, None]])
    costs = np.where((totals[1:] >= need[:, None]).all(axis=0), totals[0], np.inf)
    return None if costs.min() == np.inf else (costs.argmin() >> np.arange(len(cost))) % 2 == 1


def with_sizes(layout: Layout, fixing: Fixing, site: int, merit: Floats, opened: Mask) -> Mask:
    """`opened` with one more site, in the allowed size of most `merit`."""
    problem, opened = layout.problem, opened.copy()
    levels = problem.level_decision[problem.level_site == site]
    opened[[site, levels[np.where(fixing[levels] == CLOSED, -np.inf, merit[levels]).argmax()]]] = True
    return opened


def holding(layout: Layout, fixing: Fixing, throughput: Floats) -> Mask:
    """The sites that must open or have `throughput`, each in its cheapest size for that, or its largest."""
    problem, sites = layout.problem, layout.net.sites
    fixing = fixing.copy()
    propagate(sites, fixing)
    load, merit = throughput[problem.level_site], np.zeros(len(fixing))
    misfit = np.maximum(load - sites.capacity, 0.0) + np.maximum(sites.minimum - load, 0.0)
    merit[sites.decision[np.lexsort((sites.fixed_cost, misfit))]] = -np.arange(len(load))
    opened = np.zeros(len(fixing), np.bool_)
    for site in np.flatnonzero((throughput > 0) | (fixing[: problem.sites] == OPEN)).tolist():
        opened = with_sizes(layout, fixing, site, merit, opened)
    return opened
