"""A result as tables of records, from which the CSV file, the workbook and the GeoJSON are written."""

import math
from collections.abc import Iterator
from typing import Any

from formats.base.rows import csv_lines
from formats.results.tables import site_records
from formats.results.tables.columns import ALWAYS, CSV_COLUMNS, Record, columns_of, rows_of
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.rules import rules_in_force
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.result import Result

_SUMMARY = ("instance", "method", "status", "reason", "objective", "lower_bound", "gap", "nodes", "seconds")


def result_tables(instance: Instance, result: Result) -> dict[str, list[dict[str, Any]]]:
    """The sheets of the result's workbook, each as a list of dicts that `pandas.DataFrame` takes as it is.

    The keys are `summary`, `warehouses`, `flows`, `plants`, `markets`, `alternatives`, `service`, `products`
    and `by_product`. A table with nothing to say is empty. `None` stands for no value, and for no limit.
    """
    if not isinstance(instance, Instance) or not isinstance(result, Result):
        raise InputError("result_tables takes an Instance and then its Result")
    tables = sheet_records(result, instance, PlanAnalysis.of_result(instance, result))
    columns = {name: columns_of(records, ALWAYS[name]) for name, records in tables.items()}
    return {
        name: [{key: record.get(key) for key in columns[name]} for record in records]
        for name, records in tables.items()
    }


def plan_csv(result: Result, instance: Instance | None) -> Iterator[str]:
    """Every table in one, told apart by `type`."""
    tables = typed_records(result, instance, PlanAnalysis.of_result(instance, result))
    return csv_lines(rows_of([record for table in tables.values() for record in table], CSV_COLUMNS))


def sheet_records(
    result: Result, instance: Instance | None, analysis: PlanAnalysis | None
) -> dict[str, list[Record]]:
    """Each table by itself, with a `type` only where its records are of several."""
    tables = typed_records(result, instance, analysis)
    for name, records in tables.items():
        for record in records if "type" not in ALWAYS[name] else ():
            del record["type"]
    return tables


def typed_records(
    result: Result, instance: Instance | None, analysis: PlanAnalysis | None
) -> dict[str, list[Record]]:
    """Every table, each record with its `type`. No number is infinite."""
    tables = {"summary": _summary(result, instance, analysis)}
    if result.plan is not None:
        tables |= {
            "warehouses": site_records.warehouses(result, analysis),
            "flows": site_records.flows(result, analysis),
            "plants": site_records.plants(result, analysis),
            "markets": site_records.markets(result, analysis),
            "alternatives": _alternatives(result),
            "by_product": site_records.by_product(result, analysis),
        }
    if analysis is not None:
        tables |= {"service": _service(analysis), "products": _products(analysis)}
    return {name: [_finite(record) for record in tables.get(name, ())] for name in ALWAYS}


def _finite(record: Record) -> Record:
    for key, value in record.items():
        if isinstance(value, float) and not math.isfinite(value):
            record[key] = None
    return record


def _summary(result: Result, instance: Instance | None, analysis: PlanAnalysis | None) -> Iterator[Record]:
    facts = {key: getattr(result, key) for key in (*_SUMMARY, "confirmed_by")} | {
        "status": result.status.value
    }
    if analysis and (service := analysis.service):
        facts |= {"mean_distance": service.mean_distance, "longest_distance": service.longest_distance}
    for kind, values in (("summary", facts), ("cost", result.costs)):
        yield from ({"type": kind, "name": key, "value": v} for key, v in values.items() if v is not None)
    for kind, texts in (("rule", rules_in_force(instance) if instance else []), ("note", result.notes)):
        for number, text in enumerate(texts, 1):
            yield {"type": kind, "name": f"{kind} {number}", "value": text}


def _alternatives(result: Result) -> Iterator[Record]:
    for rank, other in enumerate(result.alternatives, 1):
        yield {
            "type": "alternative",
            "name": rank,
            "value": "; ".join(other.open),
            "cost": other.objective,
            "extra_cost": other.extra_cost,
            "open_plants": "; ".join(other.open_plants) or None,
            "sizes": "; ".join(f"{name}: {size}" for name, size in other.sizes.items()) or None,
        }


def _service(analysis: PlanAnalysis) -> Iterator[Record]:
    if not (service := analysis.service):
        return
    levels = sorted(analysis.instance.service, key=lambda level: level.share)
    required = {level.within: level.share for level in levels}
    for within in sorted({*service.round_distances(), *required}):
        share = service.share_within(within)
        yield {"type": "service", "within": within, "share": share, "required": required.get(within)}


def _products(analysis: PlanAnalysis) -> Iterator[Record]:
    for product in analysis.products.values():
        yield {
            "type": "product",
            "name": product.name,
            "demand": product.demand,
            "quantity": product.served,
            "unserved": product.unserved,
            "transport_cost": product.transport_cost,
            "mean_distance": product.mean_distance,
        }
