"""The title and the figures of the search, always in view."""

import time
from collections.abc import Iterator

from rich.text import Text

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.best_plan import listed_plants
from sscwlp_tui.dashboard.runs.run import SolveRun
from sscwlp_tui.dashboard.runs.wording import gap_text, selection, state_of
from sscwlp_tui.dashboard.widgets.drawing import Drawing
from sscwlp_tui.render import amounts, counted, duration, plain

_SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"
_SHORT_NUMBERS = ((1e9, "G"), (1e6, "M"), (1e3, "k"))


class TitleBar(Drawing):
    """The instance and how many of its sites are open on the left, and the run's settings on the right."""

    def subject(self) -> object:
        return self.bench.run.best, self.size

    def draw(self) -> None:
        run, instance = self.bench.run, self.bench.instance
        settings = [f"run {run.number}", run.method]
        if forced := len(run.request.forced):
            settings.append(f"{forced:,} forced")
        if (limit := run.request.keywords.get("time_limit")) is not None:
            settings.append(f"limit {limit:g} s")
        right = Text.assemble((" " + " · ".join(settings), palette.MUTED))
        if warnings := len(run.request.warnings):
            right = Text.assemble((f" {counted(warnings, 'warning')} (see 7) ·", palette.YELLOW), right)
        left = Text.assemble(("sscwlp  ", f"bold {palette.ORANGE}"), (plain(instance.name), "bold"))
        room = max(self.size.width - right.cell_len, 1)
        sizes = (f"  {text}" for text in _sizes(run))
        left.append(next((text for text in sizes if left.cell_len + len(text) <= room), ""), palette.MUTED)
        left.truncate(room, overflow="ellipsis", pad=True)
        self.show([left + right])


def _sizes(run: SolveRun) -> Iterator[str]:
    """The size of the instance and of its best plan, in ever fewer words."""
    instance = run.request.instance
    lists = {
        "plant": instance.plants,
        "warehouse": instance.warehouses,
        "market": instance.markets,
        "product": instance.products,
    }
    chosen = []
    if run.best.exists:
        chosen.append(f"{selection(run)} open")
        lists |= {"warehouse": (), "plant": () if listed_plants(instance) else instance.plants}
    counts = [*chosen, *(counted(len(each), kind) for kind, each in lists.items() if each)]
    for length in range(len(counts), 0, -1):
        yield " · ".join(counts[:length])
    if chosen:
        yield f"{counted(len(run.best.selected()), 'site')} open"


class StatusBar(Drawing):
    """A row of labels over a row of figures."""

    def subject(self) -> object:
        return self._figures(), self.size

    def draw(self) -> None:
        figures = self._figures()
        widths = [max(len(label), len(value), least) for label, value, _, least in figures]
        if sum(widths) + len(widths) - 1 > self.size.width:
            widths = [max(len(label), len(value)) for label, value, _, _ in figures]
        gap = " " * max((self.size.width - sum(widths)) // (len(widths) - 1), 1)
        labels, values = Text(), Text()
        for (label, value, colour, _), width in zip(figures, widths, strict=True):
            labels.append(label.ljust(width) + gap, palette.MUTED)
            values.append(value.ljust(width) + gap, f"bold {colour}")
        self.show([labels, values])

    def _figures(self) -> list[tuple[str, str, str, int]]:
        """Label, value, colour, and the width that keeps a growing value from shifting its neighbours."""
        run = self.bench.run
        now = run.progress
        sign, word, colour = state_of(run)
        if run.running and not run.paused:
            sign = _SPINNER[int(time.monotonic() * 5) % len(_SPINNER)]
        rate = _short(round(now.nodes / now.seconds, 1)) if now.seconds else "-"
        cost, bound = _costs([now.objective, now.lower_bound], 11 + max(self.size.width - 84, 0) // 2)
        return [
            ("Status", f"{sign} {word}", colour, 12),
            ("Best cost", cost, palette.ORANGE, 0),
            ("Lower bound", bound, palette.BLUE, 0),
            ("Gap", gap_text(now.gap), palette.TEXT, 5),
            ("Nodes", _short(now.nodes), palette.TEXT, 6),
            ("Queued", _short(run.queued), palette.TEXT, 0),
            ("Nodes/s", rate, palette.TEXT, 0),
            ("Elapsed", duration(run.seconds), palette.TEXT, 7),
        ]


def _costs(costs: list[float | None], room: int) -> list[str]:
    """As many digits as fit."""
    whole = [None if cost is None else float(round(cost)) for cost in costs]
    for texts in (amounts(costs), amounts(whole)):
        if max(map(len, texts)) <= room:
            return texts
    return ["-" if cost is None else f"{cost:.7g}" for cost in costs]


def _short(count: float) -> str:
    """At most six characters."""
    if count < 1e5:
        return f"{count:,.0f}" if count >= 100 else f"{count:g}"
    unit, suffix = next(pair for pair in _SHORT_NUMBERS if count >= pair[0])
    return f"{count / unit:.4g}{suffix}"
