"""The longer tables, which a page has room for and a terminal has not."""

from formats.results.report.figures import Column, Figures
from formats.results.report.numbers import amounts
from sscwlp import Instance, Result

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


def flows(result: Result, instance: Instance) -> list[Figures]:
    """Every lane in use, with its transport cost."""
    tables = []
    for leg, title in _LEG_TITLES.items():
        moves, costs = getattr(result.flows, leg), getattr(instance.lanes, leg)
        row, column = ({site.name: at for at, site in enumerate(tier)} for tier in instance.ends(leg))
        rates = [costs.item(row[flow.source], column[flow.target]) for flow in moves]
        columns = [
            Column("From", [flow.source for flow in moves], numeric=False),
            Column("To", [flow.target for flow in moves], numeric=False),
            Column("Quantity", amounts(flow.quantity for flow in moves)),
            Column("Per unit", amounts(rates)),
            Column(
                "Transport cost",
                amounts(rate * flow.quantity for rate, flow in zip(rates, moves, strict=True)),
            ),
        ]
        tables.append(Figures(title, columns))
    return tables


def savings(result: Result) -> Figures:
    """The limits that bind, and what one more unit of each would save with the same warehouses open."""
    prices = result.shadow_prices
    limits = {} if prices is None else {"capacity": prices.capacity, "supply": prices.supply}
    rows = sorted(
        (price, name, kind) for kind, named in limits.items() for name, price in named.items() if price < 0
    )
    columns = [
        Column("Site", [name for _, name, _ in rows], numeric=False),
        Column("One more unit of", [kind for _, _, kind in rows], numeric=False),
        Column("Saves up to", amounts(-price for price, _, _ in rows)),
    ]
    return Figures("Limits that cost money", columns)


def assumptions(instance: Instance) -> Figures:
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
        Column("Setting", list(rows), numeric=False),
        Column("Value", list(rows.values()), numeric=False),
    ]
    return Figures("Assumptions", columns)
