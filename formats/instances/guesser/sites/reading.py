"""The steps from the tables of sites to the standard ones."""

import numpy as np

from formats.base.keys import SITE_TYPES
from formats.base.notes import Log
from formats.instances.guesser.figures.reader import FigureReader
from formats.instances.guesser.findings import Source
from formats.instances.guesser.layout.shared_names import SharedNames
from formats.instances.guesser.roles.parts import Roles
from formats.instances.guesser.roles.sorting import product_labels
from formats.instances.guesser.sites.columns import (
    choose_columns,
    report_left_over,
    require_no_hidden_rule,
    require_no_lost_plants,
)
from formats.instances.guesser.sites.hubs import with_hubs_as_plants
from formats.instances.guesser.sites.products import product_source
from formats.instances.guesser.sites.roster import Roster
from formats.instances.guesser.sites.tables import TierTables
from formats.instances.guesser.sites.tiers import EVERY_TIER, Listing, as_candidates, site_listings
from formats.instances.guesser.sites.variants import split_variants
from formats.instances.guesser.words.named import column_option
from formats.instances.options import ReadOptions
from sscwlp.data.arrays import Floats


class SiteTables:
    """The products and the three tiers. The lanes may add sites before `finish` is called.

    It `is_in_doubt` if the tier of some table could not be told.
    """

    def __init__(
        self, roles: Roles, shared: SharedNames, options: ReadOptions, figures: FigureReader, log: Log
    ) -> None:
        self._log = log
        self._unasked = {"capacity"} if options.capacity is not None else set()
        self.markets_are_candidates = options.candidates is not None
        faults = len(log.faults)
        listings = with_hubs_as_plants(site_listings(roles, shared, log), roles.lanes, log)
        self.is_in_doubt = len(log.faults) > faults
        if self.markets_are_candidates:
            listings = as_candidates(listings)
        self._listings = listings = split_variants(
            listings, product_labels(roles.products, shared.tables), log
        )
        for listing in listings:
            choose_columns(listing, log)

        self.products = Roster()
        self._product_sources: list[Source] = []
        if any(listing.product is not None for listing in listings):
            used = product_labels([], shared.tables)
            self._product_sources = [
                product_source(t, used, self.products, figures, log) for t in roles.products
            ]
        else:
            roles.unknown += roles.products
        self.tiers = {kind: TierTables(kind, self.products, figures, log) for kind in SITE_TYPES}
        for kind in ("market", "plant", "warehouse"):  # the markets name the products
            self.tiers[kind].add_listings([listing for listing in listings if listing.tier == kind], shared)
        self.rosters = {kind: tier.roster for kind, tier in self.tiers.items()}
        typed = any(site.tier for site in roles.sites)
        self.lists_plants = bool(self.tiers["plant"].listings) or roles.has_empty_plant_table or typed
        self._report_left_over()

    @property
    def sources(self) -> list[Source]:
        return self._product_sources + [source for tier in self.tiers.values() for source in tier.sources]

    @property
    def is_placed(self) -> bool:
        return any(listing.columns.keys() & {"lat", "x"} for listing in self._listings)

    def given(self, tier: str | None = None) -> set[str]:
        """The keys that some table gives, for one tier or for any."""
        return {key for listing in self._listings if tier in (None, listing.tier) for key in listing.columns}

    def demands(self) -> Floats | None:
        """That of each market, unless there are several products."""
        return None if self.products else self.tiers["market"].figures("demand")

    def finish(self, place: str) -> None:
        for tier in self.tiers.values():
            for listing in self._listings:
                if listing.tier == EVERY_TIER:
                    tier.add_places(listing)
            tier.finish(place, self._unasked)
        self._warn_of_degrees()

    def _report_left_over(self) -> None:
        faults = len(self._log.faults)
        for listing in self._listings:
            if not listing.is_variant:
                report_left_over(listing, self.given(listing.tier) | self._unasked, self._log)
            is_cut = sum(other.table.identity is listing.table.identity for other in self._listings) > 1
            if not (listing.columns or listing.settled or is_cut) and self.given(listing.tier):
                require_no_hidden_rule(listing, self._log)
                if listing.tier == "warehouse" and not self.tiers["plant"].listings:
                    require_no_lost_plants(listing, self._log)
        markets = self.tiers["market"].listings
        if markets and "demand" not in self.given("market") and len(self._log.faults) == faults:
            self._log.fault(_no_demand(markets[0]))

    def _warn_of_degrees(self) -> None:
        """Degrees are small, have fractions, and do not spread from near 0 as the points of a grid do."""
        x, y = (np.concatenate([tier.figures(key) for tier in self.tiers.values()]) for key in "xy")
        x, y = x[~np.isnan(x + y)], y[~np.isnan(x + y)]
        listing = next((each for each in self._listings if {"x", "y"} <= each.columns.keys()), None)
        if listing is None or not len(x) or not ((x % 1).any() and (y % 1).any()):
            return
        table, (first, second) = listing.table, (listing.columns[key][0] for key in "xy")
        is_standard = table.headers[first].text == "x" and table.headers[listing.key].text == "name"
        is_off_centre = any(np.abs(axis).min() > np.ptp(axis) / 2 for axis in (x, y))
        spans = sorted(np.abs(axis).max() for axis in (x, y))
        if (
            is_off_centre
            and spans[0] <= 90
            and spans[1] <= 180
            and not (is_standard or table.headers[first].named)
        ):
            lon, lat = (
                table.headers[c].text for c in ((first, second) if np.abs(y).max() <= 90 else (second, first))
            )
            self._log.warn(
                f"{table.place}: {table.heading(first)} and {table.heading(second)} look like degrees, but "
                f"were read as points on a plane; for degrees pass {column_option('lon', lon)} "
                f"{column_option('lat', lat)}"
            )


def _no_demand(listing: Listing) -> str:
    table = listing.table
    spare = [
        c
        for c in range(len(table.columns))
        if c not in (listing.key, *listing.settled) and table.is_numeric(c)
    ]
    spare = [column for column in spare if not table.is_index(column)]
    way = (
        f"if it is {table.heading(spare[0])} pass {table.option('demand', spare[0])}"
        if spare
        else "add one, headed 'demand'"
    )
    return f"{table.place}: the markets have no demand column; {way}"
