"""The examples in docs/tables.md are read as the page says."""

import re
from pathlib import Path

import pytest

import formats
from formats.instances.guesser.words.named import FIELDS, MODIFIERS
from sscwlp import InputError
from tests.support.tables import TABLES, as_workbook, facts, widened

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "tables.md").read_text(encoding="utf-8")


def first_example(page, language, tmp_path):
    text = re.search(rf"```{language}\n(.*?)```", page, re.DOTALL)[1]
    (tmp_path / "example").write_text(text, encoding="utf-8")
    return formats.read(tmp_path / "example")


def test_the_example_is_the_network_of_the_formats_page(tmp_path):
    other = (DOCS / "formats.md").read_text(encoding="utf-8")
    assert facts(first_example(PAGE, "csv", tmp_path)) == facts(first_example(other, "json", tmp_path))


def test_the_refusal_is_as_shown(tmp_path, monkeypatch):
    depots = widened("warehouses", "Overheads", 5)["warehouses"].replace("fixed_cost", "Rent")
    as_workbook(tmp_path, TABLES | {"warehouses": None, "Depots": depots}).rename(tmp_path / "plan.xlsx")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError) as caught:
        formats.read("plan.xlsx")
    assert f"error: {caught.value}".replace('"', "'").splitlines()[0] in PAGE


def test_the_fields_on_the_page_exist():
    rows = PAGE.partition("| `FIELD` |")[2].splitlines()[2:]
    fields = {field for row in rows for field in re.findall("`([a-z_]+)`", row.split("|")[1])}
    assert set(MODIFIERS) <= fields <= {*FIELDS, *MODIFIERS}
