"""The parts of Pyomo that the model is written with.

They come from its kernel layer, which builds a linear row several times faster than `pyomo.environ`.

Import this before Numba, which imports SciPy. Pyomo loads scipy.stats, which takes a second, as soon as it
sees SciPy imported. If it comes first, it can be told to wait until something asks it for SciPy.
"""

from pyomo.common import dependencies
from pyomo.core.expr.numeric_expr import LinearExpression
from pyomo.core.expr.numeric_expr import MonomialTermExpression as Term
from pyomo.core.kernel.block import block
from pyomo.core.kernel.constraint import constraint_tuple, linear_constraint
from pyomo.core.kernel.objective import objective
from pyomo.core.kernel.set_types import IntegerSet
from pyomo.core.kernel.variable import variable, variable_tuple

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

getattr(getattr(dependencies, "DeferredImportCallbackFinder", None), "_callbacks", {}).pop("scipy", None)
