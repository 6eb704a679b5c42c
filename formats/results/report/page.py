"""A result as one HTML page that runs no script and fetches nothing."""

import math
from importlib.resources import files

from formats.results.report import details, plan_tables
from formats.results.report.maps.drawing import draw_map
from sscwlp import Instance, Plan, Result
from sscwlp.display.html_table import html_table
from sscwlp.display.markup import Markup, element
from sscwlp.display.numbers import amount, counted, percent
from sscwlp.display.text_table import TextTable

_HEAD = Markup(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
)
_SHORT_TABLE = 12
"""A table of more rows may be split across printed pages."""


def render(result: Result, instance: Instance) -> str:
    """The page for a result of `instance`."""
    title = result.instance or "Warehouse plan"
    style = Markup(files("formats.results.report").joinpath("page.css").read_text(encoding="utf-8"))
    tables = [
        *plan_tables.plan_figures(result, instance),
        details.savings(result),
        details.assumptions(instance),
        *details.flows(result, instance),
    ]
    body = element(
        "main",
        _header(title, result, instance),
        element("p", result.reason, class_="reason") if result.reason else "",
        _tiles(result, instance) if result.plan else "",
        draw_map(instance, result.plan or Plan([])) or "",
        *(_section(table) for table in tables if table.rows()),
        element("footer", f"Solved by sscwlp: {plan_tables.search_summary(result)}."),
    )
    head = element("head", _HEAD, element("title", title), element("style", style))
    return f"<!DOCTYPE html>\n{element('html', head, element('body', body), lang='en')}\n"


def _header(title: str, result: Result, instance: Instance) -> Markup:
    tiers = (
        (instance.plants, "plant"),
        (instance.warehouses, "candidate warehouse"),
        (instance.markets, "market"),
    )
    badge = element("b", result.status.value.replace("_", " "), class_=f"status {result.status.value}")
    return element(
        "header",
        element("p", " · ".join(counted(len(tier), noun) for tier, noun in tiers if tier), class_="size"),
        element("h1", title),
        element("p", badge, plan_tables.verdict(result)),
    )


def _tiles(result: Result, instance: Instance) -> Markup:
    demand = math.fsum(market.demand for market in instance.markets)
    short = math.fsum(result.unserved.values())
    tiles = [
        (
            "Total cost",
            amount(result.objective),
            f"{amount((result.objective or 0.0) / demand)} per unit of demand" if demand else "",
        ),
        ("Warehouses open", f"{len(result.open):,}", f"of {len(instance.warehouses):,}"),
        ("Demand served", amount(demand - short), f"{amount(short)} unserved" if short else "all of it"),
        ("Gap", percent(result.gap), f"lower bound {amount(result.lower_bound)}"),
    ]
    return element(
        "dl",
        *(element("div", element("dt", a), element("dd", b), element("dd", c)) for a, b, c in tiles),
    )


def _section(table: TextTable) -> Markup:
    short = len(table.rows()) <= _SHORT_TABLE
    return element(
        "section", element("h2", table.title), html_table(table), class_="short" if short else None
    )
