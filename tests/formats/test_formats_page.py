"""The examples in docs/formats.md and docs/model.md are read as the pages say."""

import re
from pathlib import Path

import pytest

import formats
from sscwlp import solve
from tests.support.tables import facts

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "formats.md").read_text(encoding="utf-8")


def read_text(text, tmp_path, format=None):
    (tmp_path / "example").write_text(text, encoding="utf-8")
    return formats.read(tmp_path / "example", format=format)


def test_the_json_and_csv_examples_are_one_network(tmp_path):
    blocks = re.findall(r"```(?:json|csv)\n(.*?)```", PAGE, re.DOTALL)
    first, second = (facts(read_text(block, tmp_path)) for block in blocks)
    assert first == second


def test_the_benchmark_examples_have_the_same_costs(tmp_path):
    cells = re.findall(r"^\| `([\w-]+)` \(.*\| (`.*`) \|$", PAGE, re.MULTILINE)
    examples = [(layout, cell.replace("` / `", "\n").strip("`")) for layout, cell in cells]
    examples += [("klose", *re.findall(r"```text\n(\[DEPOTS.*?)```", PAGE, re.DOTALL))]
    costs = [read_text(text, tmp_path, layout).outbound.tolist() for layout, text in examples]
    assert costs == [[[1.5, 6]]] * 6


def test_the_example_of_the_model_has_the_plan_that_the_page_describes(tmp_path):
    page = (DOCS / "model.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```json\n(.*?)```", page, re.DOTALL)
    result = solve(read_text(example, tmp_path), method="milp")
    assert (result.open, result.sizes) == (["Derby", "Perth"], {"Perth": "shed"})
    assert result.objective == pytest.approx(int(re.search(r"costs ([\d,]+)\.\n", page)[1].replace(",", "")))
