"""The columns of the result tables. Programs rely on them, so new ones go after the old."""

from collections.abc import Iterable, Sequence

from formats.base.rows import Cell, Row

Record = dict[str, Cell]

ALWAYS = {
    "summary": ("type", "name", "value"),
    "warehouses": ("name", "status", "quantity", "capacity", "cost", "shadow_price", "reversal_cost"),
    "flows": ("type", "from", "to", "quantity", "unit_cost", "cost"),
    "plants": ("name", "quantity", "capacity", "cost", "shadow_price"),
    "markets": ("name", "quantity", "unserved", "cost", "shadow_price"),
    "alternatives": ("name", "value", "cost", "extra_cost"),
    "service": ("within", "share"),
    "products": ("name",),
    "by_product": ("type", "name", "product", "quantity"),
}
"""Each table, with the columns that it has even if they are empty. Others come if they hold something."""

CSV_COLUMNS = (
    *("type", "name", "from", "to", "quantity", "unit_cost", "cost", "status", "capacity"),
    *("unserved", "shadow_price", "reversal_cost", "extra_cost", "value"),
)

MEANINGS = {
    "quantity": "Shipped by a site, or delivered to a market. With products: units where the row names a "
    "product, and volume elsewhere.",
    "volume": "The quantity times the product's volume.",
    "capacity": "The most that the site may ship. Empty if unlimited, or if it is given by product.",
    "use": "The share taken of the site's tightest limit.",
    "cost": "Of a flow, its transport. Of a site, its fixed cost and its making or handling. Of a market, "
    "its penalty. Together these are the total cost.",
    "unit_cost": "The transport cost of one unit.",
    "fixed_cost": "The part of the cost that is paid for being open.",
    "shadow_price": "The change in total cost for one more unit of capacity, supply or demand, with the same "
    "sites open.",
    "reversal_cost": "The extra cost of the opposite decision for this site. Empty if no plan allows it.",
    "markets": "How many markets the site delivers to.",
    "distance": "The length of the lane, by road.",
    "mean_distance": "The mean length of the deliveries, weighted by volume.",
    "longest_distance": "The length of the longest delivery.",
    "served_by": "The sites that deliver to the market, the largest first.",
    "delivery_cost": "Transport on the last lane alone.",
    "cost_to_serve": "The market's share of every cost on the way to it, fixed costs too, and its penalty. "
    "These sum to the total cost.",
    "cost_per_unit": "The cost to serve, divided by demand.",
    "transport_cost": "Of a product, over every leg.",
    "share": "The share of all demand that is delivered over a last lane no longer than `within`.",
    "required": "The share that a service level asks for.",
    "extra_cost": "What an alternative costs over the best plan.",
}

EVERY_COLUMN = {"size", "sizes", "open_plants", "demand", *MEANINGS}.union(*ALWAYS.values())
"""A result with any other column has been worked on by someone."""


def columns_of(records: Iterable[Record], first: Sequence[str]) -> list[str]:
    """`first`, and then every other key that holds something in some record."""
    filled: dict[str, bool] = dict.fromkeys(first, True)
    for record in records:
        for key, value in record.items():
            filled[key] = filled.get(key, False) or value is not None
    return [key for key, has_value in filled.items() if has_value]


def rows_of(records: Sequence[Record], first: Sequence[str]) -> list[Row]:
    """The header, and a row for each record."""
    columns = columns_of(records, first)
    return [columns, *([record.get(key) for key in columns] for record in records)]
