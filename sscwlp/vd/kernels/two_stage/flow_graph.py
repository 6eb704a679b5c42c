"""The residual graph of a flow through a given set of warehouses.

It is small and dense: the plants, an entrance and an exit for each warehouse, and last the source.
Markets are not nodes. Each is always fully served, and moving part of one from warehouse `b` to
warehouse `a` is an arc from the exit of `a` to the exit of `b`.
"""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints
from sscwlp.vd.kernels.jit import inner, kernel
from sscwlp.vd.kernels.two_stage.network import Network


class ResidualGraph(NamedTuple):
    """A flow that keeps every limit, though not yet every balance, through the warehouses in `site`.

    `into[q, p]` is the least cost of sending more from node `p` to node `q`, and `via[b, a]` the
    market behind an arc between exits. `potential` is the price of goods at each node.
    """

    site: Ints
    made: Floats
    bought: Floats
    through: Floats
    sold: Floats
    lane_cost: Floats
    into: Floats
    via: Ints
    surplus: Floats
    potential: Floats
    distance: Floats
    toward: Ints
    waiting: Floats
    arcs: Ints


def new_graph(net: Network, site: Ints) -> ResidualGraph:
    """Room for a flow through the given warehouses, none of which may have zero capacity."""
    plants, sites, markets = len(net.supply), len(site), len(net.demand)
    nodes = plants + 2 * sites + 1
    return ResidualGraph(
        site=site,
        made=np.zeros(plants),
        bought=np.zeros((sites, plants)),
        through=np.zeros(sites),
        sold=np.zeros((sites, markets)),
        lane_cost=np.empty((markets, sites)),
        into=np.empty((nodes, nodes)),
        via=np.empty((sites, sites), np.int64),
        surplus=np.zeros(nodes),
        potential=np.zeros(nodes),
        distance=np.empty(nodes),
        toward=np.empty(nodes, np.int64),
        waiting=np.empty(nodes),
        arcs=np.empty(nodes, np.int64),
    )


@inner
def link_market(graph: ResidualGraph, b: int, k: int) -> None:
    """Offer market `k`, which warehouse `b` serves, to the other warehouses."""
    first_exit = len(graph.made) + len(graph.site)
    into, via, costs = graph.into[first_exit + b, first_exit:], graph.via[b], graph.lane_cost[k]
    present = costs[b]
    for a in range(len(costs)):
        extra = costs[a] - present
        via[a] = k if extra < into[a] else via[a]
        into[a] = min(into[a], extra)


@inner
def relink_exit(graph: ResidualGraph, b: int) -> None:
    """Rebuild the arcs from other exits into the exit of `b`."""
    first_exit = len(graph.made) + len(graph.site)
    for a in range(len(graph.site)):
        graph.into[first_exit + b, first_exit + a] = np.inf
    sold = graph.sold[b]
    for k in range(len(sold)):
        if sold[k] > 0:
            link_market(graph, b, k)


@inner
def link_pair(into: Floats, tail: int, head: int, cost: float, flow: float, limit: float) -> None:
    """Set both residual arcs of a lane that carries `flow` of at most `limit`."""
    into[head, tail] = cost if flow < limit else np.inf
    into[tail, head] = -cost if flow > 0 else np.inf


@inner
def link_all(net: Network, graph: ResidualGraph) -> None:
    """Build every arc from the flows."""
    plants, sites, source = len(graph.made), len(graph.site), len(graph.surplus) - 1
    graph.into.fill(np.inf)
    for i in range(plants):
        link_pair(graph.into, source, i, 0.0, graph.made[i], net.supply[i])
    for a in range(sites):
        j = graph.site[a]
        for i in range(plants):
            link_pair(graph.into, i, plants + a, net.inbound[j, i], graph.bought[a, i], np.inf)
        link_pair(graph.into, plants + a, plants + sites + a, 0.0, graph.through[a], net.capacity[j])
        relink_exit(graph, a)


@inner
def recount(net: Network, graph: ResidualGraph) -> float:
    """Set every surplus afresh from the flows, and return their transport cost."""
    plants, sites, source = len(graph.made), len(graph.site), len(graph.surplus) - 1
    cost = graph.surplus[source] = 0.0
    for i in range(plants):
        graph.surplus[i] = graph.made[i]
        graph.surplus[source] -= graph.made[i]
    for a in range(sites):
        sold, outbound, load, intake = graph.sold[a], net.outbound[graph.site[a]], 0.0, 0.0
        for k in range(len(sold)):
            load += sold[k]
            cost += sold[k] * (outbound[k] if sold[k] > 0 else 0.0)
        for i in range(plants):
            if graph.bought[a, i] > 0:
                intake += graph.bought[a, i]
                cost += graph.bought[a, i] * net.inbound[graph.site[a], i]
                graph.surplus[i] -= graph.bought[a, i]
        graph.surplus[plants + a] = intake - graph.through[a]
        graph.surplus[plants + sites + a] = graph.through[a] - load
        graph.surplus[source] += load
    return cost


@kernel
def start_flow(net: Network, graph: ResidualGraph, plant_prices: Floats, warehouse_prices: Floats) -> bool:
    """Let everyone buy where it is cheapest at the given prices. Return whether every market has a lane.

    A plant or warehouse whose price is above its cost runs full, as optimality demands.
    """
    plants, sites = len(graph.made), len(graph.site)
    exits = graph.potential[plants + sites :]
    for i in range(plants):
        graph.potential[i] = plant_prices[i]
    for a in range(sites):
        j, cheapest = graph.site[a], 0
        for i in range(plants):
            if net.inbound[j, i] + plant_prices[i] < net.inbound[j, cheapest] + plant_prices[cheapest]:
                cheapest = i
        graph.toward[a] = cheapest
        graph.potential[plants + a] = net.inbound[j, cheapest] + plant_prices[cheapest]
        exits[a] = max(graph.potential[plants + a], warehouse_prices[j])
        for k in range(len(net.demand)):
            graph.lane_cost[k, a] = net.outbound[j, k]
    for k in range(len(net.demand)):
        best, least = -1, np.inf
        for a in range(sites):
            delivered = graph.lane_cost[k, a] + exits[a]
            best, least = (a, delivered) if delivered < least else (best, least)
        if best < 0:
            return False
        graph.sold[best, k] = net.demand[k]
        graph.through[best] += net.demand[k]
    for a in range(sites):
        capacity, plant = net.capacity[graph.site[a]], graph.toward[a]
        graph.through[a] = (
            capacity if exits[a] > graph.potential[plants + a] else min(graph.through[a], capacity)
        )
        graph.bought[a, plant] = graph.through[a]
        graph.made[plant] += graph.through[a]
    for i in range(plants):
        graph.made[i] = net.supply[i] if plant_prices[i] > 0 else min(graph.made[i], net.supply[i])
    link_all(net, graph)
    return True
