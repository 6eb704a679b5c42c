"""The documents' examples, run as they stand."""

import re
import shlex
import shutil
from pathlib import Path

import formats
from formats.runs.scenarios import read_scenarios
from sscwlp.data.instance import TABLES
from sscwlp.planning.site_changes import SITE_FIGURES
from tests.support.commands import run

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_tutorial_prints_what_it_shows(tmp_path, monkeypatch):
    folder = tmp_path / "tutorial"
    shutil.copytree(DOCS / "tutorial", folder)
    monkeypatch.chdir(folder)
    assert blocks("tutorial.md", "toml") == [(folder / "what-if.toml").read_text(encoding="utf-8")]
    for step in "".join(blocks("tutorial.md", "console")).split("$ sscwlp ")[1:]:
        command, *shown = step.splitlines()
        done = run(*shlex.split(command))
        assert done.code == 0, done.err
        assert [line for line in shown if line not in done.out.splitlines()] == [], command
    page = (folder / "comparison.html").read_text(encoding="utf-8")
    assert "<svg" in page and "supply 6,640" in page
    assert (folder / "plan.xlsx").is_file()


def test_the_planning_page_has_valid_scenario_files(samples, tmp_path):
    for text, sample in zip(blocks("planning.md", "toml"), ("india.json", "iberia.json"), strict=True):
        (tmp_path / "example.toml").write_text(text, encoding="utf-8")
        assert len(read_scenarios(tmp_path / "example.toml", formats.read(samples / sample))) == 4


def test_the_planning_page_names_every_figure():
    page = (DOCS / "planning.md").read_text(encoding="utf-8")
    assert [name for name in (*SITE_FIGURES, *TABLES) if f"`{name}`" not in page] == []
