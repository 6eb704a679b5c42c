"""`sscwlp check`."""

import json
import math
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer
from rich.console import RenderableType
from rich.text import Text

import formats
import sscwlp
from formats.results.report import figures
from sscwlp import InputError, Instance, Result
from sscwlp.data.lanes import LEGS
from sscwlp.data.sites import LARGEST
from sscwlp.infeasibility.reasons import evident_reason
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.loading import InstancePath, load
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.cli.terminal.delivery import AsJson
from sscwlp_tui.cli.terminal.exits import ExitCode
from sscwlp_tui.cli.terminal.printing import emit, show
from sscwlp_tui.render import amount, safe, table
from sscwlp_tui.render.summary import facts, spaced

COST_TOLERANCE = 1e-6
FAULTS_SHOWN = 20
_TIERS = {"plants": "supply", "warehouses": "capacity", "markets": "demand"}
_SETTINGS = (
    "min_open",
    "max_open",
    "inbound_rate",
    "outbound_rate",
    "direct_rate",
    "road_factor",
    "max_distance",
)

PlanPath = Annotated[
    Path | None, typer.Argument(metavar="PLAN.json", help="A result to recheck and re-cost.")
]


@with_groups
def check(
    path: InstancePath,
    plan: PlanPath = None,
    *,
    as_json: AsJson = False,
    modelling: Modelling,
    reading: Reading,
) -> None:
    """Describe and validate an instance; with a plan, recheck and re-cost it."""
    notes: list[str] = []
    instance = load(path, reading, modelling, notes.append)
    checked = None if plan is None else _recheck(instance, formats.read_result(plan), plan)
    report = _describe(instance) | {"reason": evident_reason(instance), "notes": notes, "plan": checked}
    if as_json:
        emit(json.dumps(report, indent=2, ensure_ascii=False, allow_nan=False))
    else:
        show(spaced([_instance_facts(report), *(_plan_parts(checked) if checked else [])]))
    if checked and checked["faults"]:
        raise typer.Exit(ExitCode.FAILED)
    raise typer.Exit(ExitCode.INFEASIBLE if report["reason"] else ExitCode.DONE)


def _describe(instance: Instance) -> dict[str, Any]:
    report: dict[str, Any] = {"format": "sscwlp-check", "version": 1, "instance": instance.name}
    for tier, key in _TIERS.items():
        sites = getattr(instance, tier)
        total = math.fsum(getattr(site, key) for site in sites)
        report |= {tier: len(sites), key: total if sites and total < math.inf else None}
    tables = zip(LEGS, instance.lanes, strict=True)
    report["lanes"] = {leg: int(np.isfinite(costs).sum()) for leg, costs in tables if costs is not None}
    report["options"] = {key: value for key in _SETTINGS if (value := getattr(instance, key)) is not None}
    for status in ("open", "closed"):
        report[f"forced_{status}"] = [site.name for site in instance.warehouses if site.status == status]
    return report


def _recheck(instance: Instance, result: Result, path: Path) -> dict[str, Any]:
    if result.plan is None or result.objective is None:
        raise InputError(f"{path}: this result holds no plan; its status is {result.status}")
    moved = [flow.quantity for leg in LEGS for flow in getattr(result.flows, leg)]
    if any(abs(quantity) > LARGEST for quantity in [*moved, *result.unserved.values()]):
        raise InputError(f"{path}: a quantity in this plan is above {LARGEST:g}, too large to cost")
    checked = sscwlp.check(instance, result.plan)
    faults = list(checked.faults)
    scale = math.fsum(map(abs, checked.costs.values()))
    if abs(checked.objective - result.objective) > COST_TOLERANCE * scale:
        faults.append(
            f"the plan states a cost of {result.objective:.12g}, but costs {checked.objective:.12g}"
        )
    return {"objective": checked.objective, "costs": checked.costs, "faults": faults}


def _instance_facts(report: dict[str, Any]) -> RenderableType:
    rows = {"Instance": report["instance"]}
    for tier, key in _TIERS.items():
        total = amount(math.inf if report[key] is None else report[key])
        rows[tier.title()] = (
            f"{report[tier]:,}, {key} {total}" if report[tier] else "none; goods start at the warehouses"
        )
    rows["Lanes"] = ", ".join(f"{count:,} {leg}" for leg, count in report["lanes"].items())
    rows["Options"] = ", ".join(f"{key} {value:.12g}" for key, value in report["options"].items())
    rows |= {f"Forced {status}": ", ".join(report[f"forced_{status}"]) for status in ("open", "closed")}
    verdict = (
        safe(f"infeasible: {report['reason']}", "red") if report["reason"] else Text("valid", "bold green")
    )
    notes = [("" if index else "Notes", safe(note)) for index, note in enumerate(report["notes"])]
    return facts(
        [*((label, safe(value)) for label, value in rows.items() if value), *notes, ("Verdict", verdict)]
    )


def _plan_parts(checked: dict[str, Any]) -> list[RenderableType]:
    faults = checked["faults"]
    if not faults:
        return [table(figures.costs(checked["costs"])), Text("The plan meets every rule.", "bold green")]
    lines = [Text("The plan fails its check:", "bold red"), *(safe(f"- {f}") for f in faults[:FAULTS_SHOWN])]
    if len(faults) > FAULTS_SHOWN:
        lines.append(Text(f"- and {len(faults) - FAULTS_SHOWN:,} more; --json lists them all"))
    return [table(figures.costs(checked["costs"])), Text("\n").join(lines)]
