"""Which column names the sites of a table, and which tier they belong to."""

from dataclasses import dataclass, replace

from formats.base.keys import COORDINATES
from formats.instances.guesser import vocabulary as known
from formats.instances.guesser.context import Context
from formats.instances.guesser.shapes.headers import LABELS, SITE_FIELDS, VALUES, parse_header
from formats.instances.guesser.shapes.mentions import Mentions, label_columns
from formats.instances.guesser.shapes.parts import SiteTable
from formats.instances.guesser.shapes.table import Table
from formats.instances.guesser.vocabulary import take

EVERY_TIER = "site"
"""For a table of coordinates that mixes the tiers."""


@dataclass
class Listing:
    """A table of sites with its column of names. `typed` if a `type` column gave the tier."""

    table: Table
    key: int
    tier: str | None
    typed: bool = False
    repeating: bool = False

    def has(self, *fields: str) -> bool:
        return any(header.field in fields for header in self.table.headers)


def listings(sites: list[SiteTable], mentions: Mentions, context: Context) -> list[Listing]:
    found = []
    for site in sites:
        table = _captioned(site.table)
        if (key := _key_column(table, mentions)) is None:
            context.log.fault(f"{table.place}: no column holds names; name it with --column name=HEADER")
        else:
            found.append(Listing(table, key, site.tier, site.tier is not None, site.repeating))
    for listing in found:
        listing.tier = listing.tier or _stated_tier(listing)
    for listing in list(found):
        found += _settle_demand(listing, found, context)
    for listing in sorted(found, key=lambda listing: not listing.has("fixed_cost")):
        listing.tier = listing.tier or _implied_tier(listing, found, mentions, context)
    _promote_plants(found, context)
    return found


def _captioned(table: Table) -> Table:
    """On a sheet called `Demand`, a lone column of figures is the demand, whatever its header."""
    others = set(range(len(table.columns))) - set(label_columns(table))
    figures = [
        c for c in others if table.is_numeric(c) and not table.is_index(c) and not table.headers[c].irrelevant
    ]
    if len(figures) != 1:
        return table
    if table.headers[figures[0]].named or table.headers[figures[0]].field not in (None, "quantity", "cost"):
        return table
    for caption in map(parse_header, (table.title, table.grid.name)):
        if caption.holds(*SITE_FIELDS, "unit_cost"):
            headers = list(table.headers)
            headers[figures[0]] = replace(headers[figures[0]], field=caption.field, sure=False)
            return replace(table, headers=headers)
    return table


def _key_column(table: Table, mentions: Mentions) -> int | None:
    """The column by which the other tables know these sites."""

    def merit(column: int) -> tuple[object, ...]:
        header, labels = table.headers[column], table.labels(column)
        return (
            header.named and header.holds("name"),
            header.holds(*LABELS) or not table.is_index(column),
            round(mentions.share(table, labels) * len(labels) / len(table), 1),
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
    claims = [
        () if key.loose else key.tiers,
        [
            tier
            for header in table.headers
            if header.field in VALUES and not header.loose
            for tier in header.tiers
        ],
        *(take(found, known.TIERS)[0] for found in table.captions),
        [
            tier
            for header in table.headers
            if header.holds("name") and not header.loose
            for tier in header.tiers
        ],
    ]
    sourcing = listing.has("supply", "capacity", "fixed_cost")
    for claim in claims:
        if len(set(claim)) == 1 and not (claim[0] == "market" and sourcing and not listing.has("demand")):
            return claim[0]
    return "market" if key.loose and not sourcing and not listing.has("site_cost", "unit_cost") else None


def _settle_demand(listing: Listing, found: list[Listing], context: Context) -> list[Listing]:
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
    context.log.note(f"{table.place}: read as both markets and warehouses, by the figures that each row has")
    needs = table.having("demand", "penalty")
    sources = table.counts(sourcing) > 0
    supplying = table.having("capacity", "fixed_cost", "site_cost", "unit_cost", "status")
    as_market = _without(listing, supplying, (table.counts(needs) > 0) | ~sources)
    as_warehouse = replace(_without(listing, needs, sources), tier="warehouse")
    listing.table, listing.key = as_market.table, as_market.key
    return [as_warehouse] if len(as_warehouse.table) else []


def _without(listing: Listing, columns: list[int], rows: object) -> Listing:
    kept = [column for column in range(len(listing.table.columns)) if column not in columns]
    return replace(
        listing, table=listing.table.only_rows(rows).only_columns(kept), key=kept.index(listing.key)
    )


def _implied_tier(listing: Listing, found: list[Listing], mentions: Mentions, context: Context) -> str | None:
    """The tier of a table that does not say: from its fields, or from names that are known already."""
    table = listing.table
    if listing.has("lat", "x") and not listing.has(*(set(VALUES) - set(COORDINATES))):
        return EVERY_TIER
    names = table.labels(listing.key)
    sourcing = listing.has("supply", "capacity", "fixed_cost", "site_cost", "unit_cost")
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
    key = table.headers[listing.key]
    foreign = key.text and not key.sure and not listing.has("lat", "x") and not mentions.share(table, names)
    if foreign and {"warehouse", "market"} <= present:
        context.log.note(f"{table.place}: ignored, as no other table has any of its names")
        return None
    if listing.has("fixed_cost"):
        return "warehouse"
    if not tiers and listing.has("supply"):
        return "plant"
    missing = [tier for tier in (("warehouse", "plant") if sourcing else ("market",)) if tier not in present]
    if not tiers and missing:
        context.log.note(f"{table.place}: took these sites for {missing[0]}s, as no other table lists any")
        return missing[0]
    context.log.fault(
        f"{table.place}: cannot tell whether these are plants, warehouses or markets; head the names "
        "'plant', 'warehouse' or 'market', or pass --column "
        f"{'warehouse=' + table.headers[listing.key].text!r}"
    )
    return None


def _promote_plants(found: list[Listing], context: Context) -> None:
    """With no other tier to choose from, plants that have fixed costs are the sites to open or close."""
    plants = [listing for listing in found if listing.tier == "plant"]
    if any(listing.has("fixed_cost") for listing in plants) and not any(
        listing.tier == "warehouse" for listing in found
    ):
        context.log.note(
            f"{plants[0].table.place}: the plants have fixed costs and there are no warehouses, so they "
            "stand as the warehouses"
        )
        for listing in plants:
            listing.tier = "warehouse"
