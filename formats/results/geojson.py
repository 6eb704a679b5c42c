"""A plan as GeoJSON (RFC 7946): a point for each site, and a line for each flow."""

import json
import math
from typing import Any

from formats.results.tables.columns import Record
from formats.results.tables.records import typed_records
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LEGS
from sscwlp.data.result import Result
from sscwlp.data.sites import Site

OPENING = '{"type": "FeatureCollection", "generator": "sscwlp",'

_Position = tuple[float, float]


def require_places(instance: Instance) -> None:
    """Raise an InputError unless some site is on the globe."""
    sites = [*instance.plants, *instance.warehouses, *instance.markets]
    if not any(site.lat is not None for site in sites):
        have = "only x and y, on a plane" if any(site.x is not None for site in sites) else "no coordinates"
        raise InputError(f"GeoJSON needs lat and lon, but the sites have {have}; write .csv or .xlsx instead")


def plan_geojson(result: Result, instance: Instance) -> str:
    """The properties are the columns of the result tables. What has no place has a null geometry."""
    require_places(instance)
    tables = typed_records(result, instance, PlanAnalysis.of_result(instance, result))
    ends = {
        leg: [{site.name: _position(site) for site in tier} for tier in instance.ends(leg)] for leg in LEGS
    }
    features = []
    for flow in tables["flows"]:
        sources, targets = ends[str(flow["type"])]
        features.append(_feature(_line(sources[str(flow["from"])], targets[str(flow["to"])]), flow))
    for tier in ("markets", "warehouses", "plants"):
        records = {record["name"]: record for record in tables[tier]}
        for site in getattr(instance, tier):
            point = (at := _position(site)) and {"type": "Point", "coordinates": at}
            features.append(_feature(point, records.get(site.name, {"type": site.kind, "name": site.name})))
    summary = {record["name"]: record["value"] for record in tables["summary"] if record["type"] != "cost"}
    listing = ",\n".join(map(_json, features))
    return f'{OPENING} "summary": {_json(summary)}, "features": [\n{listing}\n]}}\n'


def _feature(geometry: dict[str, Any] | None, record: Record) -> dict[str, Any]:
    properties = {key: value for key, value in record.items() if value is not None}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _position(site: Site) -> _Position | None:
    """Longitude from -180 to 180, then latitude."""
    if site.lat is None or site.lon is None:
        return None
    return (site.lon if abs(site.lon) <= 180 else round(math.remainder(site.lon, 360), 10)), site.lat


def _line(start: _Position | None, end: _Position | None) -> dict[str, Any] | None:
    """The shorter way round, cut in two where that crosses the antimeridian."""
    if start is None or end is None:
        return None
    if abs(start[0]) == 180:
        start = math.copysign(180, end[0]), start[1]
    if abs(end[0]) == 180:
        end = math.copysign(180, start[0]), end[1]
    if abs(end[0] - start[0]) <= 180:
        return {"type": "LineString", "coordinates": [start, end]}
    edge = math.copysign(180, start[0])
    before, after = 180 - abs(start[0]), 180 - abs(end[0])
    crossing = start[1] + (end[1] - start[1]) * before / (before + after)
    return {"type": "MultiLineString", "coordinates": [[start, (edge, crossing)], [(-edge, crossing), end]]}


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
