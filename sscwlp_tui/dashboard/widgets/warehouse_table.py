"""Tables of warehouses. They share one highlight, which the flows, the map and forcing follow."""

from sscwlp import Warehouse
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.wording import no_rows
from sscwlp_tui.dashboard.widgets.columns import ListColumn, bars, numbers, words
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.render import amount


class WarehouseTable(LiveTable[Warehouse]):
    """Its cursor is on the highlighted warehouse, or nowhere if that is not among its rows."""

    _followed = ""

    def sync(self) -> None:
        super().sync()
        if self.bench.highlighted != self._followed:
            self._follow()

    def go_to(self, index: int) -> None:
        super().go_to(index)
        if self.rows:
            self.bench.highlighted = self._followed = self.rows[self.cursor].name

    def arranged(self) -> None:
        row = self.cursor
        self._follow()
        if self.cursor < 0 and (self.has_focus or self.wanted or not self.bench.highlighted):
            self.go_to(row)

    def load_columns(self, *, spare: bool = False) -> list[ListColumn[Warehouse]]:
        """Throughput, capacity, use and fixed cost. With `spare`, the first gives way if room is short."""
        shipped = self.bench.run.best.throughput

        def use(site: Warehouse) -> float | None:
            limited = site.name in shipped and 0 < site.capacity < float("inf")
            return shipped[site.name] / site.capacity if limited else None

        return [
            numbers("Throughput", lambda site: shipped.get(site.name), optional=spare),
            numbers("Capacity", lambda site: site.capacity),
            bars("Use", use, full=palette.ORANGE),
            numbers("Fixed cost", lambda site: site.fixed_cost),
        ]

    def _follow(self) -> None:
        self._followed = self.bench.highlighted
        self.cursor = next((at for at, site in enumerate(self.rows) if site.name == self._followed), -1)
        if self.cursor >= 0:
            self.go_to(self.cursor)
        self.refresh()


class SelectedTable(WarehouseTable):
    """The warehouses that the best plan opens."""

    def draw(self) -> None:
        run, sites = self.bench.run, self.bench.instance.warehouses
        selected = [site for site in sites if site.name in run.best.throughput]
        title = f"Selected: {len(selected):,} of {len(sites):,} warehouses"
        if unserved := sum(run.best.plan.unserved.values()):
            title += f" · {amount(unserved)} unserved"
        columns = [words("Warehouse", lambda site: site.name), *self.load_columns()]
        self.show(title, columns, selected, no_rows(run, "The plan needs no warehouse."))
