"""A dynamic program for knapsacks in which each group of items allows one choice.

It starts from the choice that the linear relaxation prefers. A *move* changes one group's choice, at a
reduced cost, and changes the spare weight and the count. A choice must end with no spare weight lacking;
it then costs its moves, plus the linear prices of its spare weight and count. Groups are tried cheapest
first, and a state, which is a set of moves, is kept only if it is neither dominated nor hopeless.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.vd.kernels.jit import inner

MOST_STATES = 400
_TRAIL_ROWS = 40_000
_NEVER = 1e200  # the cost of a move that does not exist; unlike inf, it can be multiplied by zero
_COUNT, _SPARE, _SPENT, _TRAIL = range(4)
_CHEAPEST, _ADD_RATE, _REMOVE_RATE = range(3)


class Moves(NamedTuple):
    """Group `g` has the moves from `start[g]` to `start[g + 1]`. `made` marks those of the best choice.

    `ahead[t]` is the least cost of a move from the `t`-th cheapest group on, and the least per unit of
    weight added and removed. A row of `trail` is a move and the row before it. `work` counts effort.
    """

    start: Ints
    cost: Floats
    weight: Floats
    opened: Floats  # the change in the count
    made: Mask
    order: Ints
    ahead: Floats
    states: Floats
    trail: Ints
    work: Floats


class MoveTerms(NamedTuple):
    """The prices of spare weight and of count, the limits on the change in count, what may be lacking, and
    how many states may be kept."""

    rate: float
    count_price: float
    least: float
    most: float
    tolerance: float
    states: int


def new_moves(most: int) -> Moves:
    """Scratch space for one thread."""
    cost, weight, count = np.zeros((3, most + 1))
    start, order = np.zeros((2, most + 2), np.int64)
    states, trail = np.empty((3, MOST_STATES + 1, 4)), np.empty((_TRAIL_ROWS, 2), np.int64)
    made, ahead = np.zeros(most + 1, np.bool_), np.zeros((most + 2, 3))
    return Moves(start, cost, weight, count, made, order, ahead, states, trail, np.zeros(1))


@inner
def _line_up(moves: Moves, groups: int) -> None:
    """Sort the groups by their cheapest moves, with Shell's method, and fill in what lies ahead of each."""
    order, ahead = moves.order, moves.ahead
    for g in range(groups):
        order[g], ahead[g, _CHEAPEST] = g, _NEVER
        for m in range(moves.start[g], moves.start[g + 1]):
            ahead[g, _CHEAPEST] = min(ahead[g, _CHEAPEST], moves.cost[m])
    gap = groups
    while gap > 1:
        gap = 1 if gap < 32 else gap // 5
        for t in range(gap, groups):
            group, cheapest, at = order[t], ahead[t, _CHEAPEST], t
            while at >= gap and ahead[at - gap, _CHEAPEST] > cheapest:
                order[at], ahead[at, _CHEAPEST] = order[at - gap], ahead[at - gap, _CHEAPEST]
                at -= gap
            order[at], ahead[at, _CHEAPEST] = group, cheapest
    adding = removing = _NEVER
    ahead[groups, _CHEAPEST] = ahead[groups, _ADD_RATE] = ahead[groups, _REMOVE_RATE] = _NEVER
    for t in range(groups - 1, -1, -1):
        for m in range(moves.start[order[t]], moves.start[order[t] + 1]):
            if moves.weight[m] > 0:
                adding = min(adding, moves.cost[m] / moves.weight[m])
            elif moves.weight[m] < 0:
                removing = min(removing, -moves.cost[m] / moves.weight[m])
        ahead[t, _ADD_RATE], ahead[t, _REMOVE_RATE] = adding, removing


@inner
def _final_cost(terms: MoveTerms, count: float, spare: float, spent: float) -> float:
    """The cost of stopping at a state; `inf` if that is not allowed."""
    if spare < -terms.tolerance or not terms.least <= count <= terms.most:
        return np.inf
    unused = (terms.most if terms.count_price > 0 else terms.least) - count
    return spent + terms.rate * spare + terms.count_price * unused


