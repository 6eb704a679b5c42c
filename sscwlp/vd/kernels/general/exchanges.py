"""Find a good assignment by moving orders and swapping pairs of them, with a price on each server's overload.

The prices rise until everything fits, and then fall again, so that the search crosses between assignments
that no feasible move joins.
"""

from sscwlp.data.arrays import Floats, Ints
from sscwlp.vd.kernels.general.packing import Packing
from sscwlp.vd.kernels.jit import inner, kernel

_RISE, _FALL, _DECAY = 1.15, 0.5, 0.985


@inner
def _improve(packing: Packing, server: Ints, fine: Floats) -> None:
    """Make each move that pays, for every order in turn. The last partner tried is none: a plain move."""
    cost, weight, room = packing.cost, packing.weight, packing.room
    for k in range(len(server)):
        for partner in range(k + 1, len(server) + len(room)):
            swaps, here = partner < len(server), server[k]
            there = server[partner] if swaps else partner - len(server)
            change, shifted = cost[there, k] - cost[here, k], weight[k]
            if swaps:
                change, shifted = (
                    change + cost[here, partner] - cost[there, partner],
                    shifted - weight[partner],
                )
            change += fine[here] * (max(-room[here] - shifted, 0) - max(-room[here], 0))
            change += fine[there] * (max(shifted - room[there], 0) - max(-room[there], 0))
            if change < -1e-6 * fine[here] and here != there:
                room[here], room[there], server[k] = room[here] + shifted, room[there] - shifted, there
                if swaps:
                    server[partner] = here
    packing.work[0] += 0.5 * len(server) * (len(server) + 2 * len(room))


@kernel
def exchange_orders(
    packing: Packing, server: Ints, fine: Floats, best: Ints, cutoff: float, passes: int
) -> bool:
    """Go on from `server` and `fine`. Return whether an assignment under the cutoff was put in `best`."""
    room, found = packing.room, False
    for j in range(len(room)):
        room[j] = packing.capacity[j]
    for k in range(len(server)):
        room[server[k]] -= packing.weight[k]
    for _ in range(passes):
        _improve(packing, server, fine)
        fits, total = True, 0.0
        for j in range(len(room)):
            fits &= room[j] >= 0
        for j in range(len(room)):
            fine[j] = min(max(fine[j] * (_FALL if fits else _RISE if room[j] < 0 else _DECAY), 1e-100), 1e100)
        for k in range(len(server) * fits):
            total += packing.cost[server[k], k]
        if fits and total < cutoff:
            cutoff, found = total, True
            for k in range(len(server)):
                best[k] = server[k]
    return found
