"""What a template holds: an example in the tables that every network needs, and the other tables empty."""

from collections.abc import Iterator

from formats.base.rows import Row
from formats.instances.standard.columns import COLUMNS, SETTING_NAMES, meaning
from formats.instances.table_writers.sheets import instance_sheets
from sscwlp import Instance, Market, Plant, Warehouse

PURPOSES = {
    "plants": "Where goods are made. If they start at the warehouses, empty this and inbound_rate.",
    "warehouses": "The candidate sites, of which the solver opens the best.",
    "markets": "Who needs how much.",
    "settings": "Transport rates, and rules for the whole network. An empty value is not used.",
    "inbound": "Optional: costs from plants to warehouses. If you fill them in, empty inbound_rate.",
    "outbound": "Optional: costs from warehouses to markets. If you fill them in, empty outbound_rate.",
    "transfer": "Optional: lanes between warehouses, such as from a hub to its depots.",
    "direct": "Optional: lanes from plants straight to markets.",
    "sizes": "Optional: the sizes in which a warehouse can be built. An open one takes exactly one.",
    "products": "Optional: several products. Each market then has a row for each product that it needs.",
    "service": "Optional: how much of the demand must be delivered from nearby.",
}
"""The tables, in the order in which people fill them in."""

_EXAMPLE = Instance(
    plants=[Plant("Antwerp", 5200, lat=51.22, lon=4.4), Plant("Trieste", 3600, lat=45.65, lon=13.78)],
    warehouses=[
        Warehouse("Duisburg", 4000, 150_000, lat=51.43, lon=6.76),
        Warehouse("Leipzig", 3000, 95_000, lat=51.34, lon=12.37),
        Warehouse("Lyon", 2500, 110_000, lat=45.76, lon=4.84),
        Warehouse("Reims", 3500, 120_000, lat=49.26, lon=4.03),
        Warehouse("Linz", 2500, 100_000, lat=48.31, lon=14.29),
        Warehouse("Verona", 3000, 115_000, lat=45.44, lon=10.99),
    ],
    markets=[
        Market("Amsterdam", 650, lat=52.37, lon=4.9),
        Market("Berlin", 900, lat=52.52, lon=13.4),
        Market("Frankfurt", 600, lat=50.11, lon=8.68),
        Market("Hamburg", 550, lat=53.55, lon=9.99),
        Market("Marseille", 400, lat=43.3, lon=5.37),
        Market("Milan", 850, lat=45.46, lon=9.19),
        Market("Munich", 600, lat=48.14, lon=11.58),
        Market("Paris", 1300, lat=48.86, lon=2.35),
        Market("Prague", 400, lat=50.08, lon=14.44),
        Market("Vienna", 650, lat=48.21, lon=16.37),
    ],
    inbound_rate=0.08,
    outbound_rate=0.25,
    road_factor=1.25,
)


def template_tables() -> dict[str, list[Row]]:
    """Each table with its header. The columns that the example fills come first."""
    example = {name: list(rows) for name, rows in instance_sheets(_EXAMPLE, "", every_column=True).items()}
    tables = {name: _filled_first(example.get(name, [COLUMNS[name]])) for name in PURPOSES}
    values = {name: getattr(_EXAMPLE, name) or None for name in SETTING_NAMES if name != "name"}
    tables["settings"] = [COLUMNS["settings"], *sorted(values.items(), key=lambda item: item[1] is None)]
    return tables


def introduction(name: str) -> list[str]:
    """The lines that open the guide of a template called `name`."""
    return [
        "This is a small network, which solves as it stands. Type your own over it.",
        "Use one unit for all quantities, one currency, and one period for demand, limits and fixed costs.",
        "The example has pallets, euros and a year.",
        "A lane costs its rate for each unit and kilometre between the sites.",
        "If you know what each lane costs, list the lanes instead; coordinates are then optional.",
        "Leave empty whatever you do not need. Then run:",
        f"    sscwlp check {name}",
        f"    sscwlp solve {name} -o plan.html",
    ]


def explanations(table: str, rows: list[Row]) -> Iterator[tuple[str, str]]:
    """Each column of a table with its meaning; for the settings, each setting."""
    keys = [row[0] for row in rows[1:]] if table == "settings" else rows[0]
    return ((str(key), meaning(table, str(key))) for key in keys)


def _filled_first(rows: list[Row]) -> list[Row]:
    columns = sorted(zip(*rows, strict=True), key=lambda column: not any(column[1:]))
    return list(zip(*(column if any(column[1:]) else _blank(column) for column in columns), strict=True))


def _blank(column: Row) -> Row:
    return (column[0], *[None] * (len(column) - 1))
