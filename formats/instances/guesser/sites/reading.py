"""The steps from the tables of sites to the standard ones."""

from formats.base.keys import SITE_TYPES
from formats.base.notes import Log
from formats.instances.guesser.figures import FigureReader
from formats.instances.guesser.findings import Source
from formats.instances.guesser.roles.parts import Roles
from formats.instances.guesser.roles.sorting import product_labels
from formats.instances.guesser.sites.columns import choose_columns
from formats.instances.guesser.sites.hubs import with_hubs_as_plants
from formats.instances.guesser.sites.products import product_source
from formats.instances.guesser.sites.roster import Roster
from formats.instances.guesser.sites.tables import TierTables
from formats.instances.guesser.sites.tiers import EVERY_TIER, Listing, as_candidates, site_listings
from formats.instances.guesser.sites.variants import split_variants
from formats.instances.options import ReadOptions
from sscwlp.data.arrays import Floats


def choose_sites(roles: Roles, options: ReadOptions, log: Log) -> list[Listing]:
    """The tables of sites, each with its tier and its columns. No figure is read yet."""
    listings = with_hubs_as_plants(site_listings(roles, log), roles.lanes, log)
    if options.candidates:
        listings = as_candidates(listings)
    listings = split_variants(listings, product_labels(roles.products, roles.shared.tables), log)
    for listing in listings:
        choose_columns(listing, log)
    return listings


class SiteTables:
    """The products and the three tiers. The lanes may add sites before `finish` is called.

    The keys that an option has `overridden` need no column.
    """

    def __init__(
        self, listings: list[Listing], roles: Roles, options: ReadOptions, figures: FigureReader, log: Log
    ) -> None:
        self.listings = listings
        self.overridden = {"capacity"} if options.capacity is not None else set()
        self.markets_are_candidates = options.candidates is not None
        self.products = Roster()
        self.product_sources: list[Source] = []
        if any(listing.product is not None for listing in listings):
            used = product_labels([], roles.shared.tables)
            self.product_sources = [
                product_source(table, used, self.products, figures) for table in roles.products
            ]
        else:
            roles.unknown += roles.products
        self.tiers = {kind: TierTables(kind, self.products, figures, log) for kind in SITE_TYPES}
        for kind in ("market", "plant", "warehouse"):  # the markets name the products
            self.tiers[kind].add_listings([each for each in listings if each.tier == kind], roles.shared)
        self.rosters = {kind: tier.roster for kind, tier in self.tiers.items()}
        typed = any(site.tier for site in roles.sites)
        self.lists_plants = bool(self.tiers["plant"].listings) or roles.has_empty_plant_table or typed

    @property
    def sources(self) -> list[Source]:
        return self.product_sources + [source for tier in self.tiers.values() for source in tier.sources]

    @property
    def is_placed(self) -> bool:
        return any(listing.columns.keys() & {"lat", "x"} for listing in self.listings)

    def given(self, tier: str | None = None) -> set[str]:
        """The keys that some table gives, for one tier or for any."""
        return {key for listing in self.listings if tier in (None, listing.tier) for key in listing.columns}

    def demands(self) -> Floats | None:
        """That of each market, unless there are several products."""
        return None if self.products else self.tiers["market"].figures("demand")

    def finish(self, place: str) -> None:
        for tier in self.tiers.values():
            for listing in self.listings:
                if listing.tier == EVERY_TIER:
                    tier.add_places(listing)
            tier.finish(place, self.overridden)
