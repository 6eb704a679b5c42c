"""Tables of warehouses and plants. They share one highlight, which the flows, the map and forcing follow."""

from collections.abc import Mapping, Sequence

from rich.text import Text

from sscwlp import Warehouse
from sscwlp.analysis.sites import PlantUse, WarehouseUse
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.best_plan import listed_plants
from sscwlp_tui.dashboard.runs.messages import Facility, SiteId
from sscwlp_tui.dashboard.runs.wording import no_rows, selection
from sscwlp_tui.dashboard.widgets.columns import ListColumn, bars, detail, numbers, words
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.render import amount, safe


class FacilityTable(LiveTable[Facility]):
    """Its cursor is on the highlighted site, or nowhere if that is not among its rows."""

    _followed: SiteId | None = None

    def sync(self) -> None:
        super().sync()
        if self.bench.highlighted != self._followed:
            self._follow()

    def go_to(self, index: int) -> None:
        super().go_to(index)
        if self.rows:
            self.bench.highlighted = self._followed = SiteId.of(self.rows[self.cursor])

    def arranged(self) -> None:
        row = self.cursor
        self._follow()
        if self.cursor < 0 and (self.has_focus or self.wanted or not self.bench.highlighted):
            self.go_to(row)

    def use(self, site: Facility) -> WarehouseUse | PlantUse:
        """What the best plan does with a site."""
        analysis = self.bench.run.best.analysis
        return analysis.warehouses[site.name] if site.kind == "warehouse" else analysis.plants[site.name]

    def name_column(self) -> ListColumn[Facility]:
        """Among warehouses, a plant bears its sign on the map."""
        instance = self.bench.instance
        if not (instance.warehouses and listed_plants(instance)):
            return words("Warehouse" if instance.warehouses else "Plant", lambda site: site.name)

        def cell(site: Facility) -> Text:
            return Text.assemble(("▲ " * (site.kind == "plant"), palette.VIOLET), safe(site.name))

        return words("Site", lambda site: site.name, cell)

    def load_columns(self, *, spare: bool = False) -> list[ListColumn[Facility]]:
        """Size, throughput, capacity, use and fixed cost. With `spare`, figures give way to other columns."""
        best = self.bench.run.best
        sized = any(site.sizes for site in self.bench.instance.warehouses)

        def shipped(site: Facility) -> float | None:
            use = self.use(site)
            volume = use.shipped if isinstance(use, PlantUse) else use.throughput
            return volume if best.is_open(site) else None

        def limit(site: Facility) -> float | Mapping[str, float]:
            use = self.use(site)
            return use.supply if isinstance(use, PlantUse) else use.capacity

        def shared_limit(site: Facility) -> float | None:
            return None if isinstance(figure := limit(site), Mapping) else figure

        def fixed_cost(site: Facility) -> float | None:
            if isinstance(site, Warehouse) and site.sizes:
                return self.use(site).fixed_cost if best.is_open(site) else None
            return site.fixed_cost

        return [
            *[words("Size", lambda site: getattr(self.use(site), "size", None))] * sized,
            numbers("Throughput", shipped, optional=spare),
            numbers("Capacity", shared_limit, blank="by product", optional=spare and sized),
            bars("Use", lambda site: self.use(site).use if best.is_open(site) else None, full=palette.ORANGE),
            numbers("Fixed cost", fixed_cost, optional=sized),
            detail("Limits", lambda site: amount(limit(site)) if shared_limit(site) is None else ""),
            detail(
                "Minimum", lambda site: amount(least) if (least := getattr(site, "min_throughput", 0)) else ""
            ),
            detail("Products", lambda site: ", ".join(site.products or ())),
            detail("Sizes", _sizes),
        ]

    def _follow(self) -> None:
        self._followed = self.bench.highlighted
        self.cursor = _position(self._followed, self.rows)
        if self.cursor >= 0:
            self.go_to(self.cursor)
        self.refresh()


def _position(wanted: SiteId | None, sites: Sequence[Facility]) -> int:
    return next((at for at, site in enumerate(sites) if (site.kind, site.name) == wanted), -1)


def _sizes(site: Facility) -> str:
    sizes = site.sizes if isinstance(site, Warehouse) else ()
    return " · ".join(
        f"{size.name} ({amount(size.capacity)} for {amount(size.fixed_cost)})" for size in sizes
    )


class SelectedTable(FacilityTable):
    """The sites that the best plan opens."""

    def draw(self) -> None:
        run = self.bench.run
        title = f"Selected: {selection(run)}"
        if unserved := run.best.analysis.unserved:
            title += f" · {amount(unserved)} unserved"
        columns = [self.name_column(), *self.load_columns()]
        self.show(title, columns, run.best.selected(), no_rows(run, "The plan opens no site."))
