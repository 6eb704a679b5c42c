"""Make docs/screenshot.svg and docs/import.svg from real runs: `python docs/screenshot.py [INSTANCE]`."""

import asyncio
import re
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from sscwlp_tui.cli.commands.tui_files import DashboardFiles
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.dashboard.app import Dashboard
from sscwlp_tui.dashboard.runs.workbench import Workbench

DOCS = Path(__file__).parent
FONTS = '"DejaVu Sans Mono", Menlo, Consolas'
EXPORTS = {
    "depots.csv": "Depot,Slots,Build cost,Rent/month\nAgra,90,4000,35\nIndore,70,2500,50\nPune,80,5200,20\n",
    "orders.csv": "Customer,Year,Pallets\nDelhi,2027,22\nDelhi,2027,18\nGoa,2027,30\nSurat,2027,25\n",
    "freight.csv": "From,To,Cost\nAgra,Delhi,2\nIndore,Delhi,8\nIndore,Surat,4\nPune,Goa,4\nPune,Surat,4\n",
    "plan.toml": """format = "sscwlp-recipe"
data = ["depots.csv", "orders.csv", "freight.csv"]
warehouses = {table = "depots", name = "Depot", capacity = "Slots", fixed_cost = '12 * "Rent/month"'}
markets = {table = "orders", name = "Customer", demand = "sum(Pallets)"}
outbound = {table = "freight", from = "From", to = "To", unit_cost = "Cost"}
""",
}


async def solved(path):
    """The dashboard at the end of a solve."""
    files = DashboardFiles(Reading(), Modelling())
    with closing(Workbench({})) as bench:
        first = files.load(path)
        bench.open(first.instance)
        app = Dashboard(bench, files, first)
        async with app.run_test(size=(144, 42)) as pilot:
            while bench.run.running:
                await pilot.pause(0.2)
            await pilot.pause(1)
            return app.export_screenshot(title=f"sscwlp tui {path.name}", simplify=True)


async def importing(folder):
    """The import screen, while a fixed cost is being typed."""
    for name, text in EXPORTS.items():
        (folder / name).write_text(text, encoding="utf-8")
    files = DashboardFiles(Reading(), Modelling())
    with closing(Workbench({})) as bench:
        app = Dashboard(bench, files, files.tables(folder / "plan.toml"))
        async with app.run_test(size=(96, 24)) as pilot:
            for keys in ([], ["tab", "down", "down", "down", "enter", "end", *" + bu", "tab", *" / 10"]):
                await pilot.press(*keys)
                await pilot.pause(0.5)
                while not app.screen.session.settled:
                    await pilot.pause(0.2)
            await pilot.pause(0.5)
            return app.export_screenshot(title="sscwlp tui plan.toml", simplify=True)


def save(name, svg):
    """Use the reader's own fonts: Rich's are fetched from the web."""
    svg = re.sub(r"@font-face \{.*?\}\s*", "", svg, flags=re.DOTALL).replace("Fira Code", FONTS)
    (DOCS / name).write_text(svg, encoding="utf-8")


if __name__ == "__main__":
    instance = Path(sys.argv[1]) if len(sys.argv) > 1 else DOCS.parent / "samples" / "hard.json"
    save("screenshot.svg", asyncio.run(solved(instance)))
    with TemporaryDirectory() as scratch:
        save("import.svg", asyncio.run(importing(Path(scratch))))
