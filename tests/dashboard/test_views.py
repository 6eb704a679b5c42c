"""What each view shows."""

import re
from dataclasses import replace

from sscwlp import Instance, Market, Warehouse
from sscwlp.generators import generate
from tests.support.dashboard import SMALL, dashboard, synchronous

ALWAYS = (
    r"Status +Best cost +Lower bound +Gap +Nodes +Queued +Nodes/s +Elapsed",
    r"Optimal +415(\.00)? +415(\.00)? +0\.00%",
    r"2 of 3 warehouses open",
)
SELECTED = (
    r"Selected: 2 of 3 warehouses · 5 unserved",
    r"North +60 +60 +━+ 100% +100",
    r"South +10 +50 +━+─+ +20% +50",
)
VIEWS = {
    "1": [
        *SELECTED,
        r"Gap, log scale|Best cost over lower bound",
        r"[⠁-⣿]",
        r"Better plans: \d",
        r"\d s +415 .*[a-z]+",
    ],
    "2": [r"All 3 warehouses: 2 open", r"North +■ open", r"West +□ closed"],
    "3": [r"Into North: 60", r"Mill +60", r"Alpha +40", r"Beta +20", r"Direct: 15", r"Mill +Gamma +15"],
    "4": [
        r"Delta +5 +5",
        r"Beta +30 +203\.33 +6\.15 +North \(20\) \+ South \(10\)",
        r"Gamma +15 +30\.00 +2\.83 +Mill \(direct\)",
    ],
    "5": [r"Total cost: 415", r"Fixed +150 .* 36%", r"Outbound +130", r"Direct +30"],
    "6": [r"▲Mill|Mill▲", r"■South|South■", r"× short", r"[⠁-⣿]{3}"],
    "7": [
        r"Optimal\. No plan is cheaper\. GLPK confirmed",
        r"North +capacity +-3\.0",
        r"Alpha +demand +\+5\.0",
    ],
    "8": [r"1 +vd +Optimal +415", r"2 +745 +\+330 +opens West · closes", r"South +close it +\+330"],
    "9": [r"mean 5\.02 · longest 6\.40", r"\b5 .* 61\.1%", r"South +1 +5\.66 +5\.66"],
}


@synchronous
async def test_every_view_at_both_sizes_and_a_pane_maximised():
    async with dashboard(SMALL, alternatives=2, reversals=True) as user:
        await user.see("Optimal")
        for size in ((80, 24), (160, 48)):
            await user.pilot.resize_terminal(*size)
            for key, patterns in VIEWS.items():
                await user.press(key)
                await user.see(*ALWAYS, *patterns)
        await user.press("3", "down")
        await user.see("Into South: 10", r"Beta +10 +50")
        await user.press("4", "end", "up", "enter")
        await user.see("Details", r"Served by +North \(20\) \+ South \(10\)", "Delivery cost +90")
        await user.press("escape")
        await user.pilot.click("MarketTable", offset=(3, 1))
        await user.see("Market▲.*\n.*Alpha")
        await user.pilot.click("ViewBar", offset=(50, 0))
        await user.see("Map  ▲ plant")
        await user.press("plus")
        await user.see("Map 2×")
        for size in ((12, 4), (45, 12)):
            await user.pilot.resize_terminal(*size)
            await user.press(*"16")
        await user.pilot.resize_terminal(80, 24)
        await user.see(*ALWAYS)
        assert "Selected" not in user.screen
        await user.press("1", "z")
        await user.see(r"cost\. *\n─Selected")
        await user.press("tab", "tab")
        await user.see(r"cost\. *\n─Better plans: \d─{50}")
        await user.press("escape")
        await user.see("1 Live", "Better plans", *SELECTED)


@synchronous
async def test_names_stay_text_and_help_follows_the_bindings(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    names = ["Depot [north]", "Depot [/x]", "東京", "Red\x1b[31m"]
    sites = [Warehouse(name, 10, 1, x=10 * at, y=at) for at, name in enumerate(names)]
    instance = Instance(name="[/b]", warehouses=sites, markets=[Market("[/m]", 40)], outbound=[[1]] * 4)
    shown = [re.escape(name) for name in (*names[:3], r"Red\x1b[31m")]
    async with dashboard(instance, size=(160, 48)) as user:
        await user.see("Optimal", r"sscwlp  \[/b\]")
        for key in "12345678":
            await user.press(key)
            await user.see(*shown)
            assert "\x1b" not in user.screen
        await user.press("3", "down")
        await user.see(r"Out of Depot \[/x\]", r"\[/m\] +10")
        await user.press("c")
        await user.see(r"Press r to solve with Depot \[/x\] forced closed")
        await user.press("7", "r")
        await user.see("Infeasible", r"No plan exists\..*\[/m\].*40")
        await user.press("question_mark")
        await user.see("c Force closed", "> Sort by the next column", "q Quit, and print the plan")


@synchronous
async def test_long_tables_are_sorted_searched_and_scrolled():
    network = generate("network", plants=2, warehouses=1000, markets=30, ratio=50)
    sites = [replace(site, fixed_cost=1000 + at) for at, site in enumerate(network.warehouses)]
    async with dashboard(replace(network, warehouses=sites), time_limit=0.5) as user:
        await user.see("Time limit|Optimal")
        await user.press("2", "end")
        await user.see(r"W1000 +. (open|closed).*1,999")
        await user.press("less_than_sign")
        await user.see(r"Fixed cost▼.*\n W1000 .*\n W999 ")
        await user.press("i")
        await user.see(r"Fixed cost▲.*\n W1 .*\n W2 ")
        await user.press("greater_than_sign")
        await user.see(r"Warehouse▲.*\n W1 .*\n W2 ")
        await user.press("slash", *"w77", "enter")
        await user.see("11 with “w77”", r"\n W77 .*\n W770 ")
        await user.press("down", "o")
        await user.see("W770 forced open")
        await user.press("slash", *"no such", "enter")
        await user.see("Nothing matches")
        await user.press("escape")
        await user.see(r"W770 .*forced")
