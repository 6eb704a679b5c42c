"""The general decomposition's settings. They bear on speed alone.

Work is counted in lanes looked at; a million take a few milliseconds.
"""

from sscwlp.vd.kernels.volume import Effort, StepRules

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
LINKED_ZONES = 12.0
"""The number of zones over the square root of that of markets. Links need finer ones to be strong."""
LINK_GAIN = 0.001
"""Links are kept if they raise the root's bound by this share."""

SMALL_MARKETS = 0.75
"""A small market's step grows with this power of its smallness."""
FEEDER_BOOST = 0.45
LINK_BOOST = 1.0
SERVICE_BOOST = 5.0
COUNT_BOOST = 0.5
COVER_BOOST = 1.0
"""The step of each kind of multiplier, relative to that of a large market."""
MOST_BOOST = 100.0
OTHER_GROWTH = 5.0
"""How far a step may grow while its row stays violated: that of a market of mean size, and any other."""

PROBE_REACH = 6.0
"""A decision is probed if it is within so many typical knapsack lifts of being fixed."""

COUNT_FRACTION = 0.19
"""The number of open warehouses is branched on when it is at least this far from a whole number."""

UPSTREAM_FIRST = 0.1
"""A feeder is branched on before other sites when its use is at least this far from 0 and 1."""

ROUNDING_SHARE = 0.15
"""The share of the work that goes into rounding, once there is a plan."""
TIGHT = 1.1
ENUMERATED = 14
"""Where a tier has under this much of a product's need, rounding tries every choice among so many sites."""
WASTE = 0.35
FOLLOW = 0.05
"""It charges this share of a fixed cost for capacity that may go unused, and this for a site little used."""

DIVE_SHARE = 0.3
"""Each step of a dive opens this share of the sites that are still to open."""
REGION_SHARE = (0.1, 0.5)
REGION_DELAY = 2e7
REGION_REFUND = 1.5
"""Searching regions gets such a share of the work after a delay; a success earns so many times its cost."""
REGION_SIZES = (4, 12)

WORTH_ASSIGNING = 0.5
"""With single sourcing, a rounded set is assigned only if its bound leaves this share of the gap."""
FIRST_LANES = 4.0
LANE_GROWTH = 4.0
"""HiGHS's first attempt at an assignment gets so many lanes for each site, the next so many times more."""
FIRST_NODES = 50
NODE_GROWTH = 8.0
"""The same for the nodes of its tree."""

PACKING_WORK = 5e6
"""The budget of our own first attempt at an assignment. Each further one has twice as much."""
PACKING_ROOT = Effort(ROOT_RULES, 0.003, 300)
PACKING_NODE = Effort(NODE_RULES, 0.003, 40)
PACKING_AIM = 3e-4
PACKING_STEP = 5e-5
"""The rise that a node's steps are sized for, and the first rise of the threshold, as shares of the cost."""
PACKING_AGAIN = 0.25
"""A node that forbids this share of its pairs is bounded again before it is split."""
EXCHANGE_SHARE = 0.3
LEAST_PASSES = 300
"""Exchanges get this share of the budget, but so many passes over the orders while the best plan is poor."""
FIRST_FINE = 0.1
"""Their first price for overload, relative to the mean cost of a unit."""
