"""The cheapest flow through a given set of warehouses, on real numbers.

Successive shortest paths mend the balances of the starting flow. Good prices leave little to mend,
and the dual bound rises all the way, so a hopeless set is given up early.
"""

import numpy as np

from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.two_stage.flow_graph import ResidualGraph, link_market, link_pair, recount, relink_exit
from sscwlp.vd.kernels.two_stage.network import Network

SOLVED, INFEASIBLE, TOO_DEAR, UNFINISHED = range(4)

DUST = 1e-12
"""A node may be short by this share of what passes through it: that is rounding, not a lack."""
_RECOUNTS = 8
_FAR = 1e300


@inner
def _allowance(net: Network, graph: ResidualGraph, node: int) -> float:
    plants = len(graph.made)
    if node == len(graph.surplus) - 1:
        return DUST * net.need
    return DUST * (graph.made[node] if node < plants else graph.through[(node - plants) % len(graph.site)])


@inner
def _shortest_node(net: Network, graph: ResidualGraph) -> int:
    """The node that lacks the most, or -1 if none lacks more than dust."""
    found, worst = -1, 0.0
    for node in range(len(graph.surplus)):
        if graph.surplus[node] < worst and -graph.surplus[node] > _allowance(net, graph, node):
            found, worst = node, graph.surplus[node]
    return found


@inner
def _can_give(net: Network, graph: ResidualGraph, node: int, lack: float) -> bool:
    """Whether a node has goods to spare, or is so large that the whole `lack` is dust to it.

    A surplus that is mere rounding does not count: moving it would be lost in rounding again, for ever.
    """
    surplus, allowance = graph.surplus[node], _allowance(net, graph, node)
    return bool(surplus > max(0.05 * allowance, 1e-7 * lack) or lack - surplus <= allowance)


@inner
def _nearest_giver(net: Network, graph: ResidualGraph, short: int, tie: float) -> int:
    """Dijkstra's search back from `short` to a node that can give, or -1. It raises the potentials.

    Of equally cheap paths it takes one with the fewest arcs, as Edmonds and Karp do. Otherwise a tiny flow
    could be sent to and fro without end. A reduced cost under `tie` times the prices is rounding, and is 0.
    """
    distance, waiting, potential, toward, arcs = (
        graph.distance,
        graph.waiting,
        graph.potential,
        graph.toward,
        graph.arcs,
    )
    distance.fill(np.inf)
    waiting.fill(np.inf)
    node, reach, fewest = short, 0.0, 0
    distance[short] = 0.0
    while node == short or not _can_give(net, graph, node, -graph.surplus[short]):
        into, here, waiting[node] = graph.into[node], potential[node], np.inf
        for p in range(len(distance)):
            reduced = into[p] + potential[p] - here
            length = reach + (reduced if reduced > tie * (abs(here) + abs(potential[p])) else 0.0)
            if length < distance[p]:
                distance[p], waiting[p], toward[p], arcs[p] = length, length, node, fewest + 1
        reach = _FAR
        for p in range(len(distance)):
            if waiting[p] <= reach and (waiting[p] < reach or arcs[p] < fewest):
                node, reach, fewest = p, waiting[p], arcs[p]
        if reach == _FAR:
            return -1
    for p in range(len(distance)):
        potential[p] += max(reach - distance[p], 0.0)
    return node


@inner
def _room(net: Network, graph: ResidualGraph, tail: int, head: int) -> float:
    """How much more the arc from `tail` to `head` can take."""
    plants, source = len(graph.made), len(graph.surplus) - 1
    exits = plants + len(graph.site)
    if tail == source:
        return float(net.supply[head] - graph.made[head])
    if head == source:
        return float(graph.made[tail])
    if tail < plants:
        return np.inf
    if head < plants:
        return float(graph.bought[tail - plants, head])
    if tail < exits:
        return float(net.capacity[graph.site[tail - plants]] - graph.through[tail - plants])
    if head < exits:
        return float(graph.through[head - plants])
    return float(graph.sold[head - exits, graph.via[head - exits, tail - exits]])


