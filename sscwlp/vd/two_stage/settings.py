"""The tuned method's settings. They bear on speed alone.

They come from trials on generated networks, the paper's classes and public instances.
Work is counted in lanes looked at; a million take a few milliseconds.
"""

import math
from typing import NamedTuple

import numpy as np

from sscwlp.vd.kernels.two_stage.network import Network
from sscwlp.vd.kernels.volume import Effort, StepRules

_RULES = StepRules(
    least_share=0.034,
    most_share=0.105,
    usage_share=0.04,
    growth=1.23,
    shrinkage=0.8,
    misses=2,
    review=8,
    patience=0.055,
)
QUICK = Effort(_RULES, 0.007, 48)
THOROUGH = Effort(_RULES._replace(review=20, patience=0.04), 0.004, 80)
"""For a search that branches on clusters, whose prices have further to go after a branch."""
ROOT_RULES = _RULES._replace(
    least_share=0.011, usage_share=0.028, growth=1.14, shrinkage=0.6, misses=5, review=22, patience=0.012
)
ROOT_PACE = 0.009
ROOT_STEPS = 1500
ROUNDING_STEPS = 50
"""The root rounds its fractional solution after every so many steps."""


class Tuning(NamedTuple):
    """The settings that depend on the kind of network."""

    plant_boost: float  # the step of a plant's price, relative to a market's
    most_boost: float  # a market's boost may grow to so many mean demands over its own; 0 keeps it fixed
    fewest_clustered: int  # the search branches on clusters if the root leaves so many warehouses free
    region_share: tuple[float, float]  # of the work, with few warehouses free and with many
    region_credit: float  # successes earn at most so many more regions


EVEN = Tuning(0.45, 0.0, 10**9, (0.1, 0.4), math.inf)
UNEVEN = Tuning(1.0, 100.0, 12, (0.1, 0.15), 3.0)
_UNEVEN_SPREAD = 0.8


def tuning_for(net: Network) -> Tuning:
    """A network is uneven if its demands vary widely or most lanes are missing, as with real towns."""
    uneven = net.demand.std() > _UNEVEN_SPREAD * net.demand.mean() or np.isinf(net.outbound).mean() > 0.5
    return UNEVEN if uneven else EVEN


GENEROUS = 0.2
"""Where lanes are missing, rounding also tries opening every warehouse used more than this."""

PROBE_REACH = 12.0
"""A warehouse is probed if it is within so many typical knapsack lifts of being fixed."""

COUNT_FRACTION = 0.19
CLUSTER_FRACTION = 0.1
"""The number open, in all or in a cluster, may be branched on when it is so far from a whole number."""
USED = 0.1
LEAST_PRIOR = 0.2
"""A candidate's prior is this, plus its relative distance from the other warehouses used more than `USED`."""

TRIAL_SHARE = 0.7
TRIAL_DELAY = 5e6
"""Trying out branches gets at most such a share of the work, after a delay."""
TRIAL_STEPS = 40
MOST_TRIALS = 8
TRIALS_ALIKE = 2
LOOKAHEAD = 4
"""A node tries so many candidates, so many with the same support, and so many after the best."""

MOVE_TRIES = 5
"""The add, drop and swap search ends after so many moves that do not pay."""

REGION_DELAY = 3.3e6
REGION_REFUND = 1.5
"""Searching regions gets its share of the work after a delay; a success earns so many times its cost."""
REGION_SIZES = (6, 16)
REGION_NODES = 40
