"""The tables of a result that every view shows: the terminal, the page and the workbook."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from formats.results.report import site_tables
from sscwlp import Result
from sscwlp.analysis.changes import SiteChanges
from sscwlp.analysis.costs import costs_that_apply
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.shipments import cost_of, volume_of
from sscwlp.display.numbers import MISSING, amount
from sscwlp.display.text_table import (
    TextColumn,
    TextTable,
    amount_column,
    cost_label,
    cost_table,
    share_column,
    word_column,
)


def plan_tables(result: Result, analysis: PlanAnalysis, *, full: bool = False) -> list[TextTable]:
    """Every table that has something to say, in reading order. `full` is for views with room."""
    by_kind = costs(costs_that_apply(result.costs, analysis.instance))
    warehouses = site_tables.warehouses(analysis, full=full)
    tables = [
        *([warehouses, by_kind] if full else [by_kind, warehouses]),
        site_tables.plants(analysis, full=full),
        transfers(analysis),
        products(analysis),
        service_levels(analysis),
        site_tables.unserved(analysis),
        alternatives(result),
        reversals(result),
    ]
    return [table for table in tables if table.rows()]


def costs(by_kind: Mapping[str, float]) -> TextTable:
    """The cost of each kind."""
    return cost_table({cost_label(kind, by_kind): cost for kind, cost in by_kind.items()})


def transfers(analysis: PlanAnalysis) -> TextTable:
    """What moves between warehouses, all products together."""
    lanes = [moved for (leg, _, _), moved in analysis.lanes.items() if leg == "transfer"]
    columns = [
        word_column("From", (moved[0].source for moved in lanes)),
        word_column("To", (moved[0].target for moved in lanes)),
        amount_column("Volume" if analysis.instance.products else "Quantity", map(volume_of, lanes)),
        amount_column("Transport cost", map(cost_of, lanes)),
    ]
    return TextTable("Transfers", columns)


def products(analysis: PlanAnalysis) -> TextTable:
    """Each product, in its own units."""
    totals = analysis.products.values()
    distances = (product.mean_distance for product in totals)
    columns = [
        word_column("Product", analysis.products),
        amount_column("Demand", (product.demand for product in totals)),
        amount_column("Served", (product.served for product in totals)),
        amount_column("Transport cost", (product.transport_cost for product in totals)),
        *site_tables.distance_columns("Mean delivery", distances, analysis.distance_unit),
    ]
    return TextTable("Products", columns)


def service_levels(analysis: PlanAnalysis) -> TextTable:
    """What each service level asks, and what the plan gives."""
    levels, unit = analysis.service_levels, analysis.distance_unit
    columns = [
        word_column("Within", (f"{amount(level.within)} {unit}".strip() for level, _ in levels)),
        share_column("Required", (level.share for level, _ in levels), bars=False),
        share_column("Reached", (reached for _, reached in levels)),
    ]
    return TextTable("Service levels", columns)


def alternatives(result: Result) -> TextTable:
    """The cheapest choices of sites, each by how it differs from the best."""
    found = result.alternatives
    changes = [SiteChanges.between(result, other) for other in found]
    columns = [
        amount_column("Rank", range(1, len(found) + 1)),
        amount_column("Cost", (other.objective for other in found)),
        amount_column("Extra cost", (other.extra_cost for other in found), signed=True),
        *change_columns(changes, [other.sizes for other in found]),
    ]
    return TextTable("Alternatives", columns)


def change_columns(changes: Sequence[SiteChanges], sizes: Sequence[Mapping[str, str]]) -> list[TextColumn]:
    """What each of some plans opens, closes and resizes. `sizes` are those that each plan has."""

    def sites(warehouses: list[str], plants: list[str], sized: Mapping[str, str]) -> str:
        names = [f"{name} ({sized[name]})" if name in sized else name for name in warehouses]
        return ", ".join([*names, *(f"plant {name}" for name in plants)]) or MISSING

    opened = (
        sites(each.opened, each.opened_plants, sized) for each, sized in zip(changes, sizes, strict=True)
    )
    columns = [
        word_column("Opens", opened),
        word_column("Closes", (sites(each.closed, each.closed_plants, {}) for each in changes)),
    ]
    resized = [", ".join(f"{name} {a} to {b}" for name, (a, b) in each.resized.items()) for each in changes]
    if any(resized):
        columns.append(word_column("Resizes", (text or MISSING for text in resized)))
    return columns


def reversals(result: Result) -> TextTable:
    """The cost of each opposite decision, the closest calls first."""
    rows = [(name, name in result.open, cost) for name, cost in result.reversals.items()]
    rows += [
        (f"plant {name}", name in result.open_plants, cost) for name, cost in result.plant_reversals.items()
    ]
    rows.sort(key=lambda row: math.inf if row[2] is None else row[2])
    extra = amount_column("Extra cost", (cost for _, _, cost in rows), signed=True)
    columns = [
        word_column("Site" if result.plant_reversals else "Warehouse", (name for name, _, _ in rows)),
        word_column("If it were", ("closed" if is_open else "open" for _, is_open, _ in rows)),
        replace(extra, cells=["no plan" if cell == MISSING else cell for cell in extra.cells]),
    ]
    return TextTable("Reversing one decision", columns)
