"""The tuned method's settings. They bear on speed alone.

They come from a stochastic search over generated networks, the paper's classes and public instances.
Work is counted in lanes looked at; a million take a few milliseconds.
"""

from sscwlp.vd.kernels.volume import StepRules

NODE_RULES = StepRules(
    least_share=0.034,
    most_share=0.105,
    usage_share=0.04,
    growth=1.23,
    shrinkage=0.8,
    misses=2,
    review=8,
    patience=0.055,
)
ROOT_RULES = NODE_RULES._replace(
    least_share=0.011, usage_share=0.028, growth=1.14, shrinkage=0.6, misses=5, review=22, patience=0.012
)
PLANT_BOOST = 0.45
"""The step of a plant's price, relative to a market's."""
NODE_PACE = 0.007
ROOT_PACE = 0.009
NODE_STEPS = 48
ROOT_STEPS = 1500
ROUNDING_STEPS = 50
"""The root rounds its fractional solution after every so many steps."""

GENEROUS = 0.2
"""Where lanes are missing, rounding also tries opening every warehouse used more than this."""

PROBE_REACH = 12.0
"""A warehouse is probed if it is within so many typical knapsack lifts of being fixed."""

COUNT_FRACTION = 0.19
"""The number of open warehouses is branched on when it is at least this far from a whole number."""

MOVE_TRIES = 5
"""The add, drop and swap search ends after so many moves that do not pay."""

REGION_SHARE = (0.1, 0.4)
REGION_DELAY = 3.3e6
REGION_REFUND = 1.5
"""Searching regions gets such a share of the work after a delay; a success earns so many times its cost."""
REGION_SIZES = (6, 16)
REGION_NODES = 40
