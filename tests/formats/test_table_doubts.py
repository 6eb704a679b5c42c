"""What could change the answer stops the run, and the first way out gives the right network."""

from dataclasses import replace

import pytest

import formats
from sscwlp import InputError
from tests.support.tables import (
    NETWORK,
    TABLES,
    as_folder,
    as_keywords,
    as_workbook,
    edited,
    facts,
    lane_list,
    ways_out,
    widened,
)

LISTED = TABLES | {"outbound": lane_list("from,to,cost", legs=["outbound"])}
THOUSANDS = "\nDerby,700,12\nLuton,1200,15.5005\nPerth,400,9\n"
WHOLE_DEMANDS = "Derby,600,375,3300,480\nLuton,750,1000,1100,720\nPerth,2400,1250,7700,140\n"


def depots(header, *rows):
    lines = (f"{name},{row}" for name, row in zip(("Derby", "Luton", "Perth"), rows, strict=True))
    return TABLES | {"warehouses": "\n".join([header, *lines])}


def outbound(header, row):
    return TABLES | {"outbound": lane_list(header, row, ["outbound"])}


def settings(*rows):
    return TABLES | {"settings": "\n".join(["parameter,value", *rows])}


# The tables, and the user's own words that the refusal must hold.
DOUBTS = {
    "a load that only its size tells of": (
        outbound("from,to,freight,Load size", "{a},{b},{cost}e1,10"),
        "Load size",
    ),
    "a truck in German": (outbound("Von,Nach,Kosten je LKW,Paletten je LKW", "{a},{b},{cost}e1,10"), "LKW"),
    "a second fixed cost in a table on its side": (
        TABLES
        | {
            "warehouses": "Site,Derby,Luton,Perth\nCapacity,700,1200,400\n"
            "Rent,11000,500.5,0\nG&A,1000,15000,9000"
        },
        "G&A",
    ),
    "two fixed costs": (
        depots("DC,Cap,Lease,Overheads", "700,11000,1000", "1200,500.5,15000", "400,0,9000"),
        "Overheads",
    ),
    "money beside a fixed cost": (
        depots("DC,Cap,Rent,Insurance (£)", "700,11000,1000", "1200,500.5,15000", "400,0,9000"),
        "Insurance",
    ),
    "money in the cells": (
        depots("DC,Cap,Rent,Security", "700,11000,£1000", "1200,500.5,£15000", "400,0,£9000"),
        "Security",
    ),
    "money on a table's side": (
        TABLES
        | {"warehouses": ",Derby,Luton,Perth\nCap,700,1200,400\nRent,11000,500.5,0\nLabour,1000,15000,9000"},
        "Labour",
    ),
    "an amount that recurs": (
        depots("DC,Cap,Rent,Guards p.a.", "700,11000,1000", "1200,500.5,15000", "400,0,9000"),
        "Guards p.a.",
    ),
    "goods beside a capacity": (
        depots("DC,Cap,Rent,Pallet slots", "9000,12000,700", "9000,15500.5,1200", "9000,9000,400"),
        "Pallet slots",
    ),
    "a rule in a cell": (widened("warehouses", "Verdict", "tbd", "must stay"), "'must stay'"),
    "a market that is gone": (widened("markets", "Account", "current", "discontinued"), "'discontinued'"),
    "a basis under any header": (widened("outbound", "Billed", "per trip", tables=LISTED), "containers"),
    "currencies under any header": (widened("warehouses", "Paid in", "EUR", "GBP"), "differ in currency"),
    "masses under any header": (widened("markets", "In", "kg", "t"), "differ in unit"),
    "a cost for a box": (outbound("from,to,Price (40ft)", "{a},{b},{cost}"), "Price (40ft)"),
    "a lone setting for a load": (TABLES | {"misc": "Item,Value\nCases on a truck,20"}, "Cases on a truck"),
    "multiples of the demands": (TABLES | {"outbound": ",Bath,York,Ely,Ayr\n" + WHOLE_DEMANDS}, "multiple"),
    "a share that can be used": (widened("warehouses", "Usable", "80%", "90%"), "Usable"),
    "one load on every lane": (outbound("from,to,freight,pallets", "{a},{b},{cost}e1,10"), "'pallets'"),
    "a price break": (widened("outbound", "From qty", 0, 50, tables=LISTED), "From qty"),
    "a list of sites to close": (TABLES | {"closing": "Depot\nPerth"}, "Perth"),
    "a cost for an unknown unit": (
        edited(
            "markets", "demand", "demand (litres)", outbound("from,to,Freight per drum", "{a},{b},{cost}")
        ),
        "drum",
    ),
    "a second demand": (
        TABLES | {"markets": "market,demand,Forecast\nBath,1,300\nYork,2,250\nEly,3,1100\nAyr,4,80"},
        "Forecast",
    ),
    "a tax rate": (widened("plants", "Tax", "5%", "9%"), "Tax"),
    "a toll": (outbound("from,to,freight,toll", "{a},{b},0,{cost}"), "toll"),
    "two lane costs": (outbound("from,to,line haul cost,fuel cost", "{a},{b},{cost}e-9,{cost}"), "fuel cost"),
    "a fixed cost of a lane": (widened("outbound", "Setup cost", 50, tables=LISTED), "Setup cost"),
    "a rate beside the cost": (widened("outbound", "Cost per km", 1, 2, tables=LISTED), "Cost per km"),
    "two capacities": (widened("warehouses", "Outbound capacity", 5), "Outbound capacity"),
    "a limit on a plant": (widened("plants", "Min production", 100), "Min production"),
    "a limit on a market": (widened("markets", "Max lead time (days)", 2, 3), "Max lead time"),
    "a limit on a lane": (widened("outbound", "max_flow", 500, tables=LISTED), "max_flow"),
    "a matrix of limits": (TABLES | {"Lane capacity": TABLES["outbound"]}, "Lane capacity"),
    "a rule in words": (widened("markets", "Must be served by", "Derby", ""), "Must be served by"),
    "an unknown status": (widened("warehouses", "Status", "obligatory", "maybe"), "obligatory"),
    "a setting that is a limit": (settings("Budget,20000"), "Budget"),
    "a setting that is a switch": (settings("Allow backorders,no"), "Allow backorders"),
    "a setting without a header": (
        TABLES | {"inputs": "Fuel surcharge,0.1\nTruck capacity,20"},
        "Fuel surcharge",
    ),
    "a floor area": (
        TABLES | {"plants": "plant,Capacity (sq ft),supply\nHull,5,900\nCork,6,1500"},
        "Capacity (sq ft)",
    ),
    "a cost for a truck": (
        outbound("from,to,Rate per truck,Truck payload", "{a},{b},{cost}e1,10"),
        "Rate per truck",
    ),
    "the size of a load": (outbound("from,to,cost,units_per_trip", "{a},{b},{cost}e1,10"), "units_per_trip"),
    "a cost for a shipment": (outbound("from,to,cost/shipment", "{a},{b},{cost}"), "cost/shipment"),
    "a title for a load": (
        TABLES | {"outbound": "Freight per FTL\n" + TABLES["outbound"]},
        "Freight per FTL",
    ),
    "a footnote for a load": (
        TABLES | {"outbound": TABLES["outbound"] + "\nRates are per truckload"},
        "trucks",
    ),
    "a column for a load": (widened("outbound", "Rate basis", "per container", tables=LISTED), "containers"),
    "costs of whole demands": (
        TABLES | {"outbound": "Total cost,Bath,York,Ely,Ayr\n" + WHOLE_DEMANDS},
        "Total cost",
    ),
    "costs of assignments": (
        TABLES | {"outbound": None, "Assignment costs": ",Bath,York,Ely,Ayr\n" + WHOLE_DEMANDS},
        "Assignment costs",
    ),
    "costs of a year": (
        TABLES | {"outbound": "Annual freight\n,Bath,York,Ely,Ayr\n" + WHOLE_DEMANDS},
        "Annual freight",
    ),
    "a total beside a volume": (
        outbound("from,to,volume,total freight", "{a},{b},10,{cost}e1"),
        "total freight",
    ),
    "kilograms and tonnes": (
        edited(
            "markets",
            "demand",
            "demand (t)",
            depots("DC,Cap (kg),Rent", "7e5,12000", "12e5,15500.5", "4e5,9000"),
        ),
        "Cap (kg)",
    ),
    "months and years": (
        edited(
            "markets",
            "demand",
            "yearly demand",
            depots("DC,Cap,Rent/quarter", "700,3000", "1200,3875.125", "400,2250"),
        ),
        "Rent/quarter",
    ),
    "pallets and units": (
        edited("markets", "demand", "demand_units", edited("plants", "supply", "supply_pallets")),
        "supply_pallets",
    ),
    "two currencies": (
        edited("warehouses", "_cost", " cost CAD", outbound("from,to,USD", "{a},{b},{cost}")),
        "USD",
    ),
    "a letter for thousands": (
        TABLES | {"warehouses": "DC,capacity,fixed_cost_k" + THOUSANDS},
        "fixed_cost_k",
    ),
    "a scale for nothing": (
        TABLES | {"warehouses": "All figures in thousands\nDC,Cap,Fixed cost" + THOUSANDS},
        "All figures in thousands",
    ),
    "a scale in a footnote": (
        TABLES | {"warehouses": "DC,Cap,Fixed cost" + THOUSANDS + "* Fixed costs in £000"},
        "Fixed costs in £000",
    ),
    "a table that is looked up": (
        widened("warehouses", "Country", "EN", "EN", "SC") | {"tax": "Code,Duty\nEN,1\nSC,2"},
        "Duty",
    ),
    "a table of trucks": (TABLES | {"fleet": "Truck,Cost per km\nRigid,1\nArtic,2"}, "Cost per km"),
    "two tables of demand": (
        TABLES | {"next year": "market,demand\nBath,1\nYork,2\nEly,3\nAyr,4"},
        "next year",
    ),
    "two tables of lanes": (TABLES | {"draft": TABLES["outbound"].replace("2", "3")}, "draft"),
    "other names in a matrix": (edited("outbound", "Bath,York,Ely,Ayr", "C1,C2,C3,C4"), "'C1'"),
    "a quote in a header": (widened("markets", "Buyer's price", 7), "Buyer's price"),
    "a namesake in one file": (
        dict.fromkeys(TABLES)
        | {"all": "\n\n".join(widened("outbound", "capacity", 5, tables=LISTED).values())},
        "capacity",
    ),
}


