"""The flows into and out of the highlighted warehouse, and those that bypass the warehouses."""

from collections.abc import Iterable

from textual.app import ComposeResult
from textual.containers import Horizontal

from sscwlp import Flow
from sscwlp_tui.dashboard.runs.wording import no_rows
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import ListColumn, bars, numbers, words
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.render import amount, plain


class _FlowTable(LiveTable[Flow]):
    def subject(self) -> object:
        return self.bench.run.best, self.bench.highlighted

    def show_flows(
        self, title: str, leg: str, ends: list[ListColumn[Flow]], flows: Iterable[Flow], empty: str
    ) -> None:
        """List some flows of one leg, the largest first."""
        best = self.bench.run.best
        rows = sorted(flows, key=lambda flow: -flow.quantity)
        total = sum(flow.quantity for flow in rows)
        columns = [
            *ends,
            numbers("Quantity", lambda flow: flow.quantity),
            numbers("Cost", lambda flow: best.transport_cost(leg, flow), optional=True),
            bars("Share", lambda flow: flow.quantity / total if total else None, optional=True),
        ]
        self.show(
            f"{title}: {amount(total)}" if rows else title, columns, rows, no_rows(self.bench.run, empty)
        )

    def why_none(self) -> str:
        """Why the highlighted warehouse has no flows."""
        return "It is idle." if self.bench.highlighted in self.bench.run.best.throughput else "It is closed."


class FlowsIn(_FlowTable):
    """From the plants to the highlighted warehouse."""

    def draw(self) -> None:
        name = self.bench.highlighted
        flows = (flow for flow in self.bench.run.best.plan.flows.inbound if flow.target == name)
        empty = self.why_none() if self.bench.instance.plants else "There are no plants."
        ends: list[ListColumn[Flow]] = [words("Plant", lambda flow: flow.source)]
        self.show_flows(f"Into {plain(name)}", "inbound", ends, flows, empty)


class FlowsOut(_FlowTable):
    """From the highlighted warehouse to the markets."""

    def draw(self) -> None:
        name = self.bench.highlighted
        flows = (flow for flow in self.bench.run.best.plan.flows.outbound if flow.source == name)
        ends: list[ListColumn[Flow]] = [words("Market", lambda flow: flow.target)]
        self.show_flows(f"Out of {plain(name)}", "outbound", ends, flows, self.why_none())


class DirectFlows(_FlowTable):
    """From the plants straight to the markets. It is hidden where there are no such lanes."""

    def subject(self) -> object:
        return self.bench.run.best

    def draw(self) -> None:
        self.display = self.bench.instance.lanes.direct is not None
        ends: list[ListColumn[Flow]] = [
            words("Plant", lambda f: f.source),
            words("Market", lambda f: f.target),
        ]
        self.show_flows("Direct", "direct", ends, self.bench.run.best.plan.flows.direct, "None is used.")


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab."""
    yield Horizontal(FlowsIn(bench), FlowsOut(bench))
    yield DirectFlows(bench)
