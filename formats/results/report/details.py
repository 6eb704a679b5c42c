"""The longer tables, which a page has room for and a terminal has not."""

from sscwlp import Instance, Result
from sscwlp.display.numbers import amounts
from sscwlp.display.text_table import TextColumn, TextTable

_LEG_TITLES = {
    "inbound": "Plants to warehouses",
    "direct": "Plants to markets",
    "outbound": "Warehouses to markets",
}
_SETTINGS = {
    "min_open": "Fewest warehouses open",
    "max_open": "Most warehouses open",
    "inbound_rate": "Inbound rate",
    "outbound_rate": "Outbound rate",
    "direct_rate": "Direct rate",
    "road_factor": "Road factor",
    "max_distance": "Longest delivery",
}


def flows(result: Result, instance: Instance) -> list[TextTable]:
    """Every lane in use, with its transport cost."""
    tables = []
    for leg, title in _LEG_TITLES.items():
        moves, costs = getattr(result.flows, leg), getattr(instance.lanes, leg)
        row, column = ({site.name: at for at, site in enumerate(tier)} for tier in instance.ends(leg))
        rates = [costs.item(row[flow.source], column[flow.target]) for flow in moves]
        columns = [
            TextColumn("From", [flow.source for flow in moves], numeric=False),
            TextColumn("To", [flow.target for flow in moves], numeric=False),
            TextColumn("Quantity", amounts(flow.quantity for flow in moves)),
            TextColumn("Per unit", amounts(rates)),
            TextColumn(
                "Transport cost",
                amounts(rate * flow.quantity for rate, flow in zip(rates, moves, strict=True)),
            ),
        ]
        tables.append(TextTable(title, columns))
    return tables


def savings(result: Result) -> TextTable:
    """The limits that bind, and what one more unit of each would save with the same warehouses open."""
    prices = result.shadow_prices
    limits = {} if prices is None else {"capacity": prices.capacity, "supply": prices.supply}
    rows = sorted(
        (price, name, kind) for kind, named in limits.items() for name, price in named.items() if price < 0
    )
    columns = [
        TextColumn("Site", [name for _, name, _ in rows], numeric=False),
        TextColumn("One more unit of", [kind for _, _, kind in rows], numeric=False),
        TextColumn("Saves up to", amounts(-price for price, _, _ in rows)),
    ]
    return TextTable("Limits that cost money", columns)


def assumptions(instance: Instance) -> TextTable:
    """The rules that the plan was made under, which its reader did not see being typed."""
    rows = {
        text: f"{getattr(instance, key):,.12g}"
        for key, text in _SETTINGS.items()
        if getattr(instance, key) is not None
    }
    for status in ("open", "closed"):
        if names := [site.name for site in instance.warehouses if site.status == status]:
            rows[f"Forced {status}"] = ", ".join(names)
    columns = [
        TextColumn("Setting", list(rows), numeric=False),
        TextColumn("Value", list(rows.values()), numeric=False),
    ]
    return TextTable("Assumptions", columns)
