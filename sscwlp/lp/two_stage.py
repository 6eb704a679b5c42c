"""The plain model as the special case of the general one that it is."""

import numpy as np

from sscwlp.data.arrays import OPEN, Mask
from sscwlp.problem.general import GeneralDuals, GeneralProblem, GeneralSolution, ProductFlows
from sscwlp.problem.two_stage import Duals, Routing, Shipments, TwoStageProblem


def as_general(problem: TwoStageProblem) -> GeneralProblem:
    """One product, one level at each site, and plants that are always open."""
    (plants, warehouses), markets = problem.inbound.shape, len(problem.demand)
    sites = np.arange(warehouses + plants)
    return GeneralProblem(
        warehouse_names=problem.warehouse_names,
        plant_names=problem.plant_names,
        market_names=problem.market_names,
        product_names=("goods",),
        size_names=(),
        handles=np.ones((len(sites), 1), np.bool_),
        unit_cost=np.zeros((len(sites), 1)),
        level_site=sites,
        level_decision=sites,
        fixed_cost=np.concatenate([problem.fixed_cost, np.zeros(plants)]),
        capacity=np.concatenate([problem.capacity, problem.supply]),
        product_capacity=np.full((len(sites), 1), np.inf),
        min_throughput=np.zeros(len(sites)),
        size_cost=np.zeros((len(sites), 1)),
        demand=problem.demand[None],
        penalty=np.full((1, markets), np.inf),
        single=np.zeros(markets, np.bool_),
        to_warehouse=np.concatenate([np.full((warehouses, warehouses), np.inf), problem.inbound])[None],
        to_market=np.concatenate([problem.outbound, np.full((plants, markets), np.inf)])[None],
        service_lanes=np.zeros((0, len(sites), markets), np.bool_),
        service_need=np.zeros(0),
        forced=np.concatenate([problem.forced, np.full(plants, OPEN, np.int8)]),
        min_open=problem.min_open,
        max_open=problem.max_open,
    )


def with_plants(problem: TwoStageProblem, opened: Mask) -> Mask:
    """The decisions of the general problem in which these warehouses are open."""
    return np.concatenate([opened, np.ones(len(problem.supply), np.bool_)])


def as_solution(problem: TwoStageProblem, routing: Routing) -> GeneralSolution:
    """A routing as a solution of the general problem."""
    inbound = routing.inbound._replace(source=routing.inbound.source + len(problem.capacity))
    legs = (ProductFlows(np.zeros_like(leg.source), *leg) for leg in (inbound, routing.outbound))
    return GeneralSolution(
        with_plants(problem, routing.open), next(legs), next(legs), np.zeros((1, len(problem.demand)))
    )


def as_routing(problem: TwoStageProblem, solution: GeneralSolution) -> Routing:
    """A solution of the general problem as a routing."""
    warehouses, inbound = len(problem.capacity), solution.to_warehouse
    return Routing(
        solution.open[:warehouses],
        Shipments(inbound.source - warehouses, inbound.target, inbound.quantity),
        Shipments(*solution.to_market[1:]),
    )


def as_duals(problem: TwoStageProblem, duals: GeneralDuals) -> Duals:
    """The prices of the general problem as those of the plain one."""
    capacity, supply = np.split(duals.capacity, [len(problem.capacity)])
    return Duals(supply, capacity, duals.demand[0])
