import pytest
from openpyxl import load_workbook

import formats
import sscwlp
from formats.results.comparison.files import write_comparison
from formats.results.recognition import is_our_output
from sscwlp.planning.comparison import Comparison
from tests.support.plans import NETWORK, result_of


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "html", "geojson"])
def test_our_results_and_comparisons_are_known(suffix, tmp_path):
    path = tmp_path / f"a.{suffix}"
    formats.write_result(result_of(), path, instance=NETWORK, bom=True)
    assert is_our_output(path)
    if suffix != "geojson":
        write_comparison(Comparison.of(NETWORK, {"base": result_of()}), path)
        assert is_our_output(path)


@pytest.mark.parametrize(
    "name", ["result.json", "infeasible.json", "result.csv", "result.xlsx", "result.html"]
)
def test_what_version_1_wrote_is_known(name, released):
    assert is_our_output(released / name)


@pytest.mark.parametrize("name", ["instance.json", "instance.csv", "instance.xlsx", "instance", "missing"])
def test_an_instance_is_not_output(name, released):
    assert not is_our_output(released / name)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"PK\x03\x04 cut short",
        b"\xff\xfe",
        b"<!DOCTYPE html>Solved by sscwlp",
        b'{"type": "FeatureCollection"}',
    ],
)
def test_other_files_are_not(content, tmp_path):
    (tmp_path / "a").write_bytes(content)
    assert not is_our_output(tmp_path / "a")


def test_a_workbook_with_a_sheet_of_someones_own_is_theirs(tmp_path):
    formats.write_result(result_of(), tmp_path / "a.xlsx", instance=NETWORK)
    book = load_workbook(tmp_path / "a.xlsx")
    book.create_sheet("my sums")
    book.save(tmp_path / "a.xlsx")
    assert not is_our_output(tmp_path / "a.xlsx")


def test_a_table_with_a_column_of_someones_own_is_theirs(samples, tmp_path):
    instance = formats.read(samples / "iberia.json")
    result = sscwlp.solve(instance, threads=1, alternatives=2, gap=0.05)
    workbook, table = tmp_path / "a.xlsx", tmp_path / "a.csv"
    for path in (workbook, table):
        formats.write_result(result, path, instance=instance)
        assert is_our_output(path)
    book = load_workbook(workbook)
    book["warehouses"]["Z3"] = "lease ends in May"
    book.save(workbook)
    table.write_bytes(table.read_bytes().replace(b"\n", b",remarks\n", 1))
    assert not is_our_output(workbook) and not is_our_output(table)