@pytest.mark.parametrize("doubt", DOUBTS)
def test_the_first_way_out_gives_the_network(doubt, tmp_path):
    tables, words = DOUBTS[doubt]
    folder = as_folder(tmp_path, tables)
    with pytest.raises(InputError) as caught:
        formats.read(folder)
    *faults, recipe = str(caught.value).splitlines()
    assert words in str(caught.value) and "sscwlp recipe" in recipe
    ways = [ways_out(fault) for fault in faults if "faults:" not in fault]
    found = formats.read(folder, **as_keywords([word for way in ways for word in way[0]]))
    assert facts(found) == pytest.approx(facts(NETWORK))
    for other in ways[0][1:] if len(ways) == 1 else []:
        assert formats.read(folder, **as_keywords(other)).markets


@pytest.mark.parametrize("save", [as_folder, as_workbook])
@pytest.mark.parametrize("cells", [("yes", "no"), ("TRUE", "FALSE"), (1, 0), ("x", ""), ("Y", "N")])
@pytest.mark.parametrize("table", ["plants", "warehouses", "markets", "outbound"])
def test_a_switch_that_is_not_understood_stops_the_run(table, cells, save, tmp_path):
    path = save(tmp_path, widened(table, "Chilled", *cells, tables=LISTED))
    with pytest.raises(InputError, match="'Chilled' says yes or no") as caught:
        formats.read(path)
    assert facts(formats.read(path, **as_keywords(ways_out(str(caught.value))[-1]))) == facts(NETWORK)


