"""Planners' habits in random combination: the synonyms, layouts and clutter all at once."""

import csv
import io
import random

import pytest
from openpyxl import Workbook

import formats
from sscwlp import Instance, Market, Plant, Warehouse
from tests.support.tables import facts

TIER_WORDS = {
    "plant": ["Plant", "Factory", "supplier", "PLANT_ID", "Plant Name", "Source"],
    "warehouse": [
        "Warehouse",
        "DC",
        "WH",
        "depot",
        "Hub",
        "dcName",
        "Candidate site",
        "Facility",
        "Distribution Center",
    ],
    "market": [
        "Market",
        "Customer",
        "store",
        "Region",
        "RDC",
        "Customer Zone",
        "City",
        "Destination",
        "cust_id",
    ],
}
HEADERS = {
    "supply": ["Supply", "Capacity", "Max supply (t)", "Production capacity", "plant_cap"],
    "capacity": ["Capacity", "DC Cap", "Throughput", "max_capacity", "Capacity (tonnes/year)"],
    "fixed_cost": ["Fixed Cost", "fixedCosts", "Opening cost (EUR)", "Annual rent", "FIXED_COST"],
    "unit_cost": ["Var Cost", "cost_per_unit", "Variable cost (EUR/t)", "Unit cost"],
    "demand": ["Demand", "Demand (in tonnes)", "annual_demand", "Requirement", "Demand 2027"],
    "lane": ["Cost", "cost_per_unit", "Freight (EUR/t)", "Transport cost", "Rate", "unitCost"],
}
SHEETS = {
    "plant": ["Plants", "factories", "Supply", "Sourcing"],
    "warehouse": ["Warehouses", "DC_data", "Sites", "candidates", "Capacity"],
    "market": ["Customers", "Demand", "stores", "Sales plan"],
    "inbound": [
        "Inbound",
        "IB_Costs",
        "Plant to DC",
        "cost1",
        "primary freight",
        "Costs P-W",
        "supply_costs",
    ],
    "outbound": ["Outbound", "OB_Costs", "dc_customer", "cost2", "Delivery", "transport", "Warehouse costs"],
}
TOWNS = [
    "Metz",
    "NA",
    "São Paulo",
    "St. Paul, MN",
    "Nice",
    "Store 12",
    "Reading",
    "007",
    "Köln",
    "Van",
    "Split",
    "BO",
]


def network(rng):
    shared = rng.sample(TOWNS, 9)
    sizes = {"P": rng.randint(1, 3), "W": rng.randint(4, 5), "C": rng.randint(6, 9)}
    style = rng.choice(["{mark}{n}", "{word} {n}", "{word}_{letter}", "{code}", "{town}", "{town}"])
    words = {"P": "Plant", "W": "DC", "C": "Customer"}
    plants, warehouses, markets = (
        [
            style.format(
                mark=mark, n=n + 1, word=words[mark], letter=chr(65 + n), code=ord(mark) * 10 + n, town=town
            )
            for n, town in enumerate(
                ["Oulu", "Graz", "Pisa"][:size] if mark == "P" else rng.sample(shared, size)
            )
        ]
        for mark, size in sizes.items()
    )
    priced = rng.random() < 0.5

    def cost():
        return rng.randint(1, 4000) / 100

    return Instance(
        plants=[Plant(name, rng.randint(900, 9000), cost() * priced) for name in plants],
        warehouses=[
            Warehouse(name, rng.randint(500, 5000), rng.randint(1, 90) * 500.5, cost() * priced)
            for name in warehouses
        ],
        markets=[Market(name, rng.randint(1, 2000)) for name in markets],
        inbound=[[cost() for _ in warehouses] for _ in plants],
        outbound=[[cost() if rng.random() < 0.9 else None for _ in markets] for _ in warehouses],
    )


def site_tables(instance, words, rng):
    for tier, keys in (
        ("plant", ["supply"]),
        ("warehouse", ["capacity", "fixed_cost"]),
        ("market", ["demand"]),
    ):
        sites = getattr(instance, f"{tier}s")
        keys = keys + ["unit_cost"] * (tier != "market" and sites[0].unit_cost > 0)
        cut = rng.choice([0, 0, 1])
        for part, chosen in enumerate(filter(None, (keys[:cut], keys[cut:]))):
            rows = [
                [site.name, *(getattr(site, key) for key in chosen)] for site in rng.sample(sites, len(sites))
            ]
            header = [words[tier], *(rng.choice(HEADERS[key]) for key in chosen)]
            yield (
                rng.choice(SHEETS[tier]) + " 2" * part,
                with_spare_columns([header, *rows], rng, shuffle=True),
            )


