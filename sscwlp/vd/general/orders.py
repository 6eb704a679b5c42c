"""Demand in the pieces that are routed as one."""

from typing import NamedTuple

import numpy as np

from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.problem.general import GeneralProblem


class Orders(NamedTuple):
    """An order is a market's demand for one product, or the `whole` demand of a single-sourced market.

    `mix` has its volume of each product, and `penalty` the cost of leaving all of it unserved.
    """

    market: Ints
    whole: Mask
    mix: Floats  # order × product
    volume: Floats
    penalty: Floats

    @classmethod
    def of(cls, problem: GeneralProblem) -> "Orders":
        """The orders of a problem, the whole ones first."""
        single = np.flatnonzero(problem.single)
        product, market = np.nonzero(problem.demand * ~problem.single)
        parts = np.zeros((len(market), len(problem.demand)))
        parts[np.arange(len(market)), product] = problem.demand[product, market]
        market, mix = np.concatenate([single, market]), np.vstack([problem.demand.T[single], parts])
        penalty = (np.where(mix > 0, problem.penalty.T[market], 0.0) * mix).sum(axis=1)
        return cls(market, np.arange(len(market)) < len(single), mix, mix.sum(axis=1), penalty)
