"""What the readers work out for themselves, and that they say so."""

import math
from dataclasses import replace

import pytest

import formats
from sscwlp import Market, Plant, Warehouse
from tests.support.tables import NETWORK, TABLES, as_folder, as_workbook, facts, lane_list, read_with_notes


def renamed(tables, **names):
    for old, new in names.items():
        tables = {name: text and text.replace(old, new) for name, text in tables.items()}
    return tables


def test_plain_tables_need_no_attention(tmp_path):
    notes = []
    formats.read(as_folder(tmp_path, TABLES), on_note=notes.append)
    assert len(notes) == 5 and all(note.routine for note in notes)


@pytest.mark.parametrize(
    ("change", "note"),
    [
        (
            {"warehouses": "DC,Fixed\nDerby,1\nLuton,2\nPerth,3"},
            "no capacity column for the warehouses: unlimited",
        ),
        ({"warehouses": "DC,Cap,Fixed\nDerby,1,\nLuton,2,2\nPerth,3,3"}, "no fixed_cost for 'Derby': 0"),
        ({"warehouses": "DC,Cap,Cost\nDerby,1,1\nLuton,2,2\nPerth,3,3"}, "took 'Cost' for the fixed_cost"),
        ({"plants": "plant,supply,Area\nHull,9,5\nCork,1,2"}, "ignored column 'Area'"),
        ({"plants": "plant,supply,Active\nHull,9,yes\nCork,1,no"}, "'Active' forces 0 open and 1 closed"),
        ({"plants": "plant,supply,Must run\nHull,9,x\nCork,1,"}, "'Must run' forces 1 open and 0 closed"),
        ({"plants": "plant,supply (000s)\nHull,9\nCork,1"}, "multiplied 'supply (000s)' by 1000"),
        ({"inbound": ",derby,Luton\nHull,1,2\nCork,3,2"}, "took 'derby' for the warehouse 'Derby'"),
        ({"inbound": ",Derby,Luton\nHull,1,2\nCork,3,2"}, "no inbound lane reaches 'Perth'"),
        ({"inbound": ",Derby,Luton,Perth\nHull,1,,3\nCork,3,2,1"}, "1 of the cells are empty: no lane"),
    ],
)
def test_what_may_bear_on_the_answer_is_said(change, note, tmp_path):
    notes = []
    formats.read(as_folder(tmp_path, TABLES | change), on_note=notes.append)
    assert any(note in said and not said.routine for said in notes)


@pytest.mark.parametrize(
    "lanes",
    [
        {},
        {"inbound": None, "IB costs": "DC,Hull,Cork\nDerby,1.5,3\nLuton,2,2.25\nPerth,4,5"},
        {"inbound": None, "outbound": None, "arcs": lane_list("from,to,cost")},
    ],
)
def test_plants_need_no_table_of_their_own(lanes, tmp_path):
    instance, notes = read_with_notes(as_folder(tmp_path, TABLES | {"plants": None} | lanes))
    assert facts(instance) == facts(replace(NETWORK, plants=[Plant("Hull"), Plant("Cork")]))
    assert "no table lists plants" in notes


@pytest.mark.parametrize("save", [as_folder, as_workbook])
@pytest.mark.parametrize(
    "names",
    [
        {"Hull": "Derby", "Bath": "Derby", "York": "Luton", "Ely": "Perth"},
        {"Derby": "NA", "Bath": "Total Oil", "York": "X", "Ely": "Hub", "Ayr": "Store 4", "Cork": "Plant B"},
        dict(zip(("Derby", "Luton", "Perth", "Bath", "York", "Ely", "Ayr"), "1231234", strict=True)),
        dict(
            zip(
                ("Hull", "Cork", "Derby", "Luton", "Perth", "Bath", "York", "Ely", "Ayr"),
                "010120123",
                strict=True,
            )
        ),
        {
            "Derby": "101",
            "Luton": "102",
            "Perth": "103",
            "Bath": "90210",
            "York": "10001",
            "Ely": "60601",
            "Ayr": "73301",
        },
        dict(
            zip(
                ("Hull", "Cork", "Derby", "Luton", "Perth", "Bath", "York", "Ely", "Ayr"),
                "PQABCKLMT",
                strict=True,
            )
        ),
        {
            "Bath": "North",
            "York": "East Region",
            "Ely": "Mobile",
            "Ayr": "Price",
            "Derby": "DC",
            "Luton": "MT",
        },
    ],
)
@pytest.mark.parametrize("listed", [False, True])
def test_awkward_names(names, listed, save, tmp_path):
    tables = TABLES | {
        leg: lane_list("from,to,cost", legs=[leg]) for leg in ("inbound", "outbound") if listed
    }
    tiers = {
        tier: [replace(site, name=names.get(site.name, site.name)) for site in getattr(NETWORK, tier)]
        for tier in ("plants", "warehouses", "markets")
    }
    assert facts(formats.read(save(tmp_path, renamed(tables, **names)))) == facts(replace(NETWORK, **tiers))