@inner
def _moved(flow: float, change: float, limit: float) -> float:
    """Add `change`, landing exactly on the limit when it is all the room there was."""
    return limit if change >= limit - flow else flow + change


@inner
def _push(net: Network, graph: ResidualGraph, tail: int, head: int, amount: float, market: int) -> None:
    """Send `amount` over one arc, and update the arcs that this changes."""
    plants, source = len(graph.made), len(graph.surplus) - 1
    exits = plants + len(graph.site)
    low, high = min(tail, head), max(tail, head)
    change = amount if tail == low else -amount
    if high == source:
        graph.made[low] = _moved(graph.made[low], -change, net.supply[low])
        link_pair(graph.into, source, low, 0.0, graph.made[low], net.supply[low])
    elif low < plants:
        a = high - plants
        graph.bought[a, low] += change
        link_pair(graph.into, low, high, net.inbound[graph.site[a], low], graph.bought[a, low], np.inf)
    elif low < exits:
        a = low - plants
        graph.through[a] = _moved(graph.through[a], change, net.capacity[graph.site[a]])
        link_pair(graph.into, low, high, 0.0, graph.through[a], net.capacity[graph.site[a]])
    else:
        graph.sold[tail - exits, market] += amount
        graph.sold[head - exits, market] -= amount
        link_market(graph, tail - exits, market)
        if graph.sold[head - exits, market] <= 0:
            relink_exit(graph, head - exits)


@inner
def _augment(net: Network, graph: ResidualGraph, giver: int, short: int) -> float:
    """Send as much as fits along the path just found, and return the added cost."""
    exits, source = len(graph.made) + len(graph.site), len(graph.surplus) - 1
    amount = -graph.surplus[short]
    if amount - graph.surplus[giver] > _allowance(net, graph, giver) or graph.surplus[giver] > 0.5 * amount:
        amount = min(amount, graph.surplus[giver])
    node, length = giver, 0.0
    while node != short:
        amount = min(amount, _room(net, graph, node, graph.toward[node]))
        length += graph.into[graph.toward[node], node]
        node = graph.toward[node]
    # In this order an arc is read before any push can rebuild it.
    node = giver
    while node != short:
        head = graph.toward[node]
        between_exits = exits <= min(node, head) and max(node, head) < source
        _push(net, graph, node, head, amount, graph.via[head - exits, node - exits] if between_exits else 0)
        node = head
    graph.surplus[giver] -= amount
    graph.surplus[short] += amount
    return float(amount * length)


@inner
def _dual_bound(graph: ResidualGraph, cost: float) -> float:
    """No balanced flow costs less: the potentials price what is still to be moved."""
    bound, size = cost, abs(cost)
    for node in range(len(graph.surplus)):
        bound -= graph.potential[node] * graph.surplus[node]
        size += abs(graph.potential[node]) * abs(graph.surplus[node])
    return bound - 1e-9 * size


@kernel
def mend_flow(net: Network, graph: ResidualGraph, limit: float, tie: float, paths: int) -> tuple[int, float]:
    """Send up to `paths` paths, giving up once the transport cost must exceed `limit`.

    Return how it ended, and the cost or a lower bound on it. An UNFINISHED flow can be mended further.
    """
    cost, fresh, recounts = recount(net, graph), True, 0
    for _ in range(paths):
        if _dual_bound(graph, cost) > limit:
            return TOO_DEAR, _dual_bound(graph, cost)
        short = _shortest_node(net, graph)
        giver = _nearest_giver(net, graph, short, tie) if short >= 0 else -1
        if giver >= 0:
            cost, fresh = cost + _augment(net, graph, giver, short), False
        elif fresh or recounts == _RECOUNTS:
            return (SOLVED, cost) if short < 0 else (INFEASIBLE, np.inf)
        else:  # running sums drift, so only a fresh count may give the verdict
            cost, fresh, recounts = recount(net, graph), True, recounts + 1
    return UNFINISHED, _dual_bound(graph, cost)
