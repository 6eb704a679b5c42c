"""The parts of Pyomo that the model is written with.

They come from its kernel layer, which builds a linear row several times faster than `pyomo.environ`.
"""

import importlib
import sys


def _import_pyomo() -> None:
    """Import Pyomo but not scipy.stats, which would add a second to every solve.

    Pyomo loads scipy.stats as soon as it sees SciPy imported, before or after itself, and Numba imports
    SciPy. With SciPy imported but out of sight, Pyomo waits until something asks it for SciPy.
    """
    if "pyomo" not in sys.modules:
        scipy = importlib.import_module("scipy")
        del sys.modules["scipy"]
        try:
            importlib.import_module("pyomo")
        finally:
            sys.modules["scipy"] = scipy


_import_pyomo()

from pyomo.core.expr.numeric_expr import LinearExpression  # noqa: E402
from pyomo.core.expr.numeric_expr import MonomialTermExpression as Term  # noqa: E402
from pyomo.core.kernel.block import block  # noqa: E402
from pyomo.core.kernel.constraint import constraint_tuple, linear_constraint  # noqa: E402
from pyomo.core.kernel.objective import objective  # noqa: E402
from pyomo.core.kernel.set_types import IntegerSet  # noqa: E402
from pyomo.core.kernel.variable import variable, variable_tuple  # noqa: E402

__all__ = [
    "IntegerSet",
    "LinearExpression",
    "Term",
    "block",
    "constraint_tuple",
    "linear_constraint",
    "objective",
    "variable",
    "variable_tuple",
]
