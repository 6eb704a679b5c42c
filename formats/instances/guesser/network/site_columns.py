"""Which column gives which key of a site, and what to do when one is missing."""

import re
from difflib import get_close_matches

from formats.base.keys import COORDINATES, SITE_KEYS
from formats.instances.guesser import vocabulary as known
from formats.instances.guesser.context import Context
from formats.instances.guesser.network.tiers import EVERY_TIER, Listing
from formats.instances.guesser.shapes.headers import Header
from formats.instances.guesser.shapes.named import option
from formats.instances.guesser.shapes.table import Table
from formats.instances.guesser.vocabulary import words

_FIGURE = re.compile(r"\W*\d")
_PLACED = {key: key for key in COORDINATES}
_SOURCE = _PLACED | {"fixed_cost": "fixed_cost", "site_cost": "unit_cost", "unit_cost": "unit_cost"}
_KEYS = {
    "plant": _SOURCE | {"supply": "supply", "capacity": "supply"},
    "warehouse": _SOURCE | {"capacity": "capacity", "supply": "capacity", "status": "status"},
    "market": _PLACED | {"demand": "demand", "penalty": "penalty"},
    EVERY_TIER: _PLACED,
}
_QUANTITY = {"plant": "supply", "warehouse": "capacity", "market": "demand"}
DEFAULTS = {"plant": {"supply": "unlimited"}, "warehouse": {"capacity": "unlimited", "fixed_cost": "0"}}


def key_columns(listing: Listing, context: Context) -> dict[str, int]:
    """The column of each key that the table gives. A header that is understood beats one that is guessed."""
    table, tier = listing.table, str(listing.tier)
    offers: dict[str, list[int]] = {}
    for column, header in enumerate(table.headers):
        key = _key(header, tier, table) if column != listing.key else None
        if key and (header.sure or table.is_numeric(column)):
            offers.setdefault(key, []).append(column)
    chosen = {}
    for key, columns in offers.items():
        best = min(_doubt(table, column) for column in columns)
        rivals = [column for column in columns if _doubt(table, column) == best]
        if listing.typed:  # where tiers share a table, 0 often fills the columns of the others
            rivals = [column for column in rivals if not _is_all_zero(table, column)] or rivals
        chosen[key] = rivals[0]
        if len(rivals) > 1:
            context.log.fault(
                f"{table.place}: {' and '.join(map(table.heading, rivals[:4]))} could each be the {key} of "
                f"the {tier}s; say which with {option(key, table.headers[rivals[0]].text)}"
            )
        elif best[-1] or best[-2]:
            context.log.note(f"{table.place}: took {table.heading(rivals[0])} for the {key} of the {tier}s")
    return chosen


def _key(header: Header, tier: str, table: Table) -> str | None:
    if header.field == "quantity":
        return _QUANTITY.get(tier)
    if header.field == "cost" and tier in DEFAULTS:
        if header.period:
            return "fixed_cost"
        if tier == "plant":
            return "unit_cost"
        # Beside a fixed cost, a bare "cost" may be a second fixed cost, a cost per unit or a total.
        return None if table.having("fixed_cost") else "fixed_cost"
    return _KEYS[tier].get(str(header.field))


def _is_all_zero(table: Table, column: int) -> bool:
    return bool((table.grid.point[table.codes(column)] == 0).all())


def _doubt(table: Table, column: int) -> tuple[bool, ...]:
    header = table.headers[column]
    in_money = header.field in _QUANTITY.values() and header.currency is not None
    vague = not header.named and (header.field in ("quantity", "cost") or in_money)
    return not header.named, not table.filled(column).any(), not header.sure, vague


def require_no_stray(listing: Listing, used: set[int], given: set[str], context: Context) -> None:
    """A column that may well be a missing key is never passed over: `capcity` must not mean unlimited."""
    table, tier = listing.table, str(listing.tier)
    missing = [key for key in SITE_KEYS.get(tier, ()) if key not in given]
    if context.options.capacity is not None and "capacity" in missing:
        missing.remove("capacity")
    spare = [column for column in range(len(table.columns)) if column not in used]
    for column in spare:
        if keys := _possible_keys(table, column, tier, missing):
            text = table.headers[column].text
            options = [option(key, text) for key in (*keys, "ignore")]
            advice = f"Rename it, or pass {' or '.join(options)}" if text else "Give it a header"
            guess = " or ".join(map(repr, keys))
            context.log.fault(
                f"{table.at(None, column)}: cannot tell what {table.heading(column)} holds; did you mean "
                f"{guess}? {advice}"
            )
    context.ignore_columns(table, spare)


def _possible_keys(table: Table, column: int, tier: str, missing: list[str]) -> list[str]:
    header = table.headers[column]
    if table.is_index(column) or not table.filled(column).any():
        return []
    meant = None if header.sure else _misspelt(header.text, tier, missing)
    if meant and (table.is_numeric(column) or meant == "status"):
        return [meant]
    if not table.is_numeric(column):
        key = _key(header, tier, table)
        texts = table.only_rows(slice(20)).texts(column)
        has_figures = any(_FIGURE.match(text) for text in texts)  # such as 7k, or 700 sqm
        return [key] if key in missing and has_figures else []
    if header.holds("cost", "lane_cost") and tier == "warehouse":
        return ["unit_cost"]
    unknown = header.field is None or (header.holds("name") and header.tiers and not header.loose)
    if not unknown or header.irrelevant or known.OTHER_MEANING.intersection(words(header.text)):
        return []
    return [key for key in missing if key in DEFAULTS.get(tier, {"demand": ""})]


def require_no_lost_plants(listing: Listing, context: Context) -> None:
    """With no table of plants, unexplained figures for each warehouse may be the costs from them."""
    table = listing.table
    if any(
        table.is_numeric(c) and not header.field and not header.irrelevant and not table.is_index(c)
        for c, header in enumerate(table.headers)
    ):
        context.log.fault(
            f"{table.place}: cannot tell what these figures are. If they are costs from plants, call the "
            "table "
            f"'inbound'; or leave it out with {option('ignore', table.name)}"
        )


def _misspelt(text: str, tier: str, missing: list[str]) -> str | None:
    phrases = {phrase: _KEYS[tier].get(field) for phrase, field in known.FIELDS.items() if len(phrase) > 4}
    wanted = [phrase for phrase, key in phrases.items() if key in missing]
    close = get_close_matches("".join(words(text.partition("(")[0])), wanted, n=1, cutoff=0.82)
    return phrases[close[0]] if close else None
