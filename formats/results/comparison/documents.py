"""A comparison of scenarios for programs: as JSON, and as a record for each scenario."""

import csv
import io
import json
from typing import Any

from formats.base.cell_text import spreadsheet_text
from formats.base.rows import Cell
from formats.results.tables.columns import Record
from sscwlp.planning.comparison import Comparison, ScenarioOutcome

FIRST_COLUMNS = ("name", "status", "objective", "change", "relative_change", "lower_bound", "gap", "open")
_COST_KINDS = ("fixed", "inbound", "outbound", "direct", "production", "handling", "penalty")
"""These have a column whether or not any scenario has such a cost."""


def comparison_json(comparison: Comparison) -> str:
    """One document, with an entry for each scenario."""
    rows = comparison.rows
    document = {
        "format": "sscwlp-comparison",
        "version": 1,
        "instance": comparison.instance.name,
        "reference": comparison.reference,
        "scenarios": [_entry(row) | more for row, more in zip(rows, _further(rows), strict=True)],
        "open_in_all": comparison.open_in_all,
    }
    if any(row.result.open_plants for row in rows):
        document["plants_open_in_all"] = comparison.plants_open_in_all
    if notes := notes_of(comparison):
        document["notes"] = notes
    return json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def comparison_csv(comparison: Comparison) -> str:
    """A row for each scenario."""
    records = scenario_records(comparison)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(records[0])
    for record in records:
        writer.writerow(spreadsheet_text(c) if c and isinstance(c, str) else c for c in record.values())
    return text.getvalue()


def scenario_records(comparison: Comparison) -> list[Record]:
    """Lists of names are joined by semicolons, and each kind of cost is a column."""
    rows, open_in_all = comparison.rows, comparison.open_in_all
    kinds = dict.fromkeys([*_COST_KINDS, *(kind for row in rows for kind in row.result.costs)])
    records = []
    for row, more in zip(rows, _further(rows), strict=True):
        entry = _entry(row)
        costs = entry.pop("costs")
        entry["unserved"] = row.unserved
        entry["warehouses"] = len(row.result.open) if costs else None
        entry["open_in_all"] = open_in_all if costs else []
        entry |= {f"{kind}_cost": costs.get(kind, 0.0) if costs else None for kind in kinds}
        records.append({key: _cell(value) for key, value in (entry | more).items()})
    return records


def notes_of(comparison: Comparison) -> list[str]:
    """The warnings from reading the instance, each once."""
    return list(dict.fromkeys(note for row in comparison.rows for note in row.result.notes))


def _entry(row: ScenarioOutcome) -> dict[str, Any]:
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
        "opened": row.sites.opened,
        "closed": row.sites.closed,
        "costs": result.costs,
        "unserved": result.unserved,
        "reason": result.reason,
    }


def _further(rows: list[ScenarioOutcome]) -> list[dict[str, Any]]:
    """The keys that are there only if some scenario has the matter."""
    entries: list[dict[str, Any]] = [{} for _ in rows]
    has_plants, has_sizes = any(row.result.open_plants for row in rows), any(row.result.sizes for row in rows)
    has_service = any(row.service for row in rows)
    for entry, row in zip(entries, rows, strict=True):
        if has_plants:
            entry["open_plants"] = row.result.open_plants
            entry |= {"opened_plants": row.sites.opened_plants, "closed_plants": row.sites.closed_plants}
        if has_sizes:
            entry |= {"sizes": row.result.sizes, "resized": list(row.sites.resized)}
        if has_service:
            entry["mean_distance"] = row.service and row.service.mean_distance
            entry["longest_distance"] = row.service and row.service.longest_distance
    return entries


def _cell(value: Any) -> Cell:
    if isinstance(value, dict):
        value = [f"{name}: {size}" for name, size in value.items()]
    return "; ".join(value) if isinstance(value, list) else value
