"""`sscwlp init`."""

import json
from pathlib import Path

import openpyxl
import pytest

import formats
from tests.support.commands import run


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("arguments", [["mine.xlsx"], ["mine"], ["mine.v2/", "--bom"]])
def test_it_solves_as_it_stands_and_is_never_replaced(arguments):
    assert run("init", *arguments).code == 0
    done = run("solve", arguments[0], "--json", "-q", "--threads", 1)
    result = json.loads(done.out)
    assert (done.code, result["version"], result["instance"], "notes" in result) == (0, 1, "mine", False)
    notes = []
    formats.read(arguments[0], on_note=notes.append)
    assert all(note.routine for note in notes)
    before = {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}
    assert run("init", *arguments).code == 2
    assert {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()} == before


def test_it_refuses_other_names_and_other_peoples_files():
    Path("empty.xlsx").touch()
    Path("data").mkdir()
    Path("data/README.txt").write_text("mine", encoding="utf-8")
    for name in ("empty.xlsx", "data", "mine.json", "-", "data/README.txt/"):
        assert run("init", name).code == 2, name
    assert sorted(path.name for path in Path().rglob("*")) == ["README.txt", "data", "empty.xlsx"]


def test_every_column_is_explained_where_it_is_typed():
    run("init", "mine.xlsx")
    for sheet in openpyxl.load_workbook("mine.xlsx").worksheets[1:]:
        labels = sheet["A"][1:] if sheet.title == "settings" else sheet[1]
        prompts = {each.promptTitle: each.prompt for each in sheet.data_validations.dataValidation}
        assert prompts == {cell.value: cell.comment.text for cell in labels}
        assert all(len(text.split()) > 2 and len(text) <= 255 for text in prompts.values())


def test_the_optional_sheets_can_be_filled_in():
    run("init", "mine.xlsx")
    book = openpyxl.load_workbook("mine.xlsx")
    book["warehouses"]["B2"] = book["warehouses"]["C2"] = None
    book["sizes"].append(["Duisburg", "small", None, 900, 40_000])
    book["service"].append([400, 0.8])
    book["direct"].append(["Antwerp", "Paris", None, 70])
    book.save("mine.xlsx")
    instance = formats.read("mine.xlsx")
    assert instance.rules == ("sizes", "service levels")
    assert instance.lanes.direct.min() == 70