@pytest.mark.parametrize(
    "tables",
    [
        widened("warehouses", "Manager,Region,Cost centre,Year built", "Ann,North,4711,1999"),
        widened("warehouses", "Chilled", "yes"),
        widened("warehouses", "Current stock (pallets),Opening month,Hours per week", "40,3,60", "70,9,80"),
        widened("warehouses", "Ceiling height (m),Storeys", "9,single", "12,two"),
        widened("warehouses", "Country,Lease,Notes", "FR,rolling,do not stack", "SE,ten years,must call"),
        widened("markets", "Visits,Packaging", "daily,pallet", "weekly,box"),
        widened("markets", "Priority,Population,Product", "1,5000,tea", "2,900,tea"),
        widened("outbound", "Toll,Transit days,Carrier", "0,2,Acme", tables=LISTED),
        outbound("from,to,cost,volume,total cost", "{a},{b},{cost},10,{cost}e1"),
        settings("Year,2027", "Number of customers,4", "Currency,GBP"),
        TABLES | {"What-ifs": "Scenario,Demand factor,Closed DC\nBase,1,\nPeak,1.2,Perth"},
        edited("markets", "demand", "demand_k", edited("warehouses", "capacity", "capacity_j")),
        edited("markets", "market", "(pallets/week)"),
        widened(
            "warehouses", "Lease expiry,Sort order,Annual rainfall", "2029-03-31,10,700", "2031-01-31,20,650"
        ),
        widened("markets", "Key account?,is_new_customer", "yes,0", "no,1"),
        widened("outbound", "Rate source", "2025 bid", "Incumbent", tables=LISTED),
        widened("markets", "Price group,Unemployment rate", "01,4.2", "02,6.1"),
        widened("outbound", "Freight class,Shipping point", "70,1000", "85,1100", tables=LISTED),
        LISTED | {"Sheet4": "Row Labels,Average of cost\nDerby,3.1\nLuton,4.1\nPerth,5.4"},
    ],
)
def test_what_only_describes_does_not(tables, tmp_path):
    assert facts(formats.read(as_folder(tmp_path, tables))) == facts(NETWORK)


