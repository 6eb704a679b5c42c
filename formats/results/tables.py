"""A result as tables: a workbook with a sheet for each, or one CSV file with a `type` column."""

import math
from collections.abc import Iterator

from formats.base.keys import LEG_ENDS
from formats.base.rows import Cell, Row, csv_lines
from sscwlp.data.instance import Instance
from sscwlp.data.result import Result

_Record = dict[str, Cell]
_SUMMARY = ("instance", "method", "status", "reason", "objective", "lower_bound", "gap", "nodes", "seconds")
_SHEETS = {
    "summary": ("type", "name", "value"),
    "warehouses": ("name", "status", "quantity", "capacity", "cost", "shadow_price", "reversal_cost"),
    "flows": ("type", "from", "to", "quantity", "unit_cost", "cost"),
    "plants": ("name", "quantity", "capacity", "cost", "shadow_price"),
    "markets": ("name", "quantity", "unserved", "cost", "shadow_price"),
    "alternatives": ("name", "value", "cost", "extra_cost"),
}
_COLUMNS = (
    *("type", "name", "from", "to", "quantity", "unit_cost", "cost", "status", "capacity"),
    *("unserved", "shadow_price", "reversal_cost", "extra_cost", "value"),
)


def plan_csv(result: Result, instance: Instance | None) -> Iterator[str]:
    records = [record for table in _tables(result, instance).values() for record in table]
    return csv_lines(_rows(_COLUMNS, records))


def plan_workbook(result: Result, instance: Instance | None) -> bytes:
    from formats.base.workbook import workbook_bytes

    tables = _tables(result, instance)
    return workbook_bytes({name: _rows(_SHEETS[name], table) for name, table in tables.items() if table})


def _rows(columns: tuple[str, ...], records: list[_Record]) -> list[Row]:
    def cell(value: Cell) -> Cell:
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return [columns, *([cell(record.get(key)) for key in columns] for record in records)]


def _tables(result: Result, instance: Instance | None) -> dict[str, list[_Record]]:
    tables = {"summary": _summary(result)}
    if result.plan is None:
        return tables
    tables["warehouses"] = _warehouses(result, instance, result.plan.throughput())
    tables["flows"] = [record for leg in LEG_ENDS for record in _flows(result, instance, leg)]
    tables["plants"] = _plants(result, instance)
    tables["markets"] = _markets(result, instance)
    tables["alternatives"] = [
        {
            "type": "alternative",
            "name": rank,
            "value": "; ".join(other.open),
            "cost": other.objective,
            "extra_cost": other.extra_cost,
        }
        for rank, other in enumerate(result.alternatives, 1)
    ]
    return tables


def _summary(result: Result) -> list[_Record]:
    facts = {key: getattr(result, key) for key in (*_SUMMARY, "confirmed_by")}
    return [
        {"type": kind, "name": key, "value": value}
        for kind, values in (("summary", facts), ("cost", result.costs))
        for key, value in values.items()
        if value is not None
    ]


def _site(kind: str, name: str, quantity: float, result: Result, priced: str) -> _Record:
    price = getattr(result.shadow_prices, priced, {}).get(name)
    return {"type": kind, "name": name, "quantity": quantity, "shadow_price": price}


def _warehouses(result: Result, instance: Instance | None, shipped: dict[str, float]) -> list[_Record]:
    sites = {site.name: site for site in instance.warehouses} if instance else {}
    records, opened = [], set(result.open)
    for name in dict.fromkeys([*sites, *result.open, *result.reversals]):
        quantity = shipped.get(name, 0.0)
        record = _site("warehouse", name, quantity, result, "capacity")
        record |= {
            "status": "open" if name in opened else "closed",
            "reversal_cost": result.reversals.get(name),
        }
        if site := sites.get(name):
            cost = site.fixed_cost + site.unit_cost * quantity if name in opened else 0.0
            record |= {"capacity": site.capacity, "cost": cost}
        records.append(record)
    return records


def _plants(result: Result, instance: Instance | None) -> list[_Record]:
    sites = {site.name: site for site in instance.plants} if instance else {}
    made = dict.fromkeys(sites, 0.0)
    for flow in result.flows.inbound + result.flows.direct:
        made[flow.source] = made.get(flow.source, 0.0) + flow.quantity
    records = []
    for name, quantity in made.items():
        records.append(_site("plant", name, quantity, result, "supply"))
        if site := sites.get(name):
            records[-1] |= {"capacity": site.supply, "cost": site.unit_cost * quantity + 0.0}
    return records


def _markets(result: Result, instance: Instance | None) -> list[_Record]:
    penalties = {site.name: site.penalty or 0.0 for site in instance.markets} if instance else {}
    served = dict.fromkeys([*penalties, *result.unserved], 0.0)
    for flow in result.flows.outbound + result.flows.direct:
        served[flow.target] = served.get(flow.target, 0.0) + flow.quantity
    records = []
    for name, quantity in served.items():
        short = result.unserved.get(name, 0.0)
        cost = penalties[name] * short if name in penalties else None
        records.append(_site("market", name, quantity, result, "demand") | {"unserved": short, "cost": cost})
    return records


def _flows(result: Result, instance: Instance | None, leg: str) -> Iterator[_Record]:
    costs = getattr(instance.lanes, leg) if instance else None
    row, column = (
        {site.name: index for index, site in enumerate(sites)}
        for sites in (instance.ends(leg) if instance else ((), ()))
    )
    for source, target, quantity in getattr(result.flows, leg):
        record: _Record = {"type": leg, "from": source, "to": target, "quantity": quantity}
        if costs is not None and source in row and target in column:
            unit_cost = costs.item(row[source], column[target])
            record |= {"unit_cost": unit_cost, "cost": unit_cost * quantity}
        yield record
