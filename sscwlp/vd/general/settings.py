"""The general decomposition's settings. They bear on speed alone.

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
NODE_PACE = 0.007
ROOT_PACE = 0.009
NODE_STEPS = 48
ROOT_STEPS = 1500
ROUNDING_STEPS = 100
"""The root rounds its fractional solution after every so many steps."""

ZONES = 3.0
MOST_BOOST = 100.0
OTHER_GROWTH = 5.0
LINK_GAIN = 0.001
SMALL_MARKETS = 0.75
FEEDER_BOOST = 0.45
LINK_BOOST = 1.0
SERVICE_BOOST = 5.0
COUNT_BOOST = 0.5
COVER_BOOST = 1.0
"""The step of each kind of multiplier, relative to that of a large market."""

PROBE_REACH = 6.0
"""A decision is probed if it is within so many typical knapsack lifts of being fixed."""

COUNT_FRACTION = 0.19
"""The number of open warehouses is branched on when it is at least this far from a whole number."""

UPSTREAM_FIRST = 0.1
"""A feeder is branched on before other sites when its use is at least this far from 0 and 1."""

DIVES = True
DIVE_SHARE = 0.3
TIGHT = 1.1
ENUMERATED = 14
WASTE = 0.35
FOLLOW = 0.05
ROUNDING_SHARE = 0.15
REGION_SHARE = (0.1, 0.5)
REGION_DELAY = 2e7
REGION_REFUND = 1.5
"""Searching regions gets such a share of the work after a delay; a success earns so many times its cost."""
REGION_SIZES = (4, 12)

FIRST_LANES = 4.0
"""The first try at a set's assignment frees so many lanes for each open site, and each further try more."""
LANE_GROWTH = 4.0
FIRST_NODES = 50
NODE_GROWTH = 8.0
WORTH_ASSIGNING = 0.5
