"""The tuned method's settings. They bear on speed alone.

They come from a stochastic search over generated networks, the paper's classes and public instances.
Work is counted in lanes looked at; a million take a few milliseconds.
"""

from sscwlp.vd.kernels.volume import Style

NODE_STYLE = Style(
    margin=1.9,
    window=0.6,
    plant_weight=0.46,
    least_share=0.03,
    most_share=0.12,
    usage_share=0.05,
    growth=1.2,
    shrinkage=0.7,
    misses=3,
    review=8,
    patience=0.045,
    slack=0.017,
)
ROOT_STYLE = NODE_STYLE._replace(
    least_share=0.011, usage_share=0.02, growth=1.08, misses=6, review=25, patience=0.012
)
NODE_PACE = 0.006
ROOT_PACE = 0.01
NODE_STEPS = 60
ROOT_STEPS = 1500
ROUNDING_STEPS = 50
"""The root rounds its fractional solution after every so many steps."""

GENEROUS = 0.2
"""Where lanes are missing, rounding also tries opening every warehouse used more than this."""

PROBE_REACH = 8.0
"""A warehouse is probed if it is within so many typical knapsack lifts of being fixed."""

STRONG_CANDIDATES = 2
STRONG_STEPS = 9
"""Until a warehouse has been branched on, a short climb on each side stands in for its pseudo-costs."""
COUNT_FRACTION = 0.17
"""The number of open warehouses is branched on when it is at least this far from a whole number."""

MOVE_TRIES = 6
"""The add, drop and swap search ends after so many moves that do not pay."""

REGION_SHARE = 0.15
REGION_DELAY = 3.3e6
REGION_REFUND = 3.0
"""Searching regions gets this share of the work after a delay; a success earns so many times its cost."""
REGION_SIZES = (6, 13)
REGION_NODES = 30

WORK_BEFORE_THREADS = 5e6
WORK_PER_THREAD_TASK = 4e6
WORK_PER_CLUSTER_TASK = 5e7
TASKS_PER_WORKER = 3
