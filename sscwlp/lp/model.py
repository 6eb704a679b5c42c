"""The model, stated once, in Pyomo. The numbers are those of Verma and Sharma (2011).

Plants i have supply s, warehouses j capacity cap and fixed cost f, markets k demand d, in all D.
A unit costs a on an inbound lane and b on an outbound one.

    minimise  Σ a_ij x_ij + Σ b_jk z_jk + Σ f_j y_j                             (1)

    supply         Σ_j x_ij ≤ s_i                                               (5)
    balance        Σ_i x_ij = Σ_k z_jk                                          (9)
    capacity       Σ_k z_jk ≤ cap_j y_j                                         (4a)
    demand         Σ_j z_jk = d_k                                               (5a)
    count          min_open ≤ Σ y_j ≤ max_open                                  (11)
    inbound_link   x_ij ≤ s_i y_j                                               (3)
    outbound_link  z_jk ≤ d_k y_j                                               (3a)
    cover          Σ cap_j y_j ≥ D                                              (8)

    x, z ≥ 0, and y_j ∈ {0, 1} unless it is forced                              (6), (6a), (7)

The paper's (2), (2a) and (4) follow from these. Without plants there is no x, and no row that has one.
Where it multiplies y, a capacity is lowered to what can pass through the warehouse: a huge coefficient
lets a solver ship through a warehouse that is closed within its tolerance.
"""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from sscwlp.data.arrays import CLOSED, OPEN, Floats, Ints
from sscwlp.lp import algebra
from sscwlp.lp.algebra import linear_constraint as row
from sscwlp.lp.polling import Poll, never, polled
from sscwlp.problem.two_stage import TwoStageProblem


class Form(IntEnum):
    """Which rows the model has. Each form adds to the one before."""

    FLOW = 0
    """Every warehouse is open and there is no y: (5), (9), (4a) and (5a)."""
    WEAK = 1
    """With y and (11)."""
    STRONG = 2
    """With (3) and (3a)."""
    FULL = 3
    """With (8)."""


class Leg(NamedTuple):
    """The lanes of one leg that have a variable, and the most that each can carry."""

    source: Ints
    target: Ints
    most: Floats


class Model(NamedTuple):
    """A Pyomo block, and the lanes that its `inbound` and `outbound` variables stand for.

    Its variables are `inbound`, `outbound` and `open`, and its rows stand in the order of the table above.
    """

    block: Any
    inbound: Leg
    outbound: Leg


def build_model(problem: TwoStageProblem, form: Form, poll: Poll = never) -> Model:
    """State `problem` in Pyomo."""
    capacity = problem.capacity if form == Form.FLOW else problem.usable_capacity()
    inbound = _leg(problem.inbound, problem.supply, capacity, form)
    outbound = _leg(problem.outbound, capacity, problem.demand, form)
    model = Model(algebra.block(), inbound, outbound)
    _add_variables(model, problem, form, poll)

    def add(name: str, rows: Iterable[Any], batch: int = 50) -> None:
        setattr(model.block, name, algebra.constraint_tuple(polled(rows, poll, batch)))

    x, z, y = (list(part) for part in (model.block.inbound, model.block.outbound, model.block.open))
    total = float(problem.demand.sum())
    sent = _grouped(x, inbound.source, len(problem.supply))
    received = _grouped(x, inbound.target, len(capacity))
    shipped = _grouped(z, outbound.source, len(capacity))
    served = _grouped(z, outbound.target, len(problem.demand))

    add("supply", _limit_rows(sent, problem.supply, total))
    add("balance", map(_balance_row, received, shipped) if len(problem.supply) else ())
    if form == Form.FLOW:
        add("capacity", _limit_rows(shipped, capacity, total))
    else:
        add("capacity", map(_switched_row, shipped, capacity.tolist(), y))
    add(
        "demand",
        (row(z, [1.0] * len(z), rhs=d) for z, d in zip(served, problem.demand.tolist(), strict=True)),
    )
    if form >= Form.WEAK:
        add("count", _count_rows(problem, y))
    if form >= Form.STRONG:
        add("inbound_link", _link_rows(x, problem.supply[inbound.source], inbound.target, capacity, y), 2000)
        add(
            "outbound_link",
            _link_rows(z, problem.demand[outbound.target], outbound.source, capacity, y),
            2000,
        )
    if form >= Form.FULL:
        add("cover", [row(y, capacity.tolist(), lb=total)])
    return model


def _leg(costs: Floats, sending: Floats, receiving: Floats, form: Form) -> Leg:
    source, target = np.nonzero(np.isfinite(costs))
    most = np.minimum(sending[source], receiving[target])
    # A lane that can carry nothing still bears on the duals of a flow problem.
    kept = slice(None) if form == Form.FLOW else most > 0
    return Leg(source[kept], target[kept], most[kept])


def _add_variables(model: Model, problem: TwoStageProblem, form: Form, poll: Poll) -> None:
    block, variable = model.block, algebra.variable
    block.inbound, block.outbound = (
        algebra.variable_tuple(variable(lb=0.0) for _ in polled(range(len(leg.most)), poll))
        for leg in (model.inbound, model.outbound)
    )
    decisions = [] if form == Form.FLOW else problem.forced.tolist()
    block.open = algebra.variable_tuple(
        variable(domain_type=algebra.IntegerSet, lb=int(forced == OPEN), ub=int(forced != CLOSED))
        for forced in decisions
    )
    costs = [
        *problem.inbound[model.inbound.source, model.inbound.target].tolist(),
        *problem.outbound[model.outbound.source, model.outbound.target].tolist(),
        *problem.fixed_cost[: len(decisions)].tolist(),
    ]
    terms = zip(costs, [*block.inbound, *block.outbound, *block.open], strict=True)
    block.cost = algebra.objective(algebra.LinearExpression(list(map(algebra.Term, polled(terms, poll)))))


def _grouped(variables: list[Any], site: Ints, sites: int) -> list[list[Any]]:
    groups: list[list[Any]] = [[] for _ in range(sites)]
    for variable, index in zip(variables, site.tolist(), strict=True):
        groups[index].append(variable)
    return groups


def _limit_rows(groups: list[list[Any]], limits: Floats, total: float) -> Iterator[Any]:
    """A limit far above the total demand is dropped. Lowered instead, it could bind and earn a price."""
    for flows, limit in zip(groups, limits.tolist(), strict=True):
        yield row(flows, [1.0] * len(flows), ub=None if limit > 2 * total else limit)


def _balance_row(received: list[Any], shipped: list[Any]) -> Any:
    return row(received + shipped, [1.0] * len(received) + [-1.0] * len(shipped), rhs=0.0)


def _switched_row(flows: list[Any], limit: float, is_open: Any) -> Any:
    return row([*flows, is_open], [1.0] * len(flows) + [-limit], ub=0.0)


def _count_rows(problem: TwoStageProblem, y: list[Any]) -> Iterator[Any]:
    if problem.min_open > 0:
        yield row(y, [1.0] * len(y), lb=problem.min_open)
    if problem.max_open < len(y):
        yield row(y, [1.0] * len(y), ub=problem.max_open)


def _link_rows(
    flows: list[Any], limit: Floats, warehouse: Ints, capacity: Floats, y: list[Any]
) -> Iterator[Any]:
    """Leave out the links that the warehouse's capacity row implies."""
    needed = np.flatnonzero(limit < capacity[warehouse])
    for lane, most, j in zip(
        needed.tolist(), limit[needed].tolist(), warehouse[needed].tolist(), strict=True
    ):
        yield row((flows[lane], y[j]), (1.0, -most), ub=0.0)