def warnings_of(path):
    notes = []
    formats.read(path, on_note=notes.append)
    return "\n".join(note for note in notes if note.warning)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (widened("plants", "Area", 5, 7), "ignored column 'Area'"),
        (edited("markets", "demand", "Smoothed demand"), "took 'Smoothed demand' for the demand"),
        (
            TABLES
            | {
                "markets": "market,demand\nBath,10\nYork,20\nEly,50\nAyr,40",
                "outbound": ",Bath,York,Ely,Ayr\nDerby,30,40,50,80\nLuton,20,60,150,40\nPerth,10,20,100,120",
            },
            "total_cost=",
        ),
        (widened("outbound", "Valid until", "2019-01-31", tables=LISTED), "ignored column 'Valid until'"),
        (edited("warehouses", "capacity", "Capacity (quintals)"), "'Capacity (quintals)' as it stands"),
        (widened("warehouses", "Staff p.a.", 20, 30), "ignored column 'Staff p.a.'"),
        (edited("outbound", "Derby,2,", "Derby,-1,"), "stands for no lane"),
        (widened("markets", "Assigned DC", "Derby", "Perth"), "ignored column 'Assigned DC'"),
        (edited("warehouses", "fixed_cost", "Rent per day"), "x365=Rent per day"),
        (widened("markets", "X,Y", "-2.36,51.38", "-1.08,53.96"), "look like degrees"),
    ],
)
def test_an_assumption_is_a_warning(tables, words, tmp_path):
    assert words in warnings_of(as_folder(tmp_path, tables))


def test_repeated_names_are_one_fault_that_names_the_column(tmp_path):
    rows = (
        f"{market.name},{month},{market.demand}" for month in ("Jan", "Feb") for market in NETWORK.markets
    )
    with pytest.raises(
        InputError, match="^[^\n]*duplicate name 'Bath'.* 3 more.*differ in 'Month'[^\n]*\n[^\n]*$"
    ):
        formats.read(as_folder(tmp_path, TABLES | {"markets": "\n".join(["Shop,Month,Demand", *rows])}))


BY_PRODUCT = TABLES | {
    "markets": "market,product,demand\nBath,tea,1\nBath,rice,2\nYork,tea,3\nEly,tea,4\nAyr,rice,5"
}


@pytest.mark.parametrize("text", [",volume\ntea,1\nrice,2", "Line,Space taken\ntea,1\nrice,2"])
def test_volumes_under_an_unknown_header_are_asked_about(text, tmp_path):
    folder = as_folder(tmp_path, BY_PRODUCT | {"range": text})
    with pytest.raises(InputError, match="it lists products") as caught:
        formats.read(folder)
    found = formats.read(folder, **as_keywords(ways_out(str(caught.value))[0]))
    assert [(product.name, product.volume) for product in found.products] == [("tea", 1), ("rice", 2)]


@pytest.mark.parametrize("text", ["name,volume\n,1\n,2", "volume,weight\n1,3\n2,4", "volume\n1\n2"])
def test_volumes_without_names_stop_the_run(text, tmp_path):
    with pytest.raises(InputError, match="products.csv.*'volume'.* name"):
        formats.read(as_folder(tmp_path, BY_PRODUCT | {"products": text}))


def test_a_column_for_each_carrier_may_be_the_modes(tmp_path):
    folder = as_folder(tmp_path, outbound("Depot,Customer,Acme,Zenith", "{a},{b},{cost}e1,{cost}"))
    with pytest.raises(InputError, match="'Acme' and 'Zenith' could each be the cost") as caught:
        formats.read(folder)
    assert facts(formats.read(folder, **as_keywords(ways_out(str(caught.value))[-1]))) == facts(NETWORK)


@pytest.mark.parametrize("row", ["Year built,1998,2011,2005", "Storeys,1,2,1"])
def test_a_spare_row_of_a_table_on_its_side_is_no_plant(row, tmp_path):
    text = f"Site,Derby,Luton,Perth\nCapacity,700,1200,400\nFixed cost,12000,15500.5,9000\n{row}"
    found = formats.read(as_folder(tmp_path, TABLES | {"warehouses": text, "plants": None, "inbound": None}))
    assert facts(found) == facts(replace(NETWORK, plants=[], inbound=None))


