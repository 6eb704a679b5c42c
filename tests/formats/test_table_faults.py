"""Tables that must be refused, each with its place and with what would settle it."""

import pytest

import formats
from sscwlp import InputError
from tests.support.tables import NETWORK, TABLES, as_folder, as_workbook, edited, facts, lane_list, widened

LANES = lane_list("from,to,cost")
LISTED = TABLES | {"inbound": None, "outbound": None, "lanes": LANES}


FAULTS = {
    "misspelt lane": (
        edited("lanes", "Luton,Ely", "Lutn,Ely", LISTED),
        r"row 14, column A .*'Lutn' \(did you mean 'Luton'",
    ),
    "misspelt matrix": (
        edited("outbound", "York", "Yrok"),
        r"row 1, column C: there is no market 'Yrok'.*'York'",
    ),
    "lane twice": (
        LISTED | {"lanes": LANES + "Hull,Derby,7"},
        "row 20.*given twice.* 7 here and 1.5 in row 2",
    ),
    "tables that disagree": (
        TABLES | {"z": LANES.replace("1.75", "2")},
        "2 here and 1.75 in .*outbound.csv, row 4",
    ),
    "word": (
        edited("markets", "250", "lots"),
        r"markets.*row 3, column B \('demand'\): 'lots' is not a number",
    ),
    "word after a gap": (
        edited("markets", "York,250", "\nYork,TBD"),
        "row 4, column B .*'TBD' is not a number",
    ),
    "error value": (edited("outbound", "2.5", "#N/A"), "row 3, column B .*'#N/A' is not a number"),
    "n/a": (edited("outbound", "2.5", "n/a"), "leave the cell empty for no lane"),
    "percent": (edited("warehouses", "700", "70%"), "'70%' is not a number"),
    "dash for a capacity": (edited("warehouses", "700", "-"), "leave the cell empty for no limit"),
    "negative": (edited("warehouses", "700", "-700"), "row 2, column B .*capacity must not be negative"),
    "empty demand": (edited("markets", "250", ""), "row 3.*market 'York' has no demand"),
    "no name": (edited("markets", "York", ""), "row 3, column A .*the market has no name"),
    "site twice": (edited("markets", "Ayr,80", "Ayr,80\nYork,250"), "row 6.*duplicate name 'York'; row 3"),
    "stranger in a second table": (
        TABLES | {"more": "DC,Var cost\nDerbey,1"},
        "'Derbey' is not among.*'Derby'",
    ),
    "field twice": (TABLES | {"more": "DC,Cap\nDerby,1"}, "capacity of 'Derby' is given twice"),
    "misspelt header": (edited("warehouses", "capacity", "capcity"), "did you mean 'capacity'"),
    "unknown header": (
        edited("warehouses", "capacity", "Space"),
        "--column 'capacity=Space'.*'ignore=Space'",
    ),
    "two demands": (widened("markets", "Demand 2028", 5), "could each be the demand.*--column"),
    "two costs": (widened("lanes", "Freight", 5, tables=LISTED), "could each be the cost per unit.*--column"),
    "total cost": (
        widened("lanes", "Volume", 5, tables=edited("lanes", "cost", "Total cost", LISTED)),
        "for the whole quantity",
    ),
    "freight on a depot": (widened("warehouses", "Inbound cost", 5), "--column 'unit_cost=Inbound cost'"),
    "doubtful first leg": (
        TABLES | {"plants": None, "inbound": None, "Inbound flows": TABLES["inbound"]},
        "whether this gives the inbound costs",
    ),
    "doubtful second leg": (
        TABLES | {"outbound": None, "Flows": TABLES["outbound"]},
        "no outbound costs.*Passed over: .*Flows",
    ),
    "plants with no rows": (TABLES | {"plants": "plant,supply"}, "there is no plant 'Hull'"),
    "bare cost": (widened("warehouses", "Cost", 5), "--column 'unit_cost=Cost'"),
    "lane capacity": (
        widened("lanes", "Capacity", 5, tables=LISTED),
        "a lane has only a cost.*'ignore=lanes:Capacity'",
    ),
    "status": (widened("warehouses", "status", "opne"), "row 2.*not 'opne' .*'open'"),
    "latitude": (widened("markets", "lat,lon", "95,0"), r"row 2, column C \('lat'\): .*lat must lie between"),
    "half a place": (widened("markets", "lat", "50"), "row 2.*give both lat and lon"),
    "transfer with no plants": (
        LISTED | {"plants": None, "lanes": lane_list("from,to,cost", legs=["outbound"]) + "Derby,Luton,1"},
        "between warehouses, but there are no plants",
    ),
    "backwards": (LISTED | {"lanes": LANES + "Bath,Luton,1"}, "from 'Bath' to 'Luton' fits no leg"),
    "cost per km": (edited("lanes", "cost", "Cost per km", LISTED), "no column of costs"),
    "matrix with no labels": (
        TABLES | {"inbound": "1.5,2,4\n3,2.25,5"},
        "names of its sites along both edges",
    ),
    "no costs": (TABLES | {"outbound": None}, "no outbound costs"),
    "no markets": (TABLES | {"markets": None}, "found no markets"),
    "misspelt setting": (TABLES | {"settings": "setting,value\nmax_opne,2"}, "'max_opne' .*'max_open'"),
    "mixed units": (
        edited("markets", "300\nYork,250", "300 t\nYork,250 kg"),
        "'250 kg' is not in the same unit",
    ),
    "two legs in one name": (
        LISTED
        | {
            name: LISTED[name].replace("Hull", "Derby").replace("Ely", "Luton")
            for name in ("plants", "markets", "lanes")
        },
        "could be inbound or outbound.*column 'leg'",
    ),
    "square matrix of the same names": (
        {"w": "dc,fixed\nA,1\nB,2", "m": "shop,demand\nA,1\nB,2", "costs": ",A,B\nA,0,1\nB,2,0"},
        "could go either way",
    ),
    "dash on the diagonal": (
        {"w": "dc,fixed\nA,1\nB,2", "m": "shop,demand\nA,1\nB,2", "costs": "from,A,B\nA,-,1\nB,2,-"},
        "may mean no cost or no lane",
    ),
    "unknown figures for our sites": (
        TABLES | {"plants": None, "inbound": None, "x": "DC,Hull,Cork\nDerby,1,2\nLuton,3,4\nPerth,5,6"},
        "cannot tell what",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_faults(fault, tmp_path):
    tables, message = FAULTS[fault]
    with pytest.raises(InputError, match=message):
        formats.read(as_folder(tmp_path, tables))


def test_a_workbook_names_the_sheet_and_lists_several_faults(tmp_path):
    tables = edited("outbound", "2.5", "#N/A", edited("markets", "250", "lots"))
    with pytest.raises(InputError) as caught:
        formats.read(as_workbook(tmp_path, tables))
    heading, first, second, way_out = str(caught.value).splitlines()
    assert heading == "2 faults:"
    assert "sscwlp recipe" in way_out
    assert "network.xlsx, sheet 'markets', row 3, column B" in first
    assert "network.xlsx, sheet 'outbound', row 3, column B" in second


def test_a_flood_of_faults_is_cut_short(tmp_path):
    with pytest.raises(InputError, match="the first 10 faults") as caught:
        formats.read(as_folder(tmp_path, LISTED | {"lanes": lane_list("from,to,cost", "{a},{b},soon")}))
    assert len(str(caught.value).splitlines()) == 12


@pytest.mark.parametrize(
    ("tables", "columns"),
    [
        (FAULTS["unknown header"][0], {"capacity": "space"}),
        (FAULTS["unknown header"][0], {"Space": "capacity"}),
        (FAULTS["two demands"][0], {"demand": "demand"}),
        (FAULTS["two demands"][0], {"ignore": ["markets:Demand 2028"]}),
        (FAULTS["two costs"][0], {"unit_cost": "cost"}),
        (FAULTS["lane capacity"][0], {"ignore": "lanes:Capacity"}),
        (edited("lanes", "cost", "Distance", LISTED), {"unit_cost": "Distance"}),
        (FAULTS["doubtful second leg"][0], {"unit_cost": "Flows"}),
        (FAULTS["tables that disagree"][0], {"ignore": "z"}),
        (TABLES | {"outbound": None, "km": TABLES["outbound"]}, {"unit_cost": "km"}),
        (
            TABLES | {"markets": None, "q": TABLES["markets"].replace("market,demand", "K,b")},
            {"market": "K", "demand": "b"},
        ),
    ],
)
def test_naming_a_column_settles_it(tables, columns, tmp_path):
    assert facts(formats.read(as_folder(tmp_path, tables), columns=columns)) == facts(NETWORK)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"capacity": "capacty"}, "no such header .*'capacity'"),
        ({"demnd": "q"}, "no field 'demnd' .*'demand'"),
    ],
)
def test_a_named_column_must_exist(columns, message, tmp_path):
    with pytest.raises(InputError, match=message):
        formats.read(as_folder(tmp_path, TABLES), columns=columns)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("market,Wien", "markte,Wien", r"row 10, column A \('type'\): unknown type 'markte' .*'market'"),
        ("outbound,,Praha,Wien", ",,Praha,Wien", "row 28.*the type is missing"),
        ("outbound,,Praha,Wien", "inbound,,Praha,Wien", "there is no plant 'Praha'"),
        (",,,,,1.65", ",,,,,", "row 28.*the lane has no cost"),
        (",,,,,1.65", ",,,,,1,65", "row 28: the row has more cells than the header"),
        (",4200,", ",4,200,", "row 4: the row has more cells than the header"),
        (",,1300,,4200,", ",,,1300,4200,", "row 4, column G .*does not belong in a row of type warehouse"),
        ("Praha,Berlin", '"Praha,Berlin', "row 25: a quotation mark is never closed"),
        ("capacity", "capcity", "did you mean 'capacity'"),
    ],
)
def test_faults_in_one_table(old, new, message, samples, tmp_path):
    text = (samples / "formats" / "bakery.csv").read_text(encoding="utf-8")
    (tmp_path / "a.csv").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        formats.read(tmp_path / "a.csv")
