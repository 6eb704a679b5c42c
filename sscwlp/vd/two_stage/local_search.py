"""Improve the best plan by adding, dropping or swapping one warehouse.

The prices of the plan's own flow give a lower bound on what each move changes (the formulas of
Whitaker's fast interchange, with capacity charged at its rent). Only moves that might pay are costed
exactly, the most promising first.
"""

from collections.abc import Iterator

import numpy as np

from sscwlp.data.arrays import FREE, Fixing, Floats, Ints, Mask
from sscwlp.search.state import SearchState
from sscwlp.vd.kernels.two_stage.flow_graph import ResidualGraph
from sscwlp.vd.kernels.two_stage.network import Network, Prices
from sscwlp.vd.two_stage.flow_solver import FlowSolver, duals


def improve(
    net: Network, flow_solver: FlowSolver, fixing: Fixing, guide: Prices, state: SearchState, tries: int
) -> None:
    """Make moves among the free warehouses until `tries` in a row fail. `guide` prices the closed ones."""
    while state.plans:
        best = state.plans[0]
        _, graph = flow_solver.flow(best.routing.open, guide, 2 * abs(best.cost))
        if graph is None:
            return
        prices = duals(net, graph, guide.warehouse)
        failures = 0
        for leaving, entering in _moves(net, graph, prices, fixing, best.routing.open):
            opened = state.plans[0].routing.open.copy()
            if not opened[leaving].all() or opened[entering].any():
                continue
            opened[leaving], opened[entering] = False, True
            if net.capacity @ opened >= net.need:
                failures += not flow_solver.try_set(opened, prices, state, "local search")
            if failures >= tries:
                break
        if state.plans[0] is best:
            return


def _moves(
    net: Network, graph: ResidualGraph, prices: Prices, fixing: Fixing, opened: Mask
) -> Iterator[tuple[list[int], list[int]]]:
    """The warehouses that leave and enter in each move that might pay, best first."""
    inside, outside = graph.site, np.flatnonzero((fixing == FREE) & ~opened & (net.capacity > 0))
    change = _changes(net, prices, inside, outside)
    spare = net.capacity[inside].sum() - net.need
    lost, gained = np.append(net.capacity[inside], 0.0), np.append(net.capacity[outside], 0.0)
    allowed = (lost[:, None] - gained <= spare) & np.append(fixing[inside] == FREE, True)[:, None]
    rows, columns = np.nonzero(allowed & (change < 0))
    for move in np.argsort(change[rows, columns], kind="stable"):
        row, column = rows[move], columns[move]
        yield inside[row : row + 1].tolist(), outside[column : column + 1].tolist()


def _changes(net: Network, prices: Prices, inside: Ints, outside: Ints) -> Floats:
    """The least change in cost, by warehouse leaving and entering; the last row and column stand for none."""
    delivered = net.outbound[inside] + prices.warehouse[inside, None]
    markets, server = np.arange(len(net.demand)), delivered.argmin(axis=0)
    first = delivered[server, markets]
    delivered[server, markets] = np.inf
    second = np.minimum(delivered.min(axis=0), first + 1e3 * np.abs(first).max())
    offers = net.outbound[outside] + prices.warehouse[outside, None]

    def upkeep(sites: Ints) -> Floats:
        rent = prices.warehouse[sites] - (net.inbound[sites] + prices.plant).min(axis=1)
        return net.fixed_cost[sites] - net.capacity[sites] * rent

    change = np.zeros((len(inside) + 1, len(outside) + 1))
    change[:-1] += (np.bincount(server, net.demand * (second - first), len(inside)) - upkeep(inside))[:, None]
    change[:, :-1] += upkeep(outside) - np.einsum("jk,k->j", (first - offers).clip(0.0), net.demand)
    rescued = (second - np.maximum(offers, first)).clip(0.0)
    for a in range(len(inside)):
        change[a, :-1] -= np.einsum("jk,k->j", rescued[:, server == a], net.demand[server == a])
    return change
