import csv
import io

import pytest
from openpyxl import load_workbook

import formats
from formats.base import workbook
from formats.base.cell_text import plain_text, spreadsheet_text
from formats.instances.cells import delimited
from sscwlp import Instance, Market, Warehouse
from tests.support.odd_instances import NAMES, odd_instance
from tests.support.tables import NETWORK, facts

FORMULAS = Instance(warehouses=[Warehouse("=1+1")], markets=[Market("@SUM(A1)", 1)], outbound=[[-2]])


@pytest.mark.parametrize(
    ("target", "count"), [("out.json", 100), ("out.csv", 100), ("out/", 70), ("out.xlsx", 20)]
)
def test_nothing_is_lost(target, count, tmp_path):
    for seed in range(count):
        instance, path = odd_instance(seed), f"{tmp_path}/{seed}/{target}"
        (tmp_path / str(seed)).mkdir()
        formats.write(instance, path)
        assert formats.read(path) == instance, seed


def test_every_name_survives_a_cell():
    for name in NAMES:
        cell = spreadsheet_text(name)
        assert plain_text(cell.strip()) == name
        assert not cell.startswith(("=", "+", "-", "@", "\t", "\r"))


def test_a_csv_file_holds_no_formula(tmp_path):
    formats.write(FORMULAS, tmp_path / "a.csv")
    rows = list(csv.reader(io.StringIO((tmp_path / "a.csv").read_text())))
    assert rows[-1] == ["outbound", "", "'=1+1", "'@SUM(A1)", "", "", "", "", "-2"]


def test_a_workbook_holds_names_as_text_and_figures_as_numbers(tmp_path):
    formats.write(FORMULAS, tmp_path / "a.xlsx")
    lane = load_workbook(tmp_path / "a.xlsx")["outbound"][2]
    assert [(cell.value, cell.data_type) for cell in lane] == [("=1+1", "s"), ("@SUM(A1)", "s"), (-2, "n")]


def test_lanes_beyond_one_sheet_go_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 6)
    formats.write(NETWORK, tmp_path / "a.xlsx")
    assert "outbound 3" in load_workbook(tmp_path / "a.xlsx").sheetnames
    assert facts(formats.read(tmp_path / "a.xlsx")) == facts(NETWORK)


@pytest.mark.parametrize("target", ["big.csv", "big/"])
@pytest.mark.parametrize("suffix", ["", ", Ltd", ' "North"'])
def test_files_of_many_chunks_and_distinct_costs(target, suffix, tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "_CHUNK", 50_000)
    warehouses = [Warehouse(f"W{j}{suffix}", 10, j) for j in range(60)]
    markets = [Market(f"{k}.5", k) for k in range(800)]
    costs = [[(j * 800 + k) / 7 if (j + k) % 50 else None for k in range(800)] for j in range(60)]
    instance = Instance(name="big", warehouses=warehouses, markets=markets, outbound=costs)
    formats.write(instance, f"{tmp_path}/{target}")
    assert formats.read(f"{tmp_path}/{target}") == instance
