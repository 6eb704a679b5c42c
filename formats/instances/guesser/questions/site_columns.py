"""Columns of a table of sites that rival each other, or that were left over."""

from difflib import get_close_matches
from functools import partial

from formats.base.notes import Log, listed
from formats.instances.guesser.bearing import bearing
from formats.instances.guesser.layout.cell_evidence import are_statuses
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.questions.unused import question_unused, rival_headings, ways_to_choose
from formats.instances.guesser.sites.columns import DEFAULTS, KEYS, QUANTITY, SUMMED, is_vague, key_of
from formats.instances.guesser.sites.tiers import Listing
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import DIMENSIONS
from formats.instances.guesser.words.vocabulary import words

_OTHER_LIMITS = {*known.RULES, *known.IRRELEVANT, *known.DISTANCES, *known.TIERS, "service", "sla", "radius"}


def question_rivals(listing: Listing, log: Log) -> None:
    table, tier = listing.table, listing.tier
    for key, rivals in listing.rivals.items():
        header = table.headers[rivals[0]]
        if rivals != listing.columns[key] and not table.are_equal(rivals):
            log.fault(
                f"{rival_headings(table, rivals)} could each be the {key} of the {tier}s; "
                f"{_ways_to_settle(table, key, rivals)}"
            )
        elif not listing.is_variant and (not header.sure or is_vague(header)):
            log.warn(f"{table.place}: took {table.heading(rivals[0])} for the {key} of the {tier}s")


def _ways_to_settle(table: SheetTable, key: str, rivals: list[int]) -> str:
    if _are_times(table, rivals):
        return ways_to_choose(table, rivals, key, may_add=False)
    ways = ways_to_choose(table, rivals, key, may_add=key in SUMMED)
    if key in ("demand", "supply"):
        return f"if each is for a product pass {table.option('by_product')}; {ways}"
    is_wide = not any(table.headers[column].sure for column in rivals)
    is_paired = len(table.having("capacity")) == len(table.having("fixed_cost")) == len(rivals)
    if key in ("capacity", "fixed_cost") and (is_wide or is_paired):
        return f"if each is for a size pass {table.option('by_size')}; {ways}"
    return ways


def _are_times(table: SheetTable, columns: list[int]) -> bool:
    """Whether the columns seem to be for several years, months or scenarios."""
    found = [set(table.headers[column].words) for column in columns]
    differences = set.union(*found) - set.intersection(*found)
    return any(word.isdigit() and len(word) == 4 for word in differences) or differences <= known.TIME_WORDS


def question_left_over(listing: Listing, given: set[str], log: Log) -> None:
    """A column that may well be a missing key is never passed over: `capcity` must not mean unlimited."""
    table, tier = listing.table, str(listing.tier)
    missing = [key for key in dict.fromkeys(KEYS[tier].values()) if key not in given]
    possible = {column: _possible_keys(table, column, tier, missing) for column in listing.spare}
    strays = [column for column in possible if possible[column]]
    for column in strays:
        keys = possible[column]
        if len(strays) > 1 and keys == [QUANTITY[tier]] and tier != "warehouse":
            log.fault(
                f"{table.place}: cannot tell which of {listed((table.headers[at].text for at in strays), 4)} "
                f"is the {keys[0]}; if each is that of a product pass {table.option('by_product')}; "
                f"{ways_to_choose(table, strays, keys[0], may_add=tier == 'market')}"
            )
            break
        ways = " or ".join(table.option(key, column) for key in (*keys, "ignore"))
        log.fault(
            f"{table.at(None, column)}: cannot tell what {table.heading(column)} holds; did you mean "
            f"{' or '.join(map(repr, keys))}? Pass {ways}"
        )
    rest = [column for column in possible if not possible[column]]
    for column in rest:
        header = table.headers[column]
        is_misplaced = header.named and not header.holds("name", *DIMENSIONS)
        if is_misplaced and table.filled(column).any() and not bearing(table, column):
            log.warn(f"{table.place}: {tier}s have no {header.field}")
    question_unused(table, rest, log, partial(_ways_to_use, listing))


def _possible_keys(table: SheetTable, column: int, tier: str, missing: list[str]) -> list[str]:
    header = table.headers[column]
    if table.is_index(column) or not table.filled(column).any():
        return []
    meant = None if header.sure else _misspelt(header.text, tier, missing)
    if meant and (table.is_numeric(column) or meant == "status"):
        return [meant]
    if not table.is_numeric(column):
        key = key_of(header, tier, table)  # such as 7k, or 700 sqm
        return [key] if key in missing and bearing(table, column) in ("money", "limit") else []
    unknown = header.field is None or (header.holds("name") and header.tiers and not header.loose)
    if not unknown or header.irrelevant or header.says(known.OTHER_MEANING):
        return []
    keys = [key for key in DEFAULTS.get(tier, ["demand"]) if key in missing]
    found = bearing(table, column)
    return [key for key in keys if found in (None, "money" if key == "fixed_cost" else "limit")]


def _misspelt(text: str, tier: str, missing: list[str]) -> str | None:
    phrases = {phrase: KEYS[tier].get(field) for phrase, field in known.FIELDS.items() if len(phrase) > 4}
    close = get_close_matches("".join(words(text.partition("(")[0])), phrases, n=1, cutoff=0.82)
    return phrases[close[0]] if close and phrases[close[0]] in missing else None


def _ways_to_use(listing: Listing, column: int, found: str) -> str:
    table, header = listing.table, listing.table.headers[column]

    def as_the(key: str) -> str:
        return f"pass {table.option(key, column)}"

    def added_to(key: str) -> str:
        return "pass " + " ".join(table.option(key, each) for each in (*listing.columns.get(key, ()), column))

    if listing.tier not in QUANTITY or "%" in header.text + table.texts(column)[0]:
        return ""
    match found, listing.tier:
        case "rule", "plant" | "warehouse" if are_statuses(table, column):
            return f"if it forces sites open or closed {as_the('status')}"
        case "rule", "plant" | "warehouse":
            return "to force a site, write 'open' or 'closed' in a column 'status'"
        case "demand", _:
            return f"to use it instead {as_the('demand')}; to add it {added_to('demand')}"
        case "money", "market" if header.says({"cost", "penalty", "fine"}):
            return f"if it is the cost of each unit left unserved {added_to('penalty')}"
        case "money", "plant" | "warehouse" if header.field == "distance_rate":
            return "a recipe can multiply it by the distance of each lane"
        case "money", "plant" | "warehouse":
            ways = [
                f"as a fixed cost {added_to('fixed_cost')}",
                f"as a cost per unit {added_to('unit_cost')}",
            ]
            is_per_unit = header.unit or header.field == "lane_cost"
            return f"to count it {', or '.join(reversed(ways) if is_per_unit else ways)}"
        case "switch", "market":
            return f"if yes means that one site must serve the market {as_the('single_source')}"
        case "switch", _:
            return (
                f"if yes forces a site open {as_the('must_open')}, if no rules it out {as_the('available')}"
            )
        case "limit", "warehouse":
            least = f"if it is the least that an open one must ship {as_the('min_throughput')}"
            if header.says({"min", "minimum", "least", "lower"}):
                return least
            if not header.says(_OTHER_LIMITS):
                return f"if it is the most that one can ship {as_the('capacity')}; {least}"
    return ""
