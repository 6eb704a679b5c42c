"""`sscwlp check`."""

import json
import math
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import RenderableType
from rich.text import Text

import formats
from formats.base.notes import located
from formats.results.report import plan_tables
from formats.runs.check import describe, recheck
from sscwlp.infeasibility.reasons import evident_reason
from sscwlp_tui.cli.options.groups import with_groups
from sscwlp_tui.cli.options.loading import InstancePath, load
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.cli.terminal.delivery import AsJson
from sscwlp_tui.cli.terminal.exits import ExitCode
from sscwlp_tui.cli.terminal.printing import emit, show
from sscwlp_tui.render import amount, counted, percent, safe, table
from sscwlp_tui.render.summary import facts, spaced

FAULTS_SHOWN = 20
_TIERS = {"plants": "supply", "warehouses": "capacity", "markets": "demand"}
_NO_TIER = {"plants": "none; goods start at the warehouses", "warehouses": "none; plants serve the markets"}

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
    checked = None
    if plan is not None:
        result = formats.read_result(plan)
        with located(str(plan)):
            checked = recheck(instance, result)
    report = describe(instance) | {"reason": evident_reason(instance), "notes": notes, "plan": checked}
    if as_json:
        emit(json.dumps(report, indent=2, ensure_ascii=False, allow_nan=False))
    else:
        show(spaced([_instance_facts(report), *(_plan_parts(checked) if checked else [])]))
    if checked and checked["faults"]:
        raise typer.Exit(ExitCode.FAILED)
    raise typer.Exit(ExitCode.INFEASIBLE if report["reason"] else ExitCode.DONE)


def _instance_facts(report: dict[str, Any]) -> RenderableType:
    rows = {"Instance": report["instance"]}
    for tier, key in _TIERS.items():
        total = amount(math.inf if report[key] is None else report[key])
        by_volume = " by volume" if report.get("products") and report[key] is not None else ""
        rows[tier.title()] = f"{report[tier]:,}, {key} {total}{by_volume}" if report[tier] else _NO_TIER[tier]
    rows["Lanes"] = ", ".join(f"{count:,} {leg}" for leg, count in report["lanes"].items())
    rows["Options"] = ", ".join(
        key if value is True else f"{key} {value:.12g}" for key, value in report["options"].items()
    )
    for status in ("open", "closed"):
        plants = [f"plant {name}" for name in report.get(f"forced_{status}_plants", [])]
        rows[f"Forced {status}"] = ", ".join(report[f"forced_{status}"] + plants)
    rows |= _general_facts(report) if "rules" in report else {}
    verdict = (
        safe(f"infeasible: {report['reason']}", "red") if report["reason"] else Text("valid", "bold green")
    )
    notes = [("" if index else "Notes", safe(note)) for index, note in enumerate(report["notes"])]
    return facts(
        [*((label, safe(value)) for label, value in rows.items() if value), *notes, ("Verdict", verdict)]
    )


def _general_facts(report: dict[str, Any]) -> dict[str, str]:
    levels = [f"{percent(level['share'], 1)} within {amount(level['within'])}" for level in report["service"]]
    return {
        "Demand": amount(report["products"]) if report["products"] else "",
        "Service": ", ".join(levels),
        "One source": counted(report["single_sourced"], "market") if report["single_sourced"] else "",
        "Rules": ", ".join(report["rules"]),
    }


def _plan_parts(checked: dict[str, Any]) -> list[RenderableType]:
    faults = checked["faults"]
    if not faults:
        return [table(plan_tables.costs(checked["costs"])), Text("The plan meets every rule.", "bold green")]
    lines = [Text("The plan fails its check:", "bold red"), *(safe(f"- {f}") for f in faults[:FAULTS_SHOWN])]
    if len(faults) > FAULTS_SHOWN:
        lines.append(Text(f"- and {len(faults) - FAULTS_SHOWN:,} more; --json lists them all"))
    return [table(plan_tables.costs(checked["costs"])), Text("\n").join(lines)]
