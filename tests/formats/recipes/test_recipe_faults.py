"""What SQL would pass over in silence, and what people mistype."""

import pytest

import formats
from sscwlp import InputError
from tests.support.recipes import EXPORTS, HEAD, cooked, demands, save

ORDERS = EXPORTS["orders"]
JOINED = "orders join skus using (sku)"


def markets(**keys):
    return {"markets": keys}


FAULTS = {
    "the year of a date with its day first": (
        markets(where="year(day) = 2027"),
        {"orders": "customer,day,pallets\nBath,31/01/2027,1\n"},
        "[markets] where",
        "'31/01/2027'",
        "strptime",
    ),
    "blank in a sum": (
        {},
        {"orders": ORDERS + "York,2027,tea,\n"},
        "[markets] demand",
        "orders.csv, row 6",
        "coalesce(pallets, 0)",
    ),
    "blank in a branch": (
        markets(demand="sum(case when sku = 'tea' then pallets end)"),
        {"orders": ORDERS + "York,2027,tea,\n"},
        "[markets] demand",
        "row 6",
    ),
    "blank in a subquery": (
        markets(table="(select customer, year, sum(pallets) n from orders group by all)", demand="n"),
        {"orders": ORDERS + "York,2027,tea,\n"},
        "[markets] table",
        "row 6",
    ),
    "blank in a WITH": (
        markets(
            table="with o as (from orders) select customer, year, sum(pallets) n from o group by all",
            demand="n",
        ),
        {"orders": ORDERS + "York,2027,tea,\n"},
        "[markets] table",
        "'York', '2027', 'tea', blank",
    ),
    "blank in an addition": (
        {"warehouses": {"fixed_cost": '"Build cost" + pallets'}},
        {},
        "[warehouses] fixed_cost",
        "sites.csv, row 3",
    ),
    "zero divisor": (
        markets(demand="sum(9 / pallets)"),
        {"orders": ORDERS + "York,2027,tea,0\n"},
        "[markets] demand",
        "division by zero",
        "row 6",
    ),
    "hidden zero divisor": (
        {"outbound": {"unit_cost": "least(5, 1 / (value - 44))"}},
        {},
        "[outbound] unit_cost",
        "row 4, column B",
    ),
    "zero sum as divisor": (
        markets(demand="1 / sum(pallets - 20)"),
        {},
        "[markets] demand",
        "division by zero",
        "row 3",
    ),
    "zero divisor in the filter": (markets(where="1 / (year - 2026) > 0"), {}, "[markets] where", "row 5"),
    "zero divisor in a subquery": (
        markets(table="select *, 1 / (pallets - 5) n from orders", demand="sum(n)"),
        {},
        "[markets] table",
        "row 4",
    ),
    "overflow": (
        {"outbound": {"unit_cost": "value * 1e308"}},
        {},
        "[outbound] unit_cost",
        "no finite number",
    ),
    "join drops": (
        markets(table=JOINED, demand="sum(pallets * weight)"),
        {"skus": "sku,weight\ntea,1\n"},
        "[markets] demand",
        "drops 2 rows",
        "row 3 ('rice')",
    ),
    "join drops on the right": (
        markets(table="skus left join orders using (sku)"),
        {"skus": "sku,weight\ntea,1\n"},
        "drops 2 rows of 'orders'",
    ),
    "comma join drops": (
        markets(table="orders o, skus s", where="o.sku = s.sku"),
        {"skus": "sku,weight\ntea,1\n"},
        "drops 2 rows",
    ),
    "join repeats": (
        markets(table=JOINED),
        {"skus": EXPORTS["skus"] + "tea,1\n"},
        "[markets] demand",
        "repeats",
        "row 2 ('tea')",
    ),
    "join repeats a subquery": (
        markets(table="(select * from orders) o join skus using (sku)"),
        {"skus": EXPORTS["skus"] + "rice,1\n"},
        "repeats",
        "'rice'",
    ),
    "join repeats a product": (
        markets(table=JOINED, demand="sum(pallets * weight)"),
        {"skus": EXPORTS["skus"] + "rice,3\n"},
        "repeats",
        "row 3",
    ),
    "join matches nothing": (
        markets(table=JOINED),
        {"skus": "sku,weight\nTEA,1\n"},
        "[markets] table",
        "no rows",
        "'TEA'",
    ),
    "filter leaves nothing": (
        {"warehouses": {"where": "kind = 'dc'"}},
        {},
        "[warehouses] where",
        "none of the 3 rows",
        "'DC', 'office'",
    ),
    "two statements": (markets(demand="1); select (2"), {}, "[markets] demand", "one expression"),
    "two expressions": (markets(demand="pallets, year"), {}, "[markets] demand", "one expression"),
    "clause in table": (markets(table="orders limit 1"), {}, "[markets] table", "only what follows FROM"),
    "no aggregate": (
        markets(demand="pallets"),
        {},
        "[markets] name",
        "duplicate name 'Bath'",
        "row 4",
        "row 2",
    ),
    "repeated lane": (
        {},
        {"freight": "\n\n,Bath,York\n007,44,66\n007,44,\n"},
        "[outbound] unit_cost",
        "given twice",
    ),
    "unknown site": (
        {},
        {"freight": "\n\n,Bath,Yorck\n007,44,66\n"},
        "[outbound] to",
        "row 3, column C",
        "did you mean 'York'",
    ),
    "misspelt section": ({"warehouse": {"name": "x"}}, {}, "did you mean 'warehouses'"),
    "misspelt key": ({"warehouses": {"capcity": 4}}, {}, "[warehouses]", "did you mean 'capacity'"),
    "misspelt setting": ({"settings": {"max_opne": 4}}, {}, "[settings]", "did you mean 'max_open'"),
    "misspelt key of a cut": (
        {"tables": {"haul": {"source": "freight", "matirx": True}}},
        {},
        "[tables.haul]",
        "did you mean 'matrix'",
    ),
    "misspelt table": (markets(table="order"), {}, "[markets] table", "did you mean 'orders'"),
    "misspelt table in a join": (markets(table="orders join skuz using (sku)"), {}, "did you mean 'skus'"),
    "misspelt source": ({"tables": {"haul": {"source": "frieght"}}}, {}, "did you mean 'freight'"),
    "misspelt data": ({"data": "export"}, {}, "did you mean 'exports'"),
    "misspelt header": (
        {"warehouses": {"name": "Site cod"}},
        {},
        "[warehouses] name",
        "did you mean 'Site code'",
    ),
    "misspelt header with a sign": (
        {"warehouses": {"fixed_cost": "Runing cost/day"}},
        {},
        "did you mean 'Running cost/day'",
    ),
    "misspelt column": (markets(demand="sum(palets)"), {}, "[markets] demand", "did you mean 'pallets'"),
    "misspelt column in the filter": (
        markets(where="yaer = 2027"),
        {},
        "[markets] where",
        "did you mean 'year'",
    ),
    "unquoted header": ({"warehouses": {"fixed_cost": "Build cost / 10"}}, {}, 'double quotes: "Build cost"'),
    "bare text": ({"warehouses": {"status": "open"}}, {}, "[warehouses] status", "\"'open'\""),
    "built-in word": (markets(name="user"), {}, "[markets] name", "no column 'user'"),
    "year that is no header": (
        markets(table="plan", where=None, demand="2028"),
        {"plan": "customer,2026,2027\nBath,1,2\nYork,3,4\n"},
        "no column '2028'",
    ),
    "title above": (
        markets(table="titled", where=None),
        {"titled": "Orders\ncustomer,pallets\nBath,1\n"},
        "titled.csv, row 2",
        "range",
    ),
    "word in a sum": (
        {},
        {"orders": ORDERS + "York,2027,tea,tbc\n"},
        "[markets] demand",
        "row 6",
        "blank = ['tbc']",
    ),
    "word in a plain column": (
        {"warehouses": {"capacity": "kind"}},
        {},
        "[warehouses] capacity",
        "row 2, column B",
        "'DC' is not a number",
    ),
    "greatest of texts": (
        markets(demand="max(pallets)"),
        {"orders": ORDERS + "York,2027,tea,?\n"},
        "gives text",
        "row 6",
    ),
    "cast of decimal commas": (
        markets(demand="sum(coalesce(try_cast(pallets as double), 0))"),
        {"orders": "customer;year;pallets\nBath;2027;1.250,5\nYork;2027;?\n"},
        "could misread",
    ),
    "error in a cell": ({}, {"orders": ORDERS + "#REF!,2027,tea,1\n"}, "[markets] name", "row 6", "#REF!"),
    "slipped cells": ({}, {"orders": ORDERS + "York,2027,tea,1,5\n"}, "row 6 has more cells"),
    "twin headers": (
        {},
        {"orders": "customer,year,pallets,pallets\nBath,2027,1,2\n"},
        "no column 'pallets'",
        "pallets_",
    ),
    "dates as text": (
        markets(where="day >= '2027-01-01'"),
        {"orders": "customer,day,pallets\nBath,31/12/2026,1\nYork,01/02/2027,2\n"},
        "[markets] where",
        "strptime",
    ),
    "negative figure": (
        {"warehouses": {"fixed_cost": '1 - "Running cost/day"'}},
        {},
        "[warehouses] fixed_cost",
        "row 2",
        "negative",
    ),
    "total cost inbound": (
        {"inbound": {"from": "a", "to": "b", "total_cost": 1}},
        {},
        "[inbound]",
        "whole demand",
    ),
    "bad range": (
        {"tables": {"haul": {"source": "freight", "range": "C5:A3"}}},
        {},
        "[tables.haul]",
        "B4:H30",
    ),
}


