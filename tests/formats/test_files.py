import csv
import os
import shutil

import pytest
from openpyxl import load_workbook

import formats
from formats.base.files import atomic_write, require_writable
from formats.results.document import result_json
from formats.results.files import require_result_path
from sscwlp import InputError, Result, Status
from tests.support.tables import NETWORK


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    def pieces():
        yield "half"
        raise KeyboardInterrupt

    (tmp_path / "a").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        atomic_write(tmp_path / "a", pieces())
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a", "old")]


def test_a_write_keeps_links_and_permissions(tmp_path):
    (tmp_path / "real").touch(mode=0o600)
    (tmp_path / "link").symlink_to("real")
    atomic_write(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert ((tmp_path / "real").read_text(), (tmp_path / "real").stat().st_mode & 0o777) == ("new", 0o600)


def test_a_pipe_is_written_into_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    atomic_write(tmp_path / "pipe", "text")
    assert os.read(reader, 9) == b"text"
    os.close(reader)


def test_unwritable_places_are_found_beforehand(tmp_path):
    require_writable(tmp_path / "new")
    assert list(tmp_path.iterdir()) == []
    for path, cause in ((tmp_path, "is a folder"), (tmp_path / "no" / "a", "folder does not exist")):
        with pytest.raises(InputError, match=cause):
            require_writable(path)
    with pytest.raises(InputError, match="not .pdf"):
        require_result_path(tmp_path / "plan.pdf")


def test_a_folder_is_rewritten_unless_other_tables_would_join_the_instance(tmp_path):
    for _ in range(2):
        formats.write(NETWORK, f"{tmp_path}/out/")
    (tmp_path / "out" / "direct.csv").write_text("mine")
    with pytest.raises(InputError, match="holds 'direct.csv'"):
        formats.write(NETWORK, f"{tmp_path}/out/")


@pytest.mark.parametrize("name", ["bakery.json", "bakery.csv", "bakery.xlsx", "bakery.tcf", "bakery-cap.txt"])
@pytest.mark.parametrize("suffix", ["", ".txt", ".csv", ".json", ".dat"])
def test_content_counts_for_more_than_the_extension(name, suffix, samples, tmp_path):
    original = formats.read(samples / "formats" / name)
    copy = shutil.copy(samples / "formats" / name, tmp_path / f"{original.name}{suffix}")
    assert formats.read(copy) == original


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"", "the file is empty"),
        ("a.xlsx", b"", "the file is empty"),
        ("a.csv", b",,\n,,\n", "it is empty"),
        ("a.xls", b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged"),
        ("a.xlsx", b"PK\x03\x04 cut short", "damaged"),
        ("a.png", b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        ("a.dat", b"set W := A B;\nparam cap := A 1 B 2;", "looks like an AMPL"),
        ("a.dat", b"n = 2;\nDemand = [1, 2];", "looks like an OPL"),
        ("a.gms", b"Sets\n i plants / a, b /;", "looks like a GAMS"),
        ("a.xls", b"<html><table>", "looks like a web page"),
        ("a.lp", b"min\nobj: x", "can only be written"),
    ],
)
def test_files_that_hold_no_instance(name, content, message, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        formats.read(tmp_path / name)


def test_a_missing_file_gets_a_suggestion(samples):
    with pytest.raises(InputError, match=r"no such file \(did you mean 'tiny.json'"):
        formats.read(samples / "tiny.jsn")


def test_result_json_has_no_infinity():
    result = Result(instance="a", method="vd", status=Status.TIME_LIMIT, lower_bound=-float("inf"))
    assert '"lower_bound": null' in result_json(result)


def test_a_plan_as_tables_adds_up_to_its_cost(released, tmp_path):
    instance, result = formats.read(released / "instance.json"), formats.read_result(released / "result.json")
    for name in ("plan.csv", "plan.xlsx"):
        formats.write_result(result, tmp_path / name, instance=instance)
    with (tmp_path / "plan.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["type"] != "alternative"]
    assert sum(float(row["cost"] or 0) for row in rows) == pytest.approx(result.objective)
    assert [row["name"] for row in rows if row["type"] == "plant"] == ["'=Oslo", "007"]
    book = load_workbook(tmp_path / "plan.xlsx")
    assert ("summary", "objective", result.objective) in book["summary"].values
    assert [row[0] for row in book["warehouses"].values if row[1] == "open"] == result.open


def test_a_result_with_no_plan_is_a_summary(released, tmp_path):
    formats.write_result(formats.read_result(released / "infeasible.json"), tmp_path / "plan.xlsx")
    assert load_workbook(tmp_path / "plan.xlsx").sheetnames == ["summary"]


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_plan_saved_in_the_folder_of_its_instance_is_passed_over(name, released, tmp_path):
    folder = shutil.copytree(released / "instance", tmp_path / "instance")
    instance, notes = formats.read(folder), []
    formats.write_result(formats.read_result(released / "result.json"), folder / name, instance=instance)
    assert formats.read(folder, on_note=notes.append) == instance
    assert f"{folder / name}: ignored, as it is a result" in notes
