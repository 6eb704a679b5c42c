"""Which column names the sites of a table, and which tier they belong to."""

from dataclasses import dataclass, field, replace

from formats.base.keys import COORDINATES
from formats.base.notes import Log, listed
from formats.instances.guesser.layout.shared_names import SharedNames, label_columns
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.roles.parts import Roles
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import LABELS, VALUES
from formats.instances.guesser.words.vocabulary import take

EVERY_TIER = "site"
"""For a table of coordinates that mixes the tiers."""
_SUPPLYING = ("capacity", "fixed_cost", "site_cost", "unit_cost", "min_throughput", "status", "must_open")


@dataclass(eq=False)
class Listing:
    """A table of sites with its column of names. `typed` if a `type` column gave the tier.

    `product` and `size` are each a column, or one name for all rows if the listing `is_variant`, that is, cut
    from a wider table. `columns` has those that give each key, `rivals` those that were as likely to, and
    `settled` all that are accounted for.
    """

    table: SheetTable
    key: int
    tier: str | None
    typed: bool = False
    repeating: bool = False
    product: int | str | None = None
    size: int | str | None = None
    is_variant: bool = False
    columns: dict[str, list[int]] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)
    settled: set[int] = field(default_factory=set)

    def has(self, *fields: str) -> bool:
        return any(header.field in fields for header in self.table.headers)

    @property
    def spare(self) -> list[int]:
        return self.table.other_than([self.key, *self.settled])

    @property
    def has_repeats(self) -> bool:
        return len(self.table.labels(self.key)) < self.table.filled(self.key).sum()

    def labels(self, dimension: int | str | None) -> list[str]:
        """The product or the size of each row."""
        return (
            self.table.texts(dimension) if isinstance(dimension, int) else [dimension or ""] * len(self.table)
        )

    def only_rows(self, rows: object) -> "Listing":
        return replace(self, table=self.table.only_rows(rows))

    def only_columns(self, kept: list[int], table: SheetTable | None = None) -> "Listing":
        """A listing of its own, whose columns are still to be chosen."""
        narrow = (table or self.table).only_columns(kept)
        return replace(self, table=narrow, key=kept.index(self.key), columns={}, rivals={}, settled=set())

    def without(self, columns: list[int]) -> "Listing":
        return self.only_columns(self.table.other_than(columns))

    def option(self, field: str, key: str) -> str:
        """An option for the column of `key`, or for the whole table if it gives nothing else."""
        is_all = self.columns.keys() <= {key} or key not in self.columns
        return self.table.option(field, None if is_all else self.columns[key][0])


def site_listings(roles: Roles, log: Log) -> list[Listing]:
    """The tables of sites, each with its tier. Those that list none of ours join the unknown ones."""
    found, shared = [], roles.shared
    for site in roles.sites:
        if (key := _key_column(site.table, shared)) is None:
            log.fault(f"{site.table.place}: no column holds names; add one, headed 'name'")
        else:
            found.append(Listing(site.table, key, site.tier, site.tier is not None, site.repeating))
    for listing in found:
        listing.tier = listing.tier or _stated_tier(listing)
    for listing in list(found):
        found += _settle_demand(listing, found, log)
    for listing in sorted(found, key=lambda listing: not listing.has("fixed_cost")):
        if listing.tier is None and _is_foreign(listing, found, shared):
            roles.unknown.append(listing.table)
        else:
            listing.tier = listing.tier or _implied_tier(listing, found, log)
    if not any(part.typed and part.leg == "direct" for part in roles.lanes):
        _promote_plants(found, log)
    return [listing for listing in found if listing.tier]


def as_candidates(listings: list[Listing]) -> list[Listing]:
    """Every market as a warehouse too, with its place and whatever figures of a warehouse it has."""
    found = []
    for market in [listing for listing in listings if listing.tier == "market"]:
        table = market.table
        own = table.having(*_SUPPLYING)
        kept = sorted({market.key, *own, *table.having(*COORDINATES)})
        found.append(replace(market.only_columns(kept), tier="warehouse", repeating=True))
        listings[listings.index(market)] = market.without(own)
    return listings + found


def _key_column(table: SheetTable, shared: SharedNames) -> int | None:
    """The column by which the other tables know these sites."""

    def merit(column: int) -> tuple[object, ...]:
        header, labels = table.headers[column], table.labels(column)
        return (
            header.named and header.holds("name"),
            header.holds(*LABELS) or not table.is_index(column),
            round(shared.share(table, labels) * len(labels) / len(table), 1),
            header.holds("name") and not header.loose,
            len(labels),
            header.holds(*LABELS),
            not table.is_numeric(column),
            not header.irrelevant,
        )

    return max(label_columns(table), key=merit, default=None)