@pytest.mark.parametrize("case", FAULTS)
def test_a_fault_names_its_place(case, tmp_path):
    changes, tables, *mentions = FAULTS[case]
    with pytest.raises(InputError) as refusal:
        cooked(tmp_path, changes, **tables)
    print(str(refusal.value).replace(str(tmp_path), ""))
    assert [words for words in mentions if words not in str(refusal.value)] == []


@pytest.mark.parametrize(
    ("changes", "tables", "expected"),
    [
        (markets(demand="sum(coalesce(pallets, 0))"), {"orders": ORDERS + "York,2027,tea,\n"}, 20),
        (
            markets(demand="sum(coalesce(pallets, 0))") | {"blank": ["tbc"]},
            {"orders": ORDERS + "York,2027,,tbc\n"},
            20,
        ),
        ({}, {"orders": ORDERS + "York,2026,tea,\n"}, 20),
        (markets(table=JOINED, demand="sum(pallets * weight)"), {"skus": EXPORTS["skus"] + "jam,4\n"}, 40),
        (markets(table=JOINED), {"orders": ORDERS + "York,2026,jam,1\n"}, 20),
        (markets(table="skus join orders using (sku)"), {}, 20),
        (markets(table=JOINED, allow="dropped rows"), {"skus": "sku,weight\nrice,1\n"}, 20),
        (markets(table=JOINED, allow=["repeated rows"]), {"skus": EXPORTS["skus"] + "rice,2\n"}, 40),
        (
            markets(table=JOINED, where="year = 2027 and weight < 9"),
            {"skus": EXPORTS["skus"] + "rice,9\n"},
            20,
        ),
    ],
)
def test_what_is_meant_passes_without_a_warning(changes, tables, expected, tmp_path):
    instance, notes = cooked(tmp_path, changes, **tables)
    assert demands(instance)["York"] == expected
    assert [note for note in notes if note.warning] == []


