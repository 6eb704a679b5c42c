"""The further tables, which a page or a workbook has room for and a terminal has not."""

from collections.abc import Mapping

from formats.results.report.site_tables import distance_columns
from sscwlp import Instance, Result
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.rules import rules_in_force
from sscwlp.analysis.shipments import grouped
from sscwlp.data.lanes import LEGS
from sscwlp.display.text_table import TextTable, amount_column, share_column, word_column

_LEG_TITLES = {
    "inbound": "Plants to warehouses",
    "transfer": "Warehouses to warehouses",
    "outbound": "Warehouses to markets",
    "direct": "Plants to markets",
}


def flows(analysis: PlanAnalysis) -> list[TextTable]:
    """Every flow with its transport cost, the largest first, in a table for each leg."""
    tables = []
    for leg, moved in grouped(analysis.shipments, lambda shipment: shipment.leg).items():
        moved.sort(key=lambda shipment: -shipment.volume)
        by_product = [word_column("Product", (each.product or "" for each in moved))]
        columns = [
            word_column("From", (each.source for each in moved)),
            word_column("To", (each.target for each in moved)),
            *(by_product if analysis.instance.products else []),
            amount_column("Quantity", (each.quantity for each in moved)),
            *distance_columns("Distance", (each.distance for each in moved), analysis.distance_unit),
            amount_column("Per unit", (each.unit_cost for each in moved)),
            amount_column("Transport cost", (each.cost for each in moved)),
        ]
        tables.append(TextTable(_LEG_TITLES[leg], columns).with_total("Transport cost"))
    return tables


def service(analysis: PlanAnalysis) -> TextTable:
    """The share of demand that is delivered within each of a few round distances."""
    known, unit = analysis.service, analysis.distance_unit
    shares = {distance: known.share_within(distance) for distance in known.round_distances()} if known else {}
    columns = [
        amount_column(f"Within, {unit}" if unit else "Within", shares),
        share_column("Share of demand", shares.values(), bars=False),
    ]
    return TextTable("Delivery distance", columns)


def savings(result: Result) -> TextTable:
    """The limits that bind, and what one more unit of each would save with the same sites open."""
    prices = result.shadow_prices
    rows = []
    for kind, named in (
        {} if prices is None else {"capacity": prices.capacity, "supply": prices.supply}
    ).items():
        for name, price in named.items():
            if isinstance(price, Mapping):
                rows += [(each, name, f"{kind} of {product}") for product, each in price.items()]
            else:
                rows.append((price, name, kind))
    rows = sorted(row for row in rows if row[0] < 0)
    columns = [
        word_column("Site", (name for _, name, _ in rows)),
        word_column("One more unit of", (kind for _, _, kind in rows)),
        amount_column("Saves up to", (-price for price, _, _ in rows)),
    ]
    return TextTable("Limits that cost money", columns)


def assumptions(instance: Instance) -> TextTable:
    """The rules and rates that the plan was made under, which its reader did not see being typed."""
    rows = [("Rule", rule) for rule in rules_in_force(instance, most_names=None)]
    for key in (*(f"{leg}_rate" for leg in LEGS), "road_factor"):
        if (value := getattr(instance, key)) is not None:
            rows.append((key.replace("_", " ").capitalize(), f"{value:,.12g}"))
    columns = [
        word_column("Setting", (name for name, _ in rows)),
        word_column("Value", (text for _, text in rows)),
    ]
    return TextTable("Assumptions", columns)
