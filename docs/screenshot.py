"""Make docs/screenshot.svg from a real solve: `python docs/screenshot.py [INSTANCE]`."""

import asyncio
import re
import sys
from contextlib import closing
from pathlib import Path

from sscwlp_tui.cli.commands.tui_files import DashboardFiles
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.dashboard.app import Dashboard
from sscwlp_tui.dashboard.runs.workbench import Workbench

DOCS = Path(__file__).parent
SIZE = (144, 42)
FONTS = '"DejaVu Sans Mono", Menlo, Consolas'


async def photograph(path):
    """The dashboard at the end of the solve, as SVG."""
    files = DashboardFiles(Reading(), Modelling())
    with closing(Workbench({})) as bench:
        first = files.load(path)
        bench.open(first.instance)
        app = Dashboard(bench, files, first)
        async with app.run_test(size=SIZE) as pilot:
            while bench.run.running:
                await pilot.pause(0.2)
            await pilot.pause(1)
            return app.export_screenshot(title=f"sscwlp tui {path.name}", simplify=True)


def self_contained(svg):
    """Use the reader's own fonts: Rich's are fetched from the web."""
    return re.sub(r"@font-face \{.*?\}\s*", "", svg, flags=re.DOTALL).replace("Fira Code", FONTS)


if __name__ == "__main__":
    instance = Path(sys.argv[1]) if len(sys.argv) > 1 else DOCS.parent / "samples" / "hard.json"
    (DOCS / "screenshot.svg").write_text(self_contained(asyncio.run(photograph(instance))), encoding="utf-8")
