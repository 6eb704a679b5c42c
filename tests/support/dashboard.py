"""Driving the real dashboard, with the real solver, by its keys."""

import asyncio
import functools
import re
import time
from contextlib import asynccontextmanager, closing
from pathlib import Path

from textual.events import Paste

from sscwlp import Instance, Market, Plant, Warehouse
from sscwlp.generators import generate
from sscwlp_tui.cli.commands.tui_files import DashboardFiles
from sscwlp_tui.cli.options.modelling import Modelling
from sscwlp_tui.cli.options.reading import Reading
from sscwlp_tui.dashboard.app import Dashboard
from sscwlp_tui.dashboard.runs.files import LoadedInstance, NeedsRecipe
from sscwlp_tui.dashboard.runs.workbench import Workbench

# North ships Alpha's 40 and 20 to Beta, and South Beta's other 10. Gamma is served direct, and Delta
# not at all. Fixed 100 + 50, inbound 70, outbound 40 + 2 × 20 + 5 × 10, direct 2 × 15, penalty 7 × 5: 415.
SMALL = Instance(
    name="small",
    plants=[Plant("Mill", 500, x=0, y=0)],
    warehouses=[
        Warehouse("North", 60, 100, x=4, y=9),
        Warehouse("South", 50, 50, x=5, y=1),
        Warehouse("West", 90, 400, x=1, y=5),
    ],
    markets=[
        Market("Alpha", 40, x=9, y=9),
        Market("Beta", 30, x=9, y=5),
        Market("Gamma", 15, x=2, y=2),
        Market("Delta", 5, penalty=7, x=9, y=0),
    ],
    inbound=[[1, 1, 1]],
    outbound=[[1, 2, 9, 9], [6, 5, 9, 9], [3, 3, 9, 9]],
    direct=[[None, None, 2, None]],
)
PATIENCE = 180
"""Long enough for the solver to be compiled."""


def endless():
    """An instance that soon has a plan, and that no test will see proved."""
    return generate("network", plants=10, warehouses=400, markets=800, ratio=10)


def synchronous(test):
    """Let pytest run a coroutine."""
    return functools.wraps(test)(lambda *arguments, **keywords: asyncio.run(test(*arguments, **keywords)))


class User:
    """Presses keys and reads the screen."""

    def __init__(self, pilot):
        self.pilot = pilot
        self.bench = pilot.app.bench

    @property
    def screen(self):
        return "\n".join(strip.text for strip in self.pilot.app.screen._compositor.render_strips())

    async def see(self, *patterns):
        """Wait until the screen matches every pattern, and return the first match."""
        start = last_busy = time.monotonic()
        while True:
            screen = self.screen
            found = [re.search(pattern, screen) for pattern in patterns]
            if all(found):
                return found[0]
            if self._is_busy():
                last_busy = time.monotonic()
            assert time.monotonic() < min(start + PATIENCE, last_busy + 15), (
                f"{patterns[found.index(None)]!r} is not on\n{screen}"
            )
            await asyncio.sleep(0.03)

    def _is_busy(self):
        sessions = [screen.session for screen in self.pilot.app.screen_stack if hasattr(screen, "session")]
        importing = any(not (session.settled or session.failure) for session in sessions)
        return importing or (self.bench.runs and self.bench.run.running)

    async def press(self, *keys):
        """Faster than the pilot's own, which waits for the processor to fall idle after each key."""
        for key in keys:
            self.pilot.app.simulate_key(key)
            await self.pilot.pause(0.005)

    async def type(self, text):
        """Replace the text of the field that has the focus."""
        await self.press("ctrl+e", "ctrl+u")
        self.pilot.app.post_message(Paste(text))
        await self.pilot.pause(0.005)


@asynccontextmanager
async def dashboard(instance=None, *, size=(80, 24), warnings=(), **keywords):
    """The dashboard at work on an instance or a path; without one, its picker."""
    files = DashboardFiles(Reading(), Modelling())
    with closing(Workbench({"threads": 1, **keywords})) as bench:
        try:
            first = files.load(instance) if isinstance(instance, Path) else instance
        except NeedsRecipe as refusal:
            first = refusal.source
        if isinstance(first, Instance):
            first = LoadedInstance(first, Path(), warnings=warnings)
        if isinstance(first, LoadedInstance):
            bench.open(first.instance, first.warnings)
        async with Dashboard(bench, files, first).run_test(size=size, notifications=True) as pilot:
            yield User(pilot)
