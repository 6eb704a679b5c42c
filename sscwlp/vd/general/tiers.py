"""Sort the sites into tiers, each of which has cover rows of its own."""

import numpy as np

from sscwlp.data.arrays import Mask
from sscwlp.problem.general import GeneralProblem


def tiers_of(problem: GeneralProblem, supplies: Mask, lanes_to_markets: Mask) -> Mask:
    """The sites of each: the warehouses by their number of lanes from a market, and then the plants."""
    delivers = lanes_to_markets.any(axis=1)
    is_warehouse = np.arange(problem.sites) < problem.warehouses
    layers, placed = [delivers & is_warehouse], delivers | ~is_warehouse
    while (layer := supplies[:, layers[-1]].any(axis=1) & ~placed).any():
        layers.append(layer)
        placed = placed | layer
    layers[0] = layers[0] | ~placed
    return np.array([tier for tier in (*layers, ~is_warehouse) if tier.any()])


def captive_markets(problem: GeneralProblem, supplies: Mask, delivers: Mask, tiers: Mask) -> Mask:
    """For each tier, the markets whose goods cannot go round it."""
    return np.array([~_reached(problem.is_source, supplies, delivers, tier) for tier in tiers])


def _reached(sources: Mask, supplies: Mask, delivers: Mask, avoided: Mask) -> Mask:
    """The markets that goods can reach without passing the `avoided` sites."""
    reached = sources & ~avoided
    while (further := supplies[reached].any(axis=0) & ~avoided & ~reached).any():
        reached = reached | further
    return np.asarray(delivers[reached].any(axis=0))