def _stated_tier(listing: Listing) -> str | None:
    """The tier that the headers or the title give."""
    table = listing.table
    key = table.headers[listing.key]
    tiered = [header for header in table.headers if not header.loose]
    claims = [
        () if key.loose else key.tiers,
        [tier for header in tiered if header.field in VALUES for tier in header.tiers],
        *(take(found, known.TIERS)[0] for found in table.captions),
        [tier for header in tiered if header.holds("name") for tier in header.tiers],
    ]
    sourcing = listing.has("supply", "capacity", "fixed_cost")
    for claim in claims:
        if len(set(claim)) == 1 and not (claim[0] == "market" and sourcing and not listing.has("demand")):
            return claim[0]
    is_destination = key.loose or key.holds("to")
    return "market" if is_destination and not sourcing and not listing.has("site_cost", "unit_cost") else None


def _settle_demand(listing: Listing, found: list[Listing], log: Log) -> list[Listing]:
    """Sites with a demand are markets, whatever they are called. They may be warehouses as well."""
    others = [other for other in found if other is not listing]
    if listing.typed or not listing.has("demand", "penalty"):
        return []
    if listing.tier in ("plant", "warehouse") and any(
        other.tier in (None, "market") and other.has("demand") for other in others
    ):
        return []
    stated, listing.tier = listing.tier, "market"
    has_warehouses = any(other.tier == "warehouse" or other.has("fixed_cost") for other in others)
    table, sourcing = listing.table, listing.table.having("capacity", "fixed_cost")
    if not sourcing or (has_warehouses and (stated == "market" or not listing.has("fixed_cost"))):
        return []
    log.note(f"{table.place}: read as both markets and warehouses, by the figures that each row has")
    needs = table.having("demand", "penalty")
    sources = table.counts(sourcing) > 0
    as_market = listing.without(table.having(*_SUPPLYING)).only_rows((table.counts(needs) > 0) | ~sources)
    as_warehouse = replace(
        listing.without([*needs, *table.having("single_source")]).only_rows(sources), tier="warehouse"
    )
    listing.table, listing.key = as_market.table, as_market.key
    return [as_warehouse] if len(as_warehouse.table) else []


def _is_foreign(listing: Listing, found: list[Listing], shared: SharedNames) -> bool:
    """A table of vehicles, say: no other table has any of its names, and our own tiers are there."""
    table, key = listing.table, listing.table.headers[listing.key]
    is_odd = key.text and not key.sure and not listing.has("lat", "x")
    has_tiers = {"warehouse", "market"} <= {other.tier for other in found}
    return bool(is_odd and has_tiers and not shared.share(table, table.labels(listing.key)))


def _implied_tier(listing: Listing, found: list[Listing], log: Log) -> str | None:
    """The tier of a table that does not say: from its fields, or from names that are known already."""
    table = listing.table
    if listing.has("lat", "x") and not listing.has(*(set(VALUES) - set(COORDINATES))):
        return EVERY_TIER
    names = table.labels(listing.key)
    sourcing = listing.has("supply", *_SUPPLYING)
    tiers = {
        other.tier
        for other in found
        if other.tier
        and not (sourcing and other.tier == "market")
        and 2 * len(names & other.table.labels(other.key)) > len(names)
    } - {EVERY_TIER}
    if len(tiers) == 1:
        return tiers.pop()
    present = {other.tier for other in found}
    if listing.has("fixed_cost"):
        return "warehouse"
    if not tiers and listing.has("supply"):
        return "plant"
    missing = [tier for tier in (("warehouse", "plant") if sourcing else ("market",)) if tier not in present]
    if not tiers and missing:
        log.warn(f"{table.place}: took these sites for {missing[0]}s, as no other table lists any")
        return missing[0]
    log.fault(
        f"{table.place}: cannot tell whether {listed(table.texts(listing.key), 3)} are plants, warehouses or "
        f"markets; to do without the table pass {table.option('ignore')}, or say which, as in "
        f"{table.option('warehouse', listing.key)}"
    )
    return None


def _promote_plants(found: list[Listing], log: Log) -> None:
    """With no other tier to choose from, plants that have fixed costs are the sites to open or close."""
    plants = [listing for listing in found if listing.tier == "plant"]
    if any(listing.has("fixed_cost") for listing in plants) and not any(
        listing.tier == "warehouse" for listing in found
    ):
        log.note(
            f"{plants[0].table.place}: the plants have fixed costs and there are no warehouses, so they "
            "stand as the warehouses"
        )
        for listing in plants:
            listing.tier = "warehouse"
