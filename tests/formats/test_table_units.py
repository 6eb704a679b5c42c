"""Scales and units, wherever a planner states them."""

import pytest

import formats
from formats.instances.guesser.words.headers import parse_header
from sscwlp import InputError
from tests.support.tables import NETWORK, TABLES, as_folder, facts, lane_list, read_with_notes

IN_THOUSANDS = "Derby,700,12\nLuton,1200,15.5005\nPerth,400,9\n"
ZEROS = "id,kind,supply,capacity,fixed_cost,demand\n" + "\n".join(
    [f"{site.name},factory,{site.supply},0,0,0" for site in NETWORK.plants]
    + [f"{site.name},dc,0,{site.capacity},{site.fixed_cost},0" for site in NETWORK.warehouses]
    + [f"{site.name},store,0,0,0,{site.demand}" for site in NETWORK.markets]
)
SAME_NETWORK = {
    "scale in the title": {"warehouses": "Fixed costs in $ thousands\nDC,Cap,Fixed cost\n" + IN_THOUSANDS},
    "scale in a line of units": {"warehouses": "DC,Cap,Fixed cost\n,t,$000\n" + IN_THOUSANDS},
    "every digit of a scaled figure": {
        "warehouses": "DC,Cap,Fixed (crore)\nDerby,700,0.0012\nLuton,1200,0.00155005\nPerth,400,0.0009"
    },
    "scale over a list": {
        "inbound": "Freight per 1000 units\n" + lane_list("from,to,cost", "{a},{b},{cost:g}e3", ["inbound"])
    },
    "count in a file's name": {"outbound": None, "costs_1000": TABLES["outbound"]},
    "count in a title": {"outbound": "Freight to 1000 stores\n" + TABLES["outbound"]},
    "one unit spelt two ways": {"plants": "plant,supply,UOM\nHull,900,t\nCork,1500,Tonnes"},
    "currency where there is no money": {"plants": "plant,supply,Currency\nHull,900,GBP\nCork,1500,EUR"},
    "subtotals": {
        "markets": "Area,Store,Demand\nS,Bath,300\nS Total,,300\nN,York,250\n,Ely,1100\n,Ayr,80\n"
        "N Total,,1430\nGrand Total,,1730"
    },
    "a row for all": {"markets": TABLES["markets"] + "All stores,1730"},
    "names headed by their role": {
        "plants": TABLES["plants"].replace("plant", "Supply City"),
        "markets": TABLES["markets"].replace("market", "Demand Region"),
    },
    "zeros for the fields of other tiers": {"plants": ZEROS, "warehouses": None, "markets": None},
}


@pytest.mark.parametrize("case", SAME_NETWORK)
def test_the_network_is_the_same(case, tmp_path):
    assert facts(formats.read(as_folder(tmp_path, TABLES | SAME_NETWORK[case]))) == facts(NETWORK)


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ("DC,Capacity,Rent (€/m2)\nDerby,1,1\nLuton,2,2\nPerth,3,3", "fixed_cost=Rent"),
        ("DC,Capacity,Rent per sq ft\nDerby,1,1\nLuton,2,2\nPerth,3,3", "fixed_cost=Rent"),
        ("DC,Design capacity,Rent\nDerby,7k,1\nLuton,2k,2\nPerth,3k,3", "capacity=Design"),
    ],
)
def test_figures_in_a_strange_unit_are_neither_taken_nor_dropped(table, advice, tmp_path):
    with pytest.raises(InputError, match=advice):
        formats.read(as_folder(tmp_path, TABLES | {"warehouses": table}))


def test_a_market_is_no_total_by_its_name_alone(tmp_path):
    found = formats.read(as_folder(tmp_path, TABLES | {"markets": TABLES["markets"] + "All Saints,7"}))
    assert found.markets[-1].name == "All Saints"


@pytest.mark.parametrize(
    ("scale", "headers"),
    [
        (1e3, "Fixed cost (10^3); Fixkosten (T€); Fixed cost in thousands ($000); Capacity K (000 units)"),
        (1e6, "Fixed cost (M); Demand (MM); Fixed cost (mil); Fixed cost ($000,000); Rent (1,000,000 $)"),
        (1e9, "Fixed cost ($bn)"),
        (0.01, "Cost (cents/unit); Freight (pence per case)"),
        (1, "Distance (M); Capacity (m3); Capacity (per cent)"),
    ],
)
def test_scales_in_headers(scale, headers):
    assert {parse_header(text).scale for text in headers.split("; ")} == {scale}


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"warehouses": TABLES["warehouses"].replace("_cost", " cost per unit")}, "took 'fixed cost per"),
        ({"inbound": TABLES["inbound"].replace("1.5", "0")}, "read 0 as a free lane"),
    ],
)
def test_a_doubt_about_units_is_said(change, note, tmp_path):
    notes = []
    formats.read(as_folder(tmp_path, TABLES | change), on_note=notes.append)
    assert any(note in said and not said.routine for said in notes)


@pytest.mark.parametrize(
    ("header", "cells", "aspect"),
    [
        ("UOM", ("t", "kg"), "unit"),
        ("Currency", ("GBP", "€"), "currency"),
        ("Per", ("year", "week"), "period"),
    ],
)
def test_rows_on_different_bases_are_refused(header, cells, aspect, tmp_path):
    plants = f"plant,supply,production cost,{header}\nHull,9,1,{cells[0]}\nCork,8,2,{cells[1]}"
    folder = as_folder(tmp_path, TABLES | {"plants": plants})
    with pytest.raises(InputError, match=f"differ in {aspect}.*ignore={header}"):
        formats.read(folder)
    instance, _ = read_with_notes(folder, columns={"ignore": header})
    assert [plant.supply for plant in instance.plants] == [9, 8]
