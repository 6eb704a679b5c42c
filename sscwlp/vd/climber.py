"""Raise the bound of one node."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import Fixing
from sscwlp.search.ledger import Ledger
from sscwlp.vd.kernels.bound import fix_by_sides, new_relaxation, probe
from sscwlp.vd.kernels.network import Network, price_count, split_prices
from sscwlp.vd.kernels.volume import BOUND, CONSTANT, FLOOR, MARK, PACE, STRIDE, WORK, Ascent, ascend
from sscwlp.vd.tuning import T


def _tune(prefix: str) -> np.ndarray:
    keys = "margin window share_min share_max grow misses shrink shrink plant fresh0 fresh1 use0 period mingap umin"
    return np.array([float(T.get(prefix + key, T[key])) for key in keys.split()])


class Climber:
    """One thread's prices and scratch space."""

    def __init__(self, net: Network, heartbeat: Callable[[], None]) -> None:
        self.net, self._heartbeat = net, heartbeat
        warehouses, prices = len(net.capacity), price_count(net)
        self._state = np.zeros(2 * prices + 2)
        self._best, self._trial = self._state[:prices], np.zeros(prices)
        self.relaxed = new_relaxation(net)
        self.ascent = Ascent(
            best=split_prices(net, self._best),
            trial=split_prices(net, self._trial),
            direction=self._state[prices : -2 - warehouses],
            usage=self._state[-2 - warehouses : -2],
            motion=self._state[-2:],
            value=np.zeros(warehouses),
            chosen=np.zeros(warehouses, np.bool_),
            sides=np.zeros((2, warehouses)),
            gauge=np.zeros(7),
            tune=_tune(""),
        )
        self._tunes = _tune(""), _tune("r_")
        self._slice = max(1, int(2e8 / net.outbound.size))
        dearest_in = np.max(net.inbound, axis=1, where=np.isfinite(net.inbound), initial=0.0).max()
        dearest_out = np.max(net.outbound, axis=0, where=np.isfinite(net.outbound), initial=0.0)
        self.dearest = 1.01 * float(net.fixed_cost.sum() + (dearest_in + dearest_out) @ net.demand) + 1e-300

    @property
    def bound(self) -> float:
        return float(self.ascent.gauge[BOUND])

    def snapshot(self) -> NDArray[np.float32]:
        return self._state.clip(-1e38, 1e38).astype(np.float32)

    def begin(self, start: NDArray[np.float32] | None, root: bool = False) -> None:
        ascent = self.ascent
        if start is None:
            self._guess_prices()
        else:
            self._state[:] = start
        ascent.tune[:] = self._tunes[root]
        ascent.motion[PACE] = T["r_pace"] if root else T["pace"] ** (1 - T["keep"]) * ascent.motion[PACE] ** T["keep"]
        self._trial[:] = self._best
        np.greater(ascent.usage, 0.5, out=self.relaxed.chosen)
        ascent.sides.fill(-np.inf)
        ascent.gauge.fill(0.0)
        ascent.gauge[BOUND] = ascent.gauge[MARK] = -np.inf

    def _guess_prices(self) -> None:
        net, best = self.net, self.ascent.best
        self._state.fill(0.0)
        usable = net.capacity > 0
        best.warehouse[usable] = net.inbound[usable].min(axis=1)
        rent = net.fixed_cost[usable] / net.capacity[usable]
        best.market[:] = (net.outbound[usable] + (best.warehouse[usable] + rent)[:, None]).min(axis=0)
        self.ascent.motion[STRIDE] = 0.01 * np.abs(best.market).mean()

    def cutoff(self, ledger: Ledger) -> float:
        return min(ledger.cutoff, self.dearest)

    def climb(self, fixing: Fixing, ledger: Ledger, steps: int, patience: float) -> bool:
        gauge, ended = self.ascent.gauge, False
        cutoff, ceiling = self.cutoff(ledger), min(ledger.to_beat, self.dearest)
        while steps > 0 and not ended:
            self._heartbeat()
            gauge[FLOOR], gauge[WORK] = np.inf, 0.0
            goals = (cutoff, ceiling + 1e-9 * abs(ceiling), ceiling + T["over"] * abs(ceiling))
            ended = ascend(self.net, fixing, self.ascent, self.relaxed, goals, min(steps, self._slice), patience)
            ledger.cut_off(float(gauge[FLOOR]))
            ledger.work += gauge[WORK] + 30000
            steps -= self._slice
        return ended

    def probe(self, fixing: Fixing, ledger: Ledger) -> None:
        ascent, ceiling = self.ascent, min(ledger.to_beat, self.dearest)
        probe(self.net, fixing, ascent.value, ascent.chosen, self.relaxed, ascent.sides, ascent.gauge[CONSTANT], ceiling + 1e-9 * abs(ceiling))
        ledger.cut_off(fix_by_sides(fixing, ascent.sides, self.cutoff(ledger)))
