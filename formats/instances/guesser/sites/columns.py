"""Which column gives which key of a site, and what to do with those that are left over."""

import re
from difflib import get_close_matches

from formats.base.keys import COORDINATES
from formats.base.notes import Log, listed
from formats.instances.guesser.figures.unused import are_equal, bearing, report_unused, ways_to_choose
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.sites.tiers import EVERY_TIER, Listing
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import DIMENSIONS, Header
from formats.instances.guesser.words.vocabulary import take, words

_PLACED = {key: key for key in COORDINATES}
_SOURCE = _PLACED | {key: key for key in ("fixed_cost", "unit_cost", "status", "available", "unavailable")}
_SOURCE |= {"must_open": "must_open", "site_cost": "unit_cost"}
_KEYS = {
    "plant": _SOURCE | {"supply": "supply", "capacity": "supply"},
    "warehouse": _SOURCE | {"capacity": "capacity", "supply": "capacity", "min_throughput": "min_throughput"},
    "market": _PLACED | {key: key for key in ("demand", "penalty", "single_source")},
    EVERY_TIER: _PLACED,
}
QUANTITY = {"plant": "supply", "warehouse": "capacity", "market": "demand"}
DEFAULTS = {"plant": {"supply": "unlimited"}, "warehouse": {"capacity": "unlimited", "fixed_cost": "0"}}
_RULE_TITLE = re.compile(
    rf"\b(?:{'|'.join(sorted(known.RULES))}"
    r"|open|closed?|closing|keep|shortlist|forced|excluded?|blocked|banned)\b"
)
_OTHER_LIMITS = {*known.RULES, *known.IRRELEVANT, *known.DISTANCES, *known.TIERS, "service", "sla", "radius"}
_SUMMED = ("fixed_cost", "unit_cost", "demand", "penalty")


def offers(listing: Listing) -> dict[str, list[int]]:
    """For each key, the columns that may give it."""
    table, found = listing.table, dict[str, list[int]]()
    for column, header in enumerate(table.headers):
        key = _key(header, str(listing.tier), table) if column != listing.key else None
        if key and (header.sure or table.is_numeric(column)):
            found.setdefault(key, []).append(column)
    return found


def choose_columns(listing: Listing, log: Log) -> None:
    """Fill in the listing's `columns`. Those that the user names for one key are added up."""
    table, tier = listing.table, listing.tier
    for key, offered in offers(listing).items():
        rivals = _rivals(listing, offered)
        texts = {table.headers[column].text for column in rivals}
        is_sum = key in _SUMMED and table.headers[rivals[0]].named and len(texts) == len(rivals)
        listing.columns[key] = rivals if is_sum else rivals[:1]
        listing.settled.update(offered if table.headers[rivals[0]].named else rivals)
        listing.settled.update(
            c for c in offered if listing.typed and not table.grid.point[table.codes(c)].any()
        )
        header = table.headers[rivals[0]]
        if len(rivals) > 1 and not is_sum and not are_equal(table, rivals):
            ways = ways_to_choose(
                table, rivals, key, may_add=key in _SUMMED and not _are_times(table, rivals)
            )
            log.fault(
                f"{table.place}: {' and '.join(map(table.heading, rivals[:4]))} could each be the {key} of "
                f"the {tier}s; "
                f"{_as_variants(table, key, rivals)}{ways}"
            )
        elif not listing.is_variant and (not header.sure or _is_vague(header)):
            log.warn(f"{table.place}: took {table.heading(rivals[0])} for the {key} of the {tier}s")
        if others := [c for c in listing.settled.intersection(offered) - set(rivals) if header.named]:
            log.note(
                f"{table.place}: ignored {listed(table.headers[c].text for c in others)}, as --column chose"
            )


def _key(header: Header, tier: str, table: SheetTable) -> str | None:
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
    return _KEYS[tier].get(str(header.field))


