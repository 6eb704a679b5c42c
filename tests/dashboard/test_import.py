"""The import screen."""

import tomllib
from pathlib import Path

import pytest

import formats
import sscwlp
from sscwlp_tui.dashboard.importing.editor import RecipeEditor, TableUse
from sscwlp_tui.dashboard.importing.expressions import completions, with_first_name_quoted
from tests.support.commands import run
from tests.support.dashboard import dashboard, synchronous
from tests.support.terminal import Terminal

# With a year's rent, Agra costs 120 and Leh 360. Both are needed for 50 pallets, of which Agra takes
# 30 to [b]Goa at 1, and Leh 20 to Puri at 2: 550.
EXPORTS = {
    "aaa": "Code,Slots,Rent [m]\nAgra,40,10\nLeh,40,30\n",
    "bbb": "Who,Yr,Pal\n[b]Goa,2027,10\n[b]Goa,2027,20\nPuri,2027,20\nPuri,2026,99\n",
    "ccc": ",[b]Goa,Puri\nAgra,1,5\nLeh,4,2\n",
}
RECIPE = """format = "sscwlp-recipe"
data = "exports"
# QUESTION: is 'Slot' a count of pallets?
# QUESTION: is the year right?
[warehouses]
table = "aaa"
name = "Code"
capacity = "Slot"
[markets]
table = "bbb"
name = "Who"
demand = "max(Pal) / 9"
[tables.haul]
source = "ccc"
matrix = true
[outbound]
table = "haul"
from = "row_name"
to = "column_name"
unit_cost = "value"
"""


@pytest.fixture
def exports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (folder := Path("exports")).mkdir()
    for name, text in EXPORTS.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


async def edit(user, key, text):
    """Type the value of a key of the chosen table, from the pane of keys."""
    await user.press("home", *["down"] * user.pilot.app.screen.focused.rows.index(key), "enter")
    await user.type(text)


@synchronous
async def test_from_no_roles_to_a_saved_recipe_and_its_optimum(exports):
    Path("empty.toml").write_text('format = "sscwlp-recipe"\ndata = "exports"\n')
    Path("mine.toml").write_text("rent = 5\n")
    async with dashboard(Path("empty.toml")) as user:
        await user.see(
            "Tables: 3", r"aaa +2 +not used", r"Code +Slots +Rent \[m\].*\n Agra +40 +10", "1 fault"
        )
        await user.press("enter", "w", "enter", "tab", "tab", "enter", "enter", "right", "enter", "enter")
        await user.see(r"name +capacity +-.*\n Code +Slots", "2 warehouses", r"name +Code +Agra · Leh")
        await user.press("shift+tab")
        await edit(user, "fixed_cost", "12 * re")
        await user.see("fixed_cost ✗")
        await user.press("tab")
        await user.see(r'12 \* "Rent \[m\]" +120 · 360', "in fixed_cost")
        await user.press("enter", "shift+tab", "down", "enter", "enter", "tab")
        for key, text in (("name", "Who"), ("demand", "sum(Pal)"), ("where", "Yr = 2027")):
            await edit(user, key, text)
            await user.press("enter")
        await edit(user, "demand", "0")
        await user.press("escape")
        await user.see("2 markets", r"sum\(Pal\) +30 · 20", r"\[b\]Goa +2027")
        await user.press("q")
        await user.see("The recipe is not saved")
        await user.press("shift+tab", "down", "m", "enter")
        await user.see(r"ccc_list +4 ", "row_name +column_name +value")
        await user.press("enter", "o", "enter")
        await user.see("4 lanes ✓", "No faults")
        await user.press("u")
        await user.see("1 fault")
        await user.press("enter", "o", "enter", "s")
        await user.see("Save the recipe, and solve")
        await user.type("mine.toml")
        await user.press("enter")
        await user.see("mine.toml: this file exists")
        await user.type("exports/plan.toml")
        await user.press("enter")
        await user.see("Optimal +550")
        await user.press("e")
        await user.see("import plan.toml", "No faults")
        await user.press("escape")
        await user.see("Optimal +550")
    assert Path("mine.toml").read_text() == "rent = 5\n"
    assert sscwlp.solve(formats.read("exports/plan.toml"), threads=1).objective == pytest.approx(550)


@synchronous
async def test_a_faulty_recipe_is_mended_and_a_runaway_expression_holds_nothing_up(exports, monkeypatch):
    monkeypatch.setattr("sscwlp_tui.dashboard.importing.session.PATIENCE", 0.2)
    Path("plan.toml").write_text(RECIPE)
    async with dashboard() as user:
        await user.see("Samples")
        await user.press("tab")
        await user.see(r"plan\.toml +recipe")
        await user.press("down", "enter")
        await user.see("capacity ✗", "1 fault · 2 questions", r"did you mean\s+'Slots'")
        await user.press("s", "e", "enter")
        await user.type("(select sum(hash(i) % 2) from range(999999999999) t(i))")
        await user.see("range")
        await user.type("Slots")
        await user.press("enter")
        await user.see("No faults · 1 question", r"4 lanes \?")
        await user.press("s")
        assert "Save the recipe" not in user.screen
        await user.press("x", "s")
        await user.see("Save the recipe")
        await user.press("enter")
        await user.see("comments will be lost")
        assert Path("plan.toml").read_text() == RECIPE
        await user.press("enter")
        await user.see("sscwlp  plan .* run 1")
    assert tomllib.loads(Path("plan.toml").read_text())["warehouses"]["capacity"] == "Slots"


def test_refused_tables_open_the_screen_only_in_a_terminal(exports):
    refusal = run("tui", exports)
    assert refusal.code == 2 and refusal == run("solve", exports)
    with Terminal("tui", exports, PYTHONPATH=str(Path(sscwlp.__file__).parent.parent)) as terminal:
        terminal.expect("Tables: [1-9]")
        terminal.press("q")
        code, printed = terminal.finish()
    assert code == 2 and printed.split() == refusal.err.split()


def test_the_editor_keeps_what_it_does_not_ask_about():
    recipe = {
        "data": ["a", "b"],
        "blank": "n/a",
        "plants": {"table": "p", "name": "Id", "products": ["tea", "rice"]},
        "outbound": [{"table": "road"}, {"table": "rail"}],
        "warehouse": {"table": "w", "name": "Id", "allow": ["repeated names"]},
        "settings": [{"max_open": 2}, {"table": "s", "setting": "k", "value": "v"}],
    }
    editor = RecipeEditor(recipe)
    editor.type_value(TableUse("p", "plants"), "products", "tea, rice", [])
    assert editor.recipe == recipe
    editor.give_role(TableUse("w", "warehouse"), "warehouses", ["Id", "Fixed cost", "Area"])
    assert "warehouse" not in editor.recipe
    assert editor.recipe["warehouses"] == {"table": "w", "name": "Id", "fixed_cost": "Fixed cost"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 * co", ['2 * "cost"', '2 * "Build cost"']),
        ('"cost" + "build c', ['"cost" + "Build cost"']),
        ("sum(12", ['sum("12"" pipe"']),
        ("kind = 'co", []),
    ],
)
def test_a_name_is_finished_and_quoted(text, expected):
    assert completions(text, ["Build cost", "cost", '12" pipe']) == expected


def test_a_header_is_quoted_once_an_operator_follows_it():
    names = ["Build cost", "Build cost/year", "rent", "2027"]
    assert with_first_name_quoted("Build cost +", names) == '"Build cost" +'
    for text in ("Build cost/y", "Build cost ", "rent * 12", "2027 * 2"):
        assert with_first_name_quoted(text, names) == text
