"""How far deliveries go: the share of demand within each distance, and the distances by site."""

from textual.app import ComposeResult

from sscwlp import Instance
from sscwlp.data.geometry import have_coordinates
from sscwlp.data.lanes import LAST_LEGS
from sscwlp.display.numbers import rough
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.messages import Facility
from sscwlp_tui.dashboard.runs.wording import no_rows
from sscwlp_tui.dashboard.runs.workbench import Workbench
from sscwlp_tui.dashboard.widgets.columns import ListColumn, bars, distances, numbers
from sscwlp_tui.dashboard.widgets.facility_table import FacilityTable
from sscwlp_tui.dashboard.widgets.live import LiveTable
from sscwlp_tui.render import percent


def has_distances(instance: Instance) -> bool:
    """Whether this view could have anything to show."""
    legs = filter(instance.has_leg, LAST_LEGS)
    return any(
        getattr(instance, f"{leg}_distance") is not None or have_coordinates(*instance.ends(leg))
        for leg in legs
    )


class ServiceCurve(LiveTable[float]):
    """Round distances, and those of the service levels."""

    def draw(self) -> None:
        run = self.bench.run
        service, unit = run.best.analysis.service, run.best.analysis.distance_unit
        if service is None:
            self.show(
                "Service", [], [], no_rows(run, "Nothing is delivered, or not every distance is known.")
            )
            return
        levels = sorted(self.bench.instance.service, key=lambda level: level.share)
        required = {level.within: level.share for level in levels}
        columns: list[ListColumn[float]] = [
            numbers(f"Within {unit}".strip(), lambda distance: distance),
            *[numbers("Required", required.get, lambda share: percent(share, 1), style=palette.YELLOW)]
            * bool(required),
            bars("Share of demand", service.share_within, places=1),
        ]
        mean, longest = (
            f"{rough(length)} {unit}".strip() for length in (service.mean_distance, service.longest_distance)
        )
        self.show(
            f"Deliveries: mean {mean} · longest {longest}",
            columns,
            sorted({*service.round_distances(), *required}),
        )


class DistancesBySite(FacilityTable):
    """The open sites that deliver to markets."""

    def draw(self) -> None:
        run = self.bench.run
        columns: list[ListColumn[Facility]] = [
            self.name_column(),
            numbers("Markets", lambda site: self.use(site).markets),
            distances("Mean", lambda site: self.use(site).mean_distance),
            distances("Longest", lambda site: self.use(site).longest_distance),
        ]
        rows = [site for site in run.best.selected() if self.use(site).markets]
        self.show("Delivery distance by site", columns, rows, no_rows(run))


def compose(bench: Workbench) -> ComposeResult:
    """The widgets of this tab."""
    yield ServiceCurve(bench)
    yield DistancesBySite(bench)
