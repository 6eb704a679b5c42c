"""The plan that a solve begins from."""

from pathlib import Path
from typing import Annotated

import typer

import formats
from sscwlp import InputError, Plan

Start = Annotated[
    Path | None,
    typer.Option(
        "--start",
        metavar="PLAN.json",
        help="Begin from the warehouses, plants and sizes of an earlier result.",
        rich_help_panel="Solving",
    ),
]


def starting_plan(path: Path | None) -> Plan | None:
    """The plan of an earlier result."""
    if path is None:
        return None
    plan = formats.read_result(path).plan
    if plan is None:
        raise InputError(f"{path}: this result holds no plan to start from")
    return plan
