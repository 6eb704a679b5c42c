"""A comparison of scenarios as JSON, as CSV, and as tables to read."""

import csv
import io
import json
import math
from typing import Any

from formats.base.cell_text import spreadsheet_text
from sscwlp.display.numbers import MISSING, amounts, percent
from sscwlp.display.text_table import TextColumn, TextTable
from sscwlp.planning.comparison import Comparison, Row

_COST_KINDS = ("fixed", "inbound", "outbound", "direct", "production", "handling", "penalty")


def comparison_json(comparison: Comparison) -> str:
    """One document, with an entry for each scenario."""
    document = {
        "format": "sscwlp-comparison",
        "version": 1,
        "instance": comparison.instance,
        "reference": comparison.reference,
        "scenarios": [_entry(row) for row in comparison.rows],
        "open_in_all": comparison.open_in_all,
    }
    return json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def comparison_csv(comparison: Comparison) -> str:
    """A row for each scenario. Lists of names are joined by semicolons, and each kind of cost is a column."""
    rows = []
    for row in comparison.rows:
        entry = _entry(row)
        costs = entry.pop("costs")
        entry["unserved"] = math.fsum(entry["unserved"].values()) if costs else None
        entry["warehouses"] = len(row.result.open) if costs else None
        entry["open_in_all"] = comparison.open_in_all if costs else []
        entry |= {f"{kind}_cost": costs.get(kind, 0.0) if costs else None for kind in _COST_KINDS}
        rows.append({key: _cell(value) for key, value in entry.items()})
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def cost_figures(comparison: Comparison) -> TextTable:
    """Each scenario's cost beside the reference's."""
    rows = comparison.rows
    results = [row.result for row in rows]
    columns = [
        TextColumn("Scenario", [row.name for row in rows], numeric=False),
        TextColumn("Status", [result.status.value for result in results], numeric=False),
        TextColumn("Cost", amounts(result.objective for result in results)),
        TextColumn("Change", amounts((row.change for row in rows), signed=True)),
        TextColumn("%", [percent(row.relative_change, 1, signed=True) for row in rows]),
        TextColumn("Open", [str(len(result.open)) if result.plan else MISSING for result in results]),
    ]
    if any(result.unserved for result in results):
        short = (math.fsum(result.unserved.values()) if result.plan else None for result in results)
        columns.append(TextColumn("Unserved", amounts(short)))
    if any(result.plan and result.status != "optimal" for result in results):
        columns.append(TextColumn("Gap", [percent(result.gap) for result in results]))
    return TextTable("Scenarios", columns)


def site_figures(comparison: Comparison) -> TextTable:
    """The warehouses that each scenario opens and closes, where it differs from the reference."""
    rows = [row for row in comparison.rows if row.opened or row.closed]
    columns = [
        TextColumn("Scenario", [row.name for row in rows], numeric=False),
        TextColumn("Opens", [", ".join(row.opened) or MISSING for row in rows], numeric=False),
        TextColumn("Closes", [", ".join(row.closed) or MISSING for row in rows], numeric=False),
    ]
    return TextTable(f"Warehouses, against {comparison.reference}", columns)


def _entry(row: Row) -> dict[str, Any]:
    result = row.result
    return {
        "name": row.name,
        "status": result.status.value,
        "objective": result.objective,
        "change": row.change,
        "relative_change": row.relative_change,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "open": result.open,
        "opened": row.opened,
        "closed": row.closed,
        "costs": result.costs,
        "unserved": result.unserved,
        "reason": result.reason,
    }


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        value = "; ".join(value)
    return spreadsheet_text(value) if value and isinstance(value, str) else value