def _rivals(listing: Listing, offered: list[int]) -> list[int]:
    """The user's word beats all, and a `Capacity` beats a mere `Size`."""
    table, rivals = listing.table, offered
    for is_better in (
        lambda column: table.headers[column].named,
        lambda column: table.filled(column).any(),
        lambda column: (
            table.headers[column].field not in ("fixed_cost", "quantity") or table.is_numeric(column)
        ),
        lambda column: not _is_vague(table.headers[column]) or table.headers[column].field == "cost",
        # Where tiers share a table, 0 often fills the columns of the others.
        lambda column: not listing.typed or (table.grid.point[table.codes(column)] != 0).any(),
    ):
        rivals = list(filter(is_better, rivals)) or rivals
    return rivals


def _is_vague(header: Header) -> bool:
    in_money = header.field in QUANTITY.values() and header.currency is not None
    return not header.named and (header.field in ("quantity", "cost") or in_money)


def _are_times(table: SheetTable, columns: list[int]) -> bool:
    """Whether the columns seem to be for several years, months or scenarios."""
    found = [set(words(table.headers[column].text)) for column in columns]
    differences = set.union(*found) - set.intersection(*found)
    return any(word.isdigit() and len(word) == 4 for word in differences) or differences <= known.TIME_WORDS


def _as_variants(table: SheetTable, key: str, columns: list[int]) -> str:
    if _are_times(table, columns):
        return ""
    if key in ("demand", "supply"):
        return f"if each is for a product pass {table.option('by_product')}; "
    is_wide = not any(table.headers[column].sure for column in columns)
    is_paired = len(table.having("capacity")) == len(table.having("fixed_cost")) == len(columns)
    if key in ("capacity", "fixed_cost") and (is_wide or is_paired):
        return f"if each is for a size pass {table.option('by_size')}; "
    return ""


def report_left_over(listing: Listing, given: set[str], log: Log) -> None:
    """A column that may well be a missing key is never passed over: `capcity` must not mean unlimited."""
    table, tier = listing.table, str(listing.tier)
    missing = [key for key in dict.fromkeys(_KEYS[tier].values()) if key not in given]
    spare = [c for c in range(len(table.columns)) if c != listing.key and c not in listing.settled]
    strays = {column: keys for column in spare if (keys := _possible_keys(table, column, tier, missing))}
    for column, keys in strays.items():
        ways = [f"{table.option(key, column)}" for key in (*keys, "ignore")]
        if len(strays) > 1 and keys == [QUANTITY[tier]] and tier != "warehouse":
            names = listed((table.headers[other].text for other in strays), 4)
            log.fault(
                f"{table.place}: cannot tell which of {names} is the {keys[0]}; if each is that of a product "
                f"pass {table.option('by_product')}; "
                f"{ways_to_choose(table, list(strays), keys[0], may_add=tier == 'market')}"
            )
            break
        log.fault(
            f"{table.at(None, column)}: cannot tell what {table.heading(column)} holds; did you mean "
            f"{' or '.join(map(repr, keys))}? Pass {' or '.join(ways)}"
        )
    rest = [column for column in spare if column not in strays]
    for column in [column for column in rest if table.headers[column].named and table.filled(column).any()]:
        if not table.headers[column].holds("name", *DIMENSIONS) and not bearing(table, column):
            log.warn(f"{table.place}: {tier}s have no {table.headers[column].field}")
    report_unused(table, rest, log, lambda column, found: _ways_to_use(listing, column, found))


def _possible_keys(table: SheetTable, column: int, tier: str, missing: list[str]) -> list[str]:
    header = table.headers[column]
    if table.is_index(column) or not table.filled(column).any():
        return []
    meant = None if header.sure else _misspelt(header.text, tier, missing)
    if meant and (table.is_numeric(column) or meant == "status"):
        return [meant]
    if not table.is_numeric(column):
        key = _key(header, tier, table)  # such as 7k, or 700 sqm
        return [key] if key in missing and bearing(table, column) in ("money", "limit") else []
    unknown = header.field is None or (header.holds("name") and header.tiers and not header.loose)
    if not unknown or header.irrelevant or known.OTHER_MEANING.intersection(words(header.text)):
        return []
    keys = [key for key in DEFAULTS.get(tier, {"demand": ""}) if key in missing]
    found = bearing(table, column)
    return [key for key in keys if found in (None, "money" if key == "fixed_cost" else "limit")]


