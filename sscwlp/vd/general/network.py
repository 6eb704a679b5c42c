"""Lay out a general problem for the kernels."""

import math

import numpy as np

from sscwlp.data.arrays import CLOSED, FREE, Floats, Ints, Mask
from sscwlp.problem.general import GeneralProblem
from sscwlp.vd.general import settings
from sscwlp.vd.general.tiers import captive_markets, tiers_of
from sscwlp.vd.general.zones import market_zones
from sscwlp.vd.kernels.general.network import NONE, Feeders, GeneralNetwork, Markets, ProductCovers, Sites


def general_network(problem: GeneralProblem) -> GeneralNetwork:
    """Every array is made afresh, so that the kernels always see the same types."""
    supplies, delivers = lane_graph(problem)
    reach = markets_reached(supplies, delivers) @ problem.demand.T * problem.handles
    sites = _sites(problem, np.asarray(delivers.any(axis=1)), reach)
    limits = np.array([problem.min_open, problem.max_open], np.float64)
    covers = _product_covers(problem, sites, supplies, delivers)
    markets = _markets(problem, bool((problem.forced[: problem.sites][supplies.any(axis=1)] == FREE).any()))
    net = GeneralNetwork(markets, _feeders(problem, supplies, reach), sites, covers, limits, 1.0)
    total = problem.demand.sum()
    typical = float(
        (np.abs(cheapest_deliveries(net, rents(sites))) * net.markets.demand).sum() / (total or 1.0)
    )
    return net._replace(unit_price=typical or _any_price(problem))


def lane_graph(problem: GeneralProblem) -> tuple[Mask, Mask]:
    """Which site has a lane to which site, and to which market, for any product. Closed ones have none."""
    may_open = problem.forced[: problem.sites] != CLOSED
    supplies = np.zeros((problem.sites, problem.sites), np.bool_)
    supplies[:, : problem.warehouses] = np.isfinite(problem.to_warehouse).any(axis=0)
    delivers = np.isfinite(problem.to_market).any(axis=0) & problem.demand.any(axis=0)
    return supplies & may_open[:, None] & may_open, delivers & may_open[:, None]


def markets_reached(supplies: Mask, delivers: Mask) -> Mask:
    """The markets that each site can reach by any route."""
    feeders, reached = supplies.any(axis=1), delivers.copy()
    onward = supplies[feeders].astype(np.float32)
    while True:
        further = reached[feeders] | (onward @ reached.astype(np.float32) > 0)
        if (further == reached[feeders]).all():
            return reached
        reached[feeders] = further


def strictest_first(problem: GeneralProblem) -> Ints:
    """The order in which the kernels hold the service levels."""
    return np.argsort(problem.service_lanes.sum(axis=(1, 2)), kind="stable")


def rents(sites: Sites) -> Floats:
    """What a unit of volume must pay at each site to cover its cheapest level's costs when that is full."""
    usable = sites.capacity > 0
    rent = np.divide(sites.fixed_cost, sites.capacity, out=np.full(len(usable), np.inf), where=usable)
    least = np.minimum.reduceat(rent + sites.size_cost.min(axis=1), sites.level_start[:-1])
    return np.where(np.isfinite(least), least, 0.0)


def cheapest_deliveries(net: GeneralNetwork, rent: Floats) -> Floats:
    """The least cost of a unit of each product in each market, if each site charges `rent`; 0 if none."""
    markets, feeders, sites = net.markets, net.feeders, net.sites
    source, target = (
        feeders.site[feeders.lane_feeder],
        np.repeat(np.arange(len(rent)), np.diff(feeders.lane_start)),
    )
    prices = markets.penalty.copy()
    for p, price in enumerate(prices):
        own = sites.unit_cost[:, p] + rent
        leaving = np.where(sites.is_source, own, np.inf)
        for _ in range(len(feeders.site)):
            before = leaving.copy()
            np.minimum.at(
                leaving, target, leaving[source] + feeders.lane_cost[p % len(feeders.lane_cost)] + own[target]
            )
            if (leaving == before).all():
                break
        np.minimum(
            price, (markets.lane_cost[p % len(markets.lane_cost)] + leaving[:, None]).min(axis=0), out=price
        )
    return np.where(np.isfinite(prices) & (markets.demand > 0), prices, 0.0)


def dearest_plan(problem: GeneralProblem) -> float:
    """More than any plan can cost. A node with such a bound has no plan."""

    def most(costs: Floats, axis: tuple[int, ...]) -> Floats:
        return np.max(costs, axis=axis, where=np.isfinite(costs), initial=0.0)

    handling = most(problem.unit_cost, (1,)) + problem.size_cost.max(initial=0.0)
    passing = most(problem.to_warehouse, (0, 2)) + handling
    upstream = passing[np.isfinite(problem.to_warehouse).any(axis=(0, 2))].sum() + handling.max()
    unit = np.maximum(most(problem.to_market, (0, 1)) + upstream, most(problem.penalty, (0,)))
    return 1.01 * float(problem.fixed_cost.sum() + unit @ problem.demand.sum(axis=0)) or 1.0


