"""Decide which warehouses to open, and prove that no plan is cheaper.

The names in `__all__`, here and in `generators`, are the public interface; the other modules may change.
"""

from sscwlp.checker import Check, check
from sscwlp.data.checkpoint import Checkpoint
from sscwlp.data.errors import InputError, SolverError
from sscwlp.data.instance import Instance
from sscwlp.data.plan import Flow, Flows, Plan
from sscwlp.data.products import Product
from sscwlp.data.progress import Control, Phase, Progress
from sscwlp.data.result import Alternative, Result, ShadowPrices, Status
from sscwlp.data.rules import ServiceLevel
from sscwlp.data.sites import Market, Plant, Size, Warehouse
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
    "Product",
    "Progress",
    "Result",
    "ServiceLevel",
    "ShadowPrices",
    "Size",
    "SolverError",
    "Status",
    "Warehouse",
    "check",
    "solve",
]