def _misspelt(text: str, tier: str, missing: list[str]) -> str | None:
    phrases = {phrase: _KEYS[tier].get(field) for phrase, field in known.FIELDS.items() if len(phrase) > 4}
    close = get_close_matches("".join(words(text.partition("(")[0])), phrases, n=1, cutoff=0.82)
    return phrases[close[0]] if close and phrases[close[0]] in missing else None


def _ways_to_use(listing: Listing, column: int, found: str) -> str:
    table, tier = listing.table, listing.tier

    def added_to(key: str) -> str:
        return " ".join(table.option(key, each) for each in (*listing.columns.get(key, ()), column))

    if tier not in QUANTITY or "%" in table.headers[column].text + table.texts(column)[0]:
        return ""
    if found == "rule" and tier != "market":
        return "to force a site, write 'open' or 'closed' in a column 'status'"
    if found == "demand":
        return f"to use it instead pass {table.option('demand', column)}; to add it pass {added_to('demand')}"
    if found == "money" and tier == "market":
        way = f"if it is the cost of each unit left unserved pass {added_to('penalty')}"
        return way if {"cost", "penalty", "fine"} & set(words(table.headers[column].text)) else ""
    if table.headers[column].field == "distance_rate":
        return "a recipe can multiply it by the distance of each lane"
    if found == "money":
        per_unit, fixed = (
            f"as a cost per unit pass {added_to('unit_cost')}",
            f"as a fixed cost pass {added_to('fixed_cost')}",
        )
        is_per_unit = table.headers[column].unit or table.headers[column].field == "lane_cost"
        return f"to count it {per_unit}, or {fixed}" if is_per_unit else f"to count it {fixed}, or {per_unit}"
    if found == "switch" and tier == "market":
        return (
            f"if yes means that one site must serve the market pass {table.option('single_source', column)}"
        )
    if found == "switch":
        return (
            f"if yes forces a site open pass {table.option('must_open', column)}, if no rules it out pass "
            f"{table.option('available', column)}"
        )
    if found == "limit" and tier == "warehouse":
        least = f"if it is the least that an open one must ship pass {table.option('min_throughput', column)}"
        if {"min", "minimum", "least", "lower"} & set(words(table.headers[column].text)):
            return least
        if _OTHER_LIMITS.isdisjoint(words(table.headers[column].text)):
            return f"if it is the most that one can ship pass {table.option('capacity', column)}; {least}"
    return ""


def require_no_hidden_rule(listing: Listing, log: Log) -> None:
    """A table with no figures may still say, by its title or by pairs of names, what must or must not be."""
    table = listing.table
    tiers = {
        table.headers[column].tiers for column in table.having("name") if not table.headers[column].loose
    }
    is_pairs = len(table.columns) == len(tiers - {()}) == 2
    titles = (" ".join(take(found, known.TIERS)[1]) for found in table.captions)
    if is_pairs or any(_RULE_TITLE.search(title) for title in titles):
        log.fault(
            f"{table.place}: it seems to state a rule for {listed(table.texts(listing.key), 3)}, and is not "
            "used; give sites a column 'status' and leave out the lanes that may not be used, or to do "
            f"without it pass {table.option('ignore')}"
        )


def require_no_lost_plants(listing: Listing, log: Log) -> None:
    """With no table of plants, unexplained figures for each warehouse may be the costs from them."""
    table = listing.table
    if any(
        not table.headers[column].field and not bearing(table, column) for column in table.figure_columns()
    ):
        log.fault(
            f"{table.place}: cannot tell what these figures are; to do without them pass "
            f"{table.option('ignore')}, or if they are costs from plants {table.option('unit_cost')}"
        )