@pytest.mark.parametrize("sign", ["CHF ", "£", "R$ ", "SEK ", "zł "])
def test_a_currency_in_the_cells_must_match_that_of_other_tables(sign, tmp_path):
    tables = edited(
        "warehouses", "Derby,700,", f"Derby,700,{sign}", outbound("from,to,cost (€)", "{a},{b},{cost}")
    )
    with pytest.raises(InputError, match="differ in currency"):
        formats.read(as_folder(tmp_path, tables))


def test_a_placeholder_for_no_lane_does_not_earn_money_unasked(tmp_path):
    folder = as_folder(tmp_path, edited("outbound", "Derby,2,1.5", "Derby,-1,-1"))
    with pytest.raises(InputError, match="stands for no lane") as caught:
        formats.read(folder)
    assert formats.read(folder, **as_keywords(ways_out(str(caught.value))[0])).outbound[0, 0] == -1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("From,To,Allowed\nDerby,Bath,yes", "says yes of every lane"),
        ("From,To,Blocked\nDerby,Baht,yes", "'Baht'"),
    ],
)
def test_switches_that_cannot_be_applied_stop_the_run(text, words, tmp_path):
    with pytest.raises(InputError, match=words):
        formats.read(as_folder(tmp_path, TABLES | {"rules": text}))


def test_files_of_bare_numbers_are_refused_for_that(tmp_path):
    with pytest.raises(InputError, match="no headers and no names.*header = false"):
        formats.read(as_folder(tmp_path, {"demands": "10,20\n15,5", "distances": "45,30\n35,25\n20,40"}))


def test_a_number_of_customers_is_no_capacity(tmp_path):
    with pytest.raises(InputError, match="'Max customers' is not in the unit of the demand"):
        formats.read(as_folder(tmp_path, edited("warehouses", "capacity", "Max customers")))


def flat_list(place, usual, slip):
    names = [usual, slip, usual, *["Luton"] * 3]
    rows = (f"{name},{market},50,900,5,2" for name, market in zip(names, "ABCABC", strict=True))
    path = place / "flat.csv"
    path.write_text("\n".join(["DC,Customer,DC capacity,DC rent,Demand,Unit cost", *rows]), encoding="utf-8")
    return path


@pytest.mark.parametrize("slip", ["DERBY", "Derby."])
def test_a_slip_in_a_flat_list_makes_no_second_site(slip, tmp_path):
    with pytest.raises(InputError, match=f"row 3.*'{slip}' seems to be the warehouse 'Derby'"):
        formats.read(flat_list(tmp_path, "Derby", slip))


def test_an_accent_apart_from_its_letter_is_the_same_name(tmp_path):
    instance = formats.read(flat_list(tmp_path, "K\u00f6ln", "Ko\u0308ln"))
    assert instance.outbound.tolist() == [[2, 2, 2], [2, 2, 2]]


def test_a_table_of_warehouses_with_no_rows_does_not_make_them_free(tmp_path):
    folder = as_folder(tmp_path, TABLES | {"warehouses": "Depot,Capacity,Rent\n"})
    with pytest.raises(InputError, match="warehouses.csv: .*'Rent'.* no rows") as caught:
        formats.read(folder)
    assert len(formats.read(folder, **as_keywords(ways_out(str(caught.value))[0])).warehouses) == 3


def test_demands_without_names_are_refused_for_that(tmp_path):
    text = "type,from,to,capacity,demand,cost\nwarehouse,,,9,,\nmarket,,,,4,\noutbound,A,B,,,2"
    with pytest.raises(InputError, match="'demand' has no names beside it"):
        formats.read(as_folder(tmp_path, {"all": text}))


def test_numbered_pairs_of_columns_may_be_sizes(tmp_path):
    folder = as_folder(tmp_path, depots("DC,Cap 1,Cap 2,Rent 1,Rent 2", *["700,900,10,15"] * 3))
    with pytest.raises(InputError, match="if each is for a size") as caught:
        formats.read(folder)
    sizes = formats.read(folder, **as_keywords(ways_out(str(caught.value))[0])).warehouses[0].sizes
    assert [(size.capacity, size.fixed_cost) for size in sizes] == [(700, 10), (900, 15)]


def test_plant_costs_are_read_or_dropped(tmp_path):
    folder = as_folder(tmp_path, widened("plants", "Fixed cost", 5))
    assert formats.read(folder).plants == tuple(replace(plant, fixed_cost=5) for plant in NETWORK.plants)
    assert facts(formats.read(folder, ignore_plant_costs=True)) == facts(NETWORK)
