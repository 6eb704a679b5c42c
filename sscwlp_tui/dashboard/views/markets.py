"""Each market, with its sources and its unserved demand."""

from textual.app import ComposeResult

from sscwlp import Market
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import ListColumn, numbers, words
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.render import amount


class MarketTable(LiveTable[Market]):
    """Searching it for a warehouse lists the markets that the warehouse serves."""

    def draw(self) -> None:
        best, markets = self.bench.run.best, self.bench.instance.markets
        unserved = best.plan.unserved

        def sources(market: Market) -> str:
            found = best.deliveries.get(market.name, [])
            split = len(found) > 1 or market.name in unserved
            return ", ".join(
                flow.source + " (direct)" * (leg == "direct") + (f" {amount(flow.quantity)}" if split else "")
                for flow, leg in found
            )

        def cost(market: Market) -> float | None:
            found = best.deliveries.get(market.name)
            return sum(best.transport_cost(leg, flow) for flow, leg in found) if found else None

        columns: list[ListColumn[Market]] = [
            words("Market", lambda market: market.name),
            numbers("Demand", lambda market: market.demand),
            numbers("Delivery cost", cost, optional=True),
            words("Served by", sources),
        ]
        title = f"Markets: {len(markets):,}"
        if unserved:
            columns.insert(
                2, numbers("Unserved", lambda market: unserved.get(market.name), style=palette.RED)
            )
            title += f" · {amount(sum(unserved.values()))} unserved in {len(unserved):,}"
        self.show(title, columns, sorted(markets, key=lambda market: -unserved.get(market.name, 0)))


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab."""
    yield MarketTable(bench).add_class("first")
