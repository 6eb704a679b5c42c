"""Assign single-sourced markets where only the servers' capacities bind: a generalised assignment problem.

Tight ones are hard for a general solver, whose linear bound does not see what cannot be packed. This
search asks whether any assignment is under a threshold just over the bound, which forbids most pairs at once,
and raises the threshold until one is.
"""

import math
from collections.abc import Callable

import numpy as np

from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.vd.general import settings
from sscwlp.vd.general.open_network import OpenNetwork
from sscwlp.vd.kernels.general.exchanges import exchange_orders
from sscwlp.vd.kernels.general.packing import Packing, bound_packing, forbid_pairs, new_packing
from sscwlp.vd.kernels.volume import new_volume, restart

_LARGEST_TABLE = 1e6
_NODE_WORK = 8000
_ROUNDING = 0.01


def packing_of(network: OpenNetwork, cost: Floats) -> Packing | None:
    """The network as such a problem, if it is one in whole numbers. `cost` covers the whole route."""
    volume, servers = network.orders.volume, len(network.site)
    capacity, feeds = network.high[:servers], np.unique(network.lanes[1])
    if not (network.orders.whole.all() and network.limits_throughput_only and len(volume)):
        return None
    if (capacity[feeds] < volume.sum()).any() or (volume != np.rint(volume)).any():
        return None
    capacity = np.append(capacity * (1 + 1e-11), np.inf).clip(max=np.isfinite(cost) @ volume)
    if capacity.max() * len(volume) > _LARGEST_TABLE:
        return None
    return new_packing(cost, volume.astype(np.int64), capacity.astype(np.int64))


class PackingSearch:
    """Depth-first branch and bound. `on_found` gets each order's server, and returns the new cutoff."""

    def __init__(
        self,
        packing: Packing,
        price: Floats,
        on_found: Callable[[Ints], float],
        heartbeat: Callable[[], None],
    ) -> None:
        self._packing, self._on_found, self._heartbeat = packing, on_found, heartbeat
        ones, self._scale = np.ones(len(price)), float(np.abs(price).sum()) or 1.0
        self._volume = new_volume(ones, ones, -np.inf * ones, packing.cost.size)
        self._price, self._cutoff = price, math.inf

    @property
    def work(self) -> float:
        """The effort so far."""
        return float(self._packing.work[0])

    def run(self, known: float, cutoff: float, budget: float, *, whole_costs: bool) -> float:
        """Go on from a `known` bound until the `budget` of work is spent. The bound is at most the cutoff."""
        self._cutoff, allowed = cutoff, np.isfinite(self._packing.cost)
        for _ in range(2):
            known = max(known, self._bound(allowed, self._price, self._cutoff, settings.PACKING_ROOT))
            self._price = self._volume.best.copy()
            if known >= self._cutoff:
                return self._cutoff
        self._exchange(
            known, self.work + settings.EXCHANGE_SHARE * budget, np.random.default_rng(int(budget))
        )
        step = settings.PACKING_STEP * self._scale
        while known < self._cutoff and self.work < budget:
            before, threshold = self.work, known + step
            if whole_costs:
                threshold = max(math.ceil(known - _ROUNDING), math.floor(known + step)) + 2 * _ROUNDING
            if not self._search(threshold, 4 * budget):
                break
            known = math.ceil(threshold) if whole_costs else threshold
            step *= 2.0 if self.work - before < 0.1 * budget else 1.0
        return min(known, self._cutoff)

    def _exchange(self, bound: float, budget: float, random: np.random.Generator) -> None:
        """Local search from the fractional solution that the last bound left."""
        packing, pairs = self._packing, self._packing.start[-1]
        use = np.where(np.isfinite(packing.cost), 0.0, -1.0)
        owner = np.repeat(np.arange(len(use)), np.diff(packing.start))
        use[owner, packing.order[:pairs]] = self._volume.usage[:pairs] * random.uniform(0.5, 1, pairs)
        server = use.argmax(axis=0)
        best, fine = (
            server.copy(),
            np.full(len(use), settings.FIRST_FINE * self._scale / packing.weight.sum()),
        )
        passes, done = min(1 + 2_000_000 // len(server) ** 2, 100), 0
        while self.work < budget or (
            done < settings.LEAST_PASSES and self._cutoff > bound + 0.01 * self._scale
        ):
            done += passes
            self._heartbeat()
            packing.work[0] += _NODE_WORK
            if exchange_orders(packing, server, fine, best, self._cutoff, passes):
                self._cutoff = min(self._cutoff, self._on_found(best))

    def _search(self, threshold: float, budget: float) -> bool:
        """Return whether everything under the threshold was searched within the budget."""
        packing, stack = self._packing, [(np.isfinite(self._packing.cost), self._price)]
        while stack and self.work < budget:
            self._heartbeat()
            allowed, price = stack.pop()
            bound = self._bound(allowed, price, min(threshold, self._cutoff), settings.PACKING_NODE)
            if (gap := min(threshold, self._cutoff) - bound) <= 0:
                continue
            price, pairs = self._volume.best.copy(), packing.start[-1]
            if (
                forbid_pairs(packing, allowed, price, gap + 1e-13 * self._scale)
                > settings.PACKING_AGAIN * pairs
            ):
                stack.append((allowed, price))
            else:
                stack += [(child, price) for child in self._children(allowed)]
        return not stack

    def _bound(self, allowed: Mask, price: Floats, cutoff: float, effort: settings.Effort) -> float:
        """`inf` if the best assignment among the `allowed` pairs was found."""
        packing, volume = self._packing, self._volume
        volume.best[:], packing.work[0] = price, packing.work[0] + _NODE_WORK
        volume.direction.fill(0.0)
        restart(volume, effort.pace)
        if not bound_packing(
            packing,
            allowed,
            volume,
            effort.rules,
            (cutoff, settings.PACKING_AIM * self._scale, self._scale),
            effort.steps,
        ):
            return float(volume.status["bound"])
        server, taken = allowed.argmax(axis=0), np.flatnonzero(packing.taken[: packing.start[-1]])
        server[packing.order[taken]] = np.searchsorted(packing.start, taken, side="right") - 1
        self._cutoff = min(self._cutoff, self._on_found(server))
        return math.inf

    def _children(self, allowed: Mask) -> list[Mask]:
        """Split on a heavy order whose server is in doubt. The likelier side comes last."""
        packing, pairs = self._packing, self._packing.start[-1]
        usage, order = self._volume.usage[:pairs], packing.order[:pairs]
        pair = int(((usage * (1 - usage) + 1e-3) * packing.weight[order]).argmax())
        j, k = np.searchsorted(packing.start, pair, side="right") - 1, order[pair]
        given, refused = allowed.copy(), allowed
        given[:, k], given[j, k], refused[j, k] = False, allowed[j, k], False
        return [refused, given] if usage[pair] > 0.3 else [given, refused]