def _any_price(problem: GeneralProblem) -> float:
    """Where the cheapest routes are free, the other lanes set the scale."""
    costs = np.concatenate(
        [table.ravel() for table in (problem.to_market, problem.to_warehouse, problem.penalty)]
    )
    costs = np.abs(costs[np.isfinite(costs) & (costs != 0)])
    return float(np.quantile(costs, 0.1)) if len(costs) else 1.0


def _markets(problem: GeneralProblem, may_link: bool) -> Markets:
    volume = problem.demand.sum(axis=0)
    fineness = settings.LINKED_ZONES if may_link else settings.ZONES
    zones = market_zones(problem.to_market[0], volume, int(fineness * math.sqrt(len(volume))))
    order, sizes = np.concatenate(zones), [len(zone) for zone in zones]
    start = np.cumsum([0, *sizes])
    demand, lane_cost = problem.demand.take(order, axis=1), problem.to_market.take(order, axis=2)
    misses = (~problem.service_lanes).sum(axis=0)[:, order] if len(problem.service_need) else np.zeros((0, 0))
    return Markets(
        demand=demand,
        penalty=problem.penalty.take(order, axis=1),
        volume=volume[order],
        single=problem.single[order],
        lane_cost=lane_cost,
        misses=np.ascontiguousarray(misses, np.uint16),
        far_limit=volume.sum() * (1 + 1e-12) - problem.service_need[strictest_first(problem)],
        zone_start=start,
        zone_of=np.repeat(np.arange(len(zones)), sizes),
        zone_demand=np.add.reduceat(demand, start[:-1], axis=1),
        zone_cost=np.minimum.reduceat(lane_cost, start[:-1], axis=2),
        some_single=bool(problem.single.any()),
        all_single=bool(problem.single[volume > 0].all()),
    )


def _sites(problem: GeneralProblem, delivers: Mask, reach: Floats) -> Sites:
    """Limits are lowered to the demand within reach, and what all sizes of a site cost moves to the site."""
    start = np.searchsorted(problem.level_site, np.arange(problem.sites + 1))
    site, handled = problem.level_site, problem.handles[problem.level_site]
    common = np.minimum.reduceat(problem.size_cost, start[:-1])
    size_cost = problem.size_cost - common[site]
    size_cost = np.where(handled, size_cost, np.max(size_cost, axis=1, where=handled, initial=0.0)[:, None])
    binding = (problem.product_capacity < reach[site]) & (handled.sum(axis=1) > 1)[:, None]
    apart = binding.any(axis=1) | (np.ptp(size_cost, axis=1) > 0)
    return Sites(
        unit_cost=np.where(problem.handles, problem.unit_cost + common, np.inf),
        is_source=problem.is_source.copy(),
        delivers=delivers,
        by_product=np.logical_or.reduceat(apart, start[:-1]),
        level_start=start,
        decision=problem.level_decision.astype(np.int64),
        fixed_cost=problem.fixed_cost.astype(np.float64),
        capacity=np.minimum(problem.capacity, np.minimum(problem.product_capacity, reach[site]).sum(axis=1)),
        minimum=problem.min_throughput.astype(np.float64),
        product_capacity=np.where(binding, problem.product_capacity, np.inf),
        size_cost=size_cost,
        warehouses=problem.warehouses,
    )


def _feeders(problem: GeneralProblem, supplies: Mask, reach: Floats) -> Feeders:
    site, cyclic = _upstream_first(supplies)
    of_site = np.full(problem.sites, NONE)
    of_site[site] = np.arange(len(site))
    target, source = np.nonzero(supplies.T)
    return Feeders(
        site=site,
        of_site=of_site,
        most=reach[site],
        lane_start=np.searchsorted(target, np.arange(problem.sites + 1)),
        lane_feeder=of_site[source],
        lane_cost=np.ascontiguousarray(problem.to_warehouse[:, source, target]),
        cyclic=cyclic,
    )


def _upstream_first(supplies: Mask) -> tuple[Ints, bool]:
    """The feeders, each after those that supply it as far as cycles allow, and whether there are any."""
    waiting, order = supplies.any(axis=1), list[int]()
    while (ready := waiting & ~supplies[waiting].any(axis=0)).any():
        order += np.flatnonzero(ready).tolist()
        waiting &= ~ready
    return np.array(order + np.flatnonzero(waiting).tolist(), np.int64), bool(waiting.any())


def _product_covers(problem: GeneralProblem, sites: Sites, supplies: Mask, delivers: Mask) -> ProductCovers:
    members = tiers_of(problem, supplies, delivers)
    must_meet = np.where(np.isinf(problem.penalty), problem.demand, 0.0)
    need = captive_markets(problem, supplies, delivers, members) @ must_meet.T
    tier = members.argmax(axis=0)
    limit = np.minimum(sites.product_capacity, sites.capacity[:, None]) * problem.handles[problem.level_site]
    told_apart = members[:, problem.level_site] @ (limit < sites.capacity[:, None])
    weight = np.minimum(limit, need[tier[problem.level_site]])
    return ProductCovers(np.where(told_apart, need * (1 - 1e-9), 0.0), weight, tier)