@pytest.mark.parametrize(
    ("changes", "tables", "mentions"),
    [
        (markets(where="year <> 2026"), {"orders": ORDERS + "York,,tea,1\n"}, ("[markets] where", "row 6")),
        (
            {"outbound": {"table": "haul join zones on column_name = town"}},
            {"zones": "town\nBath\n"},
            ("[outbound] table", "drops 1 row", "'York'"),
        ),
        (
            markets(where="year = 2027"),
            {"orders": ORDERS + "Total,2027,,35\n"},
            ("[markets] name", "'Total'"),
        ),
        (
            markets(demand="sum(pallets) filter (where sku <> 'salt')"),
            {"orders": ORDERS + "York,2027,,1\n"},
            ("[markets] demand", "neither true nor false", "row 6"),
        ),
        ({}, {"orders": ORDERS + "BATH,2027,tea,1\n"}, ("[markets] name", "'Bath', 'BATH'")),
        ({}, {"orders": ORDERS + "York,2026,1\n"}, ("orders.csv, row 6", "fewer cells")),
        (
            {},
            {"orders": ORDERS + 'York,2027,"big pipe,1\nYork,2027,pipe 5",2\n'},
            ("orders.csv, line 6", "whole rows"),
        ),
    ],
)
def test_what_may_be_meant_is_a_warning(changes, tables, mentions, tmp_path):
    (warning,) = (note for note in cooked(tmp_path, changes, **tables)[1] if note.warning)
    assert [words for words in mentions if words not in warning] == []


def test_faults_of_several_sections_come_together(tmp_path):
    with pytest.raises(InputError, match=r"(?s)2 faults.*\[warehouses\] name.*\[markets\] demand"):
        formats.read(save(tmp_path, {"warehouses": {"name": "code"}, "markets": {"demand": "qty"}}))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD.replace("1", "2"), "newer"),
        ("[scenarios]\n", "not a recipe"),
        (HEAD + "[markets]\nname = customer\n", "line 5.*goes in quotes"),
        (HEAD + "[outbound]\n[outbound]\n", "double brackets"),
    ],
)
def test_text_that_is_no_recipe(text, cause, tmp_path):
    (tmp_path / "plan.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=cause):
        formats.read(tmp_path / "plan.toml")
