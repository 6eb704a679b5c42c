"""Lists of lanes: two columns of names and one of costs."""

from dataclasses import replace
from itertools import combinations

from formats.instances.guesser.layout.shared_names import SharedNames, label_columns, pairs_sites
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.roles.parts import (
    LaneList,
    Roles,
    SiteTable,
    captioned_leg,
    leg_between,
    leg_in,
)
from formats.instances.guesser.words.headers import COSTS, LABELS, SITE_FIELDS, SWITCHES, Header
from formats.instances.guesser.words.vocabulary import TIERS, take, words

_TIER_ORDER = ("plant", "warehouse", "market")


def lane_ends(table: SheetTable, shared: SharedNames) -> tuple[int, int, bool] | None:
    """The two columns of names, if the table lists lanes, and whether the first is known to be the start."""
    if table.having("from") and table.having("to"):
        return _best(table, table.having("from"), shared), _best(table, table.having("to"), shared), True
    if not _is_priced(table):
        return None
    candidates = (_best(table, columns, shared) for columns in _name_groups(table, shared))
    ends = sorted(candidates, key=lambda column: _doubt(table.headers[column]))[:2]
    if len(ends) < 2 or _is_site_table(table, *sorted(ends)):
        return None
    first, second = sorted(ends, key=lambda column: (_rank(table.headers[column]), column))
    return first, second, any(table.headers[column].holds("from", "to") for column in ends)


def split_by_filled_ends(table: SheetTable) -> list[tuple[SheetTable, tuple[int, int]]]:
    """A list with a column for each tier, of which every row fills two, as a list for each leg."""
    by_tier = {table.headers[column].tiers: column for column in reversed(table.having("name"))}
    columns = [by_tier[tier,] for tier in _TIER_ORDER if (tier,) in by_tier]
    if len(columns) < 3 or not table.having(*COSTS) or (table.counts(columns) != 2).any():
        return []
    pieces = (
        (table.only_rows(table.filled(a) & table.filled(b)), (a, b)) for a, b in combinations(columns, 2)
    )
    return [(piece, pair) for piece, pair in pieces if len(piece)]


def _best(table: SheetTable, columns: list[int], shared: SharedNames) -> int:
    """Of a code and a name for the same end, the one that the other tables use."""
    if len(columns) == 1:
        return columns[0]
    return max(columns, key=lambda c: (table.headers[c].named, shared.share(table, table.labels(c))))


def _is_priced(table: SheetTable) -> bool:
    """Whether there is a column of costs or distances, or else figures that can be nothing else."""
    if any(header.field in (*COSTS, "site_cost", "distance", "distance_rate") for header in table.headers):
        return True
    others = set(range(len(table.columns))) - set(table.having(*LABELS, *SWITCHES, "product"))
    figures = sum(table.is_numeric(c) and not table.is_index(c) for c in others)
    is_by_carrier = figures > 1 and not table.having("quantity") and pairs_sites(table)
    return (figures == 1 or is_by_carrier) and not table.having(*SITE_FIELDS)


def _name_groups(table: SheetTable, shared: SharedNames) -> list[list[int]]:
    """The columns that may name an end, with those that name the same end together."""
    groups: dict[object, list[int]] = {}
    costs_from = min(table.having(*COSTS, "site_cost"), default=len(table.columns))
    for column in label_columns(table):
        header = table.headers[column]
        if header.holds("from", "to") or (header.sure and header.tiers):
            groups.setdefault(header.field if header.holds("from", "to") else header.tiers[0], []).append(
                column
            )
        elif (header.sure or column < costs_from) and shared.share(table, table.labels(column)) > 0.5:
            groups[column] = [column]
    # Hubs and depots are both warehouses. Unlike a code and a name, they do not go one to one.
    if groups.keys() == {"warehouse"} and len(pair := groups["warehouse"]) == 2:
        counts = [len(table.labels(column)) for column in pair]
        if min(counts) < len(set(zip(*map(table.texts, pair), strict=True))) and not table.having(
            *SITE_FIELDS
        ):
            return (
                [[column] for column in pair] if max(counts) < len(table) or captioned_leg(table) else [pair]
            )
    return list(groups.values())


def _doubt(header: Header) -> int:
    if header.holds("from", "to"):
        return 0
    return 1 + header.loose if header.tiers else 4 - header.sure


def _rank(header: Header) -> int:
    """How far down the chain a column's sites are."""
    if header.holds("from", "to"):
        return -1 if header.field == "from" else 3
    return _TIER_ORDER.index(header.tiers[0]) if header.tiers else 1


def _is_site_table(table: SheetTable, first: int, second: int) -> bool:
    """`Depot, Region, Handling cost` has two columns of names too, but a row for each depot."""
    counts = [len(table.labels(column)) for column in (first, second)]
    if (
        table.having("product", "size")
        and table.having(*SITE_FIELDS)
        and not table.having(*COSTS, "distance")
    ):
        return True
    if max(counts) < len(table):
        return False
    if table.having(*SITE_FIELDS):
        return True
    if counts[0] < len(table) or table.having("lane_cost", "distance") or captioned_leg(table):
        return False
    own, other = table.headers[first], table.headers[second]
    titled = any(take(found, TIERS)[0] == list(own.tiers[:1]) != [] for found in table.captions)
    return _doubt(other) > 1 and (titled or other.holds("place") or bool(table.having("site_cost")))


def take_lane_list(table: SheetTable, ends: tuple[int, int, bool], leg: str | None, roles: Roles) -> None:
    """`leg` is what a `type` column said of these rows."""
    source, target, directed = ends
    carried = _take_site_columns(table, source, target, roles)
    others = [column for column in range(len(table.columns)) if column not in (source, target, *carried)]
    tiers = table.headers[source].tiers + table.headers[target].tiers
    hint = leg or leg_between(tiers) or _leg_of_costs(table, others) or captioned_leg(table)
    roles.lanes.append(LaneList(table, (source, target), others, directed, hint, typed=leg is not None))


def _leg_of_costs(table: SheetTable, others: list[int]) -> str | None:
    """What a header such as `Inbound freight` says."""
    legs = {
        leg_in(words(table.headers[c].text)) for c in others if table.headers[c].field in (*COSTS, "distance")
    }
    return (legs - {None}).pop() if len(legs - {None}) == 1 else None


def _take_site_columns(table: SheetTable, source: int, target: int, roles: Roles) -> list[int]:
    """One flat list may repeat each site's figures on all its lanes. Otherwise they are a lane's own."""
    of_target = table.having("demand", "penalty")
    of_source = table.having("supply", "capacity", "fixed_cost")
    if not of_target and not all(table.headers[column].tiers for column in of_source):
        return []
    if of_source and table.having(*COSTS):
        of_source += table.having("site_cost")
    for key, columns in ((source, of_source), (target, of_target)):
        if columns:
            sites = table.only_columns([key, *columns, *table.having("product")])
            name = replace(sites.headers[0], field="name", sure=True)
            roles.sites.append(SiteTable(sites.with_headers({0: name}), repeating=True))
    return of_source + of_target
