"""The Pyomo model as the text of an LP or MPS file, in the instance's own units."""

import importlib
import io
import re
import tempfile
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Literal

from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.lp.matrix import collector_paused
from sscwlp.lp.model import Form, Model, build_model
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.problem.two_stage import TwoStageProblem

_NAME_LENGTH = 24


def model_text(instance: Instance, kind: Literal["lp", "mps"]) -> str:
    """The whole model, whose optimum is the instance's.

    A name in it has the positions of its sites, which keep it unique, and then a plain spelling of
    theirs: `outbound_2_7_Indore_Delhi` is the flow from the second warehouse to the seventh market.
    """
    if kind not in ("lp", "mps"):
        raise InputError(f"a model is written as lp or mps, not {kind!r}")
    problem = TwoStageReduction(instance).problem
    importlib.import_module("pyomo.kernel")  # gives a block the methods that the writers call
    with collector_paused():
        model = build_model(problem, Form.FULL)
        _fill_empty_rows(model.block)
        labels = _labels(problem, model)
        write = _lp_text if kind == "lp" else _mps_text
        return write(model.block, lambda part: labels.get(id(part)) or _plain(part.name))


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


def _fill_empty_rows(block: Any) -> None:
    """Neither format has a row without a variable, such as that of a market that no lane reaches."""
    for constraint in (*block.supply, *block.balance, *block.demand):
        if next(constraint.terms, None) is None:
            constraint.terms = [(block.open[0], 0.0)]


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "_".join(re.findall("[A-Za-z0-9]+", letters))[:_NAME_LENGTH]


def _labels(problem: TwoStageProblem, model: Model) -> dict[int, str]:
    block, labels = model.block, {}
    plants, warehouses, markets = (
        [_plain(name) for name in names]
        for names in (problem.plant_names, problem.warehouse_names, problem.market_names)
    )
    tiers: list[tuple[str, Sequence[str]]] = [("supply", plants), ("demand", markets)]
    for part, names in tiers + [(part, warehouses) for part in ("open", "balance", "capacity")]:
        for index, each in enumerate(getattr(block, part)):
            labels[id(each)] = f"{part}_{index + 1}_{names[index]}"
    for part, leg, sources, targets in (
        ("inbound", model.inbound, plants, warehouses),
        ("outbound", model.outbound, warehouses, markets),
    ):
        for flow, i, k in zip(getattr(block, part), leg.source.tolist(), leg.target.tolist(), strict=True):
            labels[id(flow)] = f"{part}_{i + 1}_{k + 1}_{sources[i]}_{targets[k]}"
        for link in getattr(block, f"{part}_link"):
            labels[id(link)] = f"link_{labels[id(next(link.terms)[0])]}"
    return labels
