"""The end of a run: its proof and GLPK's confirmation with the shadow prices, or why no plan exists."""

from typing import NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import VerticalScroll

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.wording import conclusion, state_of
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import ListColumn, numbers, words
from sscwlp_tui.dashboard.widgets.live import LiveTable, LiveText
from sscwlp_tui.render import amounts, plain


class _Price(NamedTuple):
    site: str
    limit: str
    price: float


_COLUMNS: list[ListColumn[_Price]] = [
    words("Site", lambda row: row.site),
    words("One more unit of", lambda row: row.limit),
    numbers("Changes the cost by", lambda row: row.price, lambda price: f"{price:+,.4f}" if price else "0"),
]


class Conclusion(LiveText):
    """The whole of what the line under the figures may have had to cut short, and the reader's warnings."""

    def render(self) -> Text:
        run = self.bench.run
        warnings = (
            Text(f"Warning: {plain(line)}", palette.YELLOW)
            for line in (*run.request.warnings, run.cluster_warning)
            if line
        )
        return Text("\n").join([self._outcome(), *warnings])

    def _outcome(self) -> Text:
        run = self.bench.run
        if run.running:
            return Text.assemble(("The result appears here when the search ends.", palette.MUTED))
        sign, word, colour = state_of(run)
        text = Text.assemble((f"{sign} {word}. ", f"bold {colour}"), conclusion(run))
        if run.best.exists:
            result = run.snapshot()
            cost, bound = amounts([result.objective, result.lower_bound])
            floor = "" if result.lower_bound is None else f", and no plan costs less than {bound}"
            text.append(f"\nThis plan costs {cost}{floor}.", palette.MUTED)
        return text


class ShadowPriceTable(LiveTable[_Price]):
    """The limits that bind come first."""

    def draw(self) -> None:
        run = self.bench.run
        self.use_if(run.running or run.best.exists)
        prices = run.result.shadow_prices if run.result else None
        rows = [
            _Price(site, f"{limit} of {product}" if product else limit, round(price, 9))
            for limit in (("capacity", "supply", "demand") if prices else ())
            for site, figure in getattr(prices, limit).items()
            for product, price in (figure if isinstance(figure, dict) else {"": figure}).items()
        ]
        rows.sort(key=lambda row: (not row.price, row.limit.startswith("demand"), -abs(row.price)))
        empty = "They come with GLPK's confirmation" + (
            "." if run.running else ", which this run did not reach."
        )
        self.show("Shadow prices, with these sites kept open", _COLUMNS, rows, empty)


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab."""
    yield VerticalScroll(Conclusion(bench), id="conclusion")
    yield ShadowPriceTable(bench)
