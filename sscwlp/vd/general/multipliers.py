"""How each priced row of the general model is weighted in a step, and where its multiplier starts."""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints
from sscwlp.problem.general import GeneralProblem
from sscwlp.vd.general import settings
from sscwlp.vd.general.covers import Covers
from sscwlp.vd.general.network import cheapest_deliveries, rents
from sscwlp.vd.kernels.general.network import GeneralNetwork, row_count, split_rows

_NO_LINKS: Ints = np.zeros(0, np.int64)


class RowScales(NamedTuple):
    """The volume algorithm's scales for every row. `boost` is the least; a weight of 0 leaves a row out."""

    weight: Floats
    boost: Floats
    least: Floats
    most_boost: Floats


def row_scales(problem: GeneralProblem, net: GeneralNetwork, covers: Covers, links: int) -> RowScales:
    """The scales with this many linked feeders. Those for fewer are the first part of them."""
    scales = RowScales(*np.zeros((4, row_count(net, links))))
    weight, boost, least, most_boost = (split_rows(net, vector, _NO_LINKS) for vector in scales)
    sites, feeder, demand = net.sites, net.feeders.site, net.markets.demand

    def largest(by_level: np.ndarray) -> np.ndarray:
        return np.maximum.reduceat(by_level, sites.level_start[:-1])[feeder]

    # A small market's price must go far before it can pay for a warehouse.
    for rows, volumes in (("demand", demand), ("link", net.markets.zone_demand)):
        volume = volumes.sum(axis=0)
        smallness = np.divide(volume.mean(), volume, out=np.ones(len(volume)), where=volume > 0)
        getattr(weight, rows)[:] = volumes
        getattr(boost, rows)[:] = np.maximum(0.4 * smallness, 1.0) ** settings.SMALL_MARKETS
        getattr(most_boost, rows)[:] = settings.MOST_BOOST * smallness
    boost.link[:] *= settings.LINK_BOOST
    least.demand[:] = -np.inf
    weight.service[:], boost.service[:] = demand.sum(), settings.SERVICE_BOOST

    if covers.members[0].sum() < problem.warehouses and sites.capacity.any():
        weight.counts[:] = np.array([problem.min_open > 0, problem.max_open < problem.warehouses])
        weight.counts[:] /= min(sites.capacity.mean(), demand.sum() / max(problem.max_open, 1))
    boost.counts[:] = settings.COUNT_BOOST

    weight.cover[:], boost.cover[:] = net.covers.need, settings.COVER_BOOST

    by_product, has_minimum = sites.by_product[feeder], largest(sites.minimum) > 0
    shares_a_limit = ~by_product | has_minimum | largest(np.isfinite(problem.capacity))
    product_limit = np.minimum(
        largest(np.minimum(sites.product_capacity, sites.capacity[:, None])), net.feeders.most
    )
    weight.feeder[:] = largest(sites.capacity) * shares_a_limit
    weight.feeder_product[:] = product_limit * by_product[:, None]
    boost.feeder[:] = boost.feeder_product[:] = settings.FEEDER_BOOST
    least.feeder[has_minimum] = -np.inf
    np.maximum(scales.most_boost, settings.OTHER_GROWTH * scales.boost, out=scales.most_boost)
    return scales


def first_multipliers(net: GeneralNetwork, scales: RowScales, *, with_rents: bool) -> Floats:
    """Each market pays for its cheapest route and, `with_rents`, its share of every site on it when full."""
    rent = rents(net.sites) * with_rents
    vector = np.zeros(row_count(net, 0))
    prices, weight = split_rows(net, vector, _NO_LINKS), split_rows(net, scales.weight, _NO_LINKS)
    prices.demand[:] = cheapest_deliveries(net, rent)
    prices.feeder[:] = rent[net.feeders.site] * (weight.feeder > 0)
    prices.feeder_product[:] = (rent[net.feeders.site] * (weight.feeder == 0))[:, None]
    return vector
