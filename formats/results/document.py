"""A result as JSON. Keys that this version does not know are passed over, since later ones may add some.

Version 2 is for a result that a reader of version 1 would take for another plan: one with plants to open,
sizes, transfers or products. `notes` changes no plan, so it is written in either.
"""

import json
import math
from collections.abc import Callable
from dataclasses import asdict, fields
from typing import Any, TypeVar

from formats.base.notes import shown
from formats.base.strict_json import parse_document
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.lanes import LEGS
from sscwlp.data.plan import Flow, Flows
from sscwlp.data.result import Alternative, Result, ShadowPrices, Status

KIND = "sscwlp-result"
_ALWAYS = ("instance", "method", "status", "objective", "lower_bound", "gap", "nodes", "seconds", "open")
PLAIN_VERSION, GENERAL_VERSION = 1, 2
T = TypeVar("T")


def result_document(result: Result) -> dict[str, Any]:
    """The result as plain data, with `None` for every number that is not finite."""
    version = GENERAL_VERSION if _is_general(result) else PLAIN_VERSION
    document = {"format": KIND, "version": version} | {key: getattr(result, key) for key in _ALWAYS}
    if result.open_plants or "plant_fixed" in result.costs:
        document["open_plants"] = result.open_plants
    if result.sizes:
        document["sizes"] = result.sizes
    flows = {
        leg: list(map(_flow_document, getattr(result.flows, leg)))
        for leg in LEGS
        if leg in ("inbound", "outbound") or getattr(result.flows, leg) or leg in result.costs
    }
    document |= {"costs": result.costs, "flows": flows, "confirmed_by": result.confirmed_by}
    optional = {
        "reason": result.reason,
        "unserved": result.unserved,
        "shadow_prices": result.shadow_prices and asdict(result.shadow_prices),
        "alternatives": list(map(_alternative_document, result.alternatives)),
        "reversals": result.reversals,
        "plant_reversals": result.plant_reversals,
        "notes": list(map(str, result.notes)),
    }
    for key, value in optional.items():
        if value or (key == "unserved" and "penalty" in result.costs):
            document[key] = value
    return _finite(document)


def _is_general(result: Result) -> bool:
    prices = vars(result.shadow_prices).values() if result.shadow_prices else ()
    return (
        bool(result.open_plants or result.sizes or result.flows.transfer or result.plant_reversals)
        or any(plan.open_plants or plan.sizes for plan in result.alternatives)
        or not result.costs.keys().isdisjoint(("plant_fixed", "transfer"))
        or any(flow.product is not None for leg in LEGS for flow in getattr(result.flows, leg))
        or any(isinstance(each, dict) for figures in (result.unserved, *prices) for each in figures.values())
    )


def _flow_document(flow: Flow) -> dict[str, Any]:
    product = {} if flow.product is None else {"product": flow.product}
    return {"from": flow.source, "to": flow.target, **product, "quantity": flow.quantity}


def _alternative_document(alternative: Alternative) -> dict[str, Any]:
    values = asdict(alternative)
    return {key: value for key, value in values.items() if value or key not in ("open_plants", "sizes")}


def result_json(result: Result) -> str:
    """The result as a JSON document that ends in a newline."""
    return json.dumps(result_document(result), indent=2, allow_nan=False) + "\n"


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def parse_result(text: str) -> Result:
    """A saved result. A plan from elsewhere needs only `open`, `flows` and the `objective` it claims."""
    document = parse_document(text, KIND, GENERAL_VERSION)
    for key in ("objective", "open", "flows"):
        if key not in document:
            raise InputError(f"it is not a result: there is no {key!r} key")
    given = {key: value for key, value in document.items() if value is not None}
    values = {key: parse(given[key], key) for key, parse in _PARSERS.items() if key in given}
    unstated: dict[str, Any] = {"instance": "", "method": "", "status": Status.INTERRUPTED}
    return Result(**(unstated | values))


def _expect(value: Any, kind: type[T], what: str, where: str) -> T:
    if not isinstance(value, kind) or isinstance(value, bool):
        raise InputError(f"{where} must be {what}, not {shown(value)}")
    return value


def _text(value: Any, where: str) -> str:
    return _expect(value, str, "text", where)


def _number(value: Any, where: str) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e300:
        raise InputError(f"{where} must be a finite number, not {shown(value)}")
    return float(value)


def _list_of(parse: Callable[[Any, str], T]) -> Callable[[Any, str], list[T]]:
    return lambda value, where: [
        parse(item, f"{where}[{index}]") for index, item in enumerate(_expect(value, list, "a list", where))
    ]


def _map_of(parse: Callable[[Any, str], T]) -> Callable[[Any, str], dict[str, T]]:
    return lambda value, where: {
        key: parse(item, f"{where}[{shown(key)}]")
        for key, item in _expect(value, dict, "an object", where).items()
    }


def _record(make: Callable[..., T], parsers: dict[str, Any]) -> Callable[[Any, str], T]:
    def parse(value: Any, where: str) -> T:
        found = _expect(value, dict, "an object", where)
        return make(*(parser(found.get(key), f"{where}.{key}") for key, parser in parsers.items()))

    return parse


def _optional(parse: Callable[[Any, str], T], absent: Callable[[], Any] = lambda: None) -> Any:
    return lambda value, where: absent() if value is None else parse(value, where)


def _figure(value: Any, where: str) -> float | dict[str, float]:
    return _map_of(_number)(value, where) if isinstance(value, dict) else _number(value, where)


def _status(value: Any, where: str) -> Status:
    if _text(value, where) not in list(Status):
        raise InputError(f"unknown status {shown(value)}{suggestion(value, map(str, Status))}")
    return Status(value)


def _flows(value: Any, where: str) -> Flows:
    flow = _record(Flow, {"from": _text, "to": _text, "quantity": _number, "product": _optional(_text)})
    legs = _map_of(_list_of(flow))(value, where)
    for leg in legs.keys() - set(LEGS):
        raise InputError(f"{where}: unknown leg {shown(leg)}{suggestion(leg, LEGS)}")
    return Flows(**legs)


_PARSERS: dict[str, Callable[[Any, str], Any]] = {
    **dict.fromkeys(("instance", "method", "confirmed_by", "reason"), _text),
    **dict.fromkeys(("objective", "lower_bound", "gap", "seconds"), _number),
    **dict.fromkeys(("open", "open_plants", "notes"), _list_of(_text)),
    **dict.fromkeys(("reversals", "plant_reversals"), _map_of(_optional(_number))),
    "status": _status,
    "nodes": lambda value, where: _expect(value, int, "a whole number", where),
    "sizes": _map_of(_text),
    "costs": _map_of(_number),
    "unserved": _map_of(_figure),
    "flows": _flows,
    "shadow_prices": _record(ShadowPrices, {key.name: _map_of(_figure) for key in fields(ShadowPrices)}),
    "alternatives": _list_of(
        _record(
            Alternative,
            {
                "open": _list_of(_text),
                "objective": _number,
                "extra_cost": _number,
                "open_plants": _optional(_list_of(_text), list),
                "sizes": _optional(_map_of(_text), dict),
            },
        )
    ),
}
