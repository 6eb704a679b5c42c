"""Choose a capacity level for each site, or none: the least total value that covers each tier's need.

Each tier is a multiple-choice knapsack with limits on the count. Its linear relaxation prices capacity and
count, which leaves every option a reduced value, and `moves` finds what a whole choice costs above that.
Any prices give a valid bound, so rounding in them costs only strength.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, OPEN, Fixing, Floats, Ints, Mask
from sscwlp.vd.kernels.general.moves import MOST_STATES, Moves, MoveTerms, search_moves
from sscwlp.vd.kernels.general.network import NONE, Sites, Tiers
from sscwlp.vd.kernels.jit import inner, kernel

_FIT = 1e-11


class Choices(NamedTuple):
    """The options of the sites that may open: those of the `g`-th run from `start[g]` to `start[g + 1]`.

    An option's `decision` is NONE if it is to stay closed. `regret` is its reduced value over its site's
    `preferred` one. Tier `t` has the sites from `first[t]` to `first[t + 1]`, and `lift[t]` is what its
    knapsack adds to its linear bound.
    """

    first: Ints
    site: Ints
    start: Ints
    preferred: Ints
    decision: Ints
    value: Floats
    weight: Floats
    regret: Floats
    rate: Floats
    count_price: Floats
    lift: Floats
    option: Ints  # scratch: the option behind each move, and the site's number among those that may open
    owner: Ints


def new_choices(sites: Sites, tiers: int) -> Choices:
    """Scratch space for one thread."""
    room = len(sites.decision) + len(sites.is_source) + 2
    first, site, start, preferred, decision, option, owner = np.zeros((7, room + tiers), np.int64)
    value, weight, regret = np.zeros((3, room))
    rate, count_price, lift = np.zeros((3, tiers))
    return Choices(
        first, site, start, preferred, decision, value, weight, regret, rate, count_price, lift, option, owner
    )


@inner
def _gather(sites: Sites, tiers: Tiers, value: Floats, fixing: Fixing, choices: Choices) -> bool:
    """List the options. Return False if a site has none."""
    g = n = 0
    for t in range(len(tiers.need)):
        choices.first[t] = g
        for site in tiers.site[tiers.start[t] : tiers.start[t + 1]]:
            if fixing[site] == CLOSED:
                continue
            choices.site[g], choices.start[g] = site, n
            choices.decision[n], choices.value[n], choices.weight[n] = NONE, 0.0, 0.0
            n += fixing[site] != OPEN
            for level in range(sites.level_start[site], sites.level_start[site + 1]):
                decision = sites.decision[level]
                if fixing[decision] == OPEN:
                    n = choices.start[g]
                choices.decision[n], choices.value[n] = decision, value[level]
                choices.weight[n] = min(sites.capacity[level], tiers.need[t])
                n += fixing[decision] != CLOSED
                if fixing[decision] == OPEN:
                    break
            if n == choices.start[g]:
                return False
            g += 1
    choices.first[len(tiers.need)], choices.start[g] = g, n
    return True


@inner
def _prefer(
    choices: Choices, t: int, scale: float, rate: float, count_price: float
) -> tuple[float, float, float]:
    """Let each site take its best option at these prices. Return the total value, weight and count."""
    value = weight = count = 0.0
    for g in range(choices.first[t], choices.first[t + 1]):
        best, least = choices.start[g], np.inf
        for n in range(choices.start[g], choices.start[g + 1]):
            opens = choices.decision[n] != NONE
            reduced = choices.regret[n] = (
                scale * choices.value[n] + count_price * opens - rate * choices.weight[n]
            )
            best, least = (n, reduced) if reduced < least else (best, least)
        choices.preferred[g] = best
        value, weight = value + choices.value[best], weight + choices.weight[best]
        count += choices.decision[best] != NONE
    return value, weight, count


@inner
def _best_rate(choices: Choices, t: int, need: float, count_price: float) -> tuple[float, float, float]:
    """The price of capacity, `inf` if there is too little, and the fractional choice's value and count.

    The bound is concave in the price, so each try is where the tangents from the two sides cross.
    """
    low = _prefer(choices, t, 1.0, 0.0, count_price)
    if low[1] >= need * (1 - _FIT):
        return 0.0, low[0], low[2]
    high, rate = _prefer(choices, t, 0.0, 1.0, 0.0), 0.0
    if high[1] < need * (1 - _FIT):
        return np.inf, 0.0, 0.0
    for _ in range(30):
        rate = max((high[0] - low[0] + count_price * (high[2] - low[2])) / (high[1] - low[1]), 0.0)
        here = _prefer(choices, t, 1.0, rate, count_price)
        saving = low[0] - here[0] + count_price * (low[2] - here[2]) - rate * (low[1] - here[1])
        if saving <= 1e-12 * rate * need:
            break
        low, high = (low, here) if here[1] >= need * (1 - _FIT) else (here, high)
    share = min((need - low[1]) / (high[1] - low[1]), 1.0)
    return rate, low[0] + share * (high[0] - low[0]), low[2] + share * (high[2] - low[2])


@inner
def _set_prices(choices: Choices, t: int, need: float, least: int, most: int) -> None:
    """Price capacity, and the count if its limits would be broken."""
    rate, near_value, near_count = _best_rate(choices, t, need, 0.0)
    choices.rate[t], choices.count_price[t] = rate, 0.0
    if rate == np.inf or least <= near_count <= most:
        return
    sign, goal, price = (1.0, most, 1e-300) if near_count > most else (-1.0, least, 1e-300)
    for n in range(choices.start[choices.first[t]], choices.start[choices.first[t + 1]]):
        price = max(price, abs(choices.value[n]))
    price, far_value, far_count, bracketed = sign * price / 4, 0.0, 0.0, False
    for attempt in range(20):
        price = (far_value - near_value) / (near_count - far_count) if bracketed else 4 * price
        rate, value, count = _best_rate(choices, t, need, price)
        choices.rate[t], choices.count_price[t] = rate, price
        if (bracketed and min(abs(count - near_count), abs(count - far_count)) < 1e-9) or (
            attempt == 6 and not bracketed
        ):
            return
        if sign * (count - goal) > 1e-9:
            near_value, near_count = value, count
        else:
            far_value, far_count, bracketed = value, count, True


@inner
def _linear_bound(choices: Choices, tiers: Tiers, t: int) -> float:
    """Set the regrets at the tier's prices."""
    rate, count_price, need = choices.rate[t], choices.count_price[t], tiers.need[t]
    value, weight, count = _prefer(choices, t, 1.0, rate, count_price)
    for g in range(choices.first[t], choices.first[t + 1]):
        least = choices.regret[choices.preferred[g]]
        for n in range(choices.start[g], choices.start[g + 1]):
            choices.regret[n] -= least
    unused = (tiers.most[t] if count_price > 0 else tiers.least[t]) - count
    rounding = 1e-13 * abs(count_price) * (count + 1) + rate * (_FIT * need + 1e-13 * weight)
    return value - rate * (weight - need) - count_price * unused - rounding


