"""The Pyomo model as the text of an LP or MPS file."""

import importlib
import io
import tempfile
from pathlib import Path
from typing import Any, Literal

from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.lp.export.figures import within_range
from sscwlp.lp.export.labels import ModelLabels, plain
from sscwlp.lp.matrix import collector_paused
from sscwlp.lp.model import Form, Model, build_model
from sscwlp.problem.general_reduction import GeneralReduction


def model_text(instance: Instance, kind: Literal["lp", "mps"]) -> str:
    """The whole model, whose optimum is the instance's. Its flows are volumes.

    A name in it has the positions of its sites, which keep it unique, and then a plain spelling of
    theirs: `outbound_2_7_Indore_Delhi` is the flow from the second warehouse to the seventh market.
    If numbers had to change for other solvers to read them, comments at the top say how.
    """
    if kind not in ("lp", "mps"):
        raise InputError(f"a model is written as lp or mps, not {kind!r}")
    problem, notes = within_range(GeneralReduction(instance))
    importlib.import_module("pyomo.kernel")  # gives a block the methods that the writers call
    with collector_paused():
        model = build_model(problem, Form.FULL)
        _fill_empty_rows(model)
        labels = ModelLabels(problem).of(model)
        write, comment = (_lp_text, "\\") if kind == "lp" else (_mps_text, "*")
        text = write(model.variables.block, lambda part: labels.get(id(part)) or plain(part.name))
    return "".join(f"{comment} {note}\n" for note in notes) + text


def _lp_text(block: Any, labeler: Any) -> str:
    from pyomo.repn.plugins.lp_writer import LPWriter

    text = io.StringIO()
    LPWriter().write(block, text, labeler=labeler)
    return text.getvalue()


def _mps_text(block: Any, labeler: Any) -> str:
    from pyomo.repn.plugins.mps import ProblemWriter_mps

    # This writer takes only a file name. GLPK and CBC do not know the OBJSENSE section.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mps")
        ProblemWriter_mps()(
            block, str(path), lambda _: True, {"labeler": labeler, "skip_objective_sense": True}
        )
        return path.read_text(encoding="ascii")


def _fill_empty_rows(model: Model) -> None:
    """Neither format has a row without a variable, such as that of a market that no lane reaches."""
    for family in model.keys:
        for constraint in getattr(model.variables.block, family):
            if next(constraint.terms, None) is None:
                constraint.terms = [(model.variables.block.open[0], 0.0)]
