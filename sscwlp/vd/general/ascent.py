"""Raise the bound of one node of the general model: the Python side of the volume algorithm."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import CLOSED, FREE, OPEN, Fixing, Floats, Mask
from sscwlp.search.node import Node
from sscwlp.search.state import SearchState
from sscwlp.vd.general import settings
from sscwlp.vd.general.layout import Layout
from sscwlp.vd.general.network import strictest_first
from sscwlp.vd.general.set_solver import PriceHint
from sscwlp.vd.kernels.general.choice import choose, new_choices
from sscwlp.vd.kernels.general.fixing import probe_decisions
from sscwlp.vd.kernels.general.network import NONE, row_count, split_rows
from sscwlp.vd.kernels.general.relaxation import new_site_values
from sscwlp.vd.kernels.general.steps import TrialRelaxation, ascend, new_best_relaxation
from sscwlp.vd.kernels.volume import BoostRange, StepRules, new_volume, restart

_LANES_PER_CALL = 5e7
"""Keeps a kernel call, during which nothing can stop the solve, to a small part of a second."""
_CALL_WORK = 50_000


class GeneralAscent:
    """One thread's multipliers and scratch space.

    A snapshot holds the fractional solution, which feeders have links, and then the best multipliers, the
    direction and the boosts. Its last entry is left to the explorer.
    """

    def __init__(self, layout: Layout, heartbeat: Callable[[], None]) -> None:
        self._layout, self._net, self._heartbeat = layout, layout.net, heartbeat
        net, self._decisions = layout.net, len(layout.problem.forced)
        self._values = new_site_values(net)
        self._choices = new_choices(net.sites, len(layout.covers.members))
        self._chosen = np.zeros(self._decisions, np.bool_)
        self._link_of = np.full(len(net.feeders.site), NONE)
        self._first_floor = (
            -0.1 * net.unit_price * (np.add.reduceat(net.sites.minimum, net.sites.level_start[:-1]) > 0)
        )
        self._steps_per_call = max(
            1, int(_LANES_PER_CALL / (len(net.sites.is_source) * net.markets.demand.size))
        )
        self._counts = layout.covers.whole_counts
        self.best = new_best_relaxation(net, self._decisions)
        self._rows = 0
        self._resize(0)

    @property
    def bound(self) -> float:
        """The best bound since `begin`."""
        return float(self._volume.status["bound"])

    @property
    def usage(self) -> Floats:
        """The fractional solution."""
        return self._volume.usage

    def hint(self) -> PriceHint:
        """Where the flow of a set that agrees with the node can start."""
        charges = np.zeros(len(self._net.markets.far_limit))
        charges[strictest_first(self._layout.problem)] = split_rows(
            self._net, self._volume.best, self._link_of
        ).service
        return PriceHint(self.best.worth, charges)

    def cutoff(self, state: SearchState) -> float:
        """The bound that ends a node. Without a plan to beat, it is one that no plan can reach."""
        return min(state.cutoff, self._layout.dearest)

    def snapshot(self, last: float = 0.0) -> NDArray[np.float32]:
        """Where a later ascent can begin."""
        volume = self._volume
        rows = volume.best.clip(-1e38, 1e38), volume.direction, volume.boost
        return np.concatenate([volume.usage, self._link_of != NONE, *rows, [last]], dtype=np.float32)

    def start_from(self, multipliers: Floats) -> NDArray[np.float32]:
        """A snapshot with these multipliers, and no links."""
        rows = multipliers.clip(-1e38, 1e38), 0 * multipliers, self._layout.scales.boost[: len(multipliers)]
        return np.concatenate([np.zeros(self._decisions + len(self._link_of)), *rows, [0]], dtype=np.float32)

    def snapshot_with_links(self) -> NDArray[np.float32]:
        """A snapshot of an ascent that has no links, with links at no price for each feeder that may."""
        volume, layout = self._volume, self._layout
        rows = np.zeros((3, len(layout.scales.boost)))
        rows[2] = layout.scales.boost
        rows[:, : len(volume.best)] = volume.best.clip(-1e38, 1e38), volume.direction, volume.boost
        return np.concatenate([volume.usage, layout.linked, rows.ravel(), [0]], dtype=np.float32)

    def begin(self, node: Node, fixing: Fixing, pace: float) -> None:
        """Start afresh from the node's snapshot, without the links of the feeders that are now decided."""
        assert node.start is not None
        net, start, feeders = self._net, node.start, len(self._link_of)
        had_links = start[self._decisions : self._decisions + feeders] > 0
        rows, side = start[self._decisions + feeders : -1].reshape(3, -1), fixing[net.feeders.site]
        keeps_links = had_links & (side == FREE)
        self._link_of[:] = np.where(keeps_links, keeps_links.cumsum() - 1, NONE)
        links = int(np.count_nonzero(keeps_links))
        if links < np.count_nonzero(had_links):
            rows = self._without_links(rows, side[had_links])
        self._resize(links)
        volume = self._volume
        volume.best[:], volume.direction[:], volume.boost[:] = rows
        self._heading.feeder[side == CLOSED] = self._heading.feeder_product[side == CLOSED] = 0.0
        volume.usage[:] = start[: self._decisions]
        restart(volume, pace)
        self._counts = node.counts or self._layout.covers.whole_counts
        self._values.floor[:] = self._first_floor
        self.best.sides.fill(-np.inf)
        self.best.totals["lift"] = 0.0

    def _without_links(self, rows: NDArray[np.float32], side: Fixing) -> NDArray[np.float32]:
        """The markets stop paying for an open feeder's links. That cannot lower the bound."""
        markets, unlinked = self._net.markets, row_count(self._net, 0)
        links = rows[:, unlinked:].reshape(3, -1, *markets.zone_demand.shape)
        rows = np.hstack([rows[:, :unlinked], links[:, side == FREE].reshape(3, -1)])
        rows[0, : markets.demand.size] -= links[0, side == OPEN].sum(axis=0)[:, markets.zone_of].ravel()
        return rows

    def run(self, fixing: Fixing, state: SearchState, rules: StepRules, steps: int) -> bool:
        """Take up to `steps` steps, which may narrow `fixing`. Return whether the ascent is over."""
        totals, work, over = self.best.totals, self._values.moves.work, False
        tiers, goals = self._layout.covers.tiers(self._counts, fixing, state.to_beat), self._goals(state)
        while steps > 0 and not over:
            self._heartbeat()
            totals["floor"], work[0], now = np.inf, _CALL_WORK, min(steps, self._steps_per_call)
            over = ascend(self._net, tiers, fixing, self._volume, self._trial, self.best, rules, goals, now)
            state.cut_off(float(totals["floor"]))
            state.work += work.item()
            steps -= now
        return over

    def probe(self, fixing: Fixing, state: SearchState) -> None:
        """Fix what the knapsacks at the best multipliers decide, trying only the decisions within reach."""
        best, (cutoff, ceiling, _) = self.best, self._goals(state)
        limits = (
            float(best.totals["constant"]),
            cutoff,
            ceiling,
            settings.PROBE_REACH * float(best.totals["lift"]),
        )
        tiers, moves = self._layout.covers.tiers(self._counts, fixing, state.to_beat), self._values.moves
        marks = (best.chosen, self._chosen)
        state.cut_off(
            probe_decisions(
                self._net.sites, tiers, best.value, fixing, self._choices, moves, marks, best.sides, limits
            )
        )

    def rounded(self, fixing: Fixing, state: SearchState, least_use: float = 0.5) -> Mask | None:
        """The choice nearest to the fractional solution that covers every tier, if one is found."""
        sites, site = self._net.sites, self._layout.problem.level_site
        # The site's own use decides whether it opens, and that of its sizes which one it takes.
        used, chosen = self.usage[sites.decision], np.zeros(self._decisions, np.bool_)
        most_used = np.maximum.reduceat(used, sites.level_start[:-1])[site]
        value = least_use - self.usage[site] + most_used - used
        tiers = self._layout.covers.tiers(self._counts, fixing, state.to_beat)
        worst = choose(sites, tiers, value, fixing, self._choices, self._values.moves, chosen, 1e6, 0.02)
        return chosen if worst < 1e6 else None

    def least_cost(self, opened: Mask) -> float:
        """A lower bound on the cost of a choice that agrees with the node."""
        return float(self.best.totals["constant"] + self.best.value @ opened[self._net.sites.decision])

    def _goals(self, state: SearchState) -> tuple[float, float, float]:
        ceiling, scale = min(state.to_beat, self._layout.dearest), self._layout.scale
        # A knapsack gives up at the ceiling, and must then be past the cutoff even after rounding.
        return self.cutoff(state), ceiling + 1e-9 * max(abs(ceiling), scale), scale

    def _resize(self, links: int) -> None:
        net, rows = self._net, row_count(self._net, links)
        if rows == self._rows:
            return
        self._rows = rows
        weight, boost, least, most_boost = (scale[:rows] for scale in self._layout.scales)
        self._volume, slope = new_volume(weight, boost.copy(), least, self._decisions), np.zeros(rows)
        vectors = self._volume.trial, slope, self._volume.direction
        prices, violations, self._heading = (split_rows(net, vector, self._link_of) for vector in vectors)
        self._trial = TrialRelaxation(
            prices,
            violations,
            slope,
            BoostRange(boost, most_boost),
            self._chosen,
            self._values,
            self._choices,
        )
