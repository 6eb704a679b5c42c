"""Decide which warehouses to open, and prove that no plan is cheaper.

The names in `__all__`, here and in `generators`, are the public interface; the other modules may change.
"""

from sscwlp.checker import Check, check
from sscwlp.data.checkpoint import Checkpoint
from sscwlp.data.errors import InputError, SolverError
from sscwlp.data.instance import Instance
from sscwlp.data.progress import Control, Phase, Progress
from sscwlp.data.result import Alternative, Flow, Flows, Plan, Result, ShadowPrices, Status
from sscwlp.data.sites import Market, Plant, Warehouse
from sscwlp.solving import solve

__all__ = [
    "Alternative",
    "Check",
    "Checkpoint",
    "Control",
    "Flow",
    "Flows",
    "InputError",
    "Instance",
    "Market",
    "Phase",
    "Plan",
    "Plant",
    "Progress",
    "Result",
    "ShadowPrices",
    "SolverError",
    "Status",
    "Warehouse",
    "check",
    "solve",
]
