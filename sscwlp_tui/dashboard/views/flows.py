"""The flows into and out of the highlighted site, and those that bypass the warehouses."""

from collections.abc import Sequence

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from sscwlp.analysis.shipments import Shipment, volume_of
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.wording import no_rows
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import ListColumn, bars, distances, numbers, words
from sscwlp_tui.dashboard.widgets.facility_table import FacilityTable
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.render import amount, plain, safe


class OpenSites(FacilityTable):
    """The names to choose from, on a screen with no room for the selected sites beside the view."""

    def draw(self) -> None:
        self.show("Open", [self.name_column()], self.bench.run.best.selected())


class _FlowTable(LiveTable[Shipment]):
    def subject(self) -> object:
        return self.bench.run.best, self.bench.highlighted

    def show_flows(
        self, title: str, ends: list[ListColumn[Shipment]], rows: Sequence[Shipment], empty: str
    ) -> None:
        """List some shipments."""
        total = volume_of(rows)
        measured = any(row.distance is not None for row in rows)
        columns: list[ListColumn[Shipment]] = [
            *ends,
            *[words("Product", lambda row: row.product)] * bool(self.bench.instance.products),
            numbers("Quantity", lambda row: row.quantity),
            numbers("Cost", lambda row: row.cost, optional=True),
            *[distances("Distance", lambda row: row.distance, optional=True)] * measured,
            bars("Share", lambda row: row.volume / total if total else None, optional=True),
        ]
        self.show(
            f"{title}: {amount(total)}" if rows else title, columns, rows, no_rows(self.bench.run, empty)
        )

    def why_none(self) -> str:
        """Why the highlighted site has no flows."""
        site = self.bench.highlighted
        return "" if site is None else "It is idle." if self.bench.run.best.is_open(site) else "It is closed."


def _other_end(title: str, end: str, unusual_leg: str) -> ListColumn[Shipment]:
    """The sites at one end of the shipments. Those on the less usual leg say so."""

    def cell(row: Shipment) -> Text:
        remark = f" ({row.leg})" if row.leg == unusual_leg else ""
        return Text.assemble(safe(getattr(row, end)), (remark, palette.MUTED))

    return words(title, lambda row: getattr(row, end), cell)


class FlowsIn(_FlowTable):
    """Into the highlighted warehouse. It is hidden for a plant, and where there are no plants."""

    def draw(self) -> None:
        site = self.bench.highlighted
        warehouse = site.name if site is not None and site.kind == "warehouse" else None
        self.use_if(bool(self.bench.instance.plants) and warehouse is not None)
        if warehouse is not None:
            rows = self.bench.run.best.analysis.warehouses[warehouse].received
            self.show_flows(
                f"Into {plain(warehouse)}", [_other_end("From", "source", "transfer")], rows, self.why_none()
            )


class FlowsOut(_FlowTable):
    """Out of the highlighted site."""

    def draw(self) -> None:
        site, analysis = self.bench.highlighted, self.bench.run.best.analysis
        if site is None:
            self.show_flows("Flows", [], [], "The plan opens no site.")
            return
        is_plant = site.kind == "plant"
        rows = (analysis.plants if is_plant else analysis.warehouses)[site.name].sent
        unusual = "direct" if is_plant and self.bench.instance.warehouses else "transfer"
        self.show_flows(
            f"Out of {plain(site.name)}", [_other_end("To", "target", unusual)], rows, self.why_none()
        )


class DirectFlows(_FlowTable):
    """From the plants straight to the markets. It is hidden unless such lanes compete with warehouses."""

    def subject(self) -> object:
        return self.bench.run.best

    def draw(self) -> None:
        self.use_if(self.bench.instance.has_leg("direct") and bool(self.bench.instance.warehouses))
        ends: list[ListColumn[Shipment]] = [
            words("Plant", lambda s: s.source),
            words("Market", lambda s: s.target),
        ]
        rows = [row for row in self.bench.run.best.analysis.shipments if row.leg == "direct"]
        self.show_flows("Direct", ends, sorted(rows, key=lambda row: -row.volume), "None is used.")


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab."""
    yield Horizontal(OpenSites(bench), Vertical(FlowsIn(bench), FlowsOut(bench), DirectFlows(bench)))
