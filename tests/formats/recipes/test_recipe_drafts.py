"""`sscwlp recipe`."""

import os
from pathlib import Path

import pytest

import formats
from tests.support.commands import run
from tests.support.general_instances import mixed
from tests.support.odd_instances import odd_instance
from tests.support.table_shapes import SHAPES
from tests.support.tables import TABLES, as_folder

SAMPLES = Path(__file__).parents[3] / "samples" / "formats"


def drafted(data, place, *options):
    outcome = run("recipe", data, "-o", place / "plan.toml", *options)
    assert outcome.code == 0, outcome.err
    return (place / "plan.toml").read_text(encoding="utf-8")


def check_same_instance(data, place):
    text = drafted(data, place)
    assert formats.read(place / "plan.toml") == formats.read(data)
    return text


@pytest.mark.parametrize("name", ["bakery", "bakery.csv", "bakery.xlsx"])
def test_the_draft_of_a_sample_follows_its_headers(name, tmp_path):
    assert "rows =" not in check_same_instance(SAMPLES / name, tmp_path)


@pytest.mark.parametrize("name", ["nerd/NERD_case_data.xlsx", "williams"])
def test_the_draft_of_a_planners_data_follows_its_headers(name, tmp_path):
    if "SSCWLP_DATA" not in os.environ:
        pytest.skip("SSCWLP_DATA does not name the folder of instances with known answers")
    assert "rows =" not in check_same_instance(Path(os.environ["SSCWLP_DATA"], "planners", name), tmp_path)


@pytest.mark.parametrize("shape", [*list(SHAPES)[::9], "matrix with its names last"])
def test_the_draft_of_any_shape_gives_the_same_instance(shape, tmp_path):
    check_same_instance(as_folder(tmp_path, TABLES | SHAPES[shape]), tmp_path)


@pytest.mark.parametrize(
    ("instance", "target"), [(mixed(2), "a.csv"), (mixed(3), "a/"), (odd_instance(7), "a/")]
)
def test_the_draft_of_a_written_instance_gives_it_back(instance, target, tmp_path):
    formats.write(instance, f"{tmp_path}/{target}")
    check_same_instance(tmp_path / target, tmp_path)


def test_scales_sums_and_spellings_become_expressions(tmp_path):
    depots = "warehouse,capacity (thousands),rent,rates\nDERBY,0.7,10,2\nLuton,1.2,15,5\nPerth,0.4,9,1\n"
    data = as_folder(tmp_path, TABLES | {"warehouses": depots})
    text = drafted(data, tmp_path, "--column", "fixed_cost=rent", "--column", "fixed_cost=rates")
    assert formats.read(tmp_path / "plan.toml") == formats.read(
        data, columns={"fixed_cost": ["rent", "rates"]}
    )
    for expression in ('"capacity (thousands)" * 1000', '"rent" + "rates"', "WHEN 'Derby' THEN 'DERBY'"):
        assert expression in text


def test_a_draft_with_an_open_question_is_refused_until_it_is_answered(tmp_path):
    depots = "warehouse,fixed cost,annual fixed cost,manager\nDerby,1,2,Ann\nLuton,3,4,Bo\nPerth,5,6,Cy\n"
    data = as_folder(tmp_path, TABLES | {"warehouses": depots})
    assert "sscwlp recipe" in run("check", data).err
    text = drafted(data, tmp_path)
    assert all(f'"{header}"' in text for header in ("fixed cost", "annual fixed cost", "manager", "Bath"))
    refusal = run("check", tmp_path / "plan.toml")
    assert refusal.code == 2 and "annual fixed cost" in refusal.err
    answered = "\n".join(line for line in text.splitlines() if not line.startswith("# QUESTION"))
    (tmp_path / "plan.toml").write_text(answered, encoding="utf-8")
    assert run("check", tmp_path / "plan.toml").code == 0


def test_order_lines_are_drafted_as_a_sum(tmp_path):
    orders = "Order,Shop,Qty\nA1,Bath,150\nA2,York,250\nA3,Bath,150\nA4,Ely,1000\nA5,Ayr,80\nA6,Ely,100"
    text = drafted(as_folder(tmp_path, TABLES | {"markets": orders}), tmp_path)
    assert "order lines" in text
    (tmp_path / "plan.toml").write_text(text.replace("# QUESTION", "# Answered"), encoding="utf-8")
    assert [market.demand for market in formats.read(tmp_path / "plan.toml").markets] == [300, 250, 1100, 80]


def test_a_draft_without_markets_keeps_its_other_doubts_and_its_distances(tmp_path):
    tables = {
        "depots": "Depot,Capacity,Rent,Insurance\nDerby,9,100,7\nLuton,9,80,5",
        "Road km": ",Bath,York\nDerby,200,120\nLuton,160,260",
    }
    text = drafted(as_folder(tmp_path, tables), tmp_path)
    assert "'Insurance' seems to be money" in " ".join(text.replace("#", "").split())
    assert 'distance = "value"' in text


def test_a_draft_says_which_leg_needs_a_rate(tmp_path):
    tables = {"sites": "Depot,Rent,x,y\nDerby,9,0,0", "shops": "Shop,Demand,x,y\nBath,5,3,4"}
    assert "outbound_rate = " in drafted(as_folder(tmp_path, tables), tmp_path)


def test_data_that_is_not_understood_is_listed_all_the_same(tmp_path):
    (tmp_path / "export.csv").write_text("KUNNR,MENGE\n17,5\n", encoding="utf-8")
    text = drafted(tmp_path / "export.csv", tmp_path)
    assert all(
        part in text for part in ("# QUESTION", "# [markets]", 'table = "export"', '"KUNNR"', '"MENGE"')
    )


def test_a_word_among_figures_is_never_drafted_away(tmp_path):
    data = as_folder(tmp_path, TABLES | {"markets": TABLES["markets"].replace("250", "tbc")})
    text = drafted(data, tmp_path)
    assert 'demand = "demand"' in text and "rows =" not in text and "blank =" not in text


def test_no_file_is_replaced_unasked_and_the_data_never(tmp_path):
    data = as_folder(tmp_path, TABLES)
    edited = drafted(data, tmp_path) + "# mine\n"
    (tmp_path / "plan.toml").write_text(edited, encoding="utf-8")
    assert run("recipe", data, "-o", tmp_path / "plan.toml").code == 2
    assert (tmp_path / "plan.toml").read_text(encoding="utf-8") == edited
    assert "# mine" not in drafted(data, tmp_path, "--force")
    assert run("recipe", data, "-o", data / "markets.csv", "--force").code == 2
    assert (data / "markets.csv").read_text(encoding="utf-8") == TABLES["markets"]


def test_only_tables_are_drafted():
    outcome = run("recipe", SAMPLES / "bakery.json")
    assert outcome.code == 2 and "for tables" in outcome.err
