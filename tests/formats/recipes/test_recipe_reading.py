"""What a recipe can say, and that every command takes one."""

import json
import math

import pytest

import formats
from formats.instances.recipes.data import Data
from formats.instances.recipes.document import parse_recipe, recipe_text
from formats.instances.recipes.evaluation import evaluate
from sscwlp import InputError, Instance, Market, ServiceLevel, Warehouse
from tests.support.commands import run
from tests.support.odd_instances import NAMES
from tests.support.recipes import EXPORTS, HEAD, PLAN, cooked, demands, save
from tests.support.tables import as_workbook

BY_RATE = {"outbound": [], "settings": {"outbound_rate": 1}, "warehouses": {"x": 0, "y": 0}}


def markets_from(place, text, cut=None, **keys):
    """The demands that `keys` take from the table `text`, or from a `cut` of it."""
    keys = {"table": "cut" if cut else "t", "where": None, "name": "id", "demand": "n", "x": 0, "y": 0} | keys
    changes = BY_RATE | {"markets": keys} | ({"tables": {"cut": {"source": "t"} | cut}} if cut else {})
    return demands(cooked(place, changes, t=text)[0])


def test_a_recipe_of_version_1_still_gives_its_instance(released):
    assert formats.read(released / "recipe" / "plan.toml") == Instance(
        name="frozen",
        warehouses=[Warehouse("007", 5000, 1630), Warehouse("A2", 5000, 965)],
        markets=[Market("Bath", 20), Market("York", 40)],
        outbound=[[2, 3], [4, 5]],
        max_open=2,
        single_source=True,
    )


@pytest.mark.parametrize(
    ("text", "keys", "expected"),
    [
        (
            "id,n\n007,1\n7,2\n1.10,3\n1.1,4\n1e3,5\n",
            {"demand": "sum(n)"},
            {"007": 1, "7": 2, "1.10": 3, "1.1": 4, "1e3": 5},
        ),
        ("id,n\n1.10,3\n1.1,4\n", {"table": "select * from t"}, {"1.10": 3, "1.1": 4}),
        (
            "id,n\n12345678901234567,1\n12345678901234568,2\n",
            {"name": "trim(id)"},
            {"12345678901234567": 1, "12345678901234568": 2},
        ),
        ("id,n\n1,5\n2,6\n", {"name": "'M' || id", "demand": "n / 10"}, {"M1": 0.5, "M2": 0.6}),
        ("id,n\n1,5\n", {"name": "id * 1.0"}, {"1": 5}),
        ("id;n\nNA;1.250,5\nnull;2.000\n", {"demand": "2 * n"}, {"NA": 2501, "null": 4000}),
        ("id\tn\nZürich\t50%\n".encode("utf-16"), {"demand": "10 * n"}, {"Zürich": 5}),
        ("id,a-b,a,b\nX,7,2,1\n", {"demand": "a-b"}, {"X": 7}),
        ('id,"say ""n""; --"\nX,7\n', {"demand": 'say "n"; --'}, {"X": 7}),
        ("id,n,N,rowid\nX,1,2,9\n", {"demand": "N"}, {"X": 2}),
        ("id,n\nX,1\nY,tbc\n", {"where": "id = 'X'"}, {"X": 1}),
        ("id,n,broken\nX,1,#REF!\n", {}, {"X": 1}),
        ("id,n\nX,1\nX,3\nY,4\n", {"demand": "sum(n) / sum(sum(n)) over ()"}, {"X": 0.5, "Y": 0.5}),
        ("Title\n\nid,n\nX,1\nTotal,1\n", {"cut": {"range": "A3:B", "skip": "Total"}}, {"X": 1}),
        ("id,X,Y\nn,1,2\n", {"cut": {"turned": True}}, {"X": 1, "Y": 2}),
        (
            "X,1\nY,2\n",
            {"cut": {"header": False}, "name": "column_A", "demand": "column_B"},
            {"X": 1, "Y": 2},
        ),
        ("id,n\nX,1\n,2\nY,4\n", {"cut": {"fill_down": ["id"]}, "demand": "sum(n)"}, {"X": 3, "Y": 4}),
        (
            ",a,b\nX,1,-\nY,,4\n",
            {"cut": {"matrix": True, "blank": ["-"]}, "name": "row_name", "demand": "value * column_number"},
            {"X": 1, "Y": 8},
        ),
    ],
)
def test_cells_become_names_and_figures(text, keys, expected, tmp_path):
    found = markets_from(tmp_path, text, **keys)
    assert (found, list(found)) == (expected, list(expected))