@inner
def _lift(choices: Choices, tiers: Tiers, moves: Moves, t: int, limit: float, slack: float) -> float:
    """Turn the preferred options into the best whole choice, and return what that adds to the bound."""
    spare, count, groups, m = -tiers.need[t], 0, 0, 0
    counted = tiers.least[t] > 0 or tiers.most[t] < choices.first[t + 1] - choices.first[t]
    for g in range(choices.first[t], choices.first[t + 1]):
        preferred, moves.start[groups] = choices.preferred[g], m
        is_open = choices.decision[preferred] != NONE
        spare, count = spare + choices.weight[preferred], count + is_open
        for n in range(choices.start[g], choices.start[g + 1]):
            choices.option[m], choices.owner[m] = n, g
            moves.cost[m], moves.weight[m] = choices.regret[n], choices.weight[n] - choices.weight[preferred]
            moves.opened[m] = (int(choices.decision[n] != NONE) - int(is_open)) * counted
            m += n != preferred and choices.regret[n] < limit
        groups += m > moves.start[groups]
    moves.start[groups] = m
    least, most = float((tiers.least[t] - count) * counted), float((tiers.most[t] - count) * counted)
    terms = MoveTerms(choices.rate[t], choices.count_price[t], least, most, _FIT * tiers.need[t], MOST_STATES)
    lift = search_moves(moves, terms, groups, spare, slack, limit)
    for move in range(m):
        if moves.made[move]:
            choices.preferred[choices.owner[move]] = choices.option[move]
    return max(lift + terms.rate * terms.tolerance, 0.0)


@kernel
def choose(
    sites: Sites,
    tiers: Tiers,
    value: Floats,
    fixing: Fixing,
    choices: Choices,
    moves: Moves,
    chosen: Mask,
    ceiling: float,
    slack: float,
) -> float:
    """Return a lower bound on the best choice, `inf` if there is none, and mark the best one seen.

    The search gives up at `ceiling`, and is content with a choice within `slack` of a tier's linear bound.
    """
    if not _gather(sites, tiers, value, fixing, choices):
        return np.inf
    bound = 0.0
    for t in range(len(tiers.need)):
        _set_prices(choices, t, tiers.need[t], tiers.least[t], tiers.most[t])
        if choices.rate[t] == np.inf or tiers.least[t] > tiers.most[t]:
            return np.inf
        bound += _linear_bound(choices, tiers, t)
    for t in range(len(tiers.need)):
        choices.lift[t] = _lift(choices, tiers, moves, t, ceiling - bound, slack) if bound < ceiling else 0.0
        bound += choices.lift[t]
    chosen.fill(False)
    for g in range(choices.first[len(tiers.need)]):
        decision = choices.decision[choices.preferred[g]]
        if decision != NONE:
            chosen[decision] = chosen[choices.site[g]] = True
    return bound