@inner
def _merge(
    moves: Moves,
    terms: MoveTerms,
    t: int,
    m: int,
    lists: tuple[int, int, int],
    sizes: tuple[int, int],
    used: int,
    best: float,
) -> tuple[int, int, float, int]:
    """Merge one list of states with the copies of a second that make move `m`, into a third.

    Lists go by count and then by falling spare weight. Return the new size, or -1 if there is no room, the
    rows of the trail in use, and the cost and trail of any choice under `best`.
    """
    states, ahead, rate = moves.states, moves.ahead, terms.rate
    kept, base, merged = lists
    following, adding = ahead[t + 1, _CHEAPEST], ahead[t + 1, _ADD_RATE]
    removing = min(ahead[t + 1, _REMOVE_RATE], rate)
    a = b = size = 0
    found, group, cheapest = -1, np.inf, np.inf
    while a < sizes[0] or b < sizes[1]:
        count, spare = states[base, b, _COUNT] + moves.opened[m], states[base, b, _SPARE] + moves.weight[m]
        moved = a == sizes[0] or (
            b < sizes[1] and (count, -spare) < (states[kept, a, _COUNT], -states[kept, a, _SPARE])
        )
        if moved:
            spent, trail, b = states[base, b, _SPENT] + moves.cost[m], states[base, b, _TRAIL], b + 1
        else:
            count, spare = states[kept, a, _COUNT], states[kept, a, _SPARE]
            spent, trail, a = states[kept, a, _SPENT], states[kept, a, _TRAIL], a + 1
        if count != group:
            group, cheapest = count, np.inf
        if spent + rate * spare >= cheapest:
            continue
        cheapest = spent + rate * spare
        final = _final_cost(terms, count, spare, spent) if moved else np.inf
        further = following * max(1.0, terms.least - count, count - terms.most)
        hope = spent + max(further, (-spare - terms.tolerance) * adding, spare * removing)
        if min(final, hope) >= best:
            continue
        if size == terms.states or used == _TRAIL_ROWS:
            return -1, used, best, found
        if moved:
            moves.trail[used, 0], moves.trail[used, 1] = m, int(trail)
            trail, used = float(used), used + 1
        if final < best:
            best, found = final, int(trail)
        size -= size > 0 and (states[merged, size - 1, _COUNT], states[merged, size - 1, _SPARE]) == (
            count,
            spare,
        )
        states[merged, size, _COUNT], states[merged, size, _SPARE] = count, spare
        states[merged, size, _SPENT], states[merged, size, _TRAIL] = spent, trail
        size += 1
    return size, used, best, found


@inner
def search_moves(
    moves: Moves, terms: MoveTerms, groups: int, spare: float, slack: float, limit: float
) -> float:
    """Return a lower bound, of at most `limit`, on the cost over the linear one.

    It is exact unless room runs out, or a choice under `slack` is found, which ends the search with 0.
    """
    _line_up(moves, groups)
    states, base, size, used, trail = moves.states, 0, 1, 1, 0
    states[0, 0, _COUNT], states[0, 0, _SPARE], states[0, 0, _SPENT], states[0, 0, _TRAIL] = 0, spare, 0, 0
    best, unsearched = min(limit, _final_cost(terms, 0.0, spare, 0.0)), np.inf
    for t in range(groups):
        if size == 0 or moves.ahead[t, _CHEAPEST] >= best:
            break
        if best < min(slack, limit):
            unsearched = 0.0
            break
        kept, kept_size = base, size
        for m in range(moves.start[moves.order[t]], moves.start[moves.order[t] + 1]):
            merged = (base + 1) % 3 if kept == base else 3 - base - kept
            moves.work[0] += 6 * (kept_size + size)
            kept_size, used, best, found = _merge(
                moves, terms, t, m, (kept, base, merged), (kept_size, size), used, best
            )
            kept, trail = merged, trail if found < 0 else found
            if kept_size < 0:
                break
        if kept_size < 0:
            for state in range(size):
                unsearched = min(unsearched, states[base, state, _SPENT] + moves.ahead[t, _CHEAPEST])
            break
        base, size = kept, kept_size
    moves.made[: moves.start[groups]].fill(False)
    while trail > 0:
        moves.made[moves.trail[trail, 0]], trail = True, moves.trail[trail, 1]
    return min(best, unsearched) - terms.rate * terms.tolerance
