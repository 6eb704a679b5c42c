"""The manual's recipes run, and its limits are the code's."""

import re
from pathlib import Path

import pytest

import formats
import sscwlp
from formats.instances.recipes.sql import database

PAGE = (Path(__file__).parents[3] / "docs" / "recipes.md").read_text(encoding="utf-8")
HEAD, *_ = re.findall(r"```toml\n(.*?)```", PAGE, re.DOTALL)
CASES = dict(re.findall(r"### ([^\n]+)\n(.*?)(?=\n##)", PAGE.partition("## Common cases")[2], re.DOTALL))


@pytest.mark.parametrize("title", CASES)
def test_a_common_case_costs_what_the_page_says(title, tmp_path):
    tables, recipe = re.findall(r"```\w+\n(.*?)```", CASES[title], re.DOTALL)
    for name, text in re.findall(r"# (\S+)\n([^#]*)", tables):
        (tmp_path / name).write_text(text, encoding="utf-8")
    (tmp_path / "plan.toml").write_text(HEAD + recipe, encoding="utf-8")
    notes = []
    result = sscwlp.solve(formats.read(tmp_path / "plan.toml", on_note=notes.append), method="milp")
    assert result.objective == pytest.approx(float(re.search(r"plan costs (\d+)", CASES[title])[1]))
    assert [note for note in notes if note.warning] == []


def test_the_page_has_all_its_cases():
    assert len(CASES) == 7


def test_the_limits_are_stated():
    for limit in (f"{database.SECONDS:g} s", f"{database.MEGABYTES:,} MB", f"{database.ROWS:,} rows"):
        assert limit in PAGE
