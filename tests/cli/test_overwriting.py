"""No command replaces someone's work unasked, and each may replace what it wrote before."""

import errno
import json
import os
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.support.commands import run

RELEASED = Path(__file__).parents[1] / "formats" / "version_1"
STUDY = ["study", "P1", "--size", 4, "--instances", 1, "--method", "vd", "--fresh", "-q"]
TEXTS = {
    "own.csv": "Depot;Space\nHull;40\n",
    "own.html": "<!DOCTYPE html>\n<p>Our network</p>\n",
    "own.geojson": '{"type": "FeatureCollection", "features": []}',
    "own.json": '{"warehouses": [{"name": "Hull"}], "markets": [',
    "runs.json": '{"march": {"format": "sscwlp-result"}, "remarks": "keep"}',
    "short.html": "<p>Our network</p>",
    "markets.csv": "name,demand\nHull,4\n",
    "recipe": 'format = "sscwlp-recipe"\n',
    "scenarios": '[[scenario]]\nname = "S"\n',
    "tree.json": '{"format":"sscwlp-checkpoint","version":1}',
}


@pytest.fixture(autouse=True)
def folder(samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(samples / "india.json", "net.json")
    shutil.copy(samples / "tiny.json", "other.json")
    for name, text in TEXTS.items():
        Path(name).write_text(text, encoding="utf-8")
    Path("minutes.txt").write_text("2024 12 meeting\nWe met.\n", encoding="utf-8")
    book = openpyxl.Workbook()
    book.active.append(["Depot", "Space"])
    book.save("own.xlsx")


def command(name, target):
    return {
        "solve": ["solve", "net.json", "--threads", 1, "-o", target],
        "compare": ["compare", "net.json", "--sweep", 9, "--threads", 1, "-o", target],
        "study": [*STUDY, "-o", target],
        "convert": ["convert", "other.json", target],
        "generate": ["generate", "network", "--warehouses", 2, "--markets", 3, "-o", target],
    }[name]


@pytest.mark.parametrize(
    ("name", "target"),
    [
        *(("solve", target) for target in (*TEXTS, "other.json", "own.xlsx")),
        *(("compare", target) for target in ("other.json", "own.csv", "own.html", "own.xlsx")),
        *(("study", target) for target in ("other.json", "own.csv")),
        *(("convert", target) for target in ("own.csv", "own.xlsx", "tree.json", "markets.csv")),
        *(("generate", target) for target in ("own.xlsx", "minutes.txt")),
    ],
)
def test_work_is_replaced_only_by_force(name, target, monkeypatch):
    before = Path(target).read_bytes()
    with monkeypatch.context() as patch:
        patch.delattr("sscwlp.solve")
        done = run(*command(name, target))
    assert (done.code, done.out, Path(target).read_bytes()) == (2, "", before)
    assert target in done.err and "--force" in done.err
    assert run(*command(name, target), "--force").code == 0
    assert Path(target).read_bytes() != before


@pytest.mark.parametrize(
    ("name", "target"),
    [
        *(("solve", f"new.{kind}") for kind in ("json", "csv", "xlsx", "html", "geojson")),
        *(("compare", f"new.{kind}") for kind in ("json", "csv", "xlsx", "html")),
        *(("study", f"new.{kind}") for kind in ("json", "csv")),
        *(("generate", f"new{kind}") for kind in (".json", ".csv", ".xlsx", ".txt", ".lp", ".mps", "/")),
    ],
)
def test_an_empty_file_and_an_earlier_output_are_replaced(name, target):
    if not target.endswith("/"):
        Path(target).touch()
    assert [run(*command(name, target), "--bom").code for _ in range(2)] == [0, 0]
    if target.endswith(".csv"):
        assert Path(target).read_bytes().startswith(b"\xef\xbb\xbf")


@pytest.mark.parametrize(
    "target", ["instance.json", "instance.csv", "instance.xlsx", "instance/", "result.json"]
)
def test_what_version_1_wrote_is_replaced(target):
    shutil.copytree(RELEASED, "old")
    if target == "instance/":
        Path("old/instance/direct.csv").unlink()
        Path("old/instance/settings.csv").unlink()
    done = run(*command("solve" if target == "result.json" else "convert", f"old/{target}"))
    assert done.code == 0, done.err


def test_a_converted_workbook_that_a_spreadsheet_program_has_saved_is_kept():
    run("convert", "other.json", "fresh.xlsx")
    with zipfile.ZipFile("fresh.xlsx") as fresh, zipfile.ZipFile("edited.xlsx", "w") as edited:
        for name in fresh.namelist():
            edited.writestr(name, fresh.read(name).replace(b"<workbookPr", b"<fileVersion/><workbookPr"))
    assert [run("convert", "other.json", name).code for name in ("fresh.xlsx", "edited.xlsx")] == [0, 2]


def test_a_folder_of_own_tables_is_kept():
    Path("data").mkdir()
    Path("data/markets.csv").write_text("City,Volume\nHull,4\n", encoding="utf-8")
    run("init", "filled")
    assert [run("convert", "other.json", name).code for name in ("data/", "filled/")] == [2, 2]


def test_the_input_is_kept_even_by_force():
    assert run(*command("solve", "net.json"), "--force").code == 2


def test_a_recipes_data_is_an_input():
    run("convert", "other.json", "data/")
    Path("plan.toml").write_text('format = "sscwlp-recipe"\nversion = 1\ndata = "data"\n', encoding="utf-8")
    for target in ("data/", "data/markets.csv"):
        assert "overwrite the input" in run("convert", "plan.toml", target, "--force").err
    assert "this is an input" in run("solve", "plan.toml", "-o", "data/markets.csv", "--force").err


def test_a_batch_refuses_before_the_solve(monkeypatch):
    batch = ["batch", "other.json", "-o", "out", "--json"]
    assert run(*batch).code == 0
    shutil.copy("net.json", "out/other.json")
    with monkeypatch.context() as patch:
        patch.setattr("sscwlp.solve", None)
        done = run(*batch)
    assert done.code == 2 and "holds an instance" in json.loads(done.out)["instances"][0]["error"]
    assert run(*batch, "--force").code == 0


@pytest.mark.parametrize(
    ("name", "target"),
    [
        *(("solve", f"new.{kind}") for kind in ("json", "csv", "xlsx", "html", "geojson")),
        *(("compare", f"new.{kind}") for kind in ("xlsx", "html")),
        ("study", "new.csv"),
        ("convert", "new/"),
    ],
)
def test_a_disk_that_fills_leaves_the_earlier_output_whole(name, target, monkeypatch):
    def full(descriptor):
        if os.fstat(descriptor).st_size:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def files():
        return {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}

    run(*command(name, target))
    before = files()
    monkeypatch.setattr(os, "fsync", full)
    done = run(*command(name, target))
    assert (done.code, "cannot write" in done.err, files()) == (2, True, before)
    assert name not in ("solve", "compare") or "optimal" in done.out
