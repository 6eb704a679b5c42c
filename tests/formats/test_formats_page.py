"""The examples in docs/formats.md are read as the page says."""

import re
from pathlib import Path

import formats
from tests.support.tables import facts

PAGE = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")


def read_text(text, tmp_path):
    (tmp_path / "example").write_text(text, encoding="utf-8")
    return formats.read(tmp_path / "example")


def test_the_json_and_csv_examples_are_one_network(tmp_path):
    blocks = re.findall(r"```(?:json|csv)\n(.*?)```", PAGE, re.DOTALL)
    first, *others = (facts(read_text(block, tmp_path)) for block in blocks)
    assert others == [first, first]


def test_the_benchmark_examples_have_the_same_costs(tmp_path):
    cells = re.findall(r"\| (`1 [12].*`) \|", PAGE)
    texts = [cell.replace("` / `", "\n").strip("`") for cell in cells]
    texts += re.findall(r"```text\n(\[DEPOTS.*?)```", PAGE, re.DOTALL)
    assert [read_text(text, tmp_path).outbound.tolist() for text in texts] == [[[1.5, 6]]] * 4