@pytest.mark.parametrize(("corner", "costs"), [("DC", [[0, 1], [2, 0]]), ("To / From", [[0, 2], [1, 0]])])
def test_the_corner_orients_a_matrix_of_the_same_names(corner, costs, tmp_path):
    tables = {"w": "dc,fixed\nA,1\nB,2", "m": "shop,demand\nA,1\nB,2", "costs": f"{corner},A,B\nA,0,1\nB,2,0"}
    assert formats.read(as_folder(tmp_path, tables)).outbound.tolist() == costs


def test_towns_may_be_both_markets_and_candidates(tmp_path):
    tables = {
        "towns": "City,Demand,Fixed cost,x,y\nA,5,10,0,0\nB,6,,3,4",
        "options": "Outbound rate,2\nMax open,1",
    }
    instance = formats.read(as_folder(tmp_path, tables))
    assert instance.warehouses == (Warehouse("A", math.inf, 10, x=0, y=0),)
    assert (instance.lanes.outbound.tolist(), instance.max_open) == ([[0, 10]], 1)


def test_plants_with_fixed_costs_and_no_warehouses_are_the_sites_to_choose(tmp_path):
    tables = {"model": "Plant,East,West,Fixed cost,Capacity\nA,1,2,30,9\nB,3,4,40,8\nDemand,5,6"}
    instance, notes = read_with_notes(as_folder(tmp_path, tables) / "model.csv")
    assert instance.warehouses == (Warehouse("A", 9, 30), Warehouse("B", 8, 40))
    assert instance.markets == (Market("East", 5), Market("West", 6))
    assert "stand as the warehouses" in notes


def test_coordinates_need_no_costs_and_may_have_one_table(tmp_path):
    places = "Location;Latitude;Longitude\nA;52,125;13,405\nB;48,137;11,575\nC;50,110;8,682"
    tables = {"depots": "Name;Rent\nA;1\nB;2,5", "shops": "Name;Demand\nB;3\nC;4", "map": places}
    instance = formats.read(as_folder(tmp_path, tables))
    assert instance.outbound is None
    assert instance.warehouses[1].lat == instance.markets[0].lat == 48.137


def test_distances_are_priced_by_a_rate_in_the_settings(tmp_path):
    tables = TABLES | {"outbound": None, "Distance (km)": TABLES["outbound"], "settings": "outbound_rate,0.5"}
    instance = formats.read(as_folder(tmp_path, tables))
    assert instance.lanes.outbound.tolist() == (NETWORK.outbound / 2).tolist()


@pytest.mark.parametrize(
    "text",
    [
        "type,name,from,to,demand,unit_cost,max_open\nwarehouse,A,,,,,1\nmarket,M,,,2\noutbound,,A,M,,3",
        "type,name,from,to,demand,unit_cost,value\nwarehouse,A\nmarket,M,,,2\noutbound,,A,M,,3\nsetting,max_open,,,,,1",
        "Max warehouses,1\n\nDC,Fixed\nA,0\n\nShop,Demand\nM,2\n\n,M\nA,3",
        "DC,Fixed\nA,0\n\nMax open,1\n\nShop,Demand\nM,2\n\nfrom,to,cost\nA,M,3",
    ],
)
def test_settings_stand_wherever_people_put_them(text, tmp_path):
    (tmp_path / "a.csv").write_text(text)
    instance = formats.read(tmp_path / "a.csv")
    assert (instance.name, instance.max_open, instance.outbound.tolist()) == ("a", 1, [[3]])