def test_the_general_model_can_be_said(tmp_path):
    changes = {
        "products": {"table": "skus", "name": "sku", "volume": "weight"},
        "plants": {"name": "'Hull'", "fixed_cost": 9, "products": ["tea", "rice"]},
        "inbound": {"table": "haul", "from": "'Hull'", "to": "row_name", "unit_cost": "min(value)"},
        "transfer": {"from": "'007'", "to": "'A2'", "unit_cost": 1},
        "warehouses": {"capacity": "pallets", "products": "(select list(sku) from skus)"},
        "markets": {"product": "sku", "single_source": "customer = 'York'"},
        "outbound": {"distance": "value"},
        "service": [{"within": 50, "share": 0.25}, {"within": 90, "share": 1}],
        "settings": {"max_distance": "2 * 45"},
    }
    instance, _ = cooked(tmp_path, changes)
    assert demands(instance) == {"Bath": {"tea": 10, "rice": 5}, "York": {"rice": 20}}
    assert [(site.capacity, site.products) for site in instance.warehouses] == [
        (80, ("tea", "rice")),
        (math.inf, ("tea", "rice")),
    ]
    assert [market.single_source for market in instance.markets] == [False, True]
    assert (instance.inbound.tolist(), instance.transfer[0, 1]) == ([[44, 88]], 1)
    assert (instance.service, instance.max_distance) == ((ServiceLevel(50, 0.25), ServiceLevel(90, 1)), 90)


def test_settings_can_come_from_a_table(tmp_path):
    changes = {"settings": {"table": "limits", "setting": "what", "value": "how"}}
    instance, _ = cooked(tmp_path, changes, limits="what,how\nmax_open,1\nsingle_source,yes\n")
    assert (instance.max_open, instance.single_source) == (1, True)


def test_a_file_that_is_not_named_is_not_read(tmp_path):
    assert demands(cooked(tmp_path, broken=b'\x00\x01"')[0]) == {"Bath": 15, "York": 20}


def test_sheets_of_one_name_are_told_apart(tmp_path):
    as_workbook(tmp_path, {"orders": EXPORTS["orders"].replace("20\n", "21\n"), "Sales 2027": "a\n1"})
    both = {"data": ["exports", "network.xlsx"]}
    with pytest.raises(InputError, match="'orders.csv' or 'network/orders'"):
        cooked(tmp_path, both)
    assert demands(cooked(tmp_path, both | {"markets": {"table": "network/orders"}})[0])["York"] == 21


def test_any_text_survives_being_written():
    recipe = {
        "data": NAMES,
        "tables": {name: {"source": name} for name in NAMES},
        "outbound": [{"to": "'''\""}] * 2,
    }
    assert parse_recipe(recipe_text(recipe, {"top": NAMES})) == recipe


def test_a_half_made_recipe_shows_what_works(tmp_path):
    save(tmp_path)
    recipe = parse_recipe(HEAD + PLAN.replace("sum(pallets)", "sum(palets)"))
    found = evaluate(recipe, Data([tmp_path / "exports"]))
    assert found.instance is None
    assert [(fault.section, fault.key) for fault in found.faults] == [("markets", "demand")]
    assert [(rows.section, rows.rows[0]) for rows in found.sections] == [
        ("warehouses", ["007", "5000", "1630"]),
        ("outbound", ["007", "Bath", "2"]),
    ]


def test_commands_take_a_recipe(tmp_path):
    plan = save(tmp_path, {"markets": {"where": "year <> 2026"}}, orders=EXPORTS["orders"] + "York,,tea,1\n")
    assert run("convert", plan, tmp_path / "frozen.json").code == 0
    assert formats.read(tmp_path / "frozen.json") == formats.read(plan)
    assert run("solve", plan, "--method", "milp", "-o", tmp_path / "result.json").code == 0
    result = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    assert result["objective"] == 1630 + 15 * 2 + 20 * 3
    assert "[markets] where" in result["notes"][0]
    assert run("check", plan, tmp_path / "result.json").code == 0
