"""The methods: where each is found, and which model it works on."""

from collections.abc import Callable
from importlib import import_module

from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.problem.general_reduction import GeneralReduction
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.search.monitor import Reduction
from sscwlp.search.options import PAPER_METHODS, Outcome

_MODULES = {
    "vd": "sscwlp.vd.method",
    "highs": "sscwlp.lp.mip.method",
    "milp": "sscwlp.lp.mip.method",
    **dict.fromkeys(PAPER_METHODS, "sscwlp.paper.method"),
}


def reduction_for(instance: Instance, method: str | None) -> Reduction:
    """The instance as the problem that the method works on."""
    lacking = TwoStageReduction.lacks(instance)
    if lacking and method in PAPER_METHODS:
        raise InputError(
            f"method {method} solves the paper's model, which lacks what this instance uses: "
            f"{', '.join(lacking)}. Leave the method out, or choose highs or milp"
        )
    return (
        GeneralReduction(instance) if lacking or method in ("highs", "milp") else TwoStageReduction(instance)
    )


def runner_of(method: str | None) -> Callable[..., Outcome]:
    """The method's `run(problem, options, monitor)`. It is imported only now: Numba and Pyomo are slow."""
    import_module("sscwlp.lp.algebra")  # Pyomo starts a second sooner if it comes before Numba
    return import_module(_MODULES[str(method)]).run
