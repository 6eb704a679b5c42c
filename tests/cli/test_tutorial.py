"""The documents' examples, run as they stand."""

import re
import shlex
import shutil
from pathlib import Path

import formats
from formats.runs.scenarios import read_scenarios
from tests.support.commands import run

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_tutorial_prints_what_it_shows(tmp_path, monkeypatch):
    folder = tmp_path / "tutorial"
    shutil.copytree(DOCS / "tutorial", folder)
    monkeypatch.chdir(folder)
    assert blocks("tutorial.md", "toml") == [(folder / "what-if.toml").read_text()]
    for step in "".join(blocks("tutorial.md", "console")).split("$ sscwlp ")[1:]:
        command, *shown = step.splitlines()
        done = run(*shlex.split(command))
        assert done.code == 0, done.err
        assert [line for line in shown if line not in done.out.splitlines()] == [], command
    assert "<svg" in (folder / "plan.html").read_text(encoding="utf-8")
    assert "supply 6,640" in (folder / "comparison.csv").read_text(encoding="utf-8")


def test_the_planning_page_has_a_valid_scenario_file(samples, tmp_path):
    (tmp_path / "example.toml").write_text(blocks("planning.md", "toml")[0])
    assert len(read_scenarios(tmp_path / "example.toml", formats.read(samples / "india.json"))) == 4
