"""Each market, with its sources, its cost and its unserved demand; and the same by product."""

from rich.text import Text
from textual.app import ComposeResult

from sscwlp import Market
from sscwlp.analysis.plan import ProductTotals
from sscwlp.analysis.sites import MarketSupply
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import ListColumn, bars, detail, distances, numbers, words
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.render import amount, safe


class MarketTable(LiveTable[Market]):
    """Searching it for a warehouse lists the markets that the warehouse serves."""

    def draw(self) -> None:
        best, instance = self.bench.run.best, self.bench.instance
        analysis = best.analysis

        def supply(market: Market) -> MarketSupply:
            return analysis.markets[market.name]

        def sources(market: Market) -> str:
            return ", ".join(name for _, name in supply(market).sources)

        def cost_to_serve(market: Market) -> float | None:
            return analysis.cost_to_serve[market.name] if best.exists else None

        columns: list[ListColumn[Market]] = [
            words("Market", lambda market: market.name),
            numbers("Demand", lambda market: supply(market).demand),
            *[numbers("Unserved", lambda market: supply(market).unserved or None, style=palette.RED)]
            * bool(analysis.unserved),
            numbers("Cost to serve", cost_to_serve, optional=True),
            *[distances("Distance", lambda market: supply(market).mean_distance, optional=True)]
            * bool(analysis.service),
            words("Served by", sources, lambda market: _served_by(supply(market), bool(instance.warehouses))),
            detail("Delivery cost", lambda market: amount(supply(market).delivery_cost) * best.exists),
            detail("By product", lambda market: amount(market.demand) * bool(instance.products)),
            detail("Sourcing", lambda market: "from a single site" * instance.is_single_sourced(market)),
        ]
        title = f"Markets: {len(instance.markets):,}"
        if analysis.unserved:
            title += f" · {amount(analysis.unserved)} unserved in {len(best.plan.unserved):,}"
        self.show(title, columns, sorted(instance.markets, key=lambda market: -supply(market).unserved))


def _served_by(market: MarketSupply, mark_direct: bool) -> Text:
    """A quantity stands in brackets, as a name may end in a number too."""
    sources, parts = market.sources, []
    for (leg, name), volume in sources.items():
        remarks = ["direct"] if leg == "direct" and mark_direct else []
        if len(sources) > 1 or market.unserved:
            remarks.append(amount(volume))
        parts.append(
            Text.assemble(safe(name), (f" ({', '.join(remarks)})" if remarks else "", palette.MUTED))
        )
    return Text.assemble((" + ", palette.MUTED)).join(parts)


class ProductTable(LiveTable[ProductTotals]):
    """Each product in its own units. It is hidden where there are none."""

    def draw(self) -> None:
        analysis = self.bench.run.best.analysis
        self.use_if(bool(self.bench.instance.products))
        columns: list[ListColumn[ProductTotals]] = [
            words("Product", lambda row: row.name),
            numbers("Demand", lambda row: row.demand),
            numbers("Transport cost", lambda row: row.transport_cost),
            *[distances("Distance", lambda row: row.mean_distance, optional=True)] * bool(analysis.service),
            bars("Served", lambda row: row.served / row.demand if row.demand else None),
        ]
        self.show("Products, in their own units", columns, list(analysis.products.values()))


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab."""
    yield MarketTable(bench)
    yield ProductTable(bench)
