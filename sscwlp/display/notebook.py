"""A result as a notebook shows it: a few small tables that follow the notebook's own theme."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from sscwlp.display.html_table import html_table
from sscwlp.display.markup import Markup, element
from sscwlp.display.numbers import MISSING, amount, counted, duration, percent
from sscwlp.display.text_table import TextTable, amount_column, cost_label, cost_table, word_column

_MOST_ROWS = 15
_STYLE = Markup(
    ".sscwlp p{margin:.2em 0}"
    ".sscwlp .tables{display:flex;flex-wrap:wrap;gap:0 2.5em;align-items:start}"
    ".sscwlp .tables>div{margin-top:.8em}"
    "div.sscwlp .tables table{margin:.2em 0;border-collapse:collapse;font-variant-numeric:tabular-nums}"
    "div.sscwlp .tables :is(th,td){padding:.15em .6em;text-align:left}"
    "div.sscwlp .tables .n{text-align:right}"
    ".sscwlp .total{font-weight:bold}"
    ".sscwlp .bar{display:inline-block;width:5em;height:.55em;background:#8884}"
    ".sscwlp .bar i{display:block;height:100%;background:#2f86d1}"
    ".sscwlp .share{display:inline-block;min-width:4em}"
)


def result_html(result: Any) -> str:
    """The HTML for a `Result`, which this module cannot name because the result's module imports it."""
    status = result.status.value.replace("_", " ")
    outcome = "no plan" if result.objective is None else f"cost {amount(result.objective)}"
    facts = [result.method, counted(result.nodes, "node"), duration(result.seconds)]
    if result.gap:
        facts.insert(0, f"lower bound {amount(result.lower_bound)}, gap {percent(result.gap)}")
    lines = [
        element("p", element("b", f"{result.instance or 'Result'}: {status}"), f", {outcome}"),
        element("p", " · ".join(facts), style="opacity:.7"),
        element("p", result.reason) if result.reason else "",
        *(element("p", element("i", f"Note: {note}")) for note in result.notes),
    ]
    tables = element("div", *(_titled(table) for table in _tables(result) if table.rows()), class_="tables")
    return element("div", element("style", _STYLE), *lines, tables, class_="sscwlp")


def _tables(result: Any) -> list[TextTable]:
    flows = result.flows
    warehouses = _shipping(result.open, [*flows.outbound, *flows.transfer])
    plants = _shipping(result.open_plants, [*flows.inbound, *flows.direct])
    sizes = [word_column("Size", (result.sizes.get(name, MISSING) for name in warehouses))]
    short = result.unserved
    return [
        TextTable(
            "Open warehouses",
            [
                word_column("Warehouse", warehouses),
                *(sizes if result.sizes else []),
                amount_column("Ships", warehouses.values()),
            ],
        ),
        TextTable("Plants", [word_column("Plant", plants), amount_column("Ships", plants.values())]),
        cost_table({cost_label(kind, result.costs): cost for kind, cost in result.costs.items()}),
        TextTable(
            "Unserved demand", [word_column("Market", short), amount_column("Unserved", short.values())]
        ),
        TextTable(
            "Alternatives",
            [
                amount_column("Extra cost", (other.extra_cost for other in result.alternatives), signed=True),
                word_column("Open", (_choice(other) for other in result.alternatives)),
            ],
        ),
    ]


def _shipping(opened: Iterable[str], flows: Iterable[Any]) -> dict[str, float | Mapping[str, float]]:
    """What each site ships: by product if there are products, since a result does not know their volumes."""
    units: dict[str, dict[str, float]] = {name: {} for name in opened}
    for flow in flows:
        shipped, product = units.setdefault(flow.source, {}), flow.product or ""
        shipped[product] = shipped.get(product, 0.0) + flow.quantity
    return {name: each if any(each) else math.fsum(each.values()) for name, each in units.items()}


def _choice(other: Any) -> str:
    sized = (f"{name} ({other.sizes[name]})" if name in other.sizes else name for name in other.open)
    return ", ".join([*sized, *(f"plant {name}" for name in other.open_plants)])


def _titled(table: TextTable) -> Markup:
    more = len(table.rows()) - table.totalled - _MOST_ROWS
    rest = element("p", f"and {more:,} more", style="opacity:.7") if more > 0 else ""
    return element("div", element("b", table.title), html_table(table, most=_MOST_ROWS), rest)