def lane_tables(instance, words, rng):
    for leg in ("inbound", "outbound"):
        sources, targets = instance.ends(leg)
        ends = [words[sources[0].kind], words[targets[0].kind]]
        costs = [
            [None if cost == float("inf") else cost for cost in row]
            for row in getattr(instance, leg).tolist()
        ]
        rows = [
            ["", *(site.name for site in targets)],
            *([a.name, *row] for a, row in zip(sources, costs, strict=True)),
        ]
        if rng.random() < 0.5:
            turned = rng.random() < 0.5
            rows = [list(row) for row in zip(*rows, strict=True)] if turned else rows
            rows[0][0] = rng.choice(
                ["", ends[turned], "Cost per tonne", "To / From" if turned else "From \\ To"]
            )
        else:
            ends = rng.choice(
                [ends, ["From", "To"], ["origin", "destination"], [f"from_{ends[0]}", f"to_{ends[1]}"]]
            )
            lanes = [
                [row[0], b, cost]
                for row in rows[1:]
                for b, cost in zip(rows[0][1:], row[1:], strict=True)
                if cost
            ]
            rows = with_spare_columns([[*ends, rng.choice(HEADERS["lane"])], *lanes], rng, shuffle=True)
        yield rng.choice(SHEETS[leg]), rows


def with_spare_columns(rows, rng, shuffle):
    for header, cell in (
        ("Notes", lambda n: "check" * (n % 2)),
        ("Country", lambda n: "FR"),
        ("Zip", lambda n: 7000 + 3 * n),
    ):
        if rng.random() < 0.2:
            rows = [[*row, cell(n) if n else header] for n, row in enumerate(rows)]
    order = (
        rng.sample(range(len(rows[0])), len(rows[0]))
        if shuffle and rng.random() < 0.2
        else range(len(rows[0]))
    )
    return [[row[at] for at in order] for row in rows]


def cluttered(rows, rng):
    if rng.random() < 0.2:
        rows = [[n - 1 if n else "", *row] for n, row in enumerate(rows)]
    if rng.random() < 0.2:
        rows.insert(rng.randint(1, len(rows)), [])
    if rng.random() < 0.3:
        rows = [
            [rng.choice(["Network study 2027", "Table 3", "Acme Ltd - confidential"])],
            *[[]] * rng.randint(0, 1),
            *rows,
        ]
    return rows + [[], ["Source: ERP"]] * (rng.random() < 0.1)


def save_folder(tables, place, rng):
    delimiter, marks = rng.choice([(",", ",."), (";", ".,"), ("\t", ",.")])
    pattern, encoding = (
        rng.choice(["{:.15g}", "{:,.2f}"]),
        rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    )

    def cell(value):
        return (
            pattern.format(value).translate(str.maketrans(",.", marks)) if isinstance(value, float) else value
        )

    for name, rows in tables.items():
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows([map(cell, row) for row in rows])
        (place / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
    return place


def save_workbook(tables, place, rng):
    book = Workbook()
    for name in rng.sample(list(tables), len(tables)):
        sheet = book.create_sheet(name)
        for row in tables[name]:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(place / "a.xlsx")
    return place / "a.xlsx"


def mixture(seed, save, place):
    rng = random.Random(seed)
    instance, words = network(rng), {tier: rng.choice(choices) for tier, choices in TIER_WORDS.items()}
    tables = [*site_tables(instance, words, rng), *lane_tables(instance, words, rng)]
    return instance, save({name: cluttered(rows, rng) for name, rows in tables}, place, rng)


@pytest.mark.parametrize(("save", "count"), [(save_folder, 60), (save_workbook, 15)])
def test_mixtures_are_read_right(save, count, tmp_path):
    for seed in range(count):
        (tmp_path / str(seed)).mkdir()
        instance, path = mixture(seed, save, tmp_path / str(seed))
        assert facts(formats.read(path)) == facts(instance), seed
