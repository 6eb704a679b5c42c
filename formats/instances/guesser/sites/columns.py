"""Which column gives which key of a site."""

from formats.base.keys import COORDINATES
from formats.base.notes import Log, listed
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.sites.tiers import EVERY_TIER, Listing
from formats.instances.guesser.words.headers import Header

_PLACED = {key: key for key in COORDINATES}
_SOURCE = _PLACED | {key: key for key in ("fixed_cost", "unit_cost", "status", "available", "unavailable")}
_SOURCE |= {"must_open": "must_open", "site_cost": "unit_cost"}
KEYS = {
    "plant": _SOURCE | {"supply": "supply", "capacity": "supply"},
    "warehouse": _SOURCE | {"capacity": "capacity", "supply": "capacity", "min_throughput": "min_throughput"},
    "market": _PLACED | {key: key for key in ("demand", "penalty", "single_source")},
    EVERY_TIER: _PLACED,
}
QUANTITY = {"plant": "supply", "warehouse": "capacity", "market": "demand"}
DEFAULTS = {"plant": {"supply": "unlimited"}, "warehouse": {"capacity": "unlimited", "fixed_cost": "0"}}
SUMMED = ("fixed_cost", "unit_cost", "demand", "penalty")


def offers(listing: Listing) -> dict[str, list[int]]:
    """For each key, the columns that may give it."""
    table, found = listing.table, dict[str, list[int]]()
    for column, header in enumerate(table.headers):
        key = key_of(header, str(listing.tier), table) if column != listing.key else None
        if key and (header.sure or table.is_numeric(column)):
            found.setdefault(key, []).append(column)
    return found


def choose_columns(listing: Listing, log: Log) -> None:
    """Fill in the listing's `columns`. Those that the user names for one key are added up."""
    table = listing.table
    for key, offered in offers(listing).items():
        rivals = listing.rivals[key] = _rivals(listing, offered)
        listing.columns[key] = rivals if key in SUMMED and table.are_named_terms(rivals) else rivals[:1]
        listing.settled.update(rivals)
        if listing.typed:
            listing.settled.update(column for column in offered if not table.values(column).any())
        if table.headers[rivals[0]].named and (others := [c for c in offered if c not in rivals]):
            listing.settled.update(others)
            log.note(f"{table.place}: ignored {listed(table.header_texts(others))}, as --column chose")


def key_of(header: Header, tier: str, table: SheetTable) -> str | None:
    if header.field == "quantity":
        return QUANTITY.get(tier)
    if header.field == "cost" and tier in DEFAULTS:
        if header.period:
            return "fixed_cost"
        if tier == "plant":
            return "unit_cost"
        # Beside a fixed cost, a bare "cost" may be a second fixed cost, a cost per unit or a total.
        return None if table.having("fixed_cost") else "fixed_cost"
    if tier == "market" and header.field in ("available", "unavailable") and table.having("demand"):
        return header.field
    return KEYS[tier].get(str(header.field))


def _rivals(listing: Listing, offered: list[int]) -> list[int]:
    """The user's word beats all, and a `Capacity` beats a mere `Size`."""
    table, rivals = listing.table, offered
    for is_better in (
        lambda column: table.headers[column].named,
        lambda column: table.filled(column).any(),
        lambda column: (
            table.headers[column].field not in ("fixed_cost", "quantity") or table.is_numeric(column)
        ),
        lambda column: not is_vague(table.headers[column]) or table.headers[column].field == "cost",
        # Where tiers share a table, 0 often fills the columns of the others.
        lambda column: not listing.typed or table.values(column).any(),
    ):
        rivals = list(filter(is_better, rivals)) or rivals
    return rivals


def is_vague(header: Header) -> bool:
    in_money = header.field in QUANTITY.values() and header.currency is not None
    return not header.named and (header.field in ("quantity", "cost") or in_money)
