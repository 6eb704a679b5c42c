"""A result as one HTML page that runs no script and fetches nothing."""

import math
from importlib.resources import files

from formats.results.report import details, figures
from formats.results.report.drawing import draw_map
from formats.results.report.figures import Column, Figures
from formats.results.report.markup import Markup, element
from formats.results.report.numbers import amount, counted, percent
from sscwlp import Instance, Plan, Result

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
        *figures.plan_figures(result, instance),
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
        element("footer", f"Solved by sscwlp: {figures.search_summary(result)}."),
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
        element("p", badge, figures.verdict(result)),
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


def _section(table: Figures) -> Markup:
    columns, count = table.columns, len(table.rows())
    headings = (element("th", c.heading, scope="col", class_="n" if c.numeric else None) for c in columns)
    rows = (Markup(element("tr", *(_cell(column, row) for column in columns)) + "\n") for row in range(count))
    sums = zip(columns, table.total, strict=False)
    total = [element("td", text, class_="n" if column.numeric else None) for column, text in sums]
    grid = element(
        "table",
        element("thead", element("tr", *headings)),
        element("tbody", *rows, element("tr", *total, class_="total") if total else ""),
    )
    return element(
        "section", element("h2", table.title), grid, class_="short" if count <= _SHORT_TABLE else None
    )


def _cell(column: Column, row: int) -> Markup:
    text, share = column.cells[row], column.shares[row] if column.shares else None
    if share is None:
        return element("td", text, class_="n" if column.numeric else None)
    bar = element(
        "span",
        element("i", style=f"width:{min(share, 1):.1%}"),
        class_="bar full" if share > 0.9995 else "bar",
    )
    return element("td", bar, element("span", text, class_="share"), class_="n")
