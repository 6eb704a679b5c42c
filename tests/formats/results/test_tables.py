import csv
from dataclasses import replace

import pytest
from openpyxl import load_workbook

import formats
from formats.results.tables.records import result_tables
from sscwlp import Flow, Flows, InputError, Instance, Market, Plan, ShadowPrices, Warehouse
from tests.support.plans import NETWORK, result_of

RELEASED_HEADERS = {
    "summary": "type name value",
    "warehouses": "name status quantity capacity cost shadow_price reversal_cost",
    "flows": "type from to quantity unit_cost cost",
    "plants": "name quantity capacity cost shadow_price",
    "markets": "name quantity unserved cost shadow_price",
}
RELEASED_CSV = (
    "type,name,from,to,quantity,unit_cost,cost,status,capacity,unserved,shadow_price,reversal_cost,"
)


def named(name):
    instance = Instance(name=name, warehouses=[Warehouse(name)], markets=[Market(name, 2)], outbound=[[3]])
    return instance, result_of(instance, Plan([name], Flows(outbound=[Flow(name, name, 2)])), notes=[name])


def workbook(folder, instance, result):
    formats.write_result(result, folder / "plan.xlsx", instance=instance)
    return load_workbook(folder / "plan.xlsx")


def test_costs_add_up_by_row_and_by_market():
    result = result_of()
    tables = result_tables(NETWORK, result)
    rows = [row for name in ("plants", "warehouses", "markets", "flows") for row in tables[name]]
    assert sum(row["cost"] for row in rows) == pytest.approx(result.objective)
    assert sum(row["cost_to_serve"] for row in tables["markets"]) == pytest.approx(result.objective)
    assert all(row.keys() == table[0].keys() for table in tables.values() for row in table)


def test_figures_by_product_have_rows_of_their_own():
    prices = ShadowPrices(
        {"Tezpur": {"tea": -1.0}}, {"Nagpur": -2.0}, {"Shillong": {"tea": 3.0, "rice": 40.0}}
    )
    tables = result_tables(NETWORK, result_of(shadow_prices=prices))
    rows = {(row["name"], row["product"]): list(row.values())[3:] for row in tables["by_product"]}
    assert list(tables["by_product"][0])[3:] == ["quantity", "capacity", "shadow_price", "unserved"]
    assert (rows["Tezpur", "tea"], rows["Shillong", "rice"]) == ([50, 60, -1, None], [0, None, 40, 5])
    assert [row["shadow_price"] for row in tables["warehouses"]] == [-2, None, None]
    assert {"within": 850, "share": 0.5, "required": 0.5} in tables["service"]


def test_tables_without_a_plan_are_empty_and_swapped_arguments_are_refused():
    result = replace(result_of(), objective=None)
    assert [name for name, rows in result_tables(NETWORK, result).items() if rows] == ["summary"]
    with pytest.raises(InputError, match="an Instance and then"):
        result_tables(result, NETWORK)


@pytest.mark.parametrize("name", ["plan.csv", "plan.html"])
@pytest.mark.parametrize("other", [named("W")[0], replace(NETWORK, direct=None, direct_distance=None)])
def test_the_result_of_another_instance_is_refused(name, other, tmp_path):
    with pytest.raises(InputError, match="not a result of this instance"):
        formats.write_result(result_of(), tmp_path / name, instance=other)


@pytest.mark.parametrize("instance", [NETWORK, None])
def test_the_workbook_leads_with_the_decision_and_keeps_the_released_columns(instance, tmp_path):
    book = workbook(tmp_path, instance, result_of(notes=["a guess"]))
    assert book.sheetnames[0] == "decision"
    lines = [row[:2] for row in book["decision"].values]
    assert ("Warehouses to open", "Nagpur and Indore (small)") in lines
    assert {("Assumed in reading the data", "a guess"), ("total", 2465)} <= set(lines)
    for name, header in RELEASED_HEADERS.items():
        assert " ".join(next(book[name].values)).startswith(header)
        assert book[name].auto_filter.ref == book[name].dimensions
    assert book["markets"].max_row == 4


def test_the_workbook_formats_numbers_and_hides_columns_with_nothing_to_say(tmp_path):
    markets = workbook(tmp_path, *named("W"))["markets"]
    hidden = [cell.value for cell in markets[1] if markets.column_dimensions[cell.column_letter].hidden]
    assert hidden == ["unserved", "cost", "shadow_price"]
    assert markets["B2"].number_format.startswith("#,##0")


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "#N/A", "007", "a\x07_x000D_\uffff"])
def test_names_stay_text_in_every_sheet(name, tmp_path):
    book = workbook(tmp_path, *named(name))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert isinstance(book["decision"]["A1"].value, str)


def test_the_byte_order_mark_is_written_only_on_request(tmp_path):
    instance, result = named("Gdańsk")
    for name, bom in (("plain.csv", False), ("marked.csv", True)):
        formats.write_result(result, tmp_path / name, instance=instance, bom=bom)
    plain = (tmp_path / "plain.csv").read_bytes()
    assert (tmp_path / "marked.csv").read_bytes() == b"\xef\xbb\xbf" + plain
    assert plain.startswith(RELEASED_CSV.encode())
    assert [row["value"] for row in csv.DictReader(plain.decode().splitlines()) if row["type"] == "note"] == [
        "Gdańsk"
    ]
