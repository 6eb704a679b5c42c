"""The general problem as the kernels read it, and its multipliers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import Floats, Ints, Mask

NONE = -1
"""In place of an index: no feeder, no level or no market."""


class Markets(NamedTuple):
    """The demand, and the lanes that reach it. The markets stand zone by zone, not in the problem's order.

    Service levels stand strictest first, and `misses` counts those for which a lane is too long.
    `far_limit` is the volume that may miss each, by a long lane or by going unserved.
    """

    demand: Floats  # product × market
    penalty: Floats  # product × market
    volume: Floats  # market
    single: Mask  # market
    lane_cost: Floats  # layer × site × market
    misses: NDArray[np.uint16]  # site × market; empty without service levels
    far_limit: Floats
    zone_start: Ints  # zone + 1
    zone_of: Ints  # market
    zone_demand: Floats  # product × zone
    zone_cost: Floats  # layer × site × zone: the cheapest lane into it
    some_single: bool
    all_single: bool


class Feeders(NamedTuple):
    """The sites that supply warehouses, upstream first, and their lanes, grouped by the site they lead to."""

    site: Ints  # feeder
    of_site: Ints  # site: its number as a feeder, or NONE
    most: Floats  # feeder × product: the demand that it can reach
    lane_start: Ints  # site + 1
    lane_feeder: Ints  # lane
    lane_cost: Floats  # layer × lane
    cyclic: bool


class Sites(NamedTuple):
    """Each site and its capacity levels. One is `by_product` if its limits or sizes tell products apart."""

    unit_cost: Floats  # site × product; `inf` if it is not handled
    is_source: Mask
    delivers: Mask
    by_product: Mask
    level_start: Ints  # site + 1
    decision: Ints  # level
    fixed_cost: Floats
    capacity: Floats  # finite
    minimum: Floats
    product_capacity: Floats  # level × product
    size_cost: Floats  # level × product; never negative
    warehouses: int


class Tiers(NamedTuple):
    """Groups of sites, each with a cover row of its own. The first is the one that serves the markets."""

    start: Ints  # tier + 1
    site: Ints
    need: Floats  # tier: the capacity that its open sites must have
    least: Ints  # tier: the limits on the number open
    most: Ints


class ProductCovers(NamedTuple):
    """Each tier must also have the capacity for each product alone. These rows are priced.

    Other rows imply them, but one price for all of a tier moves far sooner than those of every market.
    """

    need: Floats  # tier × product; 0 where the tier's sites do not tell the product apart
    weight: Floats  # level × product: the most that the level can pass
    tier: Ints  # site


class GeneralNetwork(NamedTuple):
    """`count_limits` are those on all warehouses. They are priced, since they may span several tiers."""

    markets: Markets
    feeders: Feeders
    sites: Sites
    covers: ProductCovers
    count_limits: Floats
    unit_price: float  # a typical cost of one unit of volume


class Rows(NamedTuple):
    """A number for each priced row: views of one vector of multipliers, or of slopes.

    A feeder's rows say that what other sites take from it is what it lets through, in all and by product.
    A link says that what it sends toward one zone is at most that zone's demand, and nothing if it is
    closed. Only undecided feeders have links; `link_of` gives each one's place among them, or NONE.
    """

    demand: Floats  # product × market
    service: Floats
    counts: Floats  # the least and the most
    cover: Floats  # tier × product
    feeder: Floats
    feeder_product: Floats  # feeder × product
    link: Floats  # linked feeder × product × zone
    link_of: Ints


def row_count(net: GeneralNetwork, links: int) -> int:
    """The length of a vector of rows, with this many linked feeders."""
    demand, feeders = net.markets.demand, len(net.feeders.site)
    unlinked = (
        demand.size + len(net.markets.far_limit) + 2 + net.covers.need.size + feeders * (1 + len(demand))
    )
    return unlinked + links * net.markets.zone_demand.size


def split_rows(net: GeneralNetwork, vector: Floats, link_of: Ints) -> Rows:
    """Views of the parts of one vector."""
    (products, markets), feeders = net.markets.demand.shape, len(net.feeders.site)
    service = products * markets
    count = service + len(net.markets.far_limit)
    feeder = count + 2 + net.covers.need.size
    feeder_product = feeder + feeders
    link = feeder_product + feeders * products
    return Rows(
        vector[:service].reshape(products, markets),
        vector[service:count],
        vector[count : count + 2],
        vector[count + 2 : feeder].reshape(-1, products),
        vector[feeder:feeder_product],
        vector[feeder_product:link].reshape(feeders, products),
        vector[link:].reshape(-1, *net.markets.zone_demand.shape),
        link_of,
    )
